"""A split, and the class-by-class random draw."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from hsbench.arrays import Array, Ints, Mask
from hsbench.seeds import key_of

Folds = list[tuple[Ints, Ints]]


@dataclass(frozen=True)
class Amount:
    """How much of each class trains: a share, or a number of pixels."""

    share: float | None = None
    per_class: int | None = None

    def of(self, size: int) -> int:
        """The training pixels of a class of this size: at least one, and all only if there is just one."""
        if self.per_class is not None:
            wanted = self.per_class if self.per_class < size else size // 2
        else:
            wanted = int((self.share or 0) * size + 0.5)
        return max(1, min(wanted, size - 1))

    def __str__(self) -> str:
        if self.per_class is not None:
            return f"{self.per_class} per class"
        return "given" if self.share is None else str(self.share)


@dataclass(frozen=True, eq=False)
class Split:
    """Row-major pixel positions and their classes or values. Tuning folds are stratified and random.

    ``strata`` has the stratum of each training pixel where that is not its class.
    """

    train: Ints
    test: Ints
    y_train: Array
    y_test: Array
    strata: Ints | None = field(default=None, kw_only=True)

    _per_training_pixel: ClassVar[tuple[str, ...]] = ("train", "y_train", "strata")

    @cached_property
    def key(self) -> str:
        return key_of(type(self).__name__, [getattr(self, each.name) for each in fields(self)])

    @property
    def training_groups(self) -> Ints | None:
        """The group or block of each training pixel, for methods that cross-validate on their own."""
        return None

    def with_values(self, values: Array) -> Self:
        """A split that was drawn on strata as if they were classes, to predict these values instead."""
        return replace(
            self, y_train=values.flat[self.train], y_test=values.flat[self.test], strata=self.y_train
        )

    def folds(self, count: int, rng: np.random.Generator) -> Folds:
        """(fitting, validation) positions within the training set; empty if it is too small for any."""
        return [
            (fitting, held)
            for fitting, held in self._folds(count, rng)
            if len(held) and len(np.unique(self.y_train[fitting])) > 1
        ]

    def fold(self, fitting: Ints, held: Ints) -> Self:
        """One of ``folds`` as a split of the same kind."""
        whole = {name: getattr(self, name) for name in self._per_training_pixel}
        kept = {name: values[fitting] for name, values in whole.items() if values is not None}
        return replace(self, test=self.train[held], y_test=self.y_train[held], **kept)

    def _folds(self, count: int, rng: np.random.Generator) -> Folds:
        by_stratum = np.lexsort((rng.random(len(self.train)), self._training_strata))
        return folds_from(np.argsort(by_stratum) % count, count)

    @property
    def _training_strata(self) -> Ints:
        return self.y_train if self.strata is None else self.strata


def folds_from(fold_of_pixel: Ints, count: int) -> Folds:
    return [(np.flatnonzero(fold_of_pixel != i), np.flatnonzero(fold_of_pixel == i)) for i in range(count)]


def sides(truth: Ints, train: Mask, test: Mask) -> tuple[Ints, Ints, Ints, Ints]:
    """The first four fields of a Split, from two masks."""
    return np.flatnonzero(train), np.flatnonzero(test), truth[train], truth[test]


def random_split(truth: Ints, amount: Amount, rng: np.random.Generator) -> Split:
    """Draw ``amount`` of each class of the label map ``truth`` for training; the rest tests."""
    # One shuffle of all pixels, so that the draw does not depend on how the classes are numbered.
    shuffled = rng.permutation(np.flatnonzero(truth))
    classes = truth.flat[shuffled]
    train = np.zeros(truth.shape, dtype=bool)
    for label in np.unique(classes):
        members = shuffled[classes == label]
        train.flat[members[: amount.of(len(members))]] = True
    return Split(*sides(truth, train, (truth > 0) & ~train))


def within(distance: int, pixels: Ints, shape: tuple[int, ...]) -> Mask:
    """Everything at most ``distance`` rows and columns from one of ``pixels``."""
    from scipy.ndimage import maximum_filter

    mask = np.zeros(shape, dtype=bool)
    mask.flat[pixels] = True
    return maximum_filter(mask, size=2 * distance + 1, mode="constant")


def touching_share(split: Split, shape: tuple[int, ...]) -> float:
    """The share of test pixels with a training pixel among their eight neighbours, or that are one."""
    return float(within(1, split.train, shape).flat[split.test].mean())
