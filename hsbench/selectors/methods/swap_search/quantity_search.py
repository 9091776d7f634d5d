"""The search for a quantity: the few bands that best repeat what a model on all bands predicts.

Fitting that model's predictions in place of the measured values keeps the search from chasing their noise.
This is projection predictive selection (Piironen, Paasiniemi and Vehtari, Electronic Journal of Statistics
14(1), 2020), with a ridge regression as the reference model.
"""

from functools import cache

import numpy as np

from hsbench.arrays import Floats
from hsbench.selectors.methods.swap_search.band_regression import BandRegression
from hsbench.selectors.methods.swap_search.constraints import Constraints
from hsbench.selectors.methods.swap_search.swapping import evenly_spaced, swapped_bands

_RIDGES = np.logspace(-9, 3, 49)  # for bands of length 1
_RIDGE_KEPT = 0.1  # the reference's predictions are already smooth
_SMALLEST = 1e-13
_STARTS = (None, 0.25, 0.5, 0.75)
_SWAPS_PER_BAND = 4
_FEWEST_SWAPS = 40


def bands_for_quantity(X: Floats, y: Floats, constraints: Constraints, penalty: Floats) -> tuple[int, ...]:
    X = _centred_to_length_one(X)
    predicted, reference_ridge = reference_fit(X, _centred_to_length_one(y))
    # A few bands do the work of all, so each may have a larger coefficient.
    ridge = _RIDGE_KEPT * reference_ridge * constraints.count / X.shape[1]
    problem = _RidgeProblem(X, predicted, ridge)
    trials = max(_FEWEST_SWAPS, _SWAPS_PER_BAND * constraints.count)
    found = (
        swapped_bands([RidgeError(problem)], penalty, constraints, trials, evenly_spaced(constraints, offset))
        for offset in _STARTS
    )
    return tuple(min(found, key=lambda bands: problem.error(bands) + penalty[bands].sum()))


def reference_fit(X: Floats, y: Floats) -> tuple[Floats, float]:
    """A ridge regression's fitted values, and its ridge: the one with the highest marginal likelihood."""
    directions, strengths, _ = np.linalg.svd(X, full_matrices=False)
    along = y @ directions
    kept = strengths**2 / (strengths**2 + _RIDGES[:, None])
    unexplained = np.maximum(y @ y - kept @ along**2, _SMALLEST)
    complexity = np.log1p(strengths**2 / _RIDGES[:, None]).sum(axis=1)
    best = np.argmin((len(y) - 1) * np.log(unexplained) + complexity)
    return directions @ (kept[best] * along), float(_RIDGES[best])


class _RidgeProblem:
    def __init__(self, X: Floats, target: Floats, ridge: float) -> None:
        self.ridge = ridge
        self.total = float(target @ target)
        self.products = target @ X
        self.variances = np.einsum("ij,ij->j", X, X) + ridge
        self.covariances_with = cache(
            lambda band: (X[:, band] @ X + ridge * (np.arange(X.shape[1]) == band))[None]
        )

    def error(self, bands: list[int]) -> float:
        covariance = np.array([self.covariances_with(band)[0, bands] for band in bands])
        return self.total - float(self.products[bands] @ np.linalg.lstsq(covariance, self.products[bands])[0])


class RidgeError:
    """The penalised squared error of a ridge regression on the set, for every band that could join it."""

    def __init__(self, problem: _RidgeProblem) -> None:
        self._problem = problem
        variances = problem.variances[None]
        self.regression = BandRegression(
            problem.products[None],
            np.zeros_like(variances),
            variances,
            problem.covariances_with,
            problem.ridge,
        )

    def log_errors(self) -> Floats:
        fit, products = self.regression, self._problem.products
        gains = (products - products[fit.bands] @ fit.slopes[0]) ** 2 / fit.variances[0]
        return np.log(np.maximum(self._problem.total - fit.distances[0, 0] - gains, _SMALLEST))


def _centred_to_length_one(values: Floats) -> Floats:
    centred = values - values.mean(axis=0)
    return centred / np.where(np.ptp(values, axis=0) > 0, np.linalg.norm(centred, axis=0), np.inf)
