"""BS-Net-FC: an autoencoder that learns how much attention each band needs."""

from itertools import pairwise
from typing import Annotated, Any

import numpy as np
from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat

from hsbench.arrays import Array
from hsbench.selectors.base import About, best_first
from hsbench.selectors.methods.neural.training import NeuralSelector, Weights, glorot, trained
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.moments import summary

_BATCH = 64
_ATTENTION_WIDTHS = (64, 128)
_DECODER_WIDTHS = (64, 128, 256)
_VARIANCE_FLOOR = 1e-3  # TensorFlow's, in batch normalisation


class BSNet(NeuralSelector):
    """Ranks bands by the sparse attention that a network pays them to rebuild every spectrum. Uses no labels."""

    about = About(
        citation="Cai, Liu and Cai, BS-Nets: An End-to-End Framework for Band Selection of Hyperspectral Image, "
        "IEEE TGRS 58(3), 1969-1984, 2020.",
        verified="a description",
        departures=(
            "It takes 2,000 steps at a rate of 3e-4. The authors' 100 epochs of Indian Pines are steps=32800 "
            "at rate=2e-5. Each batch of 64 is drawn afresh.",
            "The penalty is summed over bands and averaged over the batch; their TensorFlow may sum over both.",
            "The last step's network ranks the bands, normalised by the whole sample in place of running means.",
        ),
    )
    nested = True

    steps: NonNegativeInt = option(default=2000, help="batches to train on; 0 leaves the network untrained")
    rate: PositiveFloat = option(default=3e-4, help="Adam's learning rate")
    penalty: NonNegativeFloat = option(default=0.01, help="weight of the attention's L1 norm in the loss")
    sample: Annotated[int, Field(ge=2)] = option(default=50_000, help="most pixels used")

    def select(self, data: SelectionData) -> Selection:
        low, high, _ = summary(data.pixels)
        X = ((data.pixels.sample(self.sample, data.rng) - low) / (high - low)).astype(np.float32)
        batches = ((X[data.rng.integers(len(X), size=_BATCH)],) for _ in range(self.steps))
        weights = trained(loss, initial_weights(X.shape[1], data.rng), batches, self.rate, self.penalty)
        mean = _attention(weights, _normalised(weights, "input", X)).mean(axis=0, dtype=np.float64)
        return Selection(best_first(mean, data.n_bands), curves={"attention": mean})


def initial_weights(n_bands: int, rng: np.random.Generator) -> Weights:
    weights, normalised = {}, {"input": n_bands, "attention0": _ATTENTION_WIDTHS[0]}
    for part, widths in (("attention", _ATTENTION_WIDTHS), ("decoder", _DECODER_WIDTHS)):
        for depth, (inputs, outputs) in enumerate(pairwise([n_bands, *widths, n_bands])):
            layer = f"{part}{depth}"
            weights[layer] = glorot(inputs, outputs, rng)
            if part == "decoder":
                normalised[layer] = outputs  # whose shift does the work of a bias
            else:
                weights[f"{layer} bias"] = np.zeros(outputs)
    for layer, width in normalised.items():
        weights[f"{layer} gain"], weights[f"{layer} shift"] = np.ones(width), np.zeros(width)
    return weights


def loss(weights: Weights, X: Array, penalty: float) -> Any:
    inputs = _normalised(weights, "input", X)
    attention = _attention(weights, inputs)
    values = attention * inputs
    for depth in range(len(_DECODER_WIDTHS) + 1):
        values = _normalised(weights, f"decoder{depth}", values @ weights[f"decoder{depth}"])
        values = _relu(values) if depth < len(_DECODER_WIDTHS) else _sigmoid(values)
    return ((X - values) ** 2).mean() + penalty * attention.sum(axis=1).mean()


def _attention(weights: Weights, inputs: Array) -> Array:
    def dense(layer: str, values: Array) -> Array:
        return values @ weights[layer] + weights[f"{layer} bias"]

    hidden = _relu(_normalised(weights, "attention0", _relu(dense("attention0", inputs))))
    return _sigmoid(dense("attention2", _relu(dense("attention1", hidden))))


def _normalised(weights: Weights, layer: str, values: Array) -> Array:
    centred = values - values.mean(axis=0)
    scale = weights[f"{layer} gain"] / ((centred**2).mean(axis=0) + _VARIANCE_FLOOR) ** 0.5
    return centred * scale + weights[f"{layer} shift"]


def _relu(values: Array) -> Array:
    return values * (values > 0)


def _sigmoid(values: Array) -> Array:
    xp = values.__array_namespace__()
    return 1 / (1 + xp.exp(-xp.maximum(values, -40)))  # clipped, so that the gradient cannot overflow
