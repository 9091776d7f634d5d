"""What every task tells the rest of the harness."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from hsbench.arrays import Array, Floats, Ints, Mask
from hsbench.scenes.scene import Scene
from hsbench.splits.split import Amount, Split


@dataclass(frozen=True)
class Metric:
    """A score computed from a cell's tally; NaN where it is undefined.

    ``unit`` is "%", "target" for the target's own units, or "" for a plain ratio.
    """

    name: str
    title: str
    long_title: str
    of: Callable[[Array], float]
    best: Literal["highest", "lowest", "nearest zero"] = "highest"
    unit: Literal["%", "target", ""] = "%"

    def merit(self, score: float) -> float:
        """The score on a scale where higher is always better, for sorting and ranking."""
        return {"highest": score, "lowest": -score, "nearest zero": -abs(score)}[self.best]


@dataclass(frozen=True)
class Task(ABC):
    """A kind of prediction, with its metrics, losses, defaults and strata.

    A *truth* is a (rows, columns) map of what is to be predicted. A *tally* sums up one set of predictions so that
    every metric follows from it.
    """

    name: ClassVar[str]  # as selectors and models list it in their `tasks`
    noun: ClassVar[str]  # for sentences: "predicts classes", "predicts a quantity"
    model_noun: ClassVar[str]
    given_by: ClassVar[str]  # the options that supply the truth
    metrics: ClassVar[Mapping[str, Metric]]
    margin_unit: ClassVar[str]
    default_model: ClassVar[str]
    default_share: ClassVar[float]
    has_classes: ClassVar[bool]  # whether confusion matrices and per-class figures exist

    @property
    def main(self) -> Metric:
        """The metric that ranks methods, and that the paired test is about."""
        return next(iter(self.metrics.values()))

    @abstractmethod
    def truth(self, scene: Scene) -> Array | None:
        """The scene's labels or target."""

    @abstractmethod
    def known(self, truth: Array) -> Mask:
        """Where the truth is known."""

    @abstractmethod
    def only_at(self, truth: Array, kept: Mask) -> Array:
        """A copy of the truth that is unknown outside ``kept``."""

    @abstractmethod
    def strata(self, truth: Array) -> Ints:
        """A map of the sets, numbered from 1, that a split draws from evenly; 0 where the truth is unknown."""

    @abstractmethod
    def check_truth(self, truth: Array, scene_name: str) -> None:
        """Raise InputError if there is nothing to learn."""

    @abstractmethod
    def check_amount(self, amount: Amount) -> None: ...

    @abstractmethod
    def class_names(self, truth: Array, known_names: Mapping[int, str]) -> dict[int, str]:
        """The classes that occur, in rising order."""

    @abstractmethod
    def with_truth(self, split: Split, truth: Array) -> Split:
        """A split that was drawn on the strata, with the truth as what it trains and tests on."""

    @abstractmethod
    def split_by_groups(
        self, truth: Array, groups: Ints, amount: Amount, rng: np.random.Generator
    ) -> Split: ...

    @abstractmethod
    def split_by_masks(self, truth: Array, valid: Mask | None, masks: dict[str, Ints]) -> tuple[Array, Split]:
        """The truth, which masks of classes may add to, and the split."""

    @abstractmethod
    def lack_of_groups(self, scene: Scene) -> str | None:
        """Why the scene's groups are too few to split by, as a clause; None if they will do."""

    @abstractmethod
    def tally(self, truth: Array, predicted: Array, classes: Ints) -> Array:
        """Sum up the predictions of some pixels. ``classes`` is sorted, and empty for a quantity."""

    @abstractmethod
    def n_tallied(self, tally: Array) -> int: ...

    @abstractmethod
    def losses(self, truth: Array, predicted: Array) -> Floats:
        """Each pixel's loss: 1 for a wrong class, or the squared error."""

    @abstractmethod
    def score_of_loss(self, mean_loss: float) -> float:
        """The main metric of predictions with this mean loss."""

    @abstractmethod
    def allowance(self, margin: float, reference_score: float) -> float:
        """A margin or tolerance, given in ``margin_unit``, as a difference in the main metric."""
