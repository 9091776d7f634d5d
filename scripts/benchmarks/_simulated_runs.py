"""Generated data sets on which it is known which methods are equal, split as a run splits them.

Each has three methods. The first two read different bands that are equally informative, so they are equal on
the population, though not on any one data set. The third reads better bands.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import cycle, islice
from typing import Any

import numpy as np
from numba import njit
from scipy.ndimage import gaussian_filter
from scipy.stats import gamma

from hsbench.arrays import Array, Floats, Ints
from hsbench.splits.blocks import block_split
from hsbench.splits.groups import group_split
from hsbench.splits.split import Amount, Split, random_split
from hsbench.tasks import QUANTITY

N_PIXELS = 400
N_BANDS = 3
N_REPEATS = 10
NEIGHBOURS = 7  # the default of the knn classifier
# Drawing splits costs more than classifying, so the data sets of a scenario take turns with a few sets of them.
_DRAWS = 10
_SIDE, _BLOCK, _GROUP = 30, 5, 10

Generator = np.random.Generator


@dataclass(frozen=True, eq=False)
class Scenario:
    """``signals`` has, for each method, the (pixels, bands) that it may read, before ``noise`` is added.

    A method that is offered more than three bands chooses by the training labels, or if ``seeded``, at random.
    """

    truth: Array
    signals: list[Floats]
    predict: Callable[[Floats, Array, Floats], Array]
    noise: Callable[[Generator, tuple[int, ...]], Floats]
    split: Callable[[Amount, Generator], Split]
    units: Ints | None = None
    seeded: bool = False
    metrics: tuple[str, ...] = ("oa",)


@dataclass(frozen=True, eq=False)
class SimulatedRun:
    """``predicted[method][repeat]`` belongs to the test pixels of ``splits[repeat]``."""

    splits: tuple[Split, ...]
    predicted: list[list[Array]]


def simulate(scenario: Scenario, share: float, trials: int) -> Iterator[SimulatedRun]:
    rng = np.random.default_rng(0)
    draws = [tuple(scenario.split(Amount(share), rng) for _ in range(N_REPEATS)) for _ in range(_DRAWS)]

    def predict(bands: Floats, split: Split) -> Array:
        X = _chosen(bands, split, rng if scenario.seeded else None)
        return scenario.predict(X[split.train], scenario.truth[split.train], X[split.test])

    for splits in islice(cycle(draws), trials):
        offered = [signal + scenario.noise(rng, signal.shape) for signal in scenario.signals]
        yield SimulatedRun(splits, [[predict(bands, split) for split in splits] for bands in offered])


def _chosen(bands: Floats, split: Split, rng: Generator | None) -> Floats:
    if bands.shape[1] == N_BANDS:
        return bands
    merits = (
        rng.random(bands.shape[1]) if rng else (split.y_train - split.y_train.mean()) @ bands[split.train]
    )
    return np.ascontiguousarray(bands[:, np.argsort(merits)[-N_BANDS:]])


@njit
def nearest_neighbours(train: Floats, labels: Ints, test: Floats) -> Ints:
    """Each test pixel's nearest are kept sorted by a pass of minima and maxima, which the compiler vectorises.

    A neighbour's class rides in the last three bits of its distance.
    """
    bands = np.ascontiguousarray(test.T).astype(np.float32)
    nearest = np.full((NEIGHBOURS, len(test)), np.iinfo(np.int32).max, np.int32)
    distances = np.empty(len(test), np.float32)
    keys = distances.view(np.int32)  # positive floats sort as their bits do
    for other in range(len(train)):
        distances[:] = 0
        for band in range(N_BANDS):
            value = np.float32(train[other, band])
            for pixel in range(len(test)):
                distances[pixel] += (bands[band, pixel] - value) * (bands[band, pixel] - value)
        label = labels[other]
        for pixel in range(len(test)):
            keys[pixel] = keys[pixel] & ~7 | label
        for place in range(NEIGHBOURS):
            for pixel in range(len(test)):
                kept, key = nearest[place, pixel], keys[pixel]
                nearest[place, pixel], keys[pixel] = min(kept, key), max(kept, key)
    votes = np.zeros((len(test), 8), np.intp)
    for place in range(NEIGHBOURS):
        for pixel in range(len(test)):
            votes[pixel, nearest[place, pixel] & 7] += 1
    return np.array([row.argmax() for row in votes])


def least_squares(train: Floats, values: Floats, test: Floats) -> Floats:
    """What PLS gives with every component."""
    centre = train.mean(axis=0)
    centred = train - centre
    return (test - centre) @ np.linalg.solve(centred.T @ centred, centred.T @ values) + values.mean()


def _white(rng: Generator, shape: tuple[int, ...]) -> Floats:
    return rng.normal(size=shape)


def _half_shared_in_groups(rng: Generator, shape: tuple[int, ...]) -> Floats:
    shared = rng.normal(size=(shape[0] // _GROUP, shape[1])).repeat(_GROUP, axis=0)
    return (shared + rng.normal(size=shape)) / np.sqrt(2)


def _half_smooth(rng: Generator, shape: tuple[int, ...], reach: float = 1.5) -> Floats:
    """The smooth half is correlated at 0.9 between neighbours, and at 0.06 over the side of a block."""
    smooth = gaussian_filter(rng.normal(size=(_SIDE, _SIDE, shape[1])), (reach, reach, 0), mode="wrap")
    return (2 * reach * np.sqrt(np.pi) * smooth.reshape(shape) + rng.normal(size=shape)) / np.sqrt(2)


def _classes(labels: Ints, means: list[Floats], **changes: Any) -> Scenario:
    """``means`` has each method's (classes, bands)."""
    signals = [own[labels - 1] for own in means]
    return replace(
        Scenario(labels, signals, nearest_neighbours, _white, partial(random_split, labels)), **changes
    )


