"""Fast neighbourhood grouping."""

from typing import Annotated

import numpy as np
from pydantic import Field, PositiveInt

from hsbench.arrays import Floats, Ints
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.band_distances import band_distances, even_ends, rescaled, runs
from hsbench.selectors.statistics.grey_levels import rounded_entropies
from hsbench.selectors.statistics.pixels import Pixels

_PASSES = 5


class FNGBS(BandSelector):
    """Groups neighbouring bands and keeps each group's densest, most informative one. Uses no labels."""

    about = About(
        citation="Wang, Li and Li, A Fast Neighborhood Grouping Method for Hyperspectral Band Selection, "
        "IEEE TGRS.",
        verified="authors' bands",
        departures=(
            "Entropy comes from all pixels; the authors draw 1% to 10% of them, as option 'sample' does.",
            "As in the authors' program, a band below a group's centre hands its claim to the next band.",
            "If a group ends up empty, the groups are even.",
        ),
    )
    _band_matrices = 5
    supervised = False

    neighbours: PositiveInt = option(
        default=2, help="nearest bands that make a band's density; the authors use 2 or 3"
    )
    sample: Annotated[float, Field(gt=0, le=1)] = option(
        default=1.0, help="share of the pixels drawn to estimate entropy"
    )

    @property
    def random(self) -> bool:
        return self.sample != 1

    def select(self, data: SelectionData) -> Selection:
        distances = band_distances(data.pixels, "scene")
        entropies = self._entropies(data)
        information = rescaled(entropies)
        bands = []
        for group in runs(group_ends(distances, data.n_bands)):
            scores = information[group]
            if len(group) > self.neighbours:
                scores = scores * rescaled(_densities(distances[np.ix_(group, group)], self.neighbours))
            bands.append(group[scores.argmax()])
        return Selection(np.array(bands), curves={"entropy": entropies})

    def _entropies(self, data: SelectionData) -> Floats:
        if not self.random:
            return rounded_entropies(data.pixels, "scene", per_band=True)
        drawn = data.pixels.sample(max(1, int(self.sample * data.pixels.n_pixels)), data.rng)
        return rounded_entropies(Pixels.of(drawn), "none", per_band=True)


def group_ends(distances: Floats, count: int) -> Ints:
    """The last band of each group, after bands have moved to the nearest group centre."""
    total = len(distances)
    even = even_ends(total, count)
    if count == 1:
        return even
    ends = even
    nearest, labels = np.full(total, np.inf), np.zeros(total, dtype=np.intp)
    for _ in range(_PASSES):
        _claim_bands(distances, ends, nearest, labels)
        previous, ends = ends, _joined_up(labels, count)
        if np.array_equal(previous, ends):
            break
    return ends if (np.diff(ends) > 0).all() and ends[-1] < total else even


def _claim_bands(distances: Floats, ends: Ints, nearest: Floats, labels: Ints) -> None:
    """Let each group's centre take the bands around it that no centre has been nearer to."""
    total, starts = len(distances), np.concatenate([[0], ends[:-1]])
    halves = (ends - starts) // 2
    centres = np.minimum(starts + halves, total - 1)
    for group, centre in enumerate(centres):
        if group == 0:
            low, high = 0, centres[1]
        elif group == len(ends) - 1:
            low, high = max(0, starts[group] - halves[group]), total - 1
        else:
            low, high = max(0, starts[group] - halves[group - 1]) + 1, centres[group + 1] - 1
        window = np.arange(low, high + 1)
        won = window[(window != centre) & (distances[centre, window] < nearest[window])]
        # The authors' program stores these one band too high, and its results depend on that.
        targets = won + (won < centre) if group else won
        nearest[targets], labels[targets] = distances[centre, won], group


def _joined_up(labels: Ints, count: int) -> Ints:
    """Relabel so that each group is a run, and return where the runs end."""
    ends = [0]
    for group in range(count):
        start = ends[-1] + 1
        members = np.flatnonzero(labels == group)
        members = (
            np.concatenate([np.arange(start, members[0]), members]) if len(members) else np.array([start])
        )
        # A tail that is shorter than the gap before it is given away.
        gaps = np.flatnonzero(np.diff(members) > np.arange(len(members) - 1, 0, -1))
        if len(gaps):
            members, tail = np.split(members, [gaps[0] + 1])
            labels[tail] = labels[tail[0] - 1]
        labels[members[0] : members[-1] + 1] = group
        ends.append(members[-1])
    return np.array(ends[1:])


def _densities(distances: Floats, neighbours: int) -> Floats:
    """Each band's closeness to its nearest bands, where shared neighbours shorten a distance."""
    others = distances + np.diag(np.full(len(distances), np.inf))
    nearest = np.argsort(others, axis=1, kind="stable")[:, :neighbours]
    linked = np.zeros(distances.shape)
    np.put_along_axis(linked, nearest, 1, axis=1)
    lengths = np.take_along_axis(distances / (1 + linked @ linked.T), nearest, axis=1)
    # Only ratios matter; the shift keeps large scenes from underflowing.
    return np.exp(lengths.min() - lengths).sum(axis=1)
