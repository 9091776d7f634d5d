from typing import NamedTuple

import numpy as np
from numpy import float32, int32

from hsbench.classifiers.smo.jit import bits_of, compiled, float_of, internal
from hsbench.classifiers.smo.kernel import fetch, subtract_rows

CAP = 1024
P = np.array([1.0, 0.2, 32, 0.25, 0, 96, 0, 0, 0, 0])
STATS = np.zeros((16, 6))


class Work(NamedTuple):
    members: np.ndarray
    block: np.ndarray
    gathered: np.ndarray
    g: np.ndarray
    up: np.ndarray
    down: np.ndarray
    rise: np.ndarray
    fall: np.ndarray
    moved: np.ndarray
    change: np.ndarray
    beta: np.ndarray
    gradient: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    P: np.ndarray
    stats: np.ndarray


def workspace(n):
    f = lambda k: np.empty(k, float32)
    return Work(
        np.empty(n + CAP, np.uint32),
        f(CAP * CAP),
        np.empty(CAP, np.bool_),
        f(CAP),
        f(CAP),
        f(CAP),
        f(n),
        f(n),
        np.empty(n, np.int64),
        *(np.empty(n) for _ in range(5)),
        P,
        STATS,
    )


@internal
def _max(a, b):
    return int32(a) if int32(a) > int32(b) else int32(b)


@internal
def _row(cache, w, m, width, i):
    row = w.block[i * width : (i + 1) * width]
    if not w.gathered[i]:
        w.gathered[i] = True
        full = cache.rows[fetch(cache, np.int64(w.members[i]))]
        for t in range(m):
            row[t] = full[w.members[t]]
        for t in range(m, width):
            row[t] = 0


@internal
def inner(cache, w, m, bias, tol, budget):
    width = (m + 31) // 32 * 32
    g, up, down, beta, lower, upper = w.g, w.up, w.down, w.beta, w.lower, w.upper
    i = np.int64(0)
    for t in range(width):
        g[t], up[t], down[t] = 0, -np.inf, -np.inf
    for t in range(m):
        p = w.members[t]
        w.gathered[t] = False
        g[t] = w.gradient[p] - bias
        up[t] = 0 if beta[p] < upper[p] else -np.inf
        down[t] = 0 if beta[p] > lower[p] else -np.inf
        if g[t] + up[t] > g[i] + up[i]:
            i = t
    block = w.block
    omega = w.P[0]
    for it in range(budget):
        if not w.gathered[i]:
            _row(cache, w, m, width, i)
        ri = block[i * width :]
        top = g[i]
        best, widest = int32(0), int32(0)
        for t in range(width):
            d = top - g[t] + down[t]
            widest = _max(widest, bits_of(d))
            curve = float32(1e-12) - ri[t]
            best = _max(best, bits_of(d * abs(d) / curve) & -CAP | t)
        gap = float_of(widest)
        if gap < tol:
            return it
        j = best & (CAP - 1)
        if not w.gathered[j]:
            _row(cache, w, m, width, j)
        rj = block[j * width :]
        p, q = w.members[i], w.members[j]
        room_i, room_j = upper[p] - beta[p], beta[q] - lower[q]
        step = min(omega * (top - g[j]) / (2e-12 - 2 * ri[j]), room_i, room_j)
        beta[p] = upper[p] if step == room_i else beta[p] + step
        beta[q] = lower[q] if step == room_j else beta[q] - step
        up[i], down[i] = (0 if beta[p] < upper[p] else -np.inf), 0
        up[j], down[j] = 0, (0 if beta[q] > lower[q] else -np.inf)
        s, floor = float32(step), top - gap
        best = int32(0)
        for t in range(width):
            v = g[t] - s * (ri[t] - rj[t])
            g[t] = v
            best = _max(best, bits_of(v - floor + up[t]) & -CAP | t)
        if best < CAP:
            return it + 1
        i = best & (CAP - 1)
    return budget


@internal
def _threshold(values, n, count, low, high):
    for _ in range(24):
        middle = float32(0.5) * (low + high)
        above = int32(0)
        for t in range(n):
            above = int32(above + int32(values[t] >= middle))
        if above > count:
            low = middle
        elif above < count - count // 4:
            high = middle
        else:
            return middle
    return low


