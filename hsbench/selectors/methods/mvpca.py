"""Maximum-variance principal component analysis."""

import numpy as np
from pydantic import NonNegativeFloat

from hsbench.arrays import Floats, Ints
from hsbench.selectors.base import About, BandSelector, best_first
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.grey_levels import Bins, band_divergences
from hsbench.selectors.statistics.moments import covariance


class MVPCA(BandSelector):
    """Ranks bands by their summed squared PCA loadings, which equal their variances. Uses no labels."""

    about = About(
        citation="Chang, Du, Sun and Althouse, A Joint Band Prioritization and Band-Decorrelation Approach "
        "to Band Selection for Hyperspectral Image Classification, IEEE TGRS 37, 2631-2641, 1999.",
        verified="authors' bands",
        departures=(
            "The reference bands come from the OCF authors' version, which does not decorrelate.",
            "Decorrelation is off by default and unverified. If too few bands pass it, the best of the "
            "skipped ones fill the count.",
        ),
    )
    _band_matrices = 2
    supervised = random = False
    nested = True

    decorrelate: NonNegativeFloat | None = option(
        default=None, help="skip a band whose divergence from a kept one is at most this, such as 1.5"
    )
    bins: Bins = option(default=256, help="histogram bins for the divergence")

    def select(self, data: SelectionData) -> Selection:
        variances = np.diag(covariance(data.pixels))
        ranking = best_first(variances, len(variances))
        if self.decorrelate is not None:
            ranking = _distinct_first(ranking, band_divergences(data.pixels, self.bins), self.decorrelate)
        return Selection(ranking[: data.n_bands], curves={"variance": variances})


def _distinct_first(ranking: Ints, divergences: Floats, threshold: float) -> Ints:
    kept: list[int] = []
    skipped: list[int] = []
    for band in ranking:
        (kept if (divergences[band, kept] > threshold).all() else skipped).append(band)
    return np.array(kept + skipped)
