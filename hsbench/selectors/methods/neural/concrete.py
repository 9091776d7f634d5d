"""The concrete autoencoder."""

from typing import Any

import numpy as np
from pydantic import NonNegativeInt, PositiveFloat
from scipy.optimize import linear_sum_assignment
from scipy.special import softmax

from hsbench.arrays import Array
from hsbench.selectors.base import About
from hsbench.selectors.methods.neural.training import NeuralSelector, Weights, glorot, trained
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.moments import covariance, summary

_TEMPERATURES = (10.0, 0.1)


class ConcreteAutoencoder(NeuralSelector):
    """Learns random mixtures of the bands that rebuild the spectrum, cooling each into one band. Uses no labels."""

    about = About(
        citation="Balin, Abid and Zou, Concrete Autoencoders, ICML, 2019.",
        verified="a description",
        departures=(
            "The decoder is linear, so each step takes the exact loss over all pixels from their covariance. "
            "Bands are scaled to 0..1.",
            "It takes 4,000 steps at a rate of 0.02, once. The authors' 300 epochs are steps=77000 at "
            "rate=0.001, and they start again with more if the mixtures have not settled.",
            "Where two mixtures settle on one band, a linear assignment gives them distinct ones.",
        ),
    )

    steps: NonNegativeInt = option(default=4000, help="steps of training; 0 leaves the network untrained")
    rate: PositiveFloat = option(default=0.02, help="Adam's learning rate")

    def select(self, data: SelectionData) -> Selection:
        low, high, _ = summary(data.pixels)
        scaled = covariance(data.pixels) / np.outer(high - low, high - low)
        shape = data.n_bands, len(scaled)
        start = {"logits": glorot(*shape, data.rng), "decoder": glorot(*shape, data.rng)}
        temperatures = np.geomspace(*_TEMPERATURES, self.steps + 1)[1:].tolist()
        batches = ((_gumbel(shape, data.rng), temperature) for temperature in temperatures)
        weights = trained(loss, start, batches, self.rate, (scaled / np.trace(scaled)).astype(np.float32))
        chances = softmax(weights["logits"].astype(np.float64), axis=1)
        mixtures, bands = linear_sum_assignment(chances, maximize=True)
        return Selection(np.sort(bands), details={"mean_probability": float(chances[mixtures, bands].mean())})


def loss(weights: Weights, noise: Array, temperature: float, covariance: Array) -> Any:
    """The mean squared length of ``x - x @ mixtures.T @ decoder``, for centred pixels with this covariance."""
    xp = noise.__array_namespace__()
    logits = (weights["logits"] + noise) / temperature
    mixtures = xp.exp(logits - logits.max(axis=1, keepdims=True))
    mixtures = mixtures / mixtures.sum(axis=1, keepdims=True)
    decoder, with_bands = weights["decoder"], mixtures @ covariance
    rebuilt = ((decoder @ decoder.T) * (with_bands @ mixtures.T)).sum()
    return covariance.trace() - 2 * (decoder * with_bands).sum() + rebuilt


def _gumbel(shape: tuple[int, int], rng: np.random.Generator) -> Array:
    """Several times faster than ``rng.gumbel``, which would take longer than the step itself."""
    return -np.log(-np.log(np.maximum(rng.random(shape, dtype=np.float32), np.float32(1e-12))))
