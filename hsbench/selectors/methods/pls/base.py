"""What the PLS-based methods share: their options, and the regression that they question."""

from functools import cached_property
from typing import Annotated

import numpy as np
from pydantic import Field, PositiveInt

from hsbench.arrays import Floats, Ints
from hsbench.models.pls.cross_validation import CrossValidatedPLS
from hsbench.models.pls.fitting import Components, Products, centred_pls, fit_pls
from hsbench.selectors.base import BandSelector
from hsbench.selectors.options import option
from hsbench.selectors.selection import BOTH_TASKS, SelectionData
from hsbench.selectors.statistics.training_pixels import folds, standardised

Share = Annotated[float, Field(gt=0, lt=1)]

FOR_CLASSES = "For classes, the targets are one-hot columns, and a band's coefficients count by their length."


class PLSSelector(BandSelector):
    tasks = BOTH_TASKS

    components: PositiveInt = option(default=10, help="most PLS components; cross-validation may take fewer")
    folds: Annotated[int, Field(ge=2)] = option(default=5, help="folds of the cross-validation")
    standardise: bool = option(default=False, help="scale each band to unit variance, besides centring it")


class Calibration:
    """PLS of the training pixels' targets on any of their bands."""

    def __init__(self, data: SelectionData, options: PLSSelector) -> None:
        self.X = standardised(data.X) if options.standardise else data.X - data.X.mean(axis=0)
        self.Y = data.targets - data.targets.mean(axis=0)
        self._most = options.components
        self._validation = CrossValidatedPLS(self.X, self.Y, folds(data, options.folds))

    @cached_property
    def n_components(self) -> int:
        """The number that does best on all bands, which every fit then uses."""
        return self._validation.best_count(self._most)

    @cached_property
    def _products(self) -> Products:
        return Products.of(self.X, self.Y, reused=True)

    def error(self, bands: Ints) -> float:
        """The RMSECV of these bands, at their own best number of components."""
        return float(self._validation.errors(self._most, bands).min())

    def fit(self, bands: Ints | None = None) -> Components:
        return fit_pls(self._products, self.n_components, bands)

    def fit_on_share(self, share: float, rng: np.random.Generator, bands: Ints | None = None) -> Components:
        """A fit on a random share of the samples."""
        rows = rng.permutation(len(self.X))[: max(2, round(share * len(self.X)))]
        X = self.X[rows] if bands is None else self.X[:, bands][rows]
        return centred_pls(X, self.Y[rows], self.n_components)


def coefficient_sizes(fit: Components) -> Floats:
    return np.linalg.norm(fit.coefficients(), axis=1)
