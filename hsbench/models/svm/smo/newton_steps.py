"""An active-set method on a working set: costly steps that each solve exactly for all the free weights.

Pair steps crawl when C is large and the kernel smooth. Few pixels are free then, so this is cheap.
"""

from typing import NamedTuple

import numpy as np
from numpy import float32, int32

from hsbench.models.svm.smo.basis import MAX_RANK, Basis, enter, leave, multiply, new_basis
from hsbench.models.svm.smo.jit import aligned_zeros, bits_of, float_of, inlined, internal, larger, zero
from hsbench.models.svm.smo.kernel import RowCache, four
from hsbench.models.svm.smo.working_set import CAPACITY, WorkingSet, gather, padded

# Relative to a typical kernel value, and above its float32 rounding. It only damps each round's move, and so
# does not shift the solution.
RIDGE = 1e-6
RIDGE_GROWTH = 8  # each time that rounding spoils the inverse


class Newton(NamedTuple):
    basis: Basis
    gradient: np.ndarray  # per member, in float64
    start: np.ndarray  # per member: its weight before this round
    counted: np.ndarray  # per member: the weight that ``gradient`` reflects
    moved: np.ndarray  # scratch: members, and how far each moved
    changes: np.ndarray


def new_newton(n: int) -> Newton:
    return Newton(
        new_basis(n), *(aligned_zeros(CAPACITY, kind) for kind in (float, float, float, np.int64, float))
    )


@inlined
def _resume(cache: RowCache, work: WorkingSet, size: int, basis: Basis, rank: int, ridge: float) -> tuple:
    """Make the basis hold the free members, reusing what the last round left. Returns its rank and ridge."""
    members, up, down, width = work.members, work.up, work.down, padded(size)
    for position in range(rank - 1, 0, -1):
        member, beyond = zero(), size
        while member < beyond:  # members are sorted
            middle = (member + beyond) // 2
            member, beyond = (
                (middle + 1, beyond) if members[middle] < basis.pixel[position] else (member, middle)
            )
        if member < size and members[member] == basis.pixel[position] and up[member] == down[member]:
            basis.member[position] = member
            up[member] = down[member] = -np.inf
            gather(cache, work, size, member)
        elif rank > 2:
            leave(basis, rank, position)
            rank -= 1
        else:
            rank = 0
    for member in range(size):
        if (up[member] == 0 and down[member] == 0) or (rank == 0 and member == size - 1):
            gather(cache, work, size, member)
            row = work.block[member * width :]
            if rank:
                enter(basis, rank, member, row, ridge)
                rank += 1
            else:
                typical = 0.0
                for t in range(size):
                    typical -= row[t] / size
                ridge = max(ridge, RIDGE * typical, 1e-30)
                basis.inverse[0, 0], basis.inverse[0, 1], basis.inverse[1, 0], basis.inverse[1, 1] = (
                    -ridge,
                    1,
                    1,
                    0,
                )
                basis.member[1], rank = member, 2
            up[member] = down[member] = -np.inf  # members of the basis are not candidates to enter it
    return rank, ridge


@internal
def _descend(work: WorkingSet, basis: Basis, rank: int) -> int:
    """Follow the Newton direction to its end, dropping each member that meets a bound. Returns the rank."""
    weight, lower, upper, direction = work.weight, work.lower, work.upper, basis.direction
    while rank > 2:
        drift = 0.0  # rounding must not break the zero sum
        for position in range(1, rank):
            drift += direction[position]
        drift /= rank - 1
        reach, blocked = 1.0, 0
        for position in range(1, rank):
            direction[position] -= drift
            t, move = basis.member[position], direction[position]
            above, below = upper[t] - weight[t], weight[t] - lower[t]
            if (above < reach * move) | (below < -reach * move):
                reach, blocked = (above if move > 0 else below) / abs(move), position
        for position in range(1, rank):
            t = basis.member[position]
            weight[t] = min(max(weight[t] + reach * direction[position], lower[t]), upper[t])
        if not blocked:
            break
        t = basis.member[blocked]
        if direction[blocked] > 0:
            weight[t], work.down[t] = upper[t], 0
        else:
            weight[t], work.up[t] = lower[t], 0
        for position in range(rank):
            direction[position] *= 1 - reach
        leave(basis, rank, blocked)
        rank -= 1
    return rank


