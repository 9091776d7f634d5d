"""Feature selection by feature similarity."""

from typing import Literal

import numpy as np
from pydantic import PositiveInt

from hsbench.arrays import Floats, Ints
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.options import option
from hsbench.selectors.selection import SelectionData
from hsbench.selectors.statistics.moments import covariance
from hsbench.selectors.statistics.pixels import Pixels

Measure = Literal["compression", "correlation", "regression"]


class FSFS(BandSelector):
    """Keeps the band with the most compact neighbourhood and deletes its neighbours. Uses no labels."""

    about = About(
        citation="Mitra, Murthy and Pal, Unsupervised Feature Selection Using Feature Similarity, "
        "IEEE TPAMI 24(3), 301-312, 2002.",
        verified="a description",
        departures=(
            "The paper sets a number of neighbours, not of bands. To meet a band count, one round deletes "
            "all the surplus bands; option 'neighbours' runs the paper's whole loop instead.",
            "The loop follows the authors' program; the dissimilarity measures are unverified.",
        ),
    )
    _band_matrices = 5
    supervised = random = False

    measure: Measure = option(
        default="compression",
        help="dissimilarity: the information compression index, 1 - |correlation|, or the regression error",
    )
    neighbours: PositiveInt | None = option(
        default=None, help="the paper's k; if given, the method decides how many bands to keep"
    )

    @property
    def takes_count(self) -> bool:
        return self.neighbours is None

    def select(self, data: SelectionData) -> Ints:
        gaps = dissimilarities(data.pixels, self.measure)
        np.fill_diagonal(gaps, np.inf)
        bands = np.arange(len(gaps))
        neighbours = self.neighbours or len(bands) - data.n_bands
        limit = np.inf
        while True:
            among = gaps[np.ix_(bands, bands)]
            radii = np.sort(among, axis=1)[:, : min(neighbours, len(bands) - 1)]
            neighbours = int((radii.min(axis=0) <= limit).sum())
            if neighbours == 0:
                return bands
            centre = radii[:, neighbours - 1].argmin()
            limit = radii[centre, neighbours - 1]
            bands = np.delete(bands, np.argsort(among[centre], kind="stable")[:neighbours])
            if self.takes_count:
                return bands


def dissimilarities(pixels: Pixels, measure: Measure) -> Floats:
    """How badly the band of each row stands in for the band of each column."""
    moments = covariance(pixels)
    variances = np.diag(moments)
    squared_correlation = np.minimum(moments**2 / np.outer(variances, variances), 1)
    if measure == "correlation":
        return 1 - np.sqrt(squared_correlation)
    if measure == "regression":
        return variances * (1 - squared_correlation)
    # The smaller eigenvalue of each pair's covariance.
    spread = np.hypot(np.subtract.outer(variances, variances), 2 * moments)
    return np.maximum(np.add.outer(variances, variances) - spread, 0) / 2
