"""First- and second-order band statistics, each from one pass over the scene."""

from typing import NamedTuple

import numpy as np

from hsbench.arrays import Floats, Ints
from hsbench.selectors.statistics.pixels import Pixels, shared


class BandSummary(NamedTuple):
    minimum: Floats
    maximum: Floats
    mean: Floats


@shared
def summary(pixels: Pixels) -> BandSummary:
    low, high = np.full(pixels.n_bands, np.inf), np.full(pixels.n_bands, -np.inf)
    total = np.zeros(pixels.n_bands)
    for chunk in pixels.chunks():
        low, high = np.minimum(low, chunk.min(axis=0)), np.maximum(high, chunk.max(axis=0))
        total += chunk.sum(axis=0)
    return BandSummary(low, high, total / pixels.n_pixels)


@shared
def covariance(pixels: Pixels) -> Floats:
    """The band covariance, with the number of pixels as divisor."""
    mean = summary(pixels).mean
    scatter = np.zeros((pixels.n_bands, pixels.n_bands))
    for chunk in pixels.chunks():
        chunk -= mean
        scatter += chunk.T @ chunk
    return scatter / pixels.n_pixels


def correlation(pixels: Pixels) -> Floats:
    deviation = np.sqrt(np.diag(covariance(pixels)))
    return np.clip(covariance(pixels) / np.outer(deviation, deviation), -1, 1)


def gram(pixels: Pixels, offset: Floats | float = 0.0, scale: Floats | float = 1.0) -> Floats:
    """X'X of the bands after ``(X - offset) / scale``."""
    mean = summary(pixels).mean - offset
    scales = np.broadcast_to(scale, mean.shape)
    return pixels.n_pixels * (covariance(pixels) + np.outer(mean, mean)) / np.outer(scales, scales)


def regularised(matrix: Floats, ridge: float = 1e-10) -> Floats:
    """A covariance that can be inverted: ``ridge`` times its mean diagonal is added to the diagonal."""
    return matrix + ridge * (np.trace(matrix) / len(matrix) or 1.0) * np.eye(len(matrix))


def regress_out(residual: Floats, band: int) -> Floats:
    """The covariance that remains of ``residual`` once every band is regressed on ``band``."""
    variance = residual[band, band]
    return residual - np.outer(residual[band], residual[band] / variance) if variance > 0 else residual


@shared
def informative_bands(pixels: Pixels) -> Ints:
    """The bands that are neither constant nor an exact copy of an earlier one."""
    low, high, mean = summary(pixels)
    originals: dict[tuple[float, ...], list[int]] = {}
    for band in np.flatnonzero(high > low).tolist():
        lookalikes = originals.setdefault((low[band], high[band], mean[band]), [])
        if not any(_equal_bands(pixels, earlier, band) for earlier in lookalikes):
            lookalikes.append(band)
    return np.array(sorted(band for bands in originals.values() for band in bands), dtype=np.intp)


def _equal_bands(pixels: Pixels, first: int, second: int) -> bool:
    return all(np.array_equal(chunk[:, first], chunk[:, second]) for chunk in pixels.chunks())
