"""ReliefF."""

import numpy as np
from pydantic import PositiveInt
from scipy.spatial.distance import cdist

from hsbench.arrays import Floats, Ints
from hsbench.selectors.base import About, BandSelector, best_first
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData

_PROBES_AT_ONCE = 128


class ReliefF(BandSelector):
    """Ranks bands by how much more they differ toward near pixels of other classes than of the same. Uses labels.

    It ignores redundancy, so it tends to choose neighbouring bands.
    """

    about = About(
        citation="Kononenko, Estimating Attributes: Analysis and Extensions of RELIEF, ECML, 171-182, 1994.",
        verified="a description",
        departures=("A class with too few pixels gives all that it has as neighbours.",),
    )
    nested = True

    neighbours: PositiveInt = option(default=10, help="nearest pixels taken from each class")
    sample: PositiveInt = option(default=3000, help="most pixels whose neighbours are looked up")

    def select(self, data: SelectionData) -> Selection:
        span = np.ptp(data.X, axis=0)
        X = (data.X - data.X.min(axis=0)) / np.where(span > 0, span, 1)
        probes = np.sort(data.rng.permutation(len(X))[: self.sample])
        priors = np.bincount(data.y) / len(X)
        weights = np.zeros(X.shape[1])
        for label, prior in enumerate(priors):
            members, is_own = X[data.y == label], data.y[probes] == label
            hits, misses = probes[is_own], probes[~is_own]
            weights += self._differences(X, misses, prior / (1 - priors[data.y[misses]]), members, own=False)
            weights -= self._differences(X, hits, np.ones(len(hits)), members, own=True)
        weights /= len(probes)
        return Selection(best_first(weights, data.n_bands), curves={"weight": weights})

    def _differences(self, X: Floats, probes: Ints, shares: Floats, members: Floats, own: bool) -> Floats:
        """Each band's mean difference from a probe to its nearest ``members``, summed by ``shares``."""
        # In its own class a probe finds itself first, at a difference of 0.
        count = min(self.neighbours + own, len(members))
        total = np.zeros(X.shape[1])
        for start in range(0, len(probes), _PROBES_AT_ONCE):
            part = slice(start, start + _PROBES_AT_ONCE)
            spectra = X[probes[part]]
            nearest = np.argsort(cdist(spectra, members, "cityblock"), axis=1, kind="stable")[:, :count]
            total += shares[part] @ np.abs(members[nearest] - spectra[:, None]).sum(axis=1)
        return total / max(count - own, 1)
