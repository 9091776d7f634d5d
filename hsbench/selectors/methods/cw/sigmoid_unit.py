"""A single sigmoid unit, trained on the cross-entropy of all its training spectra at once."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, log_expit

from hsbench.arrays import Array, Floats, Ints

Scaling = Literal["common", "standard", "none"]
Optimiser = Literal["descent", "adam", "conjugate"]

_TRAINING_SHARE = 0.7
_CURVE_POINTS = 50


def curve_epochs(epochs: int) -> Ints:
    """The epochs after which the error is recorded: about 50, closest together where it falls fastest."""
    return np.unique(np.rint(epochs * np.linspace(0, 1, _CURVE_POINTS) ** 2)).astype(np.intp)


def train_unit(
    inside: Floats,
    outside: Floats,
    rng: np.random.Generator,
    *,
    epochs: int,
    initial_weights: float,
    scaling: Scaling,
    optimiser: Optimiser,
) -> tuple[Floats, list[float]]:
    """The weights that tell two equally large, shuffled sets of spectra apart, and the held-out error curve.

    The error is the mean cross-entropy after each of ``curve_epochs(epochs)``.
    """
    both = _scaled(np.vstack([inside, outside]), scaling)
    # With the outsiders' signs flipped, every spectrum wants a positive output.
    signed = np.column_stack([both, np.ones(len(both))]).astype(np.float32)
    signed[len(inside) :] *= -1
    trains = np.tile(np.arange(len(inside)) < round(_TRAINING_SHARE * len(inside)), 2)
    training, held_out = signed[trains], signed if trains.all() else signed[~trains]

    weights = initial_weights * rng.standard_normal(signed.shape[1:], dtype=np.float32)
    steps = _OPTIMISERS[optimiser](training, weights, epochs)
    errors = []
    for count in np.diff(curve_epochs(epochs), prepend=0):
        for _ in range(count):
            weights = next(steps, weights)  # an optimiser that has converged stays where it is
        errors.append(float(-np.mean(log_expit(held_out @ weights))))
    return weights[:-1].astype(np.float64), errors


def _scaled(spectra: Floats, scaling: Scaling) -> Floats:
    """Unit-norm bands have tiny values, which unscaled learn far more slowly than the bias."""
    if scaling == "none":
        return spectra
    centred = spectra - spectra.mean(axis=0)
    spread = centred.std(axis=0 if scaling == "standard" else None)
    return centred / np.where(spread > 0, spread, 1)


def _downhill(training: Array, weights: Array) -> Array:
    """Minus the gradient of the summed cross-entropy."""
    return expit(-(training @ weights)) @ training


def _descent(training: Array, weights: Array, epochs: int) -> Iterator[Array]:
    # The reciprocal of the loss's greatest curvature: a step that is sure to lower it.
    rate = np.float32(4 / np.linalg.eigvalsh(training.T @ training)[-1])
    for _ in range(epochs):
        weights = weights + rate * _downhill(training, weights)
        yield weights


def _adam(training: Array, weights: Array, epochs: int) -> Iterator[Array]:
    """With Kingma and Ba's constants."""
    mean, square = np.zeros_like(weights), np.zeros_like(weights)
    for step in range(1, epochs + 1):
        slope = _downhill(training, weights) / len(training)
        mean, square = 0.9 * mean + 0.1 * slope, 0.999 * square + 0.001 * slope**2
        weights = weights + 1e-3 * mean / (1 - 0.9**step) / (np.sqrt(square / (1 - 0.999**step)) + 1e-8)
        yield weights


def _conjugate(training: Array, weights: Array, epochs: int) -> Iterator[Array]:
    """Conjugate gradients, the kind of optimiser that MATLAB's pattern networks use by default."""
    exact, path = training.astype(np.float64), list[Array]()

    def loss_and_gradient(at: Floats) -> tuple[float, Floats]:
        return -log_expit(exact @ at).mean(), -_downhill(exact, at) / len(exact)

    minimize(
        loss_and_gradient, weights, jac=True, method="CG", callback=path.append, options={"maxiter": epochs}
    )
    return iter(path)


_OPTIMISERS = {"descent": _descent, "adam": _adam, "conjugate": _conjugate}
