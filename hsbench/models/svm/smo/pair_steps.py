"""Sequential minimal optimisation on a working set: cheap steps that each move two weights.

Pairs are chosen by second-order gain (Fan, Chen and Lin, 2005). Each step is two branch-free passes, in which
the best member is the integer maximum of a score whose low bits are replaced by the member's number.
"""

import numpy as np
from numpy import float32, int32

from hsbench.models.svm.smo.jit import bits_of, float_of, internal, larger, zero
from hsbench.models.svm.smo.kernel import RowCache
from hsbench.models.svm.smo.working_set import CAPACITY, WorkingSet, gather, padded

OVERSHOOT = 1.2  # any factor below 2 converges; a little beyond the exact step damps zigzags
FLAT = 1e-12  # the curvature between identical pixels


@internal
def pair_steps(cache: RowCache, work: WorkingSet, size: int, tol: float, budget: int) -> int:
    """Step until the members' gap is below ``tol`` or the budget is spent. Returns the steps taken."""
    _, weight, lower, upper, up, down, gradient, block, gathered = work
    width = padded(size)
    i = zero()
    for t in range(size):
        if gradient[t] + up[t] > gradient[i] + up[i]:
            i = t
    for steps in range(budget):
        if not gathered[i]:
            gather(cache, work, size, i)
        row_i, top = block[i * width :], gradient[i]
        best, widest = int32(0), int32(0)
        for t in range(width):
            drop = top - gradient[t] + down[t]
            widest = larger(widest, bits_of(drop))
            best = larger(best, bits_of(drop * abs(drop) / (float32(FLAT) - row_i[t])) & -CAPACITY | t)
        gap = float_of(widest)
        if gap < tol:
            return steps
        j = best & (CAPACITY - 1)
        if not gathered[j]:
            gather(cache, work, size, j)
        row_j = block[j * width :]

        room_i, room_j = upper[i] - weight[i], weight[j] - lower[j]
        step = min(OVERSHOOT / 2 * (top - gradient[j]) / (FLAT - row_i[j]), room_i, room_j)
        weight[i] = upper[i] if step == room_i else weight[i] + step
        weight[j] = lower[j] if step == room_j else weight[j] - step
        up[i], down[i] = (0 if weight[i] < upper[i] else -np.inf), 0
        up[j], down[j] = 0, (0 if weight[j] > lower[j] else -np.inf)

        bottom, best = top - gap, int32(0)
        for t in range(width):
            updated = gradient[t] - float32(step) * (row_i[t] - row_j[t])
            gradient[t] = updated
            best = larger(best, bits_of(updated - bottom + up[t]) & -CAPACITY | t)
        if best < CAPACITY:  # nothing that can rise is left above the old bottom
            return steps + 1
        i = int(best) & (CAPACITY - 1)
    return budget
