"""The Laplacian score: how smoothly a band varies between pixels with similar spectra."""

import numpy as np
from pydantic import PositiveFloat, PositiveInt
from scipy.sparse import csr_array
from sklearn.neighbors import NearestNeighbors

from hsbench.arrays import Floats
from hsbench.selectors.base import About, BandSelector, best_first
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData

WORST_SCORE = 2.0


def laplacian_scores(X: Floats, neighbours: int = 5, width: float | None = None) -> Floats:
    """Each band's score on the sample ``X``, from 0 (best) to 2, which a constant band gets.

    ``width`` is the heat kernel's t for values scaled to 0..1; by default the mean squared link length.
    """
    scores = np.full(X.shape[1], WORST_SCORE)
    varies = np.ptp(X, axis=0) > 0
    if not varies.any():
        return scores
    scaled = (X - X.min()) / np.ptp(X)
    weights = _neighbour_graph(scaled, min(neighbours, len(X) - 1), width)
    degrees = weights.sum(axis=1)
    centred = scaled - degrees @ scaled / degrees.sum()
    spread = degrees @ centred**2
    agreement = (centred * (weights @ centred)).sum(axis=0)
    usable = varies & (spread > 0)
    scores[usable] = 1 - agreement[usable] / spread[usable]
    return np.clip(scores, 0, WORST_SCORE)


def _neighbour_graph(X: Floats, neighbours: int, width: float | None) -> csr_array:
    """Sparse heat-kernel weights between pixels of which either is among the other's nearest."""
    search = NearestNeighbors(n_neighbors=neighbours, algorithm="brute").fit(X - X.mean(axis=0))
    lengths, nearest = search.kneighbors()
    ends = np.sort([np.repeat(np.arange(len(X)), neighbours), nearest.ravel()], axis=0)
    (first, second), links = np.unique(ends, axis=1, return_index=True)
    squared = lengths.ravel()[links] ** 2
    # A common factor cancels in the score; taking it out keeps a narrow kernel from underflowing.
    weights = np.exp((squared.min() - squared) / (width or squared.mean() or 1.0))
    upper = csr_array((weights, (first, second)), shape=(len(X), len(X)))
    return upper + upper.T


class LaplacianScore(BandSelector):
    """Ranks bands by how well they keep similar pixels close (Lscore). Uses no labels."""

    about = About(
        citation="He, Cai and Niyogi, Laplacian Score for Feature Selection, NIPS, 2005.",
        verified="a description",
        departures=(
            "The neighbour graph is built on a seeded sample of the scene, scaled to 0..1 as a whole.",
            "The paper leaves the kernel width open; here it is the mean squared link length.",
        ),
    )
    supervised = False
    nested = True

    neighbours: PositiveInt = option(default=5, help="nearest pixels that each pixel is linked to")
    sample: PositiveInt = option(default=5000, help="most pixels in the graph")
    width: PositiveFloat | None = option(
        default=None, help="heat-kernel width t (default: the mean squared link length)"
    )

    def select(self, data: SelectionData) -> Selection:
        scores = laplacian_scores(data.pixels.sample(self.sample, data.rng), self.neighbours, self.width)
        return Selection(best_first(-scores, data.n_bands), curves={"laplacian_score": scores})
