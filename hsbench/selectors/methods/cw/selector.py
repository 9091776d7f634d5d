"""CW: cluster the pixels, then take the bands that best set each cluster apart from the rest."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, PositiveFloat, PositiveInt

from hsbench.arrays import Floats, Ints
from hsbench.selectors.base import About, BandSelector, best_first
from hsbench.selectors.methods.cw.clustering import KMEANS_SAMPLE, KMEDOIDS_SAMPLE, Clustering, cluster
from hsbench.selectors.methods.cw.sigmoid_unit import Optimiser, Scaling, curve_epochs, train_unit
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.labelled_pixels import labelled_pixels
from hsbench.selectors.statistics.moments import correlation, gram

_CLUSTERS_WITHOUT_LABELS = 10


class ClusterWise(BandSelector):
    """Cluster the pixels and take the bands that best separate each cluster. Uses only the class count.

    For each cluster, a sigmoid unit learns to tell it from the other pixels. The bands of largest weight are
    grouped, the best tuple of one band per group is kept, and each kept band's closest correlate is
    discarded. ``details_`` holds ``cluster_bands`` and the units' held-out ``error_curves`` at ``epochs``,
    for every cluster that gave a band.
    """

    about = About(
        citation="Habermann, Shiguemori and Frémont, Unsupervised Cluster-Wise Hyperspectral Band Selection "
        "for Classification, Remote Sensing 14(21), 5374, 2022, doi:10.3390/rs14215374.",
        verified="a description",
        departures=(
            "The paper assumes that the clusters divide the band count. Here the largest clusters go first "
            "and take what is left over (option allocation).",
            f"At most {KMEANS_SAMPLE:,} pixels are clustered, k-medoids finds its centres among "
            f"{KMEDOIDS_SAMPLE:,} of them, and each unit sees at most unit_pixels.",
            "The optimiser is not published. The default is full-batch gradient descent in single precision, "
            "from small random weights, on centred and rescaled inputs.",
            "As printed, each band is its own closest correlate, so that nothing is discarded "
            "(discard=false). Here the closest other band is.",
            "The printed between-cluster scatter is negative; the usual one is used.",
            "Discarded bands return when too few others are left.",
            "The Minkowski exponent is 3, and the Jaccard distance is the share of bands that differ; the "
            "paper defines neither.",
        ),
    )
    _band_matrices = 3
    supervised = False
    _only_counts_classes = True

    clusters: Annotated[int, Field(ge=2)] | None = option(
        default=None,
        help=f"how many clusters; by default one per class, or {_CLUSTERS_WITHOUT_LABELS} without labels",
    )
    clustering: Clustering = option(default="kmeans-cosine", help="the algorithm and its distance")
    pixels: Literal["all", "labelled"] = option(default="all", help="which pixels are clustered")
    allocation: Literal["even", "ceiling"] = option(
        default="even",
        help="share the bands evenly, or give each cluster the rounded-up share while they last",
    )
    scaling: Scaling = option(
        default="common",
        help="centre a unit's inputs and scale all by one factor, standardise each, or neither",
    )
    optimiser: Optimiser = option(
        default="descent", help="what trains a unit: gradient descent, Adam or conjugate gradients"
    )
    discard: bool = option(default=True, help="discard each kept band's closest correlate")
    correlate: Literal["prose", "algorithm"] = option(
        default="prose",
        help="discard the band that a kept one is closest to, or (Algorithm 2) the band that is closest to it",
    )
    candidates: PositiveInt = option(default=4, help="candidates for each band that a cluster keeps")
    epochs: PositiveInt = option(default=2000, help="training epochs of each sigmoid unit")
    initial_weights: PositiveFloat = option(
        default=1e-3,
        help="the spread of a unit's random initial weights; near 1, they outweigh what it learns",
    )
    unit_pixels: Annotated[int, Field(ge=2)] = option(
        default=600, help="the most pixels that a unit sees, half of them from its cluster"
    )

    @property
    def uses_split(self) -> bool:
        return self.clusters is None

    def select(self, data: SelectionData) -> Selection:
        norms = np.sqrt(np.diag(gram(data.pixels)))
        pool = labelled_pixels(data.pixels) if self.pixels == "labelled" else data.pixels
        spectra = (pool if pool.n_pixels > 1 else data.pixels).sample(KMEANS_SAMPLE, data.rng) / norms
        wanted = self.clusters or (data.n_classes if data.n_classes > 1 else _CLUSTERS_WITHOUT_LABELS)
        k = min(wanted, len(spectra))
        labels = self._clusters(spectra, k, data)
        largest_first = np.argsort(-np.bincount(labels), kind="stable")
        partners = np.arange(len(norms))
        if self.discard:
            partners = discarded_with_each(correlation(data.pixels), self.correlate)

        kept: list[Ints] = []
        curves = []
        for label, quota in zip(largest_first, self._quotas(data.n_bands, k), strict=True):
            if quota == 0:
                break
            bands = _available(kept, partners, quota)
            sides = [
                data.rng.permutation(np.flatnonzero(side)) for side in (labels == label, labels != label)
            ]
            size = min(*map(len, sides), self.unit_pixels // 2)
            inside, outside = (spectra[np.ix_(side[:size], bands)] for side in sides)
            weights, errors = train_unit(
                inside,
                outside,
                data.rng,
                epochs=self.epochs,
                initial_weights=self.initial_weights,
                scaling=self.scaling,
                optimiser=self.optimiser,
            )
            strongest = best_first(np.abs(weights), self.candidates * quota)
            groups = cluster(spectra[:, bands[strongest]].T, quota, "kmeans-euclidean", data.rng)
            best = most_separating_tuple(inside[:, strongest], outside[:, strongest], groups)
            kept.append(bands[strongest[best]])
            curves.append(errors)
        details = {
            "cluster_bands": [data.pixels.columns[bands].tolist() for bands in kept],
            "error_curves": curves,
            "epochs": curve_epochs(self.epochs).tolist(),
        }
        return Selection(np.concatenate(kept), details=details)

    def _clusters(self, spectra: Floats, k: int, data: SelectionData) -> Ints:
        """They are the same for every band count, so they are kept, with the state in which they leave ``rng``."""
        generator = data.rng.bit_generator

        def clustered() -> tuple[Ints, Any]:
            return cluster(spectra, k, self.clustering, data.rng), generator.state

        key = cluster, data.pixels.columns.tobytes(), self.pixels, self.clustering, k, str(generator.state)
        labels, generator.state = data.pixels.cache.get(key, clustered)
        return labels

    def _quotas(self, n_bands: int, k: int) -> Ints:
        if self.allocation == "even":
            return n_bands // k + (np.arange(k) < n_bands % k)
        share = -(-n_bands // k)
        return np.clip(n_bands - share * np.arange(k), 0, share)


def closest_correlates(correlations: Floats) -> Ints:
    """In band order, each band's most correlated other band that is not yet taken; itself if none is left."""
    partners = np.arange(len(correlations))
    free = np.ones(len(correlations), dtype=bool)
    for band, row in enumerate(correlations):
        others = np.setdiff1d(np.flatnonzero(free), [band])
        if len(others):
            partners[band] = others[row[others].argmax()]
            free[partners[band]] = False
    return partners


