"""The dual problem, and the small dense part of it on which one round of steps works.

Each pixel has a signed weight between two bounds, one of them zero, and the weights sum to zero. Its gradient
is its sign less the kernel-weighted sum. A pixel is *free* when strictly between its bounds. At the optimum no
pixel that can rise has a larger gradient than one that can fall; the *gap* is by how much that fails.
"""

from typing import NamedTuple

import numpy as np
from numpy import float32, int32

from hsbench.models.svm.smo.jit import aligned_zeros, bits_of, float_of, internal, larger, summing
from hsbench.models.svm.smo.kernel import RowCache, fetch, subtract_rows

CAPACITY = 1024  # a power of two: a member's number rides in the low bits of its score
LANES = 16  # loops over members are padded to a multiple of this


class Dual(NamedTuple):
    """One binary problem, with one entry per pixel."""

    weight: np.ndarray
    gradient: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    rise: np.ndarray  # float32: how far the gradient is above the level, or -inf if the weight cannot rise
    fall: np.ndarray  # likewise below it
    pixels: np.ndarray  # scratch for subtract_rows
    changes: np.ndarray


class WorkingSet(NamedTuple):
    """Copies of the members' entries, side by side, and the kernel among them."""

    members: np.ndarray
    weight: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    up: np.ndarray  # float32 mask to add: 0 if the weight can rise, or -inf
    down: np.ndarray  # likewise if it can fall
    gradient: np.ndarray  # float32, relative to the level
    block: np.ndarray  # flat; a row is gathered when first needed
    gathered: np.ndarray


def new_dual(n: int) -> Dual:
    kinds = [np.float64] * 4 + [float32, float32, np.int64, np.float64]
    return Dual(*(aligned_zeros(n, kind) for kind in kinds))


def new_working_set(n: int) -> WorkingSet:
    size = min(CAPACITY, n + LANES)
    entries = [aligned_zeros(size, kind) for kind in [np.float64] * 3 + [float32] * 3]
    arrays = [np.zeros(n + 1, np.uint32), *entries, aligned_zeros(size**2, float32), np.zeros(size, bool)]
    return WorkingSet(*arrays)


@internal
def padded(size: int) -> int:
    return (size + LANES - 1) & -LANES


@internal
def _ordered(bits: int32) -> int32:
    """Turns the bits of any float32 into an integer that sorts as the float does, and back."""
    return int32(bits ^ (bits >> 31) & 0x7FFFFFFF)


@summing
def survey(dual: Dual, n: int) -> tuple[int, float, float, float, float]:
    """Fill ``rise`` and ``fall``.

    Returns the free pixels' number and mean gradient (the level), the largest rise and fall, the weights' norm.
    """
    weight, gradient, lower, upper, rise, fall = dual[:6]
    free, total, squares = 0, 0.0, 0.0
    for t in range(n):
        is_free = (lower[t] < weight[t]) & (weight[t] < upper[t])
        free += is_free
        squares += weight[t] * weight[t]
        total += gradient[t] * is_free
    level = total / free if free else gradient[0]
    highest = lowest = _ordered(bits_of(float32(-np.inf)))
    for t in range(n):
        above = float32(gradient[t] - level)
        up = above if weight[t] < upper[t] else float32(-np.inf)
        down = -above if weight[t] > lower[t] else float32(-np.inf)
        rise[t], fall[t] = up, down
        highest, lowest = larger(highest, _ordered(bits_of(up))), larger(lowest, _ordered(bits_of(down)))
    return free, level, float_of(_ordered(highest)), float_of(_ordered(lowest)), np.sqrt(squares)


@internal
def _threshold(scores: np.ndarray, n: int, wanted: int, slack: int, low: float, high: float) -> float32:
    """A value, at least ``low``, that no more than ``wanted`` scores reach, found by bisection."""
    value = float32(low)
    for attempt in range(24):
        count = int32(0)
        for t in range(n):
            count = int32(count + int32(scores[t] >= value))
        if count > wanted:
            low = float(value)
        elif attempt and count < wanted - slack:
            high = float(value)
        else:
            return value
        value = float32((low + high) / 2)
    return float32(low)


@internal
def choose(
    dual: Dual, n: int, work: WorkingSet, free: int, extra: int, rise_by: float, fall_by: float
) -> int:
    """Pick the free pixels and up to ``extra`` violators on each side, after ``survey``. Returns how many.

    When the free pixels would not leave room, they compete with the others.
    """
    rise, fall, members = dual.rise, dual.fall, work.members
    keep_free = free + 2 * extra <= CAPACITY
    if not keep_free:
        free, extra = 0, CAPACITY // 2
    noise = float32((rise_by + fall_by) / 64)  # breaks ties, which would defeat the bisection
    for t in range(n):
        jitter = noise * float32(2.0**-16) * float32(int32(t * 40503 & 0xFFFF))
        up, down = rise[t] + jitter, fall[t] + jitter
        kept = keep_free & (up > -np.inf) & (down > -np.inf)
        rise[t] = float32(np.inf) if kept else up
        fall[t] = float32(-np.inf) if kept else down
    least_rise = _threshold(rise, n, extra + free, extra // 4, -fall_by, rise_by + noise)
    least_fall = _threshold(fall, n, extra, extra // 4, -rise_by, fall_by + noise)
    size = 0
    for t in range(n):
        members[size] = t
        size += (rise[t] >= least_rise) | (fall[t] >= least_fall)
    return min(size, CAPACITY)


@internal
def load(dual: Dual, work: WorkingSet, size: int, level: float) -> None:
    for t in range(size):
        pixel = work.members[t]
        weight, lower, upper = dual.weight[pixel], dual.lower[pixel], dual.upper[pixel]
        work.weight[t], work.lower[t], work.upper[t] = weight, lower, upper
        work.up[t] = 0 if weight < upper else -np.inf
        work.down[t] = 0 if weight > lower else -np.inf
        work.gradient[t] = dual.gradient[pixel] - level
        work.gathered[t] = False
    for t in range(size, padded(size)):
        work.gradient[t], work.up[t], work.down[t] = 0, -np.inf, -np.inf


@internal
def gather(cache: RowCache, work: WorkingSet, size: int, member: int) -> None:
    """Copy one member's kernel values with the others into its row of the block."""
    members, row = work.members, work.block[member * padded(size) :]
    source = cache.rows[fetch(cache, np.int64(members[member]))]
    for t in range(size):
        row[t] = source[members[t]]
    for t in range(size, padded(size)):
        row[t] = 0
    work.gathered[member] = True


@internal
def commit(dual: Dual, n: int, cache: RowCache, work: WorkingSet, size: int) -> int:
    """Take over the members' weights and bring every gradient up to date. Returns how many weights moved."""
    largest = 0.0
    for t in range(size):
        largest = max(largest, abs(work.weight[t]), abs(dual.weight[work.members[t]]))
    moved = 0
    for t in range(size):
        pixel, weight = work.members[t], work.weight[t]
        # A pixel that rounding left a hair from its bound would count as free, and so decide the bias.
        weight = work.lower[t] if weight - work.lower[t] < 1e-12 * largest else weight
        weight = work.upper[t] if work.upper[t] - weight < 1e-12 * largest else weight
        dual.pixels[moved], dual.changes[moved] = pixel, weight - dual.weight[pixel]
        moved += weight != dual.weight[pixel]
        dual.weight[pixel] = weight
    subtract_rows(dual.gradient[:n], cache, dual.pixels[:moved], dual.changes[:moved])
    return moved
