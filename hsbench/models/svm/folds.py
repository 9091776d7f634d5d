"""Cross-validation folds and subsamples that cope with tiny classes."""

import warnings
from numbers import Integral
from typing import Any

import numpy as np
from sklearn.model_selection import StratifiedKFold, check_cv

from hsbench.errors import InputError

Fold = tuple[np.ndarray, np.ndarray]  # training and validation indices


def make_folds(cv: Any, X: np.ndarray, y: np.ndarray) -> list[Fold]:
    """The folds of ``cv`` that have pixels on both sides. ``y`` numbers the classes from 0."""
    if cv is None or isinstance(cv, Integral):
        wanted = 5 if cv is None else int(cv)
        if wanted < 2:
            raise InputError(
                f"cv must be at least 2 folds, got {cv}. Give one C and one gamma to skip tuning."
            )
        n_folds = min(wanted, int(np.bincount(y).max()))
        if n_folds < 2:
            return []
        cv = StratifiedKFold(n_folds)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The least populated class")
        pairs = list(check_cv(cv, y, classifier=True).split(X, y))
    pixels = np.arange(len(y))
    try:
        return [(pixels[train], pixels[held]) for train, held in _arrays(pairs) if train.size and held.size]
    except IndexError as error:
        raise InputError(f"cv must hold indices of the {len(y)} training pixels: {error}.") from None


def _arrays(pairs: list[Any]) -> list[Fold]:
    return [(np.asarray(train), np.asarray(held)) for train, held in pairs]


def subsample(folds: list[Fold], y: np.ndarray, size: int, rng: np.random.RandomState) -> list[Fold]:
    """The folds cut down to ``size`` pixels in all, in the classes' proportions but with two of each first."""
    if size >= len(y):
        return folds
    priority = np.empty(len(y))
    for label in np.unique(y):
        members = rng.permutation(np.flatnonzero(y == label))
        priority[members] = (np.arange(len(members)) + 0.5) / len(members)
        priority[members[:2]] -= 1
    kept = np.zeros(len(y), dtype=bool)
    kept[np.argsort(priority, kind="stable")[:size]] = True
    smaller = [(train[kept[train]], held[kept[held]]) for train, held in folds]
    return [(train, held) for train, held in smaller if train.size and held.size] or folds
