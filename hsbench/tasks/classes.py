"""Predicting each pixel's class."""

from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from hsbench.arrays import Array, Floats, Ints, Mask
from hsbench.errors import InputError
from hsbench.metrics import average_accuracy, confusion_matrix, kappa, overall_accuracy
from hsbench.scenes.scene import Scene
from hsbench.splits.groups import group_split
from hsbench.splits.masks import mask_split
from hsbench.splits.split import Amount, Split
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

    def check_truth(self, truth: Array, scene_name: str) -> None:
        if (n_classes := len(np.unique(truth[truth > 0]))) < 2:
            raise InputError(f"the labels of {scene_name} hold {n_classes} class; at least 2 are needed.")

    def check_amount(self, amount: Amount) -> None:
        """Shares and counts per class both serve."""

    def class_names(self, truth: Array, known_names: Mapping[int, str]) -> dict[int, str]:
        return {
            label: known_names.get(label, f"Class {label}") for label in np.unique(truth[truth > 0]).tolist()
        }

    def with_truth(self, split: Split, truth: Array) -> Split:
        return split

    def split_by_groups(self, truth: Array, groups: Ints, amount: Amount, rng: np.random.Generator) -> Split:
        return group_split(truth, groups, amount, rng)

    def split_by_masks(self, truth: Array, valid: Mask | None, masks: dict[str, Ints]) -> tuple[Array, Split]:
        return mask_split(truth, valid, masks)

    def lack_of_groups(self, scene: Scene) -> str | None:
        if scene.labels is None or scene.groups is None:
            return None
        names = self.class_names(scene.labels, scene.class_names)
        lone = [name for label, name in names.items() if not np.ptp(scene.groups[scene.labels == label])]
        if len(lone) < 2:
            return f"{lone[0]} lies in a single {scene.grouped_by}" if lone else None
        listed = ", ".join(lone) if len(lone) <= 5 else f"{len(lone)} classes"
        return f"{listed} each lie in a single {scene.grouped_by}"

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
