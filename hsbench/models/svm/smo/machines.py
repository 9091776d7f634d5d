"""Trained binary machines, evaluated on a few pixels at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hsbench.models.svm.smo.jit import compiled
from hsbench.models.svm.smo.kernel import as_bands, fill_row
from hsbench.models.svm.voting import class_scores, winners

PIXELS_AT_ONCE = 512


class Support(NamedTuple):
    """Support vectors that serve the same machines."""

    bands: np.ndarray  # (bands, vectors)
    machines: np.ndarray
    weights: np.ndarray  # (machines * Cs, vectors)


@dataclass
class Machines:
    """Every binary machine of one classifier, for one or more values of C."""

    n_classes: int
    one_versus_one: bool
    gamma: float
    centre: np.ndarray
    supports: list[Support]
    biases: np.ndarray  # (machines, Cs)

    def predict_per_C(self, X: np.ndarray) -> np.ndarray:
        return np.hstack([winners(part, self.n_classes, self.one_versus_one) for part in self._decisions(X)])

    def predict(self, X: np.ndarray) -> np.ndarray:
        return self.predict_per_C(X)[-1]

    def decision_function(self, X: np.ndarray) -> np.ndarray:
        parts = [
            class_scores(part[:, -1], self.n_classes, self.one_versus_one) for part in self._decisions(X)
        ]
        return np.concatenate(parts)

    def _decisions(self, X: np.ndarray) -> Iterator[np.ndarray]:
        """Decision values of shape (machines, Cs, pixels), for one run of pixels after another."""
        for start in range(0, len(X), PIXELS_AT_ONCE):
            pixels = as_bands(X[start : start + PIXELS_AT_ONCE], self.centre)
            row = np.empty(pixels.shape[1], np.float32)
            decisions = np.empty((*self.biases.shape, len(row)))
            decisions[:] = self.biases[:, :, np.newaxis]
            for support in self.supports:
                add_support(decisions, row, *support, pixels, self.gamma)
            yield decisions


@compiled
def add_support(
    decisions: np.ndarray,
    row: np.ndarray,
    vectors: np.ndarray,
    machines: np.ndarray,
    weights: np.ndarray,
    pixels: np.ndarray,
    gamma: float,
) -> None:
    """Add each vector's weighted kernel row to the few machines in which it has a weight. ``row`` is scratch."""
    n_Cs = decisions.shape[1]
    for vector in range(vectors.shape[1]):
        is_filled = False
        for k in range(len(weights)):
            weight = weights[k, vector]
            if weight != 0:
                if not is_filled:
                    fill_row(row, vectors, vector, pixels, gamma)
                    is_filled = True
                sums = decisions[machines[k // n_Cs], k % n_Cs]
                for t in range(len(row)):
                    sums[t] += weight * row[t]


def support(bands: np.ndarray, machines: np.ndarray, weights: np.ndarray) -> Support:
    """``weights`` has shape (machines, Cs, pixels)."""
    by_machine = weights.reshape(weights.shape[0] * weights.shape[1], -1)
    return Support(np.ascontiguousarray(bands), machines, np.ascontiguousarray(by_machine))


def trimmed(whole: Support) -> Support:
    """Without the pixels that have no weight."""
    vectors = np.flatnonzero(whole.weights.any(axis=0))
    return Support(whole.bands.take(vectors, axis=1), whole.machines, whole.weights.take(vectors, axis=1))
