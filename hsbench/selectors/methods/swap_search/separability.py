"""Two fast estimates of the classification error on a band set, for every band that could join it."""

from typing import Protocol

import numpy as np
from scipy.special import log_ndtr

from hsbench.arrays import Array, Floats, Ints
from hsbench.selectors.methods.swap_search.band_regression import SMALLEST_VARIANCE, BandRegression
from hsbench.selectors.methods.swap_search.class_odds import add_rival_odds

_RIDGE = 4.0  # times a band's noise and the bands wanted per training pixel
_POOLED_PIXELS = 10  # what the pooled covariance counts for in each class's own
_PAIR_CAUTION = 3.0  # squared distances are divided by this, so that nearly separated pairs still count
_BANDS_PER_BLOCK = 512
_SCORED_PIXELS = 2500
_FEWEST_SAMPLED = 30  # per class
_RIVAL_LOG_ODDS = 6.0  # a class this much less likely than a pixel's own is no rival for it


class Criterion(Protocol):
    regression: BandRegression

    def log_errors(self) -> Floats:
        """For each band, the log of the error once it has joined ``regression.bands``."""


class ClassStatistics:
    """The training pixels, standardised and sorted by class, with their means and pooled covariance.

    ``noise`` is each band's within-class variance that its best single partner does not explain. ``ridge``
    adds more of it to the covariances the more bands are wanted per pixel, and ``floor`` to every band.
    """

    def __init__(
        self, X: Floats, y: Ints, n_bands: int, noise: Floats | None = None, floor: float = 0.0
    ) -> None:
        order = np.argsort(y, kind="stable")
        self.y, self.sizes = y[order], np.bincount(y)
        self.X = X[order] - X.mean(axis=0)
        scales = np.where(np.ptp(X, axis=0) > 0, self.X.std(axis=0), np.inf)
        self.X /= scales
        by_class = np.split(self.X, np.cumsum(self.sizes)[:-1])
        self.means = np.array([pixels.mean(axis=0) for pixels in by_class])
        self.deviations = [pixels - mean for pixels, mean in zip(by_class, self.means, strict=True)]
        self.freedom = max(len(y) - len(self.sizes), 1)
        self._centred = np.concatenate(self.deviations)
        self.variances = np.einsum("ij,ij->j", self._centred, self._centred) / self.freedom
        self._pooled_rows: dict[int, Floats] = {}
        self.noise = self._unexplained_by_best_partner() if noise is None else noise / scales**2
        self.ridge = SMALLEST_VARIANCE + floor + self.noise * _RIDGE * n_bands / self.freedom

    def pooled_with(self, band: int) -> Floats:
        """One row of the pooled covariance. The whole of it would not fit in memory for the widest spectra."""
        if band not in self._pooled_rows:
            self._pooled_rows[band] = self._centred[:, band] @ self._centred / self.freedom
        return self._pooled_rows[band]

    def _unexplained_by_best_partner(self) -> Floats:
        explained = np.empty_like(self.variances)
        for first in range(0, len(explained), _BANDS_PER_BLOCK):
            block = slice(first, first + _BANDS_PER_BLOCK)
            covariances = self._centred[:, block].T @ self._centred / self.freedom
            np.fill_diagonal(covariances[:, block], 0)
            explained[block] = (covariances**2 / (self.variances + SMALLEST_VARIANCE)).max(axis=1)
        return np.maximum(self.variances - explained, 0)

    def sample(self, size: int) -> Ints:
        """About ``size`` evenly spaced rows, in the classes' proportions but sparing the small ones."""
        quotas = np.minimum(np.maximum(self.sizes * size // len(self.y), _FEWEST_SAMPLED), self.sizes)
        starts = np.cumsum(self.sizes) - self.sizes
        classes = zip(starts, self.sizes, quotas, strict=True)
        return np.concatenate([start + np.arange(quota) * total // quota for start, total, quota in classes])


class PairwiseError:
    """The errors between all pairs of classes, summed, as Gaussians that share the pooled covariance.

    It estimates few parameters, so it stays reliable with many bands, but it sees differences in mean only.
    """

    def __init__(self, classes: ClassStatistics) -> None:
        first, second = np.triu_indices(len(classes.sizes), 1)
        self._gaps = classes.means[first] - classes.means[second]
        self._weights = np.sqrt(classes.sizes[first] * classes.sizes[second]) / len(classes.y)
        variances = (classes.variances + classes.ridge)[None]

        def covariances_with(band: int) -> Floats:
            row = classes.pooled_with(band).copy()
            row[band] += classes.ridge[band]
            return row[None]

        self.regression = BandRegression(self._gaps, np.zeros_like(variances), variances, covariances_with)

    def log_errors(self) -> Floats:
        fit = self.regression
        residuals = self._gaps - self._gaps[:, fit.bands] @ fit.slopes[0]
        distances = np.maximum(fit.distances.T, 0) + residuals**2 / fit.variances
        errors = log_ndtr(-np.sqrt(distances / _PAIR_CAUTION) / 2)
        largest = errors.max(axis=0)
        return largest + np.log(self._weights @ np.exp(errors - largest))


class GaussianError:
    """The mean posterior probability of a wrong class, with a Gaussian for each class.

    Each covariance is shrunk toward the pooled one, and each pixel is left out of its own class's mean and
    covariance. It sees differences in spread and shape, which matter most when bands are few.
    """

    def __init__(self, classes: ClassStatistics) -> None:
        self._classes = classes
        sizes = classes.sizes
        self._own_share = 1 / (sizes - 1 + _POOLED_PIXELS)[:, None]
        # Without a pixel, its class's mean moves away from it and the covariance loses a rank-one term.
        self._stretch = sizes / np.maximum(sizes - 1, 1)
        self._leverage = self._stretch * self._own_share[:, 0] * (1 + _POOLED_PIXELS / classes.freedom)

        rows = classes.sample(_SCORED_PIXELS)
        self._X, self._y = classes.X[rows].astype(np.float32, order="C"), classes.y[rows]
        sampled = np.bincount(self._y)
        self._members = [
            slice(end - size, end) for size, end in zip(sampled, np.cumsum(sampled), strict=True)
        ]
        self._weights = (sizes / sampled / sizes.sum()).astype(np.float32)[self._y]
        self._scratch = np.empty((3, *self._X.shape), dtype=np.float32)
        self._rows: dict[int, Floats] = {}
        scatter = np.array([np.einsum("ij,ij->j", part, part) for part in classes.deviations])
        variances = self._own_share * (scatter + _POOLED_PIXELS * classes.variances) + classes.ridge
        self.regression = BandRegression(classes.X[rows], classes.means, variances, self._covariances_with)

    def _covariances_with(self, band: int) -> Floats:
        if band not in self._rows:
            scatter = np.array([part[:, band] @ part for part in self._classes.deviations])
            self._rows[band] = self._own_share * (scatter + _POOLED_PIXELS * self._classes.pooled_with(band))
            self._rows[band][:, band] += self._classes.ridge[band]
        return self._rows[band]

    def log_errors(self) -> Floats:
        fit, means = self.regression, self._classes.means
        # A cost is minus the log of prior times density. Single precision halves the time spent on them.
        class_costs = fit.log_determinants[:, None] / 2 - np.log(self._classes.sizes)[:, None]
        band_costs = (class_costs + np.log(fit.variances) / 2).astype(np.float32)
        pixel_costs, scales = (fit.distances / 2).astype(np.float32), (0.5 / fit.variances).astype(np.float32)
        intercepts = means[:, None] - means[:, None, fit.bands] @ fit.slopes
        slopes = np.concatenate([fit.slopes, intercepts], axis=1, dtype=np.float32)
        known = np.column_stack([self._X[:, fit.bands], np.ones(len(self._X), dtype=np.float32)])

        own, shrinkage, odds = self._scratch
        for label, members in enumerate(self._members):
            half = (self._X[members] - known[members] @ slopes[label]) ** 2 * scales[label]
            half += pixel_costs[label, members, None]
            shrinkage[members] = np.maximum(1 - float(2 * self._leverage[label]) * half, 1e-3)
            own[members] = float(self._stretch[label] ** 2) * half / shrinkage[members] + band_costs[label]

        odds[:] = 0
        for label, is_rival in enumerate(self._rivals(class_costs + fit.distances / 2)):
            pixels = np.flatnonzero(is_rival)
            predicted = known[pixels] @ slopes[label]
            add_rival_odds(
                odds, own, self._X, pixels, predicted, scales[label], pixel_costs[label], band_costs[label]
            )
        odds *= np.sqrt(shrinkage, out=shrinkage)  # the own determinant shrinks without the pixel
        odds /= np.add(odds, 1, out=own)
        return np.log(self._weights @ odds, dtype=np.float64)

    def _rivals(self, costs: Floats) -> Array:
        """Which wrong classes are worth scoring for each pixel, as (classes, pixels); always the nearest."""
        own = self._y, np.arange(len(self._y))
        own_costs = costs[own]
        costs[own] = np.inf
        return costs <= np.maximum(own_costs, costs.min(axis=0)) + _RIVAL_LOG_ODDS
