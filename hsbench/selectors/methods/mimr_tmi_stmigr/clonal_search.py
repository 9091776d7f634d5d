"""Clonal selection: a population search for the band set with the best sum of single and pair terms."""

import numpy as np

from hsbench.arrays import Floats, Ints

_MOST_CLONES = 10
_MUTATED_SHARE = 0.2  # of the worst set's bands, besides the one band that every clone changes
_REDRAWN_SHARE = 0.1


def clonal_search(
    gains: Floats, penalties: Floats, count: int, rng: np.random.Generator, population: int, generations: int
) -> tuple[Ints, Floats]:
    """Maximise the sum of ``gains`` over a set less the sum of ``penalties`` over its unordered pairs.

    Better sets get more clones and fewer mutations. A set gives way to its best clone if that is better, and
    the worst sets are drawn afresh. Returns the best set seen and the best objective after each generation.
    """
    total = len(gains)
    terms = -penalties / 2
    np.fill_diagonal(terms, gains)

    # An individual is an ordering of all bands, whose first ``count`` entries are its set.
    def drawn(size: int) -> Ints:
        return rng.permuted(np.tile(np.arange(total), (size, 1)), axis=1)

    def objective(orders: Ints) -> Floats:
        members = np.zeros(orders.shape)
        np.put_along_axis(members, orders[:, :count], 1.0, axis=1)
        return np.einsum("ij,ij->i", members @ terms, members)

    ranks = np.arange(population)
    n_clones = np.ceil(_MOST_CLONES * (population - ranks) / population).astype(np.intp)
    parent = np.repeat(ranks, n_clones)
    first_clone = np.cumsum(n_clones) - n_clones
    mutations = np.minimum(1 + np.floor(_MUTATED_SHARE * count * parent / (population - 1)), total - count)
    n_redrawn = max(1, int(_REDRAWN_SHARE * population))

    orders = drawn(population)
    values = objective(orders)
    history = np.empty(generations)
    for generation in range(generations):
        ranking = np.argsort(-values, kind="stable")
        orders, values = orders[ranking], values[ranking]
        clones = _mutated(orders[parent], count, mutations, rng)
        clone_values = objective(clones)
        best_clone = np.lexsort((-clone_values, parent))[first_clone]
        better = clone_values[best_clone] > values
        orders[better], values[better] = clones[best_clone[better]], clone_values[best_clone[better]]
        worst = np.argsort(-values, kind="stable")[-n_redrawn:]
        orders[worst] = drawn(n_redrawn)
        values[worst] = objective(orders[worst])
        history[generation] = values.max()
    return np.sort(orders[np.argmax(values), :count]), history


def _mutated(orders: Ints, count: int, mutations: Floats, rng: np.random.Generator) -> Ints:
    """Exchange ``mutations`` distinct members of each set for as many distinct unused bands, in place."""
    for step in range(int(mutations.max())):
        rows = np.flatnonzero(mutations > step)
        member = rng.integers(step, count, len(rows))
        unused = rng.integers(count + step, orders.shape[1], len(rows))
        leaving, entering = orders[rows, member], orders[rows, unused]
        # Parked at the front of their parts, the two cannot be drawn again.
        orders[rows, member], orders[rows, unused] = orders[rows, step], orders[rows, count + step]
        orders[rows, step], orders[rows, count + step] = entering, leaving
    return orders
