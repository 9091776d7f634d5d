"""Scaling the training pixels, and dividing them into folds."""

import numpy as np

from hsbench.arrays import Floats
from hsbench.errors import warn
from hsbench.selectors.selection import SelectionData
from hsbench.splits.split import Folds, folds_from


def standardised(X: Floats) -> Floats:
    """Each band at mean 0 and variance 1; one that is constant in these pixels at 0."""
    return (X - X.mean(axis=0)) / np.where(np.ptp(X, axis=0) > 0, X.std(axis=0), np.inf)


def folds(data: SelectionData, count: int, shuffle: bool = False) -> Folds:
    """Up to ``count`` (fitting, validation) folds that keep each group whole.

    The groups, or else the pixels, are sorted by class or quantity and dealt out in turn, so that each fold
    spans them. Only ``shuffle``, which reorders those that tie, uses ``data.rng``.
    """
    unit = data.groups
    if unit is not None and unit.max() == 0:
        warn("the training pixels are one group, so the method's own cross-validation has to part it.")
    if unit is None or unit.max() == 0:
        unit = np.arange(len(data.y))
    sizes = np.bincount(unit)
    ties = data.rng.random(len(sizes)) if shuffle else np.arange(len(sizes))
    order = np.lexsort((ties, np.bincount(unit, data.y) / sizes))
    count = min(count, len(sizes))
    return folds_from((np.argsort(order) % count)[unit], count)
