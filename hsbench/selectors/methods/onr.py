"""Optimal neighbourhood reconstruction."""

from typing import Annotated

import numpy as np
from pydantic import Field

from hsbench.arrays import Floats, Ints, Mask
from hsbench.compiling import compiled
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.band_distances import offsets_and_scales
from hsbench.selectors.statistics.moments import gram
from hsbench.selectors.statistics.pixels import Pixels, shared

_CAPS = 99
_WINDOW = 11
# Errors are rounded to multiples of this. Their sums are then exact, so equally good sets really tie.
_GRID = 2.0**-40


class ONR(BandSelector):
    """Keeps the bands from which those in between are best reconstructed. Uses no labels."""

    about = About(
        citation="Wang, Zhang and Li, Hyperspectral Band Selection via Optimal Neighborhood Reconstruction, "
        "IEEE TGRS 58, 8465-8476, 2020.",
        verified="authors' bands",
        departures=(
            "The cap on errors can make several sets equally good. Rounding error then decides in the "
            "authors' program; here its rule for ties does.",
            "Below 19 bands, only the band that is hardest to reconstruct counts as noisy.",
        ),
    )
    _band_matrices = 6
    supervised = random = False

    coverage: Annotated[float, Field(ge=0, le=1)] = option(
        default=0.95, help="the error cap rises until more than this share of the clean bands is below it"
    )

    def select(self, data: SelectionData) -> Selection:
        cosines = band_cosines(data.pixels)
        clean = ~_noisy_bands(data.pixels)
        uncapped = best_bands(cosines, data.n_bands, cap=1.0)
        largest = reconstruction_errors(cosines, uncapped).max()
        for step in range(1, _CAPS + 1 if largest > 0 else 0):
            cap = _on_grid(step * largest / _CAPS)
            bands = best_bands(cosines, data.n_bands, cap)
            errors = reconstruction_errors(cosines, bands)
            if (errors[clean] < cap).mean() > self.coverage:
                break
        else:
            bands, cap = uncapped, largest
            errors = reconstruction_errors(cosines, bands)
        details = {
            "cap": float(cap),
            "objective": float(np.minimum(errors, cap).sum()),
            "noisy_bands": int((~clean).sum()),
        }
        return Selection(bands, details=details)


@shared
def band_cosines(pixels: Pixels) -> Floats:
    """The cosines between bands of the scene scaled to 0..1."""
    products = gram(pixels, *offsets_and_scales(pixels, "scene"))
    lengths = np.sqrt(np.diag(products))
    return products / np.outer(lengths, lengths)


def best_bands(cosines: Floats, count: int, cap: float) -> Ints:
    """The ``count`` bands that leave the least sum of capped errors, by dynamic programming."""
    total = len(cosines)
    costs = _gap_costs(cosines, cap)
    # Predecessors are listed backwards, so that a tie goes to the nearest.
    between = np.ascontiguousarray(costs[1:, :-1][::-1].T)
    best, predecessors = costs[0, :-1], []
    for _ in range(count - 1):
        candidates = between + best[::-1]
        predecessors.append(total - 1 - candidates.argmin(axis=1))
        best = candidates.min(axis=1)
    bands = [(best + costs[1:, -1]).argmin()]
    for predecessor in reversed(predecessors):
        bands.append(predecessor[bands[-1]])
    return np.array(bands[::-1])


def reconstruction_errors(cosines: Floats, bands: Ints) -> Floats:
    """What the nearest chosen band on each side leaves unexplained of every band."""
    errors = np.zeros(len(cosines))
    for left, right in zip([-1, *bands], [*bands, len(cosines)], strict=True):
        errors[left + 1 : right] = _gap_errors(cosines, left, right)
    return errors


@shared
def _noisy_bands(pixels: Pixels) -> Mask:
    """The bands whose least possible error lies beyond the first peak in the histogram of such errors."""
    if pixels.n_bands == 1:
        return np.zeros(1, dtype=bool)
    least = _least_errors(band_cosines(pixels))
    bins = 6 * pixels.n_bands // 10
    if bins >= _WINDOW and np.ptp(least) > 0:
        counts, edges = np.histogram(least, bins)
        windows = np.convolve(counts, np.ones(_WINDOW, dtype=int), "valid")
        sparse = np.flatnonzero(10 * windows < 4 * windows[0]) + _WINDOW // 2
        if len(sparse):
            return least > (edges[sparse[0]] + edges[sparse[0] + 1]) / 2
    return np.arange(pixels.n_bands) == least.argmax()


@compiled
def _on_grid(value: float) -> float:
    return np.rint(value / _GRID) * _GRID


@compiled
def _gap_errors(cosines: Floats, left: int, right: int) -> Floats:
    """The errors of the bands between two chosen ones; -1 and the band count stand for the ends."""
    first = cosines[left if left >= 0 else right, left + 1 : right]
    errors = np.empty(len(first))
    if left < 0 or right == len(cosines) or 1 - cosines[left, right] ** 2 < 1e-12:
        for band in range(len(errors)):
            errors[band] = _on_grid(np.sqrt(max(0.0, 1 - first[band] ** 2)))
        return errors
    second, h = cosines[right, left + 1 : right], cosines[left, right]
    for band in range(len(errors)):
        a, b = first[band], second[band]
        errors[band] = _on_grid(np.sqrt(max(0.0, 1 - (a * a + b * b - 2 * a * b * h) / (1 - h * h))))
    return errors


@compiled
def _gap_costs(cosines: Floats, cap: float) -> Floats:
    """[left + 1, right]: the sum of the capped errors between two chosen bands."""
    total = len(cosines)
    costs = np.full((total + 1, total + 1), np.inf)
    for left in range(-1, total):
        for right in range(left + 1, total + (left >= 0)):
            cost = 0.0
            for error in _gap_errors(cosines, left, right):
                cost += min(error, cap)
            costs[left + 1, right] = cost
    return costs


@compiled
def _least_errors(cosines: Floats) -> Floats:
    total = len(cosines)
    least = np.ones(total)
    for left in range(-1, total):
        for right in range(left + 1, total + (left >= 0)):
            for band, error in enumerate(_gap_errors(cosines, left, right), left + 1):
                least[band] = min(least[band], error)
    return least
