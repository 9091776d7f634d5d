"""A single sigmoid unit, trained by gradient descent on the cross-entropy."""

import numpy as np
from scipy.special import expit, log_expit

from hsbench.arrays import Floats, Ints

_TRAINING_SHARE = 0.7
_CURVE_POINTS = 50


def curve_epochs(epochs: int) -> Ints:
    """The epochs after which the error is recorded: about 50, closest together where it falls fastest."""
    return np.unique(np.rint(epochs * np.linspace(0, 1, _CURVE_POINTS) ** 2)).astype(np.intp)


def train_unit(
    inside: Floats,
    outside: Floats,
    epochs: int,
    standardise: bool,
    rng: np.random.Generator,
    start: float = 1e-3,
) -> tuple[Floats, list[float]]:
    """The weights that tell two equally large, shuffled sets of spectra apart, and the held-out error curve.

    ``start`` is the spread of the initial weights. The error is the mean cross-entropy after each of
    ``curve_epochs(epochs)``.
    """
    both = np.vstack([inside, outside])
    both -= both.mean(axis=0)
    # Unit-norm bands have tiny values, which would learn far more slowly than the bias.
    spread = both.std(axis=0 if standardise else None)
    both /= np.where(spread > 0, spread, 1)
    # With the outsiders' signs flipped, every spectrum wants a positive output.
    signed = np.column_stack([both, np.ones(len(both))]).astype(np.float32)
    signed[len(inside) :] *= -1
    trains = np.tile(np.arange(len(inside)) < round(_TRAINING_SHARE * len(inside)), 2)
    training, held_out = signed[trains], signed if trains.all() else signed[~trains]

    # The reciprocal of the loss's greatest curvature: a step that is sure to lower it.
    rate = np.float32(4 / np.linalg.eigvalsh(training.T @ training)[-1])
    weights = start * rng.standard_normal(signed.shape[1:], dtype=np.float32)
    errors = []
    for steps in np.diff(curve_epochs(epochs), prepend=0):
        for _ in range(steps):
            weights += rate * (expit(-(training @ weights)) @ training)
        errors.append(float(-np.mean(log_expit(held_out @ weights))))
    return weights[:-1].astype(np.float64), errors