def _quantity() -> Scenario:
    """A skewed quantity, as contents are. The better bands have a quarter less error."""
    values = gamma(4, scale=0.5).ppf((np.arange(N_PIXELS) + 0.5) / N_PIXELS)
    signals = [gain * np.outer(values, np.ones(N_BANDS)) for gain in (1, 1, 1.45)]
    split = partial(random_split, QUANTITY.strata(values))
    return Scenario(values, signals, least_squares, _white, split, metrics=("rmse",))


_TWO = 1 + np.arange(N_PIXELS) // _GROUP % 2
_FOUR = np.repeat([1, 2, 3, 4], [160, 120, 80, 40])
_FIELDS = 1 + (np.indices((_SIDE, _SIDE)) // 6).sum(axis=0) % 2
_GROUPS = np.arange(N_PIXELS) // _GROUP
_BLOCKS = np.tensordot([_SIDE, 1], np.indices((_SIDE, _SIDE)) // _BLOCK, 1).ravel()

# The third method's means are as far apart as makes it about 13 points better.
_APART = np.outer([0, 1], np.ones(N_BANDS))
_CORNERS = np.array([[1.0, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])
_UNEVEN = np.outer([0, 1], np.linspace(0.6, 1.4, 12))
_TWO_MEANS = [_APART, _APART, 1.6 * _APART]

SCENARIOS = {
    "two classes": _classes(_TWO, _TWO_MEANS),
    "four classes": _classes(
        _FOUR, [n * _CORNERS for n in (0.95, 0.95, 1.38)], metrics=("oa", "aa", "kappa")
    ),
    "random bands": _classes(_TWO, [_UNEVEN, _UNEVEN, 1.65 * _APART], seeded=True),
    "chosen bands": _classes(_TWO, [0.8 * _UNEVEN, 0.8 * _UNEVEN, 1.7 * _APART]),
    "groups": _classes(
        _TWO,
        _TWO_MEANS,
        noise=_half_shared_in_groups,
        split=partial(group_split, _TWO, _GROUPS),
        units=_GROUPS,
    ),
    "correlated scene": _classes(
        _FIELDS.ravel(),
        _TWO_MEANS,
        noise=_half_smooth,
        split=lambda amount, rng: block_split(_FIELDS, amount, _BLOCK, 1, rng),
        units=_BLOCKS,
    ),
    "quantity": _quantity(),
}
