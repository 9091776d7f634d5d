"""Spatial splits: training pixels in compact blocks, with a buffer between them and the test pixels."""

from dataclasses import dataclass

import numpy as np

from hsbench.arrays import Ints
from hsbench.splits.split import Amount, Folds, Split, sides, within

_RANDOM_CANDIDATES = 16


@dataclass(frozen=True, eq=False)
class SpatialSplit(Split):
    """Tuning folds are stretches of each class, with the same buffer around the validation pixels."""

    order: Ints  # per training pixel; neighbours come close together
    shape: tuple[int, ...]
    buffer: int
    block_size: int = 10

    _per_training_pixel = ("train", "y_train", "strata", "order")

    @property
    def training_groups(self) -> Ints:
        rows, columns = np.array(np.divmod(self.train, self.shape[1])) // self.block_size
        return rows * self.shape[1] + columns

    def _folds(self, count: int, rng: np.random.Generator) -> Folds:
        fold = np.empty(len(self.train), dtype=np.intp)
        # The strata of a quantity intermingle: stretches of each would leave nothing outside the buffers.
        regions = self.y_train if self.strata is None else np.zeros_like(self.strata)
        for label in np.unique(regions):
            members = np.flatnonzero(regions == label)
            stretch = np.arange(len(members)) * count // len(members)
            fold[members[np.argsort(self.order[members])]] = rng.permutation(count)[stretch]
        folds = []
        for held in (np.flatnonzero(fold == i) for i in range(count)):
            too_close = within(self.buffer, self.train[held], self.shape).flat[self.train]
            folds.append((np.flatnonzero(~too_close), held))
        return folds


def block_split(truth: Ints, amount: Amount, size: int, buffer: int, rng: np.random.Generator) -> Split:
    """Give each class its ``amount`` from square blocks taken in random order, the last one in part.

    A test pixel is more than ``buffer`` rows or columns from every training pixel; labelled pixels that are
    nearer take no part.
    """
    order = block_order(truth.shape, size, rng)
    classes, sizes = np.unique(truth[truth > 0], return_counts=True)
    smallest_first = [np.flatnonzero(truth == label) for label in classes[np.argsort(sizes, kind="stable")]]
    kept_clear = within(
        buffer, _reserve_test_pixels(smallest_first, truth.shape, amount, buffer, rng), truth.shape
    )

    train = np.zeros(truth.shape, dtype=bool)
    for members in smallest_first:
        free = members[~kept_clear.flat[members]]
        train.flat[free[np.argsort(order[free])][: amount.of(len(members))]] = True
    test = (truth > 0) & ~within(buffer, np.flatnonzero(train), truth.shape)
    return SpatialSplit(*sides(truth, train, test), order[train.ravel()], truth.shape, buffer, size)


def block_order(shape: tuple[int, ...], size: int, rng: np.random.Generator) -> Ints:
    """A rank for each pixel: block by block on a shifted grid, and within a block outward from a corner."""
    rows, columns = np.indices(shape).reshape(2, -1) + rng.integers(size, size=(2, 1))
    block = rows // size * (columns.max() // size + 1) + columns // size
    n_blocks = block.max() + 1
    corner = (size - 1) * rng.integers(2, size=(2, n_blocks))
    from_corner = np.maximum(abs(rows % size - corner[0, block]), abs(columns % size - corner[1, block]))
    return np.argsort(np.lexsort((from_corner, rng.permutation(n_blocks)[block])))


def _reserve_test_pixels(
    classes: list[Ints], shape: tuple[int, ...], amount: Amount, buffer: int, rng: np.random.Generator
) -> Ints:
    """One pixel per class that training must keep away from, wherever that leaves the class room to train."""

    def apart(pixels: Ints, others: list[int]) -> Ints:
        rows, columns = np.divmod(pixels, shape[1])
        far = np.ones(len(pixels), dtype=bool)
        for row, column in (divmod(other, shape[1]) for other in others):
            far &= np.maximum(abs(rows - row), abs(columns - column)) > buffer
        return pixels[far]

    for_test: list[int] = []
    for_training: list[int] = []
    for members in classes:
        trainable, testable = apart(members, for_test), apart(members, for_training)
        if len(testable):
            # The outermost pixels leave the most room, so they are the last resort.
            rows, columns = np.divmod(testable, shape[1])
            outermost = [pick(axis) for axis in (rows, columns) for pick in (np.argmin, np.argmax)]
            candidates = testable[
                [*rng.integers(len(testable), size=_RANDOM_CANDIDATES), *outermost]
            ].tolist()
            room = [min(len(apart(trainable, [pixel])), amount.of(len(members))) for pixel in candidates]
            if max(room) > 0:
                for_test.append(candidates[np.argmax(room)])
                trainable = apart(trainable, for_test[-1:])
        if len(trainable):
            for_training.append(int(rng.choice(trainable)))
    return np.array(for_test, dtype=np.intp)
