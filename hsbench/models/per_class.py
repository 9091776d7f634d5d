"""One classifier per class, each on its own bands; the highest score wins."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hsbench.arrays import Floats, Ints


class PerClassClassifier:
    """``band_sets`` has a row of columns for each training class, in rising order of class."""

    def __init__(self, build: Callable[[tuple[int, ...]], Any], band_sets: Ints) -> None:
        self.build = build
        self.band_sets = band_sets

    def fit(self, X: Floats, y: Ints) -> "PerClassClassifier":
        self.classes_ = np.unique(y)
        self.models_ = [
            self.build((len(X), len(bands))).fit(X[:, bands], (y == label).astype(np.intp))
            for label, bands in zip(self.classes_, self.band_sets, strict=True)
        ]
        return self

    def predict(self, X: Floats) -> Ints:
        scores = [
            _score(model, X[:, bands]) for model, bands in zip(self.models_, self.band_sets, strict=True)
        ]
        return self.classes_[np.argmax(scores, axis=0)]


def _score(model: Any, X: Floats) -> Floats:
    return model.decision_function(X) if hasattr(model, "decision_function") else model.predict_proba(X)[:, 1]
