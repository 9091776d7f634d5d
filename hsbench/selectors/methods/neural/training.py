"""Training with JAX. The networks are plain array functions, which NumPy can run as well."""

from collections.abc import Callable, Iterable
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np

from hsbench.arrays import Array
from hsbench.errors import InputError
from hsbench.selectors.base import BandSelector
from hsbench.selectors.statistics.pixels import Pixels

Weights = dict[str, Array]
Loss = Callable[..., Any]

_DECAYS = (0.9, 0.999)
_EPSILON = 1e-8


class NeuralSelector(BandSelector):
    extra = "neural"
    supervised = False

    def check(self, pixels: Pixels) -> None:
        super().check(pixels)
        try:
            import_module("jax")
        except ImportError:
            raise InputError(
                f"{type(self).__name__} needs JAX, which is not installed. Install hsbench with its extra, "
                "as hsbench[neural], or run `pip install jax`."
            ) from None


def trained(
    loss: Loss, weights: Weights, batches: Iterable[tuple[Any, ...]], rate: float, *fixed: Any
) -> Weights:
    """The weights after a step of Adam on ``loss(weights, *batch, *fixed)`` for each batch, in single precision."""
    import jax

    start = {name: values.astype(np.float32) for name, values in weights.items()}
    zeros = {name: np.zeros_like(values) for name, values in start.items()}
    state, fixed = (start, zeros, zeros), jax.device_put(fixed)
    for count, batch in enumerate(batches, 1):
        unbiased_rate = rate * (1 - _DECAYS[1] ** count) ** 0.5 / (1 - _DECAYS[0] ** count)
        state = _adam_step(loss)(state, unbiased_rate, *batch, *fixed)
    weights = {name: np.array(values) for name, values in state[0].items()}
    if not all(np.isfinite(values).all() for values in weights.values()):
        raise InputError(f"training diverged at rate={rate:g}; give a lower rate.")
    return weights


@cache
def _adam_step(loss: Loss) -> Callable[..., Any]:
    import jax

    def step(state: tuple[Weights, Weights, Weights], rate: float, *inputs: Any) -> tuple[Weights, ...]:
        weights, means, squares = state
        gradients = jax.grad(loss)(weights, *inputs)
        means = jax.tree.map(lambda old, new: old + (1 - _DECAYS[0]) * (new - old), means, gradients)
        squares = jax.tree.map(lambda old, new: old + (1 - _DECAYS[1]) * (new**2 - old), squares, gradients)
        moves = jax.tree.map(lambda mean, square: mean / (jax.numpy.sqrt(square) + _EPSILON), means, squares)
        return jax.tree.map(lambda old, move: old - rate * move, weights, moves), means, squares

    return jax.jit(step, donate_argnums=0)


def glorot(inputs: int, outputs: int, rng: np.random.Generator) -> Array:
    return rng.normal(0, np.sqrt(2 / (inputs + outputs)), (inputs, outputs))
