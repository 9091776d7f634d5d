"""Ward's linkage on mutual information (WaLuMI) or divergence (WaLuDi)."""

from abc import abstractmethod

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform

from hsbench.arrays import Floats, Ints
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.options import option
from hsbench.selectors.selection import SelectionData
from hsbench.selectors.statistics.grey_levels import Bins, band_divergences
from hsbench.selectors.statistics.information import band_information
from hsbench.selectors.statistics.pixels import Pixels

_CITATION = (
    "Martínez-Usó, Pla, Sotoca and García-Sevilla, Clustering-Based Hyperspectral Band Selection Using "
    "Information Measures, IEEE TGRS 45(12), 4158-4171, 2007."
)


class _WardSelector(BandSelector):
    supervised = random = False

    bins: Bins = option(default=256, help="histogram bins")

    @abstractmethod
    def dissimilarities(self, pixels: Pixels) -> Floats: ...

    def select(self, data: SelectionData) -> list[int]:
        gaps = self.dissimilarities(data.pixels)
        closeness = 1 / (1e-12 + gaps**2)
        np.fill_diagonal(closeness, 0)
        return sorted(
            cluster[closeness[np.ix_(cluster, cluster)].sum(axis=1).argmax()]
            for cluster in ward_clusters(gaps, data.n_bands)
        )


def ward_clusters(gaps: Floats, count: int) -> list[Ints]:
    """Exactly ``count`` clusters, even where merges tie."""
    total = len(gaps)
    clusters = {band: np.array([band]) for band in range(total)}
    if count < total:
        # SciPy squares its input before applying Ward's update.
        merges = linkage(squareform(np.sqrt(gaps), checks=False), "ward")[: total - count, :2].astype(int)
        for step, (first, second) in enumerate(merges):
            clusters[total + step] = np.union1d(clusters.pop(first), clusters.pop(second))
    return list(clusters.values())


class WaLuMI(_WardSelector):
    """Clusters bands by mutual information and keeps each cluster's most central one. Uses no labels."""

    about = About(
        citation=_CITATION,
        verified="a description",
        departures=("Each band is binned over its own range.", "The linkage update is unverified."),
    )
    _band_matrices = 5

    def dissimilarities(self, pixels: Pixels) -> Floats:
        information = band_information(pixels, self.bins)
        entropies = np.diag(information)
        return (1 - np.sqrt(2 * information / np.add.outer(entropies, entropies))) ** 2


class WaLuDi(_WardSelector):
    """Clusters bands by histogram divergence and keeps each cluster's most central one. Uses no labels."""

    about = About(
        citation=_CITATION,
        verified="unverified",
        departures=(
            "The divergence is the symmetric Kullback-Leibler one. Histograms span the whole scene's range, "
            "and 1e-10 is added to each probability.",
        ),
    )
    _band_matrices = 4

    def dissimilarities(self, pixels: Pixels) -> Floats:
        return band_divergences(pixels, self.bins)
