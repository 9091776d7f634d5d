"""The cross-validated error of PLS on any subset of the bands."""

import numpy as np

from hsbench.arrays import Floats, Ints
from hsbench.models.pls.fitting import Products, fit_pls, squared_errors
from hsbench.splits.split import Folds


class CrossValidatedPLS:
    """Each fold is centred on its own fitting samples once; a subset then costs the same for any sample count."""

    def __init__(self, X: Floats, Y: Floats, folds: Folds) -> None:
        self._n_bands = X.shape[1]
        self._n_held = sum(len(held) for _, held in folds)
        self._folds = []
        for fitting, held in folds:
            x_mean, y_mean = X[fitting].mean(axis=0), Y[fitting].mean(axis=0)
            self._folds.append(
                [Products.of(X[rows] - x_mean, Y[rows] - y_mean, reused=True) for rows in (fitting, held)]
            )

    def errors(self, most: int, bands: Ints | None = None) -> Floats:
        """The root mean squared error (RMSECV) with 1 to ``most`` components, or as many as there are bands."""
        bands = np.arange(self._n_bands) if bands is None else bands
        total = np.zeros(min(most, len(bands)))
        for fitting, held in self._folds:
            total += squared_errors(fit_pls(fitting, len(total), bands), held, bands)
        return np.sqrt(total / self._n_held)

    def best_count(self, most: int, bands: Ints | None = None) -> int:
        """The number of components with the least error; the fewest of those within rounding of it."""
        errors = self.errors(most, bands)
        return int(np.argmax(errors <= errors.min() * (1 + 1e-9))) + 1
