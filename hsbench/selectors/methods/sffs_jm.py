"""Sequential floating forward selection by the Jeffries-Matusita distance."""

from collections.abc import Callable
from functools import cache
from typing import Literal

import numpy as np
from pydantic import NonNegativeFloat
from scipy.special import logsumexp

from hsbench.arrays import Floats, Ints
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.training_pixels import standardised

_RIDGE = 1e-8
_LEAST_GAIN = 1e-6  # a smaller one may be rounding, on which the search could circle

# From (Gaussians, chosen, bands) covariances, their variances and gaps in mean: the log determinant and the
# squared Mahalanobis distance of each set that is one step away.
Step = Callable[[list[int], Floats, Floats, Floats], tuple[Floats, Floats]]


class SFFSJM(BandSelector):
    """Adds the band that best parts the classes as Gaussians, and drops any that it makes needless. Uses labels."""

    about = About(
        citation="Pudil, Novovicová and Kittler, Pattern Recognition Letters 15(11), 1119-1125, 1994; with this "
        "distance, Dalponte, Ørka, Gobakken, Gianelle and Næsset, IEEE TGRS 51, 2632-2645, 2013.",
        verified="a description",
        departures=(
            "Class covariances are shrunk toward the pooled one, and 1e-8 of each band's variance is added, "
            "so that a class may have fewer pixels than bands.",
            "The search is Pudil's. R's varSel starts from the best pair and steps back by the minimum distance.",
        ),
    )
    random = False

    strategy: Literal["mean", "minimum"] = option(
        default="mean", help="how the pairs of classes are combined"
    )
    pooling: NonNegativeFloat = option(
        default=10.0, help="pixels that the pooled covariance counts for in a class's"
    )

    def select(self, data: SelectionData) -> Selection:
        classes = GaussianClasses(standardised(data.X), data.y, self.pooling)
        bands: list[int] = []
        best: dict[int, tuple[float, list[int]]] = {}

        def is_record(shortfall: float, trial: list[int]) -> bool:
            beats = len(trial) not in best or shortfall < best[len(trial)][0] - _LEAST_GAIN
            if beats:
                best[len(trial)] = shortfall, trial
            return beats

        while len(bands) < data.n_bands:
            shortfalls = self._log_shortfall(classes.bhattacharyya(bands, with_one_more))
            shortfalls[bands] = np.inf
            bands = [*bands, int(np.argmin(shortfalls))]
            is_record(shortfalls.min(), bands)
            while len(bands) > 2:
                shortfalls = self._log_shortfall(classes.bhattacharyya(bands, with_one_fewer))
                fewer = np.delete(bands, np.argmin(shortfalls)).tolist()
                if not is_record(shortfalls.min(), fewer):
                    break
                bands = fewer
        shortfall, bands = best[data.n_bands]
        return Selection(np.array(bands), details={"jm": float(np.sqrt(2) * (1 - np.exp(shortfall)))})

    def _log_shortfall(self, bhattacharyya: Floats) -> Floats:
        """log(1 - JM / sqrt(2)) over the pairs of classes. It ranks as JM does, but never saturates."""
        distances = np.maximum(bhattacharyya, 0)
        logs = -distances - np.log1p(np.sqrt(-np.expm1(-distances)))
        return logs.max(axis=0) if self.strategy == "minimum" else logsumexp(logs, axis=0) - np.log(len(logs))


class GaussianClasses:
    """The mean and shrunk covariance of each class. Covariances are computed a band at a time, on demand."""

    def __init__(self, X: Floats, y: Ints, pooling: float) -> None:
        by_class = [X[y == label] for label in range(y.max() + 1)]
        self._means = np.array([pixels.mean(axis=0) for pixels in by_class])
        self._deviations = [pixels - pixels.mean(axis=0) for pixels in by_class]
        self._freedom, self._pooling = np.bincount(y)[:, None] - 1, pooling
        self._variances = (
            self._shrunk(np.array([np.sum(part**2, axis=0) for part in self._deviations])) + _RIDGE
        )
        self._covariances_with = cache(self._covariances)

    def _shrunk(self, scatter: Floats) -> Floats:
        pooled = scatter.sum(axis=0) / max(self._freedom.sum(), 1)
        weight = self._freedom + self._pooling
        return (scatter + self._pooling * pooled) / np.where(weight > 0, weight, 1)

    def _covariances(self, band: int) -> Floats:
        covariances = self._shrunk(np.array([part[:, band] @ part for part in self._deviations]))
        covariances[:, band] += _RIDGE
        return covariances

    def bhattacharyya(self, bands: list[int], step: Step) -> Floats:
        """The distance of each pair of classes on each set that is one ``step`` from ``bands``."""
        means, variances = self._means, self._variances
        rows = np.empty((len(means), len(bands), means.shape[1]))
        for place, band in enumerate(bands):
            rows[:, place] = self._covariances_with(band)
        own, _ = step(bands, rows, variances, means)
        distances = []
        for a in range(1, len(means)):
            mixed = (rows[a] + rows[:a]) / 2, (variances[a] + variances[:a]) / 2
            log_determinants, squares = step(bands, *mixed, means[a] - means[:a])
            distances.append(squares / 8 + log_determinants / 2 - (own[a] + own[:a]) / 4)
        return np.concatenate(distances)


def with_one_more(bands: list[int], rows: Floats, variances: Floats, gaps: Floats) -> tuple[Floats, Floats]:
    """For each band that could join, by its Schur complement."""
    whitening, log_determinant, whitened_gaps = _whitened(bands, rows, gaps)
    whitened = whitening @ rows
    left = np.maximum(variances - np.einsum("gkb,gkb->gb", whitened, whitened), _RIDGE)
    unexplained = gaps - (whitened_gaps[:, None] @ whitened)[:, 0]
    return log_determinant + np.log(left), np.sum(whitened_gaps**2, axis=1)[:, None] + unexplained**2 / left


def with_one_fewer(bands: list[int], rows: Floats, variances: Floats, gaps: Floats) -> tuple[Floats, Floats]:
    """For each of ``bands`` that could leave, by the inverse's diagonal."""
    whitening, log_determinant, whitened_gaps = _whitened(bands, rows, gaps)
    precisions = np.sum(whitening**2, axis=1)
    lost = (whitened_gaps[:, None] @ whitening)[:, 0] ** 2 / precisions
    return log_determinant + np.log(precisions), np.sum(whitened_gaps**2, axis=1)[:, None] - lost


def _whitened(bands: list[int], rows: Floats, gaps: Floats) -> tuple[Floats, Floats, Floats]:
    factor = np.linalg.cholesky(rows[:, :, bands])
    whitening = np.linalg.inv(factor)
    log_determinant = 2 * np.log(np.diagonal(factor, axis1=1, axis2=2)).sum(axis=1, keepdims=True)
    return whitening, log_determinant, (whitening @ gaps[:, bands, None])[:, :, 0]
