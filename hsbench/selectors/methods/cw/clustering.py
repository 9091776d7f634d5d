"""The k-means and k-medoids clusterings of spectra that the CW paper compares.

Centres are fitted on a sample and every spectrum then joins the nearest, so the cost is linear in the pixels.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
from scipy.spatial.distance import cdist
from scipy.stats import rankdata

from hsbench.arrays import Array, Ints
from hsbench.errors import InputError, unknown
from hsbench.selectors.statistics.moments import regularised

Clustering = Literal[
    "kmeans-euclidean",
    "kmeans-cityblock",
    "kmeans-cosine",
    "kmeans-correlation",
    "kmedoids-euclidean",
    "kmedoids-mahalanobis",
    "kmedoids-cityblock",
    "kmedoids-minkowski",
    "kmedoids-chebyshev",
    "kmedoids-spearman",
    "kmedoids-jaccard",
]
Transform = Callable[[Array], Array]
Distances = Callable[[Array, Array], Array]

KMEANS_SAMPLE, KMEDOIDS_SAMPLE = 10_000, 2000
_MOST_ITERATIONS = 100
_CHUNK = 1000


def _unit(rows: Array) -> Array:
    lengths = np.linalg.norm(rows, axis=-1, keepdims=True)
    return rows / np.where(lengths > 0, lengths, 1)


def _unit_centred(rows: Array) -> Array:
    return _unit(rows - rows.mean(axis=1, keepdims=True))


def _unit_ranks(rows: Array) -> Array:
    return _unit_centred(rankdata(rows, axis=1))


def _squared(rows: Array, centres: Array) -> Array:
    lengths = np.einsum("ij,ij->i", rows, rows)[:, None] + np.einsum("ij,ij->i", centres, centres)
    return np.maximum(lengths - 2 * (rows @ centres.T), 0)


def _euclidean(rows: Array, centres: Array) -> Array:
    return np.sqrt(_squared(rows, centres))


def _cosine(rows: Array, centres: Array) -> Array:
    """For rows of unit length."""
    return np.maximum(1 - rows @ _unit(centres).T, 0)


def _minkowski(rows: Array, centres: Array) -> Array:
    """With exponent 3; the paper gives none, and 1, 2 and infinity have rows of their own."""
    gaps = (np.abs(rows - centre) for centre in centres)
    return np.cbrt(np.column_stack([np.einsum("ij,ij->i", gap * gap, gap) for gap in gaps]))


def _jaccard(rows: Array, centres: Array) -> Array:
    """The share of bands in which two spectra differ, among those that are not 0 in both."""
    differing = np.column_stack([np.count_nonzero(rows != centre, axis=1) for centre in centres])
    both_zero = (rows == 0).astype(np.float32) @ (centres == 0).astype(np.float32).T
    return differing / np.maximum(rows.shape[1] - both_zero, 1)


def _means(rows: Array, labels: Ints, k: int) -> Array:
    members = (labels == np.arange(k)[:, None]).astype(rows.dtype)
    return members @ rows / members.sum(axis=1, keepdims=True)


def _medians(rows: Array, labels: Ints, k: int) -> Array:
    return np.array([np.median(rows[labels == label], axis=0) for label in range(k)])


def _centring(sample: Array) -> Transform:
    mean, scale = sample.mean(axis=0), sample.std() or 1.0
    return lambda rows: (rows - mean) / scale


def _whitening(sample: Array) -> Transform:
    mean = sample.mean(axis=0)
    variances, axes = np.linalg.eigh(regularised((sample - mean).T @ (sample - mean) / len(sample)))
    return lambda rows: (rows - mean) @ (axes / np.sqrt(variances))


@dataclass(frozen=True)
class _Recipe:
    distances: Distances
    # Given the sample, the change of coordinates in which the distances are taken.
    space: Callable[[Array], Transform] = _centring
    # How k-means finds the centres; k-medoids has None.
    centres: Callable[[Array, Ints, int], Array] | None = None


_cityblock = partial(cdist, metric="cityblock")
_RECIPES = {
    "kmeans-euclidean": _Recipe(_squared, centres=_means),
    "kmeans-cityblock": _Recipe(_cityblock, centres=_medians),
    "kmeans-cosine": _Recipe(_cosine, lambda _: _unit, _means),
    "kmeans-correlation": _Recipe(_cosine, lambda _: _unit_centred, _means),
    "kmedoids-euclidean": _Recipe(_euclidean),
    "kmedoids-mahalanobis": _Recipe(_euclidean, _whitening),
    "kmedoids-cityblock": _Recipe(_cityblock),
    "kmedoids-minkowski": _Recipe(_minkowski),
    "kmedoids-chebyshev": _Recipe(partial(cdist, metric="chebyshev")),
    "kmedoids-spearman": _Recipe(_cosine, lambda _: _unit_ranks),
    "kmedoids-jaccard": _Recipe(_jaccard, lambda _: np.asarray),
}
CLUSTERINGS = tuple(_RECIPES)


def cluster(X: Array, k: int, name: str, rng: np.random.Generator) -> Ints:
    """The cluster, 0 to ``k - 1``, of each row of ``X`` under one of ``CLUSTERINGS``. None is empty."""
    if name not in _RECIPES:
        raise unknown("clustering", name, CLUSTERINGS)
    if not 1 <= k <= len(X):
        raise InputError(f"cannot make {k} clusters of {len(X)} spectra; ask for 1 to {len(X)}.")
    recipe = _RECIPES[name]
    size = max(KMEANS_SAMPLE if recipe.centres else KMEDOIDS_SAMPLE, k)
    sample = np.asarray(X[np.sort(rng.permutation(len(X))[:size])], dtype=np.float64)
    transform = recipe.space(sample)

    def placed(rows: Array) -> Array:
        # In single precision, a processor's rounding would decide which cluster a borderline spectrum joins.
        return transform(np.asarray(rows, dtype=np.float64))

    centres = _fitted_centres(placed(sample), k, recipe, rng)
    chunks = (placed(X[first : first + _CHUNK]) for first in range(0, len(X), _CHUNK))
    return _nearest(np.vstack([recipe.distances(chunk, centres) for chunk in chunks]))


def _fitted_centres(sample: Array, k: int, recipe: _Recipe, rng: np.random.Generator) -> Array:
    """Alternate between assigning the sample and moving the centres, until no spectrum changes cluster."""
    centres = _spread_seeds(sample, k, recipe.distances, rng)
    labels = np.full(len(sample), -1)
    for _ in range(_MOST_ITERATIONS):
        previous, labels = labels, _nearest(recipe.distances(sample, centres))
        moved = previous != labels
        if not moved.any():
            break
        if recipe.centres:
            centres = recipe.centres(sample, labels, k)
        else:
            for label in np.intersect1d(np.arange(k), [labels[moved], previous[moved]]):
                members = sample[labels == label]
                centres[label] = members[recipe.distances(members, members).sum(axis=0).argmin()]
    return centres


def _spread_seeds(sample: Array, k: int, distances: Distances, rng: np.random.Generator) -> Array:
    """k-means++: each seed is drawn with odds that grow with its distance from the earlier ones."""
    seeds = [int(rng.integers(len(sample)))]
    gaps = np.full(len(sample), np.inf)
    while len(seeds) < k:
        gaps = np.minimum(gaps, distances(sample, sample[seeds[-1:]])[:, 0])
        seeds.append(rng.choice(len(sample), p=gaps / gaps.sum() if gaps.any() else None))
    return sample[seeds]


def _nearest(distances: Array) -> Ints:
    """Each row's nearest centre. A centre left without rows takes the worst-served one that can be spared."""
    labels, k = distances.argmin(axis=1), distances.shape[1]
    for empty in np.flatnonzero(np.bincount(labels, minlength=k) == 0):
        spare = np.flatnonzero(np.bincount(labels)[labels] > 1)
        labels[spare[distances[spare, labels[spare]].argmax()]] = empty
    return labels