def discarded_with_each(correlations: Floats, correlate: str) -> Ints:
    """For each band, the one that is discarded when it is kept. The paper's Algorithm 2 inverts its prose."""
    closest = closest_correlates(correlations)
    return closest if correlate == "prose" else np.argsort(closest)


def _available(kept: list[Ints], partners: Ints, needed: int) -> Ints:
    """The bands neither kept nor discarded, or all that are not kept if that leaves too few."""
    taken = np.concatenate(kept) if kept else np.array([], dtype=np.intp)
    unused = np.setdiff1d(np.arange(len(partners)), taken)
    fresh = np.setdiff1d(unused, partners[taken])
    return fresh if len(fresh) >= needed else unused


def most_separating_tuple(inside: Floats, outside: Floats, groups: Ints) -> Ints:
    """One band of each group, with the largest trace(Sw + Sb) / trace(Sw) between two sets of spectra.

    Both traces are sums over the bands, so Dinkelbach's iteration finds the best without listing tuples.
    """
    between = np.square(inside.mean(axis=0) - outside.mean(axis=0)) / 4
    within = (inside.var(axis=0) + outside.var(axis=0)) / 2
    within += 1e-12 * (between.max() or 1.0)
    members = groups == np.unique(groups)[:, None]
    ratio = 0.0
    while True:
        bands = np.where(members, between - ratio * within, -np.inf).argmax(axis=1)
        previous, ratio = ratio, between[bands].sum() / within[bands].sum()
        if ratio <= previous:
            return bands
