"""Gaussians on a band set that grows and shrinks by rank-one updates."""

from collections.abc import Callable

import numpy as np

from hsbench.arrays import Floats

SMALLEST_VARIANCE = 1e-6  # of a standardised band; it keeps collinear bands invertible


class BandRegression:
    """Every band regressed on a changing set of bands, under each of several Gaussians.

    Adding band b to the set raises a point's squared Mahalanobis distance by its squared residual in b over
    ``variances[:, b]``, so all candidates can be scored at once.

    Parameters
    ----------
    points : (points, bands)
    means, variances : (models, bands)
    covariances_with : gives one band's row of every covariance matrix, as (models, bands).

    Attributes
    ----------
    bands : the set, in the order of arrival.
    slopes : (models, set, bands), the regression coefficients.
    variances : (models, bands), what the regression leaves unexplained.
    distances : (models, points), squared Mahalanobis distances on the set.
    log_determinants : (models,), of the covariances on the set.
    """

    def __init__(
        self,
        points: Floats,
        means: Floats,
        variances: Floats,
        covariances_with: Callable[[int], Floats],
        smallest_variance: float = SMALLEST_VARIANCE,
    ) -> None:
        models, total = means.shape
        self.bands: list[int] = []
        self.slopes = np.zeros((models, 0, total))
        self.distances = np.zeros((models, len(points)))
        self.log_determinants = np.zeros(models)
        self._variances = variances.copy()
        self._precision = np.zeros((models, 0, 0))
        self._by_band = np.ascontiguousarray(points.T)
        self._means = means
        self._smallest_variance = smallest_variance
        self._covariances_with = covariances_with

    @property
    def variances(self) -> Floats:
        return np.maximum(self._variances, self._smallest_variance)

    def add(self, band: int) -> None:
        row = self._covariances_with(band)
        unexplained = row - (row[:, None, self.bands] @ self.slopes)[:, 0]
        variance = self.variances[:, [band]]
        contrast = np.column_stack([-self.slopes[:, :, band], np.ones(len(row))])
        self.bands.append(band)
        self.slopes = np.concatenate([self.slopes, np.zeros_like(row)[:, None]], axis=1)
        self._precision = np.pad(self._precision, ((0, 0), (0, 1), (0, 1)))
        self._update(contrast, unexplained, variance, sign=1)

    def remove(self, band: int) -> None:
        position = self.bands.index(band)
        variance = 1 / self._precision[:, position, [position]]
        self._update(
            self._precision[:, position] * variance, self.slopes[:, position] * variance, variance, sign=-1
        )
        self.bands.remove(band)
        self.slopes = np.delete(self.slopes, position, axis=1)
        self._precision = np.delete(np.delete(self._precision, position, axis=1), position, axis=2)

    def _update(self, contrast: Floats, covariances: Floats, variance: Floats, sign: int) -> None:
        """Put in or take out what one band adds to the rest of the set.

        That is the combination ``contrast`` of the set, with its ``variance`` and ``covariances`` with bands.
        """
        weight = sign / variance
        values = contrast @ self._by_band[self.bands]
        values -= np.sum(contrast * self._means[:, self.bands], axis=1, keepdims=True)
        self.distances += weight * values**2
        self.log_determinants += sign * np.log(variance[:, 0])
        self._variances -= weight * covariances**2
        self.slopes += (weight * contrast)[:, :, None] * covariances[:, None]
        self._precision += (weight * contrast)[:, :, None] * contrast[:, None]
