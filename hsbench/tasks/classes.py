"""Predicting each pixel's class."""

from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from hsbench.arrays import Array, Floats, Ints, Mask
from hsbench.metrics import average_accuracy, confusion_matrix, kappa, overall_accuracy
from hsbench.scenes.scene import Scene
from hsbench.tasks.task import Metric, Task


class Classes(Task):
    """The truth holds class ids, 0 for unlabelled. The tally is the confusion matrix."""

    name = "classes"
    noun = "classes"
    model_noun = "classifier"
    given_by = "--labels or --label-column"
    metrics: ClassVar[Mapping[str, Metric]] = {
        "oa": Metric("oa", "OA", "overall accuracy", overall_accuracy),
        "aa": Metric("aa", "AA", "average accuracy", average_accuracy),
        "kappa": Metric("kappa", "Kappa", "Cohen's kappa", kappa),
    }
    margin_unit = "points"
    default_model = "svm"
    default_share = 0.1
    has_classes = True

    def truth(self, scene: Scene) -> Array | None:
        return scene.labels

    def known(self, truth: Array) -> Mask:
        return truth > 0

    def only_at(self, truth: Array, kept: Mask) -> Array:
        return np.where(kept, truth, 0)

    def strata(self, truth: Array) -> Ints:
        return truth

    def tally(self, truth: Array, predicted: Array, classes: Ints) -> Array:
        return confusion_matrix(truth, predicted, classes)

    def n_tallied(self, tally: Array) -> int:
        return int(tally.sum())

    def losses(self, truth: Array, predicted: Array) -> Floats:
        return (truth != predicted).astype(float)

    def score_of_loss(self, mean_loss: float) -> float:
        return 100 * (1 - mean_loss)

    def allowance(self, margin: float, reference_score: float) -> float:
        return margin
