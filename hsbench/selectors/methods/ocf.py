"""The optimal clustering framework: the best cut of the spectrum into runs, and one band from each."""

from typing import Literal

import numpy as np

from hsbench.arrays import Floats, Ints
from hsbench.compiling import compiled
from hsbench.selectors.base import About, BandSelector, best_first
from hsbench.selectors.methods.e_fdpc import peak_scores
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.band_distances import band_distances, best_of_each, runs
from hsbench.selectors.statistics.grey_levels import rounded_entropies
from hsbench.selectors.statistics.moments import covariance
from hsbench.selectors.statistics.pixels import Pixels

_SCALE_NEIGHBOUR = 7


class OCF(BandSelector):
    """Cuts the spectrum into optimal runs and keeps the top-ranked band of each. Uses no labels.

    The default is the paper's TRC-OC-FDPC. NC-OC-MVPCA is ``objective="nc", ranking="mvpca"``, and NC-OC-IE
    is ``objective="nc", ranking="entropy"``.
    """

    about = About(
        citation="Wang, Zhang and Li, Optimal Clustering Framework for Hyperspectral Band Selection, "
        "IEEE TGRS 56(10), 5910-5922, 2018.",
        verified="authors' bands",
        departures=(
            "A run's pivot is its top-ranked band, as defined. The authors' example passes the ranking "
            "where scores are expected, which gives other bands; pivot=demo repeats that.",
            "Below 7 bands, a band's similarity scale is its distance to the farthest one.",
        ),
    )
    _band_matrices = 7
    supervised = random = False

    objective: Literal["trc", "nc"] = option(default="trc", help="top-rank cut or normalised cut")
    ranking: Literal["fdpc", "mvpca", "entropy"] = option(
        default="fdpc", help="rank bands by density peaks, variance or entropy"
    )
    pivot: Literal["score", "demo"] = option(
        default="score", help="for trc: pivots as the paper defines them, or as in the authors' example"
    )

    def select(self, data: SelectionData) -> Selection:
        scores = self._scores(data.pixels)
        similarity = band_similarity(band_distances(data.pixels, "none"))
        if self.objective == "nc":
            ends = _cheapest_cut(-_associations(similarity), data.n_bands, np.add)
        else:
            priority = scores if self.pivot == "score" else best_first(scores, len(scores))
            ends = _cheapest_cut(_top_rank_cuts(similarity, priority.astype(float)), data.n_bands, np.maximum)
        groups = runs(ends)
        group_of_band = np.repeat(np.arange(1.0, len(groups) + 1), [len(group) for group in groups])
        return Selection(best_of_each(groups, scores), curves={"score": scores, "group": group_of_band})

    def _scores(self, pixels: Pixels) -> Floats:
        if self.ranking == "mvpca":
            return np.diag(covariance(pixels))
        if self.ranking == "entropy":
            return rounded_entropies(pixels, "none")
        return peak_scores(band_distances(pixels, "none"), pixels.n_bands)


def band_similarity(distances: Floats) -> Floats:
    """A Gaussian kernel whose width follows the density around each band."""
    scales = np.sort(distances, axis=1)[:, :_SCALE_NEIGHBOUR][:, -1]
    scales = np.where(scales > 0, scales, distances.max() or 1.0)
    return np.exp(-(distances**2) / np.outer(scales, scales))


def _associations(similarity: Floats) -> Floats:
    """[first, last]: the share of a run's similarity that links two of its own bands."""
    degrees = similarity.sum(axis=1)
    # [first, band]: the band's similarity to those from first up to itself.
    backwards = np.triu(similarity, 1)[::-1].cumsum(axis=0)[::-1]
    totals = np.triu(np.broadcast_to(degrees, similarity.shape)).cumsum(axis=1)
    return 2 * backwards.cumsum(axis=1) / np.where(totals > 0, totals, 1)


@compiled
def _top_rank_cuts(similarity: Floats, priority: Floats) -> Floats:
    """[first, last]: the similarity of a run's pivot to the bands outside the run."""
    total = len(similarity)
    cuts = np.zeros((total, total))
    for first in range(total):
        pivot, before = first, similarity[first, :first].sum()
        for last in range(first, total):
            if priority[last] > priority[pivot]:
                pivot, before = last, similarity[last, :first].sum()
            # Added in band order: which cuts tie depends on where small terms are rounded away.
            cut = before
            for value in similarity[pivot, last + 1 :]:
                cut += value
            cuts[first, last] = cut
    return cuts


def _cheapest_cut(costs: Floats, count: int, combine: np.ufunc) -> Ints:
    """The last band of each of the ``count`` runs whose combined cost is least; ties cut earlier."""
    total = len(costs)
    # [end of the run before, last]
    following = np.where(np.tri(total, k=-1, dtype=bool), np.inf, costs)[1:]
    best, previous_ends = costs[0], []
    for _ in range(count - 1):
        candidates = combine(best[:-1, None], following)
        previous_ends.append(candidates.argmin(axis=0))
        best = candidates.min(axis=0)
    ends = [total - 1]
    for previous in reversed(previous_ends):
        ends.append(previous[ends[-1]])
    return np.array(ends[::-1])
