"""Linear discriminant analysis with its shrinkage tuned, at one decomposition a fold."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin

from hsbench.arrays import Array, Floats
from hsbench.splits.split import Folds


class ShrunkLDA(ClassifierMixin, BaseEstimator):
    """scikit-learn's ``LinearDiscriminantAnalysis(solver="lsqr", shrinkage=s)`` for the best ``s`` on ``cv``.

    Without folds, and among equally accurate values, the middle one is taken. The scores of the classes are
    ``X @ coef_.T + intercept_``.
    """

    def __init__(self, shrinkages: Sequence[float], cv: Folds) -> None:
        self.shrinkages = shrinkages
        self.cv = cv

    def fit(self, X: Floats, y: Array) -> Self:
        shrinkages = np.sort(self.shrinkages)
        right = np.zeros(len(shrinkages))
        for fitting, held in self.cv:
            classes, spectra = _Classes(X[fitting], y[fitting]), X[held]
            for i, shrinkage in enumerate(shrinkages):
                coef, intercept = classes.discriminants(shrinkage)
                right[i] += np.sum(classes.labels[np.argmax(spectra @ coef.T + intercept, axis=1)] == y[held])
        best = shrinkages[right == right.max()]
        self.shrinkage_ = float(best[len(best) // 2])
        classes = _Classes(X, y)
        self.classes_ = classes.labels
        self.coef_, self.intercept_ = classes.discriminants(self.shrinkage_)
        return self

    def decision_function(self, X: Floats) -> Floats:
        scores = X @ self.coef_.T + self.intercept_
        return scores[:, 1] - scores[:, 0] if len(self.classes_) == 2 else scores

    def predict(self, X: Floats) -> Array:
        return self.classes_[np.argmax(X @ self.coef_.T + self.intercept_, axis=1)]


class _Classes:
    """The class means, and the axes and variances of the pooled covariance."""

    def __init__(self, X: Floats, y: Array) -> None:
        X = np.asarray(X, dtype=np.float64)
        self.labels, coded, sizes = np.unique(y, return_inverse=True, return_counts=True)
        self.log_priors = np.log(sizes / len(y))
        self.centre = X.mean(axis=0)
        self.means = np.array([X[coded == label].mean(axis=0) for label in range(len(sizes))]) - self.centre
        deviations = (X - self.centre - self.means[coded]) / np.sqrt(len(y))
        if len(X) < X.shape[1]:
            _, lengths, axes = np.linalg.svd(deviations, full_matrices=False)
            self.variances, self.axes = lengths**2, axes.T
        else:
            self.variances, self.axes = np.linalg.eigh(deviations.T @ deviations)
        self.mean_variance = np.sum(deviations**2) / X.shape[1] or 1.0

    def discriminants(self, shrinkage: float) -> tuple[Floats, Floats]:
        floor = shrinkage * self.mean_variance
        along = self.means @ self.axes
        coef = (along / ((1 - shrinkage) * np.maximum(self.variances, 0) + floor)) @ self.axes.T
        if self.axes.shape[1] < len(self.axes):
            coef += (self.means - along @ self.axes.T) / floor
        return coef, self.log_priors - np.sum(coef * (self.means / 2 + self.centre), axis=1)
