"""What a filter would measure, as a weighted mean of the measured bands."""

from collections.abc import Sequence

import numpy as np

from hsbench.arrays import Floats
from hsbench.errors import InputError
from hsbench.scenes.band_axis import BandAxis
from hsbench.scenes.filters.responses import Filter
from hsbench.text import listed

# The share of a filter's light that must fall where bands were measured.
LEAST_COVERAGE = 0.75
_SLICES = 400


def resample(filters: Sequence[Filter], axis: BandAxis) -> tuple[Floats, Floats]:
    """The (bands, filters) weights of ∫ response · spectrum dλ / ∫ response dλ, and each filter's coverage.

    The spectrum is taken as linear between neighbouring bands, and bands at one wavelength are averaged. Gaps
    and what lies past the ends are left out of both integrals; the coverage is the share that remains.
    """
    at_places = np.zeros((len(axis.places), len(filters)))
    coverage = np.zeros(len(filters))
    for column, filter_ in enumerate(filters):
        at_places[:, column], coverage[column] = _integrate(filter_, axis)
    sharing = np.bincount(axis.place_of_band)
    return (at_places / sharing[:, None])[axis.place_of_band], coverage


def filter_weights(filters: Sequence[Filter], wavelengths: Floats) -> Floats:
    """The (bands, filters) weights for bands at these wavelengths, which must cover every filter."""
    axis = BandAxis.of(wavelengths, np.arange(len(wavelengths)))
    weights, coverage = resample(filters, axis)
    if uncovered := [each for each, share in zip(filters, coverage, strict=True) if share < LEAST_COVERAGE]:
        raise InputError(
            f"the bands ({axis.describe()}) do not cover the filter{'s' * (len(uncovered) > 1)} "
            f"at {listed(uncovered)}. Use data that include those wavelengths."
        )
    return weights


def _integrate(filter_: Filter, axis: BandAxis) -> tuple[Floats, float]:
    """The midpoint rule, on slices that end wherever the response or the spectrum has a corner."""
    places, (low, high) = axis.places, filter_.reach
    corners = np.concatenate([places, axis.covered.ravel(), filter_.wavelengths])
    edges = np.union1d(np.linspace(low, high, _SLICES + 1), corners[(corners > low) & (corners < high)])
    middles = (edges[:-1] + edges[1:]) / 2
    light = filter_.at(middles) * np.diff(edges)

    ends_below = np.searchsorted(axis.covered.ravel(), middles)
    measured = ends_below % 2 == 1
    if not (caught := light[measured].sum()) > 0:
        return np.zeros(len(places)), 0.0
    # Beyond the outermost band of a stretch, that band's value holds.
    stretch = ends_below[measured] // 2
    first = np.searchsorted(axis.stretch_of_place, stretch)
    last = np.searchsorted(axis.stretch_of_place, stretch, side="right") - 1
    index = np.clip(np.interp(middles[measured], places, np.arange(len(places))), first, last)
    below, share_above = index.astype(np.intp), index % 1
    weights = np.bincount(below, light[measured] * (1 - share_above), len(places) + 1)
    weights += np.bincount(below + 1, light[measured] * share_above, len(places) + 1)
    return weights[:-1] / caught, float(caught / light.sum())
