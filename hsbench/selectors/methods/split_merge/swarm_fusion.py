"""Fusing several band images into one by particle swarm optimisation."""

import numpy as np

from hsbench.arrays import Floats

_PARTICLES, _ITERATIONS = 40, 300
# The usual constriction setting, under which a swarm settles without a speed limit.
_INERTIA, _PULL = 0.7298, 1.49618


def fusion_weights(products: Floats, rng: np.random.Generator) -> tuple[Floats, float]:
    """The weighted mean of some images whose average RMSE to each of them is least, and that RMSE.

    ``products`` holds the mean product of every two images, which is all that the errors depend on.
    """

    def errors(weights: Floats) -> Floats:
        cross = weights @ products
        squared = (cross * weights).sum(axis=1, keepdims=True) - 2 * cross + np.diag(products)
        return np.sqrt(np.maximum(squared, 0)).mean(axis=1)

    positions = rng.dirichlet(np.ones(len(products)), _PARTICLES)
    positions[0] = 1 / len(products)
    velocities = np.zeros_like(positions)
    best, least = positions.copy(), errors(positions)
    for _ in range(_ITERATIONS):
        own, social = _PULL * rng.random((2, *positions.shape))
        velocities *= _INERTIA
        velocities += own * (best - positions) + social * (best[least.argmin()] - positions)
        positions = np.maximum(positions + velocities, 1e-12)
        positions /= positions.sum(axis=1, keepdims=True)
        found = errors(positions)
        better = found < least
        best[better], least[better] = positions[better], found[better]
    return best[least.argmin()], float(least.min())
