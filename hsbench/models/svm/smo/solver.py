"""Solving one binary problem for every fold and C, each solution seeded by a neighbouring one."""

from typing import NamedTuple

import numpy as np

from hsbench.models.svm.smo.basis import MAX_RANK
from hsbench.models.svm.smo.jit import inlined, internal, zero
from hsbench.models.svm.smo.kernel import RowCache, subtract_rows, typical_value
from hsbench.models.svm.smo.newton_steps import Newton, new_newton, newton_steps
from hsbench.models.svm.smo.pair_steps import pair_steps
from hsbench.models.svm.smo.working_set import (
    Dual,
    WorkingSet,
    choose,
    commit,
    load,
    new_dual,
    new_working_set,
    survey,
)

ROUND_GOAL = 0.2  # a round ends at this share of the gap, because its working set is stale by then
ROUNDING = (
    1e-7  # of a float32 kernel value: no gap is chased below the noise that this puts into the gradient
)
USABLE_GAP = 0.1  # if that noise is larger, as with a linear kernel on raw counts, the fit has not converged
NEWTON_ROUNDS = 300  # a safety net: after this many, pair steps take over, and they always converge


class Workspace(NamedTuple):
    dual: Dual
    work: WorkingSet
    newton: Newton
    seed_gradient: np.ndarray


def new_workspace(n: int) -> Workspace:
    """All the memory that the solver needs, besides kernel rows, for problems of up to ``n`` pixels."""
    return Workspace(new_dual(n), new_working_set(n), new_newton(n), np.empty(n))


@inlined
def _solve(
    cache: RowCache, space: Workspace, n: int, typical: float, tol: float, max_iter: int, effort: float
) -> tuple:
    """Improve the weights in rounds, each on a fresh working set, until the gap is below ``tol``.

    ``effort`` is how many pair steps that is expected to take. Returns the bias, the steps taken (``max_iter``
    only if it did not converge) and the effort as it now looks.
    """
    dual, work, newton, _ = space
    steps = pairs = newton_rounds = rank = moved = zero()
    ridge = 0.0
    while True:
        free, level, rise_by, fall_by, norm = survey(dual, n)
        gap, enough = rise_by + fall_by, max(tol, ROUNDING * typical * norm)
        if not gap >= enough or steps >= max_iter:
            break
        extra = 32 + free // 4 + max(moved - free, 0) // 2  # more while many pixels go from bound to bound
        size = choose(dual, n, work, free, extra, rise_by, fall_by)
        load(dual, work, size, level)
        goal, left = max(0.8 * enough, ROUND_GOAL * gap), max_iter - steps
        break_even = 600 + 4 * free * free // 5  # pair steps that cost as much as a solution by Newton steps
        if max(effort, pairs) > break_even and free < MAX_RANK and newton_rounds < NEWTON_ROUNDS:
            taken, rank, ridge = newton_steps(
                cache, work, size, goal, min(left, 10 * size), newton, rank, ridge
            )
            newton_rounds += 1
        else:
            taken = pair_steps(cache, work, size, goal, min(left, 100 * size, max(break_even, 2 * size)))
            pairs += taken
        moved = commit(dual, n, cache, work, size)
        steps += max(taken, 1)
    steps = min(steps, max_iter - 1) if gap < max(tol, min(enough, USABLE_GAP)) else max_iter
    bias = level if free else level + (rise_by - fall_by) / 2
    return bias, steps, max(effort, pairs) if steps > pairs else pairs


@internal
def _set_bounds(dual: Dual, signs: np.ndarray, counts: np.ndarray, C: float) -> None:
    """Pixels outside the training set get no room at all, yet their gradients, so their decisions, are kept."""
    for t in range(len(signs)):
        limit = signs[t] * counts[t] * C
        dual.lower[t], dual.upper[t] = min(limit, 0.0), max(limit, 0.0)


@inlined
def _seed_from_fold(dual: Dual, cache: RowCache, seed: np.ndarray) -> None:
    """Start from another fold's weights, cut to this fold's bounds and then to a zero sum."""
    n, excess = len(seed), 0.0
    for t in range(n):
        dual.weight[t] = min(max(seed[t], dual.lower[t]), dual.upper[t])
        excess += dual.weight[t] - seed[t]
    moved = 0
    for t in range(n):
        weight = dual.weight[t]
        if weight * excess > 0:
            cut = weight if abs(weight) <= abs(excess) * (1 + 1e-12) else excess
            excess = 0.0 if abs(excess - cut) <= 1e-12 * abs(cut) else excess - cut
            dual.weight[t] -= cut
        dual.pixels[moved], dual.changes[moved] = t, dual.weight[t] - seed[t]
        moved += dual.weight[t] != seed[t]
    subtract_rows(dual.gradient[:n], cache, dual.pixels[:moved], dual.changes[:moved])


@internal
def _seed_from_C(dual: Dual, signs: np.ndarray, counts: np.ndarray, old: float, new: float) -> None:
    """Start from a smaller C's weights: scaled up if its bounds were holding them back, or else as they are."""
    weight, gradient = dual.weight, dual.gradient
    linear = quadratic = 0.0
    for t in range(len(signs)):
        linear += weight[t] * signs[t]
        quadratic += weight[t] * (signs[t] - gradient[t])
    if linear > 1.5 * quadratic:  # the two are equal when no bound is active
        for t in range(len(signs)):
            limit = signs[t] * counts[t]
            weight[t] = limit * new if weight[t] == limit * old else weight[t] / old * new
            gradient[t] = signs[t] - new / old * (signs[t] - gradient[t])


@inlined
def solve_grid(
    cache: RowCache,
    space: Workspace,
    signs: np.ndarray,
    counts: np.ndarray,
    Cs: np.ndarray,
    tols: np.ndarray,
    max_iter: int,
    results: tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray],
) -> None:
    """Train on each row of ``counts``, which says how often each pixel is in that fold, for increasing ``Cs``.

    Fills ``results``: weights and decisions, of shape (folds, Cs, pixels), then biases and steps, (folds, Cs).
    """
    weights, decisions, biases, steps = results
    dual, n, seed = space.dual, len(signs), -1
    first_effort, typical = 0.0, typical_value(cache)
    for fold in range(len(counts)):
        positive = negative = False
        for t in range(n):
            positive |= counts[fold, t] * signs[t] > 0
            negative |= counts[fold, t] * signs[t] < 0
            dual.weight[t], dual.gradient[t] = 0, signs[t] if seed < 0 else space.seed_gradient[t]
        effort = first_effort
        for c in range(len(Cs)):
            bias, taken = (np.inf if positive else -np.inf), 0  # a side without pixels always loses
            if positive and negative:
                _set_bounds(dual, signs, counts[fold], Cs[c])
                if c:
                    _seed_from_C(dual, signs, counts[fold], Cs[c - 1], Cs[c])
                    effort *= np.sqrt(Cs[c] / Cs[c - 1])
                elif seed >= 0:
                    _seed_from_fold(dual, cache, weights[seed, 0])
                bias, taken, effort = _solve(cache, space, n, typical, tols[c], max_iter, effort)
                if c == 0:
                    seed, first_effort = fold, effort
                    for t in range(n):
                        space.seed_gradient[t] = dual.gradient[t]
            biases[fold, c], steps[fold, c] = bias, taken
            for t in range(n):
                weights[fold, c, t], decisions[fold, c, t] = (
                    dual.weight[t],
                    signs[t] - dual.gradient[t] + bias,
                )
