"""Band selection by affinity propagation."""

import warnings
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, PositiveInt
from sklearn.cluster import affinity_propagation

from hsbench.arrays import Floats, Ints
from hsbench.selectors.base import About, BandSelector, best_first
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.band_distances import band_distances
from hsbench.selectors.statistics.grey_levels import Bins, band_divergences

_BISECTIONS = 40
_STABLE_ROUNDS = 50


class AP(BandSelector):
    """Keeps the exemplars that affinity propagation finds among the bands. Uses no labels."""

    about = About(
        citation="Qian, Yao and Jia, Band Selection for Hyperspectral Imagery Using Affinity Propagation, "
        "IET Computer Vision 3, 213-222, 2009.",
        verified="unverified",
        departures=(
            "The default similarity is minus the squared distance between bands. The paper is reported to "
            "use a divergence, which is an option.",
            "The common preference is bisected to meet the band count. If none does, the nearest larger "
            "set loses the exemplars of its smallest clusters.",
            "Messages are passed by scikit-learn, which finally moves each exemplar to its cluster's medoid. "
            "The noise that breaks ties is the same in every run.",
        ),
    )
    _band_matrices = 10
    supervised = random = False

    similarity: Literal["distance", "divergence"] = option(
        default="distance", help="squared Euclidean distance, or Kullback-Leibler divergence of histograms"
    )
    damping: Annotated[float, Field(ge=0.5, lt=1)] = option(
        default=0.9, help="share of each message that is kept from the round before"
    )
    rounds: PositiveInt = option(default=1000, help="most rounds of messages for one preference")
    bins: Bins = option(default=256, help="histogram bins for the divergence")

    def select(self, data: SelectionData) -> Selection:
        if self.similarity == "divergence":
            costs = band_divergences(data.pixels, self.bins)
        else:
            costs = band_distances(data.pixels, "scene") ** 2
        exemplars = self._at_least(data.n_bands, costs)
        sizes = np.bincount(costs[:, exemplars].argmin(axis=1), minlength=len(exemplars))
        kept = exemplars[best_first(sizes.astype(float), data.n_bands)]
        return Selection(np.sort(kept), details={"exemplars_found": len(exemplars)})

    def _at_least(self, count: int, costs: Floats) -> Ints:
        """The smallest set of ``count`` or more exemplars that bisecting the preference comes across."""
        best = np.arange(len(costs))
        if not costs.any():
            return best
        low, high = np.log(costs[costs > 0].min() / 10), np.log(len(costs) * costs.max())
        for _ in range(_BISECTIONS):
            if len(best) == count:
                break
            middle = (low + high) / 2
            found = self._exemplars(costs, preference=-np.exp(middle))
            low, high = (middle, high) if len(found) > count else (low, middle)
            if count <= len(found) < len(best):
                best = found
        return best

    def _exemplars(self, costs: Floats, preference: float) -> Ints:
        with warnings.catch_warnings():
            # A preference that does not converge only steers the search.
            warnings.simplefilter("ignore", UserWarning)
            exemplars, _ = affinity_propagation(
                -costs,
                preference=preference,
                damping=self.damping,
                max_iter=self.rounds,
                convergence_iter=_STABLE_ROUNDS,
                random_state=0,
            )
        return np.asarray(exemplars, dtype=np.intp)
