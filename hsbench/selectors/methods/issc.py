"""Improved sparse subspace clustering."""

import numpy as np
from pydantic import PositiveFloat, PositiveInt
from sklearn.cluster import KMeans

from hsbench.arrays import Floats
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.options import option
from hsbench.selectors.selection import SelectionData
from hsbench.selectors.statistics.band_distances import band_distances, offsets_and_scales
from hsbench.selectors.statistics.moments import gram, regularised
from hsbench.selectors.statistics.pixels import Pixels, shared


class ISSC(BandSelector):
    """Clusters bands by how the others reconstruct them and keeps one per cluster. Uses no labels."""

    about = About(
        citation="Sun, Zhang, Du, Li and Lai, Band Selection Using Improved Sparse Subspace Clustering for "
        "Hyperspectral Imagery Classification, IEEE JSTARS 8(6), 2784-2797, 2015.",
        verified="a description",
        departures=(
            "The band count is given, so the paper's estimate of it is not used.",
            "The scene is scaled to 0..1 as a whole, and spectral clustering uses the symmetrically "
            "normalised affinity; the description fixes neither these nor the ridge.",
        ),
    )
    _band_matrices = 6
    supervised = False

    ridge: PositiveFloat = option(default=1.0, help="penalty on the reconstruction coefficients")
    starts: PositiveInt = option(default=10, help="k-means starts")

    def select(self, data: SelectionData) -> list[int]:
        embedding = _unit_rows(_spectral_axes(data.pixels, self.ridge)[:, : data.n_bands])
        k_means = KMeans(data.n_bands, n_init=self.starts, random_state=int(data.rng.integers(2**32)))
        labels = k_means.fit_predict(embedding)
        squared = band_distances(data.pixels, "scene") ** 2
        clusters = (np.flatnonzero(labels == label) for label in range(data.n_bands))
        # The band nearest to a cluster's mean has the least squared distance to its members.
        return sorted(cluster[squared[np.ix_(cluster, cluster)].sum(axis=1).argmin()] for cluster in clusters)


def self_representation(pixels: Pixels, ridge: float) -> Floats:
    """Column j holds the coefficients of the ridge regression of band j on the other bands."""
    products = regularised(gram(pixels, *offsets_and_scales(pixels, "scene")), ridge=1e-13)
    inverse = np.linalg.inv(products + ridge * np.eye(pixels.n_bands))
    return np.eye(pixels.n_bands) - inverse / np.diag(inverse)


@shared
def _spectral_axes(pixels: Pixels, ridge: float) -> Floats:
    """The eigenvectors of the normalised affinity, leading ones first."""
    directions = _unit_rows(self_representation(pixels, ridge).T)
    affinity = (directions @ directions.T) ** 2
    np.fill_diagonal(affinity, 1)
    roots = np.sqrt(affinity.sum(axis=1))
    return np.linalg.eigh(affinity / np.outer(roots, roots))[1][:, ::-1]


def _unit_rows(matrix: Floats) -> Floats:
    lengths = np.linalg.norm(matrix, axis=1, keepdims=True)
    return matrix / np.where(lengths > 0, lengths, 1)
