"""The overall accuracy of band sets on training pixels, cheap enough to steer a search."""

from collections.abc import Callable
from functools import cache
from typing import Literal

import numpy as np
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from hsbench.arrays import Floats, Ints
from hsbench.selectors.methods.ig_gwo.wolf_search import Fitness
from hsbench.selectors.statistics.moments import regularised

Classifier = Literal["lda", "svm"]
Accuracy = Callable[[list[int]], float]

MOST_SCORED = {"lda": 3000, "svm": 1000}


def accuracy_fitness(X: Floats, y: Ints, classifier: Classifier, rng: np.random.Generator) -> Fitness:
    """A fitness that gives each band set's OA in percent, and never scores the same set twice."""
    scored = rng.permutation(len(y))[: MOST_SCORED[classifier]]
    accuracy = (_lda if classifier == "lda" else _svm)(StandardScaler().fit_transform(X), y, scored)
    remembered = cache(lambda bands: 100 * accuracy(list(bands)))
    return lambda pack: np.array([remembered(tuple(wolf)) for wolf in pack.tolist()])


def _lda(X: Floats, y: Ints, scored: Ints) -> Accuracy:
    """Linear discriminants from statistics of all bands, so that a set costs one small solve."""
    sizes = np.bincount(y)
    means = np.array([X[y == label].mean(axis=0) for label in range(len(sizes))])
    within = X - means[y]
    pooled = regularised(within.T @ within / len(y), ridge=1e-6)
    images, truth = X[scored].T.copy(), y[scored]

    def accuracy(bands: list[int]) -> float:
        centres = means[:, bands]
        slopes = np.linalg.solve(pooled[np.ix_(bands, bands)], centres.T)
        intercepts = np.log(sizes) - (centres * slopes.T).sum(axis=1) / 2
        return float(np.mean((images[bands].T @ slopes + intercepts).argmax(axis=1) == truth))

    return accuracy


def _svm(X: Floats, y: Ints, scored: Ints) -> Accuracy:
    """An RBF SVM that learns from every other pixel of each class, and is scored on the rest."""
    by_class = scored[np.argsort(y[scored], kind="stable")]
    learn, held_out = by_class[::2], by_class[1::2]
    X_learn, X_held_out = X[learn], X[held_out]

    def accuracy(bands: list[int]) -> float:
        if np.ptp(y[learn]) == 0:
            return float(np.mean(y[held_out] == y[learn[0]]))
        svm = SVC(C=100, gamma=1 / len(bands)).fit(X_learn[:, bands], y[learn])
        return float(np.mean(svm.predict(X_held_out[:, bands]) == y[held_out]))

    return accuracy
