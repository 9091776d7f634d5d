"""The reference engine: one scikit-learn ``SVC`` per grid cell and fold."""

import warnings

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.multiclass import OneVsRestClassifier
from sklearn.svm import SVC

from hsbench.models.svm.engine import Engine, Model
from hsbench.models.svm.folds import Fold


class LibsvmEngine(Engine):
    def accuracies(
        self,
        X: np.ndarray,
        y: np.ndarray,
        folds: list[Fold],
        Cs: list[np.ndarray],
        gammas: list[float | None],
    ) -> list[np.ndarray]:
        def accuracy(C: float, gamma: float | None, train: np.ndarray, validation: np.ndarray) -> float:
            if np.ptp(y[train]) == 0:  # SVC refuses a single class
                return np.mean(y[validation] == y[train[0]])
            return np.mean(y[validation] == self.fit(X[train], y[train], C, gamma).predict(X[validation]))

        return [
            np.array([[accuracy(C, gamma, *fold) for fold in folds] for C in ladder])
            for ladder, gamma in zip(Cs, gammas, strict=True)
        ]

    def fit(self, X: np.ndarray, y: np.ndarray, C: float, gamma: float | None) -> Model:
        kernel = {"kernel": "linear"} if gamma is None else {"gamma": gamma}
        svc = SVC(C=C, tol=self.tol, max_iter=self.max_iter, cache_size=self.memory_mb, **kernel)
        model = svc if self.one_versus_one else OneVsRestClassifier(svc)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # TunedSVC warns once for all of them
            model.fit(X, y)
        self.record(np.concatenate([fitted.n_iter_ for fitted in getattr(model, "estimators_", [model])]))
        return model
