"""The filters that the search may choose from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hsbench.arrays import Floats
from hsbench.errors import InputError
from hsbench.scenes.band_axis import BandAxis
from hsbench.scenes.filters.resampling import LEAST_COVERAGE, resample
from hsbench.scenes.filters.responses import Filter, Shape

Span = tuple[float, float]

_USUAL_WIDTHS = {"nm": (10.0, 160.0), "bands": (1.0, 16.0)}
_WIDTH_RATIO = 2.0  # at most, from one width to the next
_CENTRES_PER_WIDTH = 4
_MOST_DESIGNED = 1200
_SLACK = 1e-4


@dataclass(frozen=True, eq=False)
class Candidates:
    """Filters by rising centre, their (bands, filters) weights, and those left out, by reason."""

    filters: list[Filter]
    weights: Floats
    left_out: dict[str, list[Filter]]

    @property
    def centres(self) -> Floats:
        return np.array([each.centre for each in self.filters])


@lru_cache(maxsize=2)  # the same for every band count and split
def designed(axis: BandAxis, widths: Span | None, shape: Shape, limits: Span | None) -> Candidates:
    """Filters of a few widths, centred on the bands; the wider they are, the farther apart."""
    narrowest, widest = widths or _usual_widths(axis)
    if _rounded_up(finest := axis.widths.min()) > widest + _SLACK:
        raise InputError(
            f"option 'widths' ends at {widest:g} {axis.unit}, but the measured bands are {finest:.3g} "
            f"{axis.unit} wide or more, and a narrower filter cannot be simulated from them. Allow wider ones."
        )
    ladder = _ladder(max(narrowest, min(_rounded_up(finest), widest)), widest)
    density = float(_CENTRES_PER_WIDTH)
    while len(grid := _grid(axis, ladder, density, limits)) > _MOST_DESIGNED:
        density /= 1.25
    filters = [Filter(centre=centre, fwhm=fwhm, shape=shape) for centre, fwhm in grid if fwhm <= widest]
    return usable(filters, axis, None, limits)


def usable(filters: Sequence[Filter], axis: BandAxis, widths: Span | None, limits: Span | None) -> Candidates:
    """Those of ``filters`` that the measured bands can stand for, and that meet the user's limits."""
    filters = sorted(
        (each for each in filters if _within(each.fwhm, each.fwhm, widths) and _passes_within(each, limits)),
        key=lambda each: (each.centre, each.fwhm),
    )
    weights, coverage = resample(filters, axis)
    uncovered = coverage < LEAST_COVERAGE
    # A supplier's 10 nm is no narrower than bands that lie 10.02 nm apart.
    narrow = np.array([each.fwhm < 0.95 * axis.width_at(each.centre) for each in filters], dtype=bool)
    reasons = {"over a gap or past the end": uncovered, "narrower than the bands": narrow & ~uncovered}
    left_out = {why: [filters[at] for at in np.flatnonzero(which)] for why, which in reasons.items()}
    kept = np.flatnonzero(~uncovered & ~narrow)
    return Candidates(
        [filters[at] for at in kept], weights[:, kept], {why: some for why, some in left_out.items() if some}
    )


def _usual_widths(axis: BandAxis) -> Span:
    """Wider for coarse bands, and narrower where the data span little."""
    narrowest, widest = _USUAL_WIDTHS[axis.unit]
    if axis.in_nanometres:
        narrowest = min(narrowest, _rounded_up(max(np.ptp(axis.places) / 20, axis.widths.min())))
    return narrowest, max(widest, _rounded_up(2 * np.median(axis.widths)))


def _ladder(narrowest: float, widest: float) -> list[float]:
    """Round widths in about equal ratios, with both ends."""
    rungs = 1 + math.ceil(math.log(widest / narrowest, _WIDTH_RATIO) - _SLACK)
    between = [float(f"{width:.2g}") for width in np.geomspace(narrowest, widest, rungs)[1:-1]]
    return sorted({narrowest, *between, widest})


def _grid(axis: BandAxis, ladder: list[float], density: float, limits: Span | None) -> list[Span]:
    """(centre, width) pairs. Where the bands are wider than a rung, their width takes its place."""
    low, high = limits or (-np.inf, np.inf)
    grid = set()
    for rung in ladder:
        last = -np.inf
        for place, band_width in zip(axis.places.tolist(), axis.widths.tolist(), strict=True):
            fwhm = max(rung, _rounded_up(band_width))
            if low <= place <= high and place - last >= fwhm / density - _SLACK:
                grid.add((round(place, 2), fwhm))
                last = place
    return sorted(grid)


def _rounded_up(width: float) -> float:
    unit = 10.0 ** (math.floor(math.log10(width)) - 2)
    return float(f"{math.ceil(width / unit - _SLACK) * unit:.3g}")


def _passes_within(filter_: Filter, limits: Span | None) -> bool:
    return _within(filter_.centre - filter_.fwhm / 2, filter_.centre + filter_.fwhm / 2, limits)


def _within(low: float, high: float, limits: Span | None) -> bool:
    return limits is None or (limits[0] - _SLACK <= low and high <= limits[1] + _SLACK)
