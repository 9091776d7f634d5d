"""Recursive feature elimination with a linear SVM."""

from typing import Annotated

import numpy as np
from pydantic import Field, PositiveFloat, PositiveInt
from sklearn.svm import SVC

from hsbench.arrays import Floats, Ints
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.options import option
from hsbench.selectors.selection import SelectionData
from hsbench.selectors.statistics.training_pixels import standardised


class SVMRFE(BandSelector):
    """Keeps dropping the bands with the least squared weight in a linear SVM, and refitting. Uses labels."""

    about = About(
        citation="Guyon, Weston, Barnhill and Vapnik, Machine Learning 46, 389-422, 2002.",
        verified="a description",
        departures=(
            "Each fit drops a fifth of the remaining bands, so they go one by one only below 10. With step=0 "
            "all do, which gives the ranking of scikit-learn's RFE.",
            "The paper has two classes. Here the squared weights of all one-versus-one machines are summed.",
            "The largest classes are thinned at random, to keep to `sample` pixels.",
        ),
    )
    nested = True

    C: PositiveFloat = option(default=1.0, help="the SVM's penalty, on standardised bands")
    step: Annotated[float, Field(ge=0, lt=1)] = option(
        default=0.2, help="share of the remaining bands dropped after each fit; at least one band"
    )
    sample: PositiveInt = option(default=3000, help="most training pixels used")

    def select(self, data: SelectionData) -> Ints:
        rows = _thinned(data.y, self.sample, data.rng)
        X, y = standardised(data.X)[rows], data.y[rows]
        ranking, alive = np.arange(X.shape[1]), X.shape[1]
        while alive > 1:
            bands = np.sort(ranking[:alive])
            ranking[:alive] = bands[np.argsort(-self._squared_weights(X[:, bands], y), kind="stable")]
            alive -= max(1, int(self.step * alive))
        return ranking[: data.n_bands]

    def _squared_weights(self, X: Floats, y: Ints) -> Floats:
        # One matrix product is several times faster than the linear kernel that libsvm computes itself.
        svm = SVC(kernel="precomputed", C=self.C).fit(X @ X.T, y)
        ends = np.cumsum(svm.n_support_)[:-1]
        by_class = zip(np.split(svm.dual_coef_, ends, axis=1), np.split(X[svm.support_], ends), strict=True)
        # halves[a, i] is what class a's vectors add to its machine against the i-th of the other classes.
        halves = np.array([duals @ vectors for duals, vectors in by_class])
        first, second = np.triu_indices(len(halves), 1)
        return np.sum((halves[first, second - 1] + halves[second, first]) ** 2, axis=0)


def _thinned(y: Ints, most: int, rng: np.random.Generator) -> Ints:
    """At most ``most`` rows, taken from the classes in turn so that small ones stay whole; one of each at least."""
    shuffled, sizes = np.lexsort((rng.random(len(y)), y)), np.bincount(y)
    turn = np.concatenate([np.arange(size) for size in sizes])
    return np.sort(shuffled[np.argsort(turn, kind="stable")[: max(most, len(sizes))]])
