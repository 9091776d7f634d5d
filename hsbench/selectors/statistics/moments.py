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
def _mean_and_covariance(pixels: Pixels) -> tuple[Floats, Floats]:
    """Products are taken about the first pixels' mean, which is near enough to lose no digits."""
    shift, total = None, np.zeros(pixels.n_bands)
    scatter = np.zeros((pixels.n_bands, pixels.n_bands))
    for block in pixels.blocks():
        shift = block.mean(axis=0) if shift is None else shift
        block -= shift
        total += np.ones(len(block)) @ block
        scatter += block.T @ block
    drift = total / pixels.n_pixels
    scatter /= pixels.n_pixels
    scatter -= np.outer(drift, drift)
    scatter.flags.writeable = False
    return drift if shift is None else shift + drift, scatter


def covariance(pixels: Pixels) -> Floats:
    """The band covariance, with the number of pixels as divisor."""
    return _mean_and_covariance(pixels)[1]


def correlation(pixels: Pixels) -> Floats:
    deviation = np.sqrt(np.diag(covariance(pixels)))
    return np.clip(covariance(pixels) / np.outer(deviation, deviation), -1, 1)


def gram(pixels: Pixels, offset: Floats | float = 0.0, scale: Floats | float = 1.0) -> Floats:
    """X'X of the bands after ``(X - offset) / scale``."""
    mean = _mean_and_covariance(pixels)[0] - offset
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
    # Bands stay in one group while they have been equal, so most scenes are settled by their first pixels.
    groups, varies = np.zeros(pixels.n_bands, dtype=np.intp), np.zeros(pixels.n_bands, dtype=bool)
    first = None
    for block in pixels.blocks():
        first = block[0].copy() if first is None else first
        varies[~varies] = (block[:, ~varies] != first[~varies]).any(axis=0)
        _split_groups(groups, block)
        if varies.all() and np.array_equal(groups, np.arange(pixels.n_bands)):
            break
    return np.flatnonzero(varies & (groups == np.arange(pixels.n_bands)))


def _split_groups(groups: Ints, block: Floats) -> None:
    """Leave in ``groups`` the first band to which each band is still equal."""
    firsts: dict[tuple[int, bytes], int] = {}
    for band in np.flatnonzero(np.bincount(groups)[groups] > 1).tolist():
        values = (block[:, band] + 0.0).tobytes()  # -0.0 equals 0.0
        groups[band] = firsts.setdefault((groups[band], values), band)
