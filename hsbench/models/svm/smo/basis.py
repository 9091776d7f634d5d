"""The inverse of the Newton system on the free pixels, kept up to date as they come and go.

The system is the kernel among those pixels plus a small ridge, bordered by ones for the zero sum of the
weights. Position 0 is the border, so a basis of ``rank`` positions holds ``rank - 1`` pixels.
"""

from typing import NamedTuple

import numpy as np

from hsbench.models.svm.smo.jit import aligned_zeros, internal
from hsbench.models.svm.smo.kernel import four
from hsbench.models.svm.smo.working_set import CAPACITY, LANES, padded

MAX_RANK = 384


class Basis(NamedTuple):
    inverse: np.ndarray
    member: np.ndarray  # per position: its number in the working set
    pixel: np.ndarray  # per position: its number in the problem, which outlives the working set
    direction: np.ndarray  # per position: what is left of the Newton step
    column: np.ndarray  # per position: scratch, the vector of the next rank-one update


def new_basis(n: int) -> Basis:
    side = min(n - n % LANES + LANES, MAX_RANK) + LANES + 8  # an odd number of cache lines, against aliasing
    inverse = aligned_zeros(side**2, np.float64).reshape(side, side)
    return Basis(inverse, *(aligned_zeros(CAPACITY, kind) for kind in (np.int64, np.int64, float, float)))


@internal
def multiply(inverse: np.ndarray, vector: np.ndarray, product: np.ndarray) -> None:
    width, last = padded(len(vector)), len(vector) - 1
    for t in range(width):
        product[t] = 0
    for k in range(0, len(vector), 4):
        r0, r1 = inverse[k], inverse[min(k + 1, last)]  # later rows may hold NaN from a spoilt inverse
        r2, r3 = inverse[min(k + 2, last)], inverse[min(k + 3, last)]
        f0, f1, f2, f3 = four(vector, k)
        for t in range(width):
            product[t] = product[t] + f0 * r0[t] + f1 * r1[t] + f2 * r2[t] + f3 * r3[t]


@internal
def _add_outer_product(inverse: np.ndarray, column: np.ndarray, scale: float, rank: int) -> None:
    width = padded(rank)
    for t in range(rank, width):
        column[t] = 0
    for k in range(0, rank, 2):
        r0, r1, f0, f1 = inverse[k], inverse[k + 1], scale * column[k], scale * column[k + 1]
        for t in range(width):
            value = column[t]
            r0[t] += f0 * value
            r1[t] += f1 * value


@internal
def enter(basis: Basis, rank: int, member: int, row: np.ndarray, ridge: float) -> float:
    """Add a member, given its kernel row, at position ``rank``.

    Returns the curvature along ``column``, the move of the weights that leaves the others' gradients level.
    """
    inverse, border, column = basis.inverse, basis.direction, basis.column
    border[0] = 1
    for position in range(1, rank):
        border[position] = row[basis.member[position]]
    multiply(inverse, border[:rank], column)
    curvature = ridge
    for position in range(rank):
        curvature -= border[position] * column[position]
    curvature = max(curvature, ridge)
    for position in range(rank + 1):
        inverse[position, rank] = inverse[rank, position] = 0
    column[rank], basis.member[rank] = -1, member
    _add_outer_product(inverse, column, 1 / curvature, rank + 1)
    return curvature


@internal
def leave(basis: Basis, rank: int, position: int) -> None:
    """Remove a position, moving the last into its place, and bend ``direction`` to do without it."""
    inverse, member, pixel, direction, column = basis
    last, pivot = rank - 1, inverse[position, position]
    share = direction[position] / pivot
    for t in range(rank):
        column[t] = inverse[position, t]
        direction[t] -= share * column[t]
        inverse[position, t] = inverse[last, t]
    for t in range(rank):
        inverse[t, position] = inverse[t, last]
    column[position], direction[position] = column[last], direction[last]
    member[position], pixel[position] = member[last], pixel[last]
    _add_outer_product(inverse, column, -1 / pivot, last)
