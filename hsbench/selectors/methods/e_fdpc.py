"""Enhanced fast density-peak clustering."""

from typing import Literal

import numpy as np

from hsbench.arrays import Floats
from hsbench.selectors.base import About, BandSelector, best_first
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.band_distances import band_distances, rescaled


class EFDPC(BandSelector):
    """Ranks bands that lie in a dense region and far from any denser band (E-FDPC). Uses no labels."""

    about = About(
        citation="Jia, Tang, Zhu and Li, A Novel Ranking-Based Clustering Approach for Hyperspectral Band "
        "Selection, IEEE TGRS 54(1), 88-102, 2016.",
        verified="authors' bands",
        departures=("Below 8 bands, the cut-off starts from the smallest distance.",),
    )
    _band_matrices = 5
    supervised = random = False

    scale: Literal["band", "none"] = option(
        default="band", help="scale each band to 0..1 as the authors do, or not, as the OCF authors do"
    )

    def select(self, data: SelectionData) -> Selection:
        scores = peak_scores(band_distances(data.pixels, self.scale), data.n_bands)
        return Selection(best_first(scores, data.n_bands), curves={"peak_score": scores})


def peak_scores(distances: Floats, count: int) -> Floats:
    """Density times squared separation, with the cut-off that suits ``count`` bands."""
    total = len(distances)
    pairs = np.sort(distances[np.triu(distances) > 0])
    if not len(pairs):
        return np.zeros(total)
    second_percentile = np.clip((total * (total - 1) + 50) // 100, 1, len(pairs))
    kernel = np.exp(-((distances / (pairs[second_percentile - 1] / np.exp(count / total))) ** 2))
    np.fill_diagonal(kernel, 0)
    density = kernel.sum(axis=0)

    order = best_first(density, total)
    separation = np.zeros(total)
    for place in range(1, total):
        separation[order[place]] = distances[order[place], order[:place]].min()
    separation[order[0]] = separation.max()
    return rescaled(density) * rescaled(separation) ** 2
