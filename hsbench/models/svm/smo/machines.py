"""Trained binary machines, evaluated by matrix products on a few pixels at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hsbench.models.svm.smo.kernel import as_bands, fill_block
from hsbench.models.svm.voting import class_scores, winners

PIXELS_AT_ONCE = 512
VECTORS_AT_ONCE = 256  # together, a kernel block of 1 MB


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
        memory = np.empty(VECTORS_AT_ONCE * PIXELS_AT_ONCE)
        for start in range(0, len(X), PIXELS_AT_ONCE):
            pixels = as_bands(X[start : start + PIXELS_AT_ONCE], self.centre)
            n = pixels.shape[1]
            row = np.empty(n, np.float32)
            decisions = np.repeat(self.biases[:, :, np.newaxis], n, axis=2)
            for bands, machines, weights in self.supports:
                block = memory[: bands.shape[1] * n].reshape(-1, n)
                fill_block(block, row, bands, pixels, self.gamma)
                decisions[machines] += (weights @ block).reshape(len(machines), -1, n)
            yield decisions


def supports(bands: np.ndarray, machines: np.ndarray, weights: np.ndarray) -> Iterator[Support]:
    """The pixels that have any weight, in blocks. ``weights`` has shape (machines, Cs, pixels)."""
    weights = weights.reshape(weights.shape[0] * weights.shape[1], -1)
    vectors = np.flatnonzero(weights.any(axis=0))
    for start in range(0, len(vectors), VECTORS_AT_ONCE):
        block = vectors[start : start + VECTORS_AT_ONCE]
        yield Support(bands.take(block, axis=1), machines, weights.take(block, axis=1))
