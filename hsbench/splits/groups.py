"""Splits of a table that keep each group (a plant, a plot, a day) on one side."""

from dataclasses import dataclass

import numpy as np

from hsbench.arrays import Ints
from hsbench.splits.split import Amount, Folds, Split, folds_from, sides


@dataclass(frozen=True, eq=False)
class GroupSplit(Split):
    """Tuning folds hold out whole groups."""

    groups: Ints  # per training pixel

    _per_training_pixel = ("train", "y_train", "groups")

    def _folds(self, count: int, rng: np.random.Generator) -> Folds:
        _, first, group = np.unique(self.groups, return_index=True, return_inverse=True)
        by_class = np.lexsort((rng.random(len(first)), self.y_train[first]))
        return folds_from((np.argsort(by_class) % count)[group], count)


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
