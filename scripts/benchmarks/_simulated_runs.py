"""Generated data sets on which it is known which methods are equal, split as a run splits them.

Each has three methods. The first two read different bands that are equally informative, so they are equal on
the population, though not on any one data set. The third reads better bands.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numba import njit
from scipy.ndimage import gaussian_filter

from hsbench.arrays import Array, Floats, Ints
from hsbench.splits.blocks import block_split
from hsbench.splits.groups import group_split
from hsbench.splits.split import Amount, Split, random_split

N_PIXELS = 400
N_BANDS = 3
N_REPEATS = 10
NEIGHBOURS = 7  # the default of the knn classifier
# Drawing splits costs more than classifying, so the data sets of a scenario choose theirs from one pool.
_POOL = 100
_SIDE, _BLOCK, _GROUP = 30, 5, 10

Generator = np.random.Generator


@dataclass(frozen=True, eq=False)
class Scenario:
    """``draw`` gives a data set: each pixel's truth, and for each method the (pixels, bands) that it may read."""

    draw: Callable[[Generator], tuple[Array, list[Floats]]]
    split: Callable[[Amount, Generator], Split]
    predict: Callable[[Floats, Array, Floats], Array]
    units: Ints | None = None


@dataclass(frozen=True, eq=False)
class SimulatedRun:
    """``predicted[method][repeat]`` belongs to the test pixels of ``splits[repeat]``."""

    truth: Array
    splits: list[Split]
    predicted: list[list[Array]]


def simulate(scenario: Scenario, share: float, trials: int) -> Iterator[SimulatedRun]:
    rng = np.random.default_rng(0)
    pool = [scenario.split(Amount(share), rng) for _ in range(_POOL)]
    for _ in range(trials):
        truth, offered = scenario.draw(rng)
        splits = [pool[index] for index in rng.choice(_POOL, N_REPEATS, replace=False)]
        predicted: list[list[Array]] = [[] for _ in offered]
        for own, bands in zip(predicted, offered, strict=True):
            for split in splits:
                X = bands if bands.shape[1] == N_BANDS else bands[:, rng.permutation(bands.shape[1])[:N_BANDS]]
                own.append(scenario.predict(X[split.train], truth[split.train], X[split.test]))
        yield SimulatedRun(truth, splits, predicted)


@njit(cache=True, fastmath=True)
def nearest_neighbours(train: Floats, labels: Ints, test: Floats) -> Ints:  # pragma: no cover
    predicted = np.empty(len(test), np.intp)
    nearest, classes = np.empty(NEIGHBOURS), np.zeros(NEIGHBOURS, np.intp)
    votes = np.empty(labels.max() + 1, np.intp)
    for pixel in range(len(test)):
        nearest[:] = 1e30
        for other in range(len(train)):
            distance = 0.0
            for band in range(N_BANDS):
                distance += (test[pixel, band] - train[other, band]) ** 2
            if distance < nearest[-1]:
                place = NEIGHBOURS - 1
                while place and nearest[place - 1] > distance:
                    nearest[place], classes[place] = nearest[place - 1], classes[place - 1]
                    place -= 1
                nearest[place], classes[place] = distance, labels[other]
        votes[:] = 0
        for label in classes:
            votes[label] += 1
        predicted[pixel] = votes.argmax()
    return predicted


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


def _classes(
    labels: Ints, means: list[Floats], noise: Callable[[Generator, tuple[int, ...]], Floats] = _white
) -> Callable[[Generator], tuple[Array, list[Floats]]]:
    """``means`` has each method's (classes, bands)."""
    centres = [own[labels - 1] for own in means]
    return lambda rng: (labels, [centre + noise(rng, centre.shape) for centre in centres])


def _quantity(n: int) -> Callable[[Generator], tuple[Array, list[Floats]]]:
    """A skewed quantity, as contents are. The better bands have a quarter less error."""

    def draw(rng: Generator) -> tuple[Array, list[Floats]]:
        values = rng.gamma(4, 0.5, n)
        return values, [gain * values[:, None] + rng.normal(size=(n, N_BANDS)) for gain in (1, 1, 1.45)]

    return draw


def _at_random(labels: Ints) -> Callable[[Amount, Generator], Split]:
    return lambda amount, rng: random_split(labels, amount, rng)


_TWO = 1 + np.arange(N_PIXELS) // _GROUP % 2
_FOUR = np.repeat([1, 2, 3, 4], [160, 120, 80, 40])
_FIELDS = 1 + (np.indices((_SIDE, _SIDE)) // 6).sum(axis=0) % 2
_GROUPS = np.arange(N_PIXELS) // _GROUP
_BLOCKS = np.tensordot([_SIDE, 1], np.indices((_SIDE, _SIDE)) // _BLOCK, 1).ravel()

_APART = np.outer([0, 1], np.ones(N_BANDS))
_CORNERS = np.array([[1.0, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])
_UNEVEN = np.outer([0, 1], np.linspace(0.6, 1.4, 12))
_TWO_MEANS = [_APART, _APART, 1.6 * _APART]

SCENARIOS = {
    "two classes": Scenario(_classes(_TWO, _TWO_MEANS), _at_random(_TWO), nearest_neighbours),
    "four classes": Scenario(
        _classes(_FOUR, [0.95 * _CORNERS, 0.95 * _CORNERS, 1.45 * _CORNERS]),
        _at_random(_FOUR),
        nearest_neighbours,
    ),
    "random bands": Scenario(
        _classes(_TWO, [_UNEVEN, _UNEVEN, 1.65 * _APART]), _at_random(_TWO), nearest_neighbours
    ),
    "groups": Scenario(
        _classes(_TWO, _TWO_MEANS, _half_shared_in_groups),
        lambda amount, rng: group_split(_TWO, _GROUPS, amount, rng),
        nearest_neighbours,
        _GROUPS,
    ),
    "correlated scene": Scenario(
        _classes(_FIELDS.ravel(), _TWO_MEANS, _half_smooth),
        lambda amount, rng: block_split(_FIELDS, amount, _BLOCK, 1, rng),
        nearest_neighbours,
        _BLOCKS,
    ),
    "quantity": Scenario(_quantity(N_PIXELS), _at_random(np.ones(N_PIXELS, np.intp)), least_squares),
}
