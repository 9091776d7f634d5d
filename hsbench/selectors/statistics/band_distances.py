"""Bands as points with one coordinate per pixel: their scalings, distances and runs of neighbours."""

from typing import Literal

import numpy as np

from hsbench.arrays import Floats, Ints
from hsbench.selectors.statistics.moments import covariance, summary
from hsbench.selectors.statistics.pixels import Pixels, shared

# Raw values; 0..1 over the whole scene; 0..1 in each band; each band divided by its maximum.
Scaling = Literal["none", "scene", "band", "peak"]


def offsets_and_scales(pixels: Pixels, scaling: Scaling) -> tuple[Floats, Floats]:
    """The bands are to be read as ``(X - offsets) / scales``."""
    low, high, _ = summary(pixels)
    zeros, ones = np.zeros(pixels.n_bands), np.ones(pixels.n_bands)
    return {
        "none": (zeros, ones),
        "scene": (low.min() * ones, (high.max() - low.min()) * ones),
        "band": (low, high - low),
        "peak": (zeros, np.where(high > 0, high, -low)),
    }[scaling]


@shared
def band_distances(pixels: Pixels, scaling: Scaling) -> Floats:
    """The Euclidean distance between every two scaled bands; exactly symmetric, so that ties stay ties."""
    offsets, scales = offsets_and_scales(pixels, scaling)
    means = (summary(pixels).mean - offsets) / scales
    moments = covariance(pixels) / np.outer(scales, scales)
    variances = np.diag(moments)
    squared = (
        np.add.outer(variances, variances) - (moments + moments.T) + np.subtract.outer(means, means) ** 2
    )
    return np.sqrt(pixels.n_pixels * np.maximum(squared, 0))


def rescaled(values: Floats) -> Floats:
    """The values stretched to 0..1; all 0 if they are equal."""
    return (values - values.min()) / (np.ptp(values) or 1.0)


def even_ends(total: int, count: int) -> Ints:
    """The last band of each of ``count`` runs of about equal length."""
    return np.arange(1, count + 1) * (total - 1) // count


def runs(ends: Ints) -> list[Ints]:
    """The bands of each run, given its last band. The first run starts at band 0."""
    return np.split(np.arange(ends[-1] + 1), ends[:-1] + 1)


def best_of_each(groups: list[Ints], scores: Floats) -> Ints:
    """The band with the highest score in each group; ties go to the earlier one."""
    return np.array([group[scores[group].argmax()] for group in groups])
