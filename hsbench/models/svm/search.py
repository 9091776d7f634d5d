"""Scoring a grid of C and gamma, in full or by successive halving."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hsbench.models.svm.engine import Engine
from hsbench.models.svm.folds import Fold, subsample

HALVING_ROUNDS = 3
FEWEST_PIXELS_PER_CLASS = 10  # on average; a smaller round would rank the cells by noise


@dataclass
class GridSearch:
    engine: Engine
    X: np.ndarray
    y: np.ndarray
    Cs: np.ndarray
    gammas: Sequence[float | None]

    def scores(self, folds: list[Fold], cells: np.ndarray | None = None) -> np.ndarray:
        """Mean fold accuracy, of shape (Cs, gammas); NaN outside the mask ``cells``."""
        scores = np.full((len(self.Cs), len(self.gammas)), np.nan)
        used = np.unique(np.concatenate([side for fold in folds for side in fold]))
        X, y = self.X[used], self.y[used]
        folds = [(np.searchsorted(used, train), np.searchsorted(used, held)) for train, held in folds]
        cells = np.ones(scores.shape, dtype=bool) if cells is None else cells
        columns = np.flatnonzero(cells.any(axis=0)).tolist()
        ladders = [np.unique(self.Cs[cells[:, column]]) for column in columns]
        found = self.engine.accuracies(X, y, folds, ladders, [self.gammas[column] for column in columns])
        for column, ladder, accuracies in zip(columns, ladders, found, strict=True):
            rows = cells[:, column]
            scores[rows, column] = accuracies.mean(axis=1)[np.searchsorted(ladder, self.Cs[rows])]
        return scores

    def halving_scores(self, folds: list[Fold], size: int, rng: np.random.RandomState) -> np.ndarray:
        """Scores on ``size`` pixels of the cells that were in the better half on a quarter, then on a half."""
        cells = np.ones((len(self.Cs), len(self.gammas)), dtype=bool)
        for halvings in range(HALVING_ROUNDS - 1, 0, -1):
            pixels = size // 2**halvings
            if pixels >= FEWEST_PIXELS_PER_CLASS * self.engine.n_classes:
                scores = self.scores(subsample(folds, self.y, pixels, rng), cells)
                ranking = np.argsort(-scores, axis=None, kind="stable")  # NaN sorts last
                cells.flat[ranking[math.ceil(cells.sum() / 2) :]] = False
        return self.scores(subsample(folds, self.y, size, rng), cells)
