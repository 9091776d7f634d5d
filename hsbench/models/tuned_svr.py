"""Support vector regression with C and gamma tuned on given folds."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.svm import SVR

from hsbench.arrays import Floats
from hsbench.splits.split import Folds


class TunedSVR(RegressorMixin, BaseEstimator):
    """An RBF ``SVR`` of the standardised target, so that C and epsilon suit any unit.

    It predicts ``svr_.predict(X) * scale_ + centre_``. Without folds, the middle of the grid is used.
    """

    def __init__(self, Cs: Sequence[float], gammas: Sequence[float], epsilon: float, cv: Folds) -> None:
        self.Cs = Cs
        self.gammas = gammas
        self.epsilon = epsilon
        self.cv = cv

    def fit(self, X: Floats, y: Floats) -> Self:
        self.centre_, self.scale_ = float(np.mean(y)), float(np.std(y)) or 1.0
        y = (y - self.centre_) / self.scale_
        row, column = len(self.Cs) // 2, len(self.gammas) // 2
        if self.cv:
            errors = sum(self._squared_errors(X[a], y[a], X[b], y[b]) for a, b in self.cv)
            row, column = divmod(int(np.argmin(errors)), len(self.gammas))
        self.C_, self.gamma_ = float(self.Cs[row]), float(self.gammas[column])
        self.svr_ = SVR(C=self.C_, gamma=self.gamma_, epsilon=self.epsilon).fit(X, y)
        return self

    def _squared_errors(self, X: Floats, y: Floats, X_held: Floats, y_held: Floats) -> Floats:
        errors = np.empty((len(self.Cs), len(self.gammas)))
        for column, gamma in enumerate(self.gammas):
            kernel, held_kernel = rbf_kernel(X, gamma=gamma), rbf_kernel(X_held, X, gamma=gamma)
            for row, C in enumerate(self.Cs):
                svr = SVR(kernel="precomputed", C=C, epsilon=self.epsilon).fit(kernel, y)
                errors[row, column] = np.sum((svr.predict(held_kernel) - y_held) ** 2)
        return errors

    def predict(self, X: Floats) -> Floats:
        return self.svr_.predict(X) * self.scale_ + self.centre_