@internal
def _refresh(work: WorkingSet, size: int, newton: Newton, ridge: float) -> None:
    """Bring the members' gradients up to date with their weights."""
    _, gradient, _, counted, moved, changes = newton
    block, width, count = work.block, padded(size), 0
    for t in range(size):
        change = work.weight[t] - counted[t]
        counted[t] = work.weight[t]
        gradient[t] -= ridge * change
        moved[count], changes[count] = t * width, change
        count += change != 0
    for k in range(0, count, 4):
        r0, r1 = block[moved[k] :], block[moved[min(k + 1, count - 1)] :]
        r2, r3 = block[moved[min(k + 2, count - 1)] :], block[moved[min(k + 3, count - 1)] :]
        f0, f1, f2, f3 = four(changes[:count], k)
        for t in range(width):
            gradient[t] = gradient[t] - f0 * r0[t] - f1 * r1[t] - f2 * r2[t] - f3 * r3[t]


@internal
def _undo_unless_better(work: WorkingSet, size: int, newton: Newton) -> bool:
    """Restore the weights unless they raise the objective and keep their sum. Returns whether they stay."""
    gain = drift = scale = 0.0
    for t in range(size):
        change = work.weight[t] - newton.start[t]
        gain += change * (work.gradient[t] + newton.gradient[t])
        drift += change
        scale += abs(work.weight[t]) + abs(change)
    if gain > 0 and abs(drift) <= 1e-12 * scale:
        return True
    for t in range(size):
        work.weight[t] = newton.start[t]
    return False


@internal
def newton_steps(
    cache: RowCache,
    work: WorkingSet,
    size: int,
    tol: float,
    budget: int,
    newton: Newton,
    rank: int,
    ridge: float,
) -> tuple[int, int, float]:
    """Step until the members' gap is below ``tol`` or the budget is spent.

    ``rank`` and ``ridge`` describe the basis that the last call left, or are 0. Returns the steps and those two.
    """
    basis, gradient, up, down = newton.basis, newton.gradient, work.up, work.down
    rank, ridge = _resume(cache, work, size, basis, rank, ridge)
    for t in range(padded(size)):
        gradient[t] = work.gradient[t]
        newton.start[t] = newton.counted[t] = work.weight[t]
    for position in range(rank):
        basis.column[position] = gradient[basis.member[position]] if position else 0
    multiply(basis.inverse, basis.column[:rank], basis.direction)
    steps = 0
    while True:
        steps += 1
        rank = _descend(work, basis, rank)
        _refresh(work, size, newton, ridge)
        level, worst = gradient[basis.member[1]], int32(0)
        sound = True
        for position in range(2, rank):
            sound &= abs(gradient[basis.member[position]] - level) < tol / 2
        for t in range(padded(size)):
            above = float32(gradient[t] - level)
            worst = larger(worst, larger(bits_of(above + up[t]), bits_of(down[t] - above)) & -CAPACITY | t)
        if not sound or not float_of(worst & -CAPACITY) >= tol / 2 or steps >= budget or rank >= MAX_RANK:
            break
        member = worst & (CAPACITY - 1)
        if not work.gathered[member]:
            gather(cache, work, size, member)
        curvature = enter(basis, rank, member, work.block[member * padded(size) :], ridge)
        rank += 1
        up[member] = down[member] = -np.inf
        length = (level - gradient[member]) / curvature
        for position in range(rank):
            basis.direction[position] = length * basis.column[position]
    if not (_undo_unless_better(work, size, newton) and sound):
        return steps, 0, ridge * RIDGE_GROWTH
    for position in range(1, rank):
        basis.pixel[position] = work.members[basis.member[position]]
    return steps, rank, ridge
