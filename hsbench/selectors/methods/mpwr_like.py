"""A stand-in for manifold-preserving and weakly redundant band selection."""

import numpy as np
from pydantic import PositiveFloat, PositiveInt

from hsbench.arrays import Floats
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.methods.lscore import laplacian_scores
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.band_distances import rescaled
from hsbench.selectors.statistics.moments import correlation

_MOST_STEPS = 20_000
_SETTLED = 1e-9


class MPWRLike(BandSelector):
    """Weighs bands to preserve the data's manifold while avoiding correlated ones. Uses no labels."""

    about = About(
        citation="After Sui, Li, Feng and Mei, Unsupervised Manifold-Preserving and Weakly Redundant Band "
        "Selection Method for Hyperspectral Imagery, IEEE TGRS 58, 1156-1170, 2020.",
        verified="unverified",
        departures=(
            "Only the paper's outline is followed, so these are not its results. Band weights w, not "
            "negative and summing to 1, minimise redundancy * w'Rw - f'w, where R holds the squared "
            "correlations and f the Laplacian scores rescaled so that the best is 1.",
            "Bands are ranked by weight, and those of weight 0 by the objective's gradient.",
        ),
    )
    _band_matrices = 3
    supervised = False
    nested = True

    redundancy: PositiveFloat = option(default=1.0, help="weight of the correlation penalty")
    neighbours: PositiveInt = option(default=5, help="nearest pixels that each pixel is linked to")
    sample: PositiveInt = option(default=5000, help="most pixels in the graph")

    def select(self, data: SelectionData) -> Selection:
        importance = rescaled(-laplacian_scores(data.pixels.sample(self.sample, data.rng), self.neighbours))
        curvature = 2 * self.redundancy * correlation(data.pixels) ** 2
        weights = _minimum_on_simplex(curvature, importance)
        ranking = np.lexsort((curvature @ weights - importance, -weights))
        return Selection(ranking[: data.n_bands], curves={"importance": importance, "weight": weights})


def _minimum_on_simplex(curvature: Floats, importance: Floats) -> Floats:
    """Minimise w'Cw / 2 - f'w by projected gradient descent."""
    step = 1 / np.linalg.eigvalsh(curvature)[-1]
    weights = np.full(len(importance), 1 / len(importance))
    for _ in range(_MOST_STEPS):
        previous, weights = weights, _onto_simplex(weights - step * (curvature @ weights - importance))
        if np.abs(weights - previous).max() < _SETTLED:
            break
    return weights


def _onto_simplex(point: Floats) -> Floats:
    shifts = (np.sort(point)[::-1].cumsum() - 1) / np.arange(1, len(point) + 1)
    return np.maximum(point - shifts.max(), 0)
