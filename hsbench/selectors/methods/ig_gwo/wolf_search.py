"""The grey wolf optimiser, on sets of bands with a fixed number from each stretch of the spectrum."""

from collections.abc import Callable

import numpy as np

from hsbench.arrays import Floats, Ints

# Scores (wolves, bands) sets, one number each; higher is better.
Fitness = Callable[[Ints], Floats]


def hunt(
    pack: Ints,
    fitness: Fitness,
    low: Ints,
    high: Ints,
    rng: np.random.Generator,
    *,
    iterations: int,
    a: float,
    early_stop: bool,
) -> tuple[Ints, list[float]]:
    """The best wolf found, and the best fitness at the start and after each iteration.

    Each row of ``pack`` is a wolf; its coordinate i stays between the bands ``low[i]`` and ``high[i]``.
    """
    pack = np.sort(pack, axis=1)
    leaders, scores = _leaders(pack, fitness(pack))
    history = [float(scores[0])]
    for reach in np.linspace(a, 0, iterations, endpoint=False):
        alpha = leaders[0]
        r1, r2 = rng.random((2, len(leaders), *pack.shape))
        # The paper moves band numbers, which start at 1; its steps depend on that origin.
        prey = leaders[:, None, :] + 1
        targets = prey - reach * (2 * r1 - 1) * np.abs(2 * r2 * prey - (pack + 1))
        pack = valid_wolves(np.rint(targets.mean(axis=0)).astype(np.intp) - 1, low, high)
        leaders, scores = _leaders(np.vstack([leaders, pack]), np.concatenate([scores, fitness(pack)]))
        history.append(float(scores[0]))
        if early_stop and np.array_equal(alpha, leaders[0]):
            break
    return leaders[0], history


def valid_wolves(pack: Ints, low: Ints, high: Ints) -> Ints:
    """Each wolf clipped to its bounds and sorted, with coinciding bands spread over their neighbours."""
    slots = np.arange(pack.shape[1])
    # Bands rise strictly exactly when band minus slot never falls.
    floor = low - np.searchsorted(low, low, side="left")
    ceiling = high - np.searchsorted(high, high, side="right") + 1
    shifted = np.clip(np.sort(np.clip(pack, low, high), axis=1) - slots, floor, ceiling)
    pushed_up = np.maximum.accumulate(shifted, axis=1)
    pushed_down = np.minimum.accumulate(shifted[:, ::-1], axis=1)[:, ::-1]
    return (pushed_up + pushed_down) // 2 + slots


def _leaders(wolves: Ints, scores: Floats) -> tuple[Ints, Floats]:
    """Alpha, beta and delta: the three fittest different wolves. A tie keeps the earlier one."""
    found: dict[bytes, int] = {}
    for wolf in np.argsort(-scores, kind="stable"):
        found.setdefault(wolves[wolf].tobytes(), wolf)
        if len(found) == 3:
            break
    best = list(found.values())
    return wolves[best], scores[best]
