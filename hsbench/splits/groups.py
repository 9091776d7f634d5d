"""Splits that keep each group (a plant, a day, a polygon, an image) on one side."""

from dataclasses import dataclass

import numpy as np

from hsbench.arrays import Floats, Ints
from hsbench.splits.split import Amount, Folds, Split, folds_from, sides

_MOST_RANGES = 10
_GROUPS_PER_RANGE = 5


@dataclass(frozen=True, eq=False)
class GroupSplit(Split):
    """Tuning folds hold out whole groups."""

    groups: Ints  # per training pixel

    _per_training_pixel = ("train", "y_train", "strata", "groups")

    @property
    def training_groups(self) -> Ints:
        return self.groups

    def _folds(self, count: int, rng: np.random.Generator) -> Folds:
        _, first, group = np.unique(self.groups, return_index=True, return_inverse=True)
        by_stratum = np.lexsort((rng.random(len(first)), self._training_strata[first]))
        return folds_from((np.argsort(by_stratum) % count)[group], count)


def group_split(truth: Ints, groups: Ints, amount: Amount, rng: np.random.Generator) -> Split:
    """Take whole groups for training while they bring the classes nearer to their ``amount``."""
    labelled = truth > 0
    group = np.unique(groups[labelled], return_inverse=True)[1]
    label = np.unique(truth[labelled], return_inverse=True)[1]
    counts = np.zeros((group.max() + 1, label.max() + 1), dtype=np.intp)
    np.add.at(counts, (group, label), 1)
    shuffled = rng.permutation(len(counts))
    trains, tests = np.zeros((2, len(counts)), dtype=bool)

    # Each class first gets a group on either side; those in the fewest groups choose first.
    for column in np.argsort((counts > 0).sum(axis=0), kind="stable"):
        holders = shuffled[counts[shuffled, column] > 0]
        for side in (trains, tests):
            if not side[holders].any():
                side[holders[~trains[holders] & ~tests[holders]][:1]] = True

    missing = np.array([amount.of(size) for size in counts.sum(axis=0)]) - counts[trains].sum(axis=0)
    for candidate in shuffled[~trains[shuffled] & ~tests[shuffled]]:
        if np.square(missing - counts[candidate]).sum() < np.square(missing).sum():
            trains[candidate] = True
            missing -= counts[candidate]

    train = np.zeros(truth.shape, dtype=bool)
    train[labelled] = trains[group]
    return GroupSplit(*sides(truth, train, labelled & ~train), groups[train])


def group_split_over_range(
    values: Floats, strata: Ints, groups: Ints, amount: Amount, rng: np.random.Generator
) -> Split:
    """Take whole groups for training, evenly from those with low, middling and high mean values."""
    measured = strata > 0
    group = np.unique(groups[measured], return_inverse=True)[1]
    sizes = np.bincount(group)
    rising = np.argsort(np.bincount(group, values[measured]) / sizes, kind="stable")
    # Each range's groups are spread at random over 0 to 1, so any leading part of the queue holds all ranges alike.
    turn = np.empty(len(sizes))
    for members in np.array_split(rising, min(_MOST_RANGES, max(1, len(sizes) // _GROUPS_PER_RANGE))):
        turn[members] = (rng.permutation(len(members)) + rng.random()) / len(members)
    queue = np.argsort(turn)
    misses = abs(np.cumsum(sizes[queue]) - amount.of(sizes.sum()))
    taken = 1 + np.argmin(misses[:-1]) if len(queue) > 1 else 1

    train = np.zeros(strata.shape, dtype=bool)
    train[measured] = np.isin(group, queue[:taken])
    return GroupSplit(*sides(strata, train, measured & ~train), groups[train])