@internal
def solve(cache, w, n, tol, max_iter, stats):
    beta, g, lower, upper, rise, fall = w.beta, w.gradient, w.lower, w.upper, w.rise, w.fall
    used = 0
    while True:
        top, bottom, free, total = -np.inf, np.inf, 0, 0.0
        i = j = 0
        for t in range(n):
            u, d = beta[t] < upper[t], beta[t] > lower[t]
            a = g[t] if u else -np.inf
            b = g[t] if d else np.inf
            if a > top:
                top, i = a, t
            if b < bottom:
                bottom, j = b, t
            free += u & d
            total += g[t] if u & d else 0.0
        bias = total / free if free else (top + bottom) / 2
        gap = top - bottom
        if gap < tol or used >= max_iter:
            stats[4] += free
            return bias, gap < tol
        count = int(w.P[2] + w.P[3] * free)
        keep = free + 2 * count + 2 <= CAP
        if not keep:
            count = CAP // 2 - 1
        for t in range(n):
            u, d = beta[t] < upper[t], beta[t] > lower[t]
            rise[t] = g[t] - bias if u & ~(d & keep) else -np.inf
            fall[t] = bias - g[t] if d & ~(u & keep) else -np.inf
        reach = w.P[6]
        a = _threshold(rise, n, count, float32(bottom - bias - reach), float32(top - bias))
        b = _threshold(fall, n, count, float32(bias - top - reach), float32(bias - bottom))
        m = 0
        na = nb = 0
        for t in range(n):
            ua, ub = (rise[t] >= a) & (na < count), (fall[t] >= b) & (nb < count)
            na += ua
            nb += ub
            w.members[m] = t
            m += ua | ub | (keep & (beta[t] < upper[t]) & (beta[t] > lower[t])) | (t == i) | (t == j)
        for t in range(m):
            w.change[t] = beta[w.members[t]]
        its = inner(cache, w, m, bias, max(0.8 * tol, w.P[1] * gap), min(max_iter - used, 100 * m))
        used += max(its, 1)
        k = 0
        for t in range(m):
            p = w.members[t]
            delta = beta[p] - w.change[t]
            w.moved[k], w.change[k] = p, delta
            k += delta != 0
        subtract_rows(g[:n], cache, w.moved, w.change, k)
        stats[0] += 1
        stats[1] += its
        stats[2] += its * m
        stats[3] += k * n
        stats[5] += k * m


@compiled
def solve_grid(cache, w, signs, counts, Cs, tol, max_iter, weights, biases):
    n = len(signs)
    failed = 0
    beta, g = w.beta, w.gradient
    for f in range(len(counts)):
        pos = neg = 0.0
        for t in range(n):
            beta[t], g[t] = 0, signs[t]
            pos += counts[f, t] * (signs[t] > 0)
            neg += counts[f, t] * (signs[t] < 0)
        for c in range(len(Cs)):
            if pos == 0 or neg == 0:
                biases[f, c] = np.inf if pos else -np.inf
                for t in range(n):
                    weights[f, c, t] = 0
                continue
            bounded = 0
            lin = quad = 0.0
            for t in range(n):
                bounded += (beta[t] != 0) & ((beta[t] == w.lower[t]) | (beta[t] == w.upper[t]))
                lin += beta[t] * signs[t]
                quad += beta[t] * (signs[t] - g[t])
            s = 1.0
            if bounded and lin > w.P[4] * quad:
                s = Cs[c] / Cs[c - 1]
            for t in range(n):
                at = beta[t] != 0 and (beta[t] == w.lower[t] or beta[t] == w.upper[t])
                limit = signs[t] * Cs[c] * counts[f, t]
                w.lower[t], w.upper[t] = min(limit, 0.0), max(limit, 0.0)
                if s != 1:
                    beta[t] = limit if at else beta[t] * s
                    g[t] = signs[t] - s * (signs[t] - g[t])
            biases[f, c], ok = solve(cache, w, n, tol, max_iter, w.stats[c])
            failed += not ok
            for t in range(n):
                weights[f, c, t] = beta[t]
    return failed
