"""Predicting a measured number, such as moisture or nitrogen."""

from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from hsbench.arrays import Array, Floats, Ints, Mask
from hsbench.errors import InputError
from hsbench.metrics import bias, error_sums, r2, rmse, rpiq
from hsbench.scenes.scene import Scene
from hsbench.splits.groups import group_split_over_range
from hsbench.splits.masks import mask_split
from hsbench.splits.split import Amount, Split
from hsbench.tasks.task import Metric, Task

_MOST_STRATA = 10
_SMALLEST_STRATUM = 10
_FEWEST_GROUPS = 5


class Quantity(Task):
    """The truth holds floats, NaN where nothing was measured. The tally is `hsbench.metrics.error_sums`."""

    name = "quantity"
    noun = "a quantity"
    model_noun = "regressor"
    given_by = "--target or --target-column"
    metrics: ClassVar[Mapping[str, Metric]] = {
        "rmse": Metric("rmse", "RMSE", "root mean squared error", rmse, "lowest", "target"),
        "r2": Metric("r2", "R²", "coefficient of determination", r2, unit=""),
        "bias": Metric("bias", "Bias", "mean of predicted minus measured", bias, "nearest zero", "target"),
        "rpiq": Metric("rpiq", "RPIQ", "interquartile range over RMSE", rpiq, unit=""),
    }
    margin_unit = "% of the RMSE"
    default_model = "pls"
    default_share = 0.7  # reference measurements are dear, so such data sets are small
    has_classes = False

    def truth(self, scene: Scene) -> Array | None:
        return scene.target

    def known(self, truth: Array) -> Mask:
        return ~np.isnan(truth)

    def only_at(self, truth: Array, kept: Mask) -> Array:
        return np.where(kept, truth, np.nan)

    def strata(self, truth: Array) -> Ints:
        """Equally full stretches of the target's range."""
        measured = np.flatnonzero(self.known(truth))
        rising = measured[np.argsort(truth.flat[measured], kind="stable")]
        count = min(_MOST_STRATA, max(1, len(rising) // _SMALLEST_STRATUM))
        strata = np.zeros(truth.shape, dtype=np.intp)
        strata.flat[rising] = 1 + np.arange(len(rising)) * count // max(1, len(rising))
        return strata

    def check_truth(self, truth: Array, scene_name: str) -> None:
        values = truth[self.known(truth)]
        if len(values) < 3 or not np.ptp(values):
            raise InputError(
                f"the target of {scene_name} has {len(np.unique(values))} different value(s) in {len(values)} "
                f"sample(s); at least 2 in 3 are needed. Check {self.given_by}."
            )

    def check_amount(self, amount: Amount) -> None:
        if amount.per_class is not None:
            raise InputError(
                "--train-per-class needs classes. For a quantity, give a share, as in --train 0.7."
            )

    def class_names(self, truth: Array, known_names: Mapping[int, str]) -> dict[int, str]:
        return {}

    def with_truth(self, split: Split, truth: Array) -> Split:
        return split.with_values(truth)

    def split_by_groups(self, truth: Array, groups: Ints, amount: Amount, rng: np.random.Generator) -> Split:
        return group_split_over_range(truth, self.strata(truth), groups, amount, rng).with_values(truth)

    def split_by_masks(self, truth: Array, valid: Mask | None, masks: dict[str, Ints]) -> tuple[Array, Split]:
        marks = {name: (mask > 0).astype(np.intp) for name, mask in masks.items()}
        return truth, mask_split(self.strata(truth), valid, marks)[1].with_values(truth)

    def lack_of_groups(self, scene: Scene) -> str | None:
        if scene.target is None or scene.groups is None:
            return None
        count = len(np.unique(scene.groups[self.known(scene.target)]))
        return (
            f"the target is known in only {count} {scene.grouped_by}(s)" if count < _FEWEST_GROUPS else None
        )

    def tally(self, truth: Array, predicted: Array, classes: Ints) -> Array:
        return error_sums(truth, predicted)

    def n_tallied(self, tally: Array) -> int:
        return int(tally[0])

    def losses(self, truth: Array, predicted: Array) -> Floats:
        return np.square(np.asarray(predicted, dtype=float) - truth)

    def score_of_loss(self, mean_loss: float) -> float:
        return float(np.sqrt(max(mean_loss, 0.0)))

    def allowance(self, margin: float, reference_score: float) -> float:
        return margin / 100 * reference_score
