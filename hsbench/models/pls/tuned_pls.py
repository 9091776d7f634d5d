"""The PLS regressor."""

from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin

from hsbench.arrays import Floats
from hsbench.models.pls.cross_validation import CrossValidatedPLS
from hsbench.models.pls.fitting import centred_pls
from hsbench.splits.split import Folds


class TunedPLS(RegressorMixin, BaseEstimator):
    """scikit-learn's ``PLSRegression(scale=False)``, predicting ``X @ coef_ + intercept_``.

    It has the number of components, up to ``components``, that does best on ``cv``; without folds, all of them.
    """

    def __init__(self, components: int, cv: Folds) -> None:
        self.components = components
        self.cv = cv

    def fit(self, X: Floats, y: Floats) -> Self:
        X, Y = np.asarray(X, dtype=np.float64), np.asarray(y, dtype=np.float64)[:, None]
        count = min(self.components, *X.shape)
        fit = centred_pls(X, Y, CrossValidatedPLS(X, Y, self.cv).best_count(count) if self.cv else count)
        self.n_components_ = int(np.count_nonzero(fit.score_squares))
        self.coef_ = fit.coefficients()[:, 0]
        self.intercept_ = float(Y.mean() - X.mean(axis=0) @ self.coef_)
        return self

    def predict(self, X: Floats) -> Floats:
        return X @ self.coef_ + self.intercept_
