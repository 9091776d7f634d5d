"""Forward selection followed by swaps, within constraints."""

from collections.abc import Iterable, Sequence

import numpy as np

from hsbench.arrays import Floats
from hsbench.selectors.methods.swap_search.constraints import Constraints
from hsbench.selectors.methods.swap_search.separability import Criterion


def swapped_bands(
    criteria: Sequence[Criterion],
    penalty: Floats,
    constraints: Constraints,
    trials: int,
    start: Iterable[float] = (),
) -> list[int]:
    """Fill a set greedily, then exchange its oldest band for the best one until none changes.

    A band costs its ``penalty`` plus the mean log error of the ``criteria``, which must hold no bands yet.
    There are at most ``trials`` exchanges. ``start`` gives positions to begin near, in place of greedy picks.
    The result is in rising order.
    """
    chosen: list[int] = []

    def add(band: int) -> None:
        chosen.append(band)
        for criterion in criteria:
            criterion.regression.add(band)

    def add_cheapest(costs: Floats) -> None:
        candidates = np.flatnonzero(constraints.candidates(chosen))
        add(int(candidates[np.argmin(costs[candidates])]))

    def costs() -> Floats:
        return penalty + np.mean([criterion.log_errors() for criterion in criteria], axis=0)

    for band in constraints.required:
        add(band)
    for position in start:
        add_cheapest(np.abs(np.arange(len(penalty)) - position) + penalty)
    confirmed = 0  # the newest bands, each known to be the best beside the others
    while len(chosen) < constraints.count:
        add_cheapest(costs())
        confirmed = 1

    for _ in range(trials):
        if confirmed >= constraints.count - len(constraints.required):
            break
        oldest = chosen.pop(len(constraints.required))
        for criterion in criteria:
            criterion.regression.remove(oldest)
        add_cheapest(costs())
        confirmed = confirmed + 1 if chosen[-1] == oldest else 1
    return sorted(chosen)


def evenly_spaced(constraints: Constraints, offset: float | None) -> list[float]:
    """Positions to start from, shifted by ``offset`` (0 to 1) of their spacing; none for a greedy start."""
    movable = constraints.count - len(constraints.required)
    total = len(constraints.allowed)
    return [] if offset is None else [(place + offset) * total / movable for place in range(movable)]
