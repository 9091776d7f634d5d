"""Kernel rows, and the cache that holds as many of them as the memory budget allows.

An SVM's weights sum to zero, so terms that depend on one pixel alone drop out of its kernel. The solver uses
``exp(-gamma d²) - 1`` for RBF and ``-d² / 2`` for linear, d being the distance between two pixels. Both
have a zero diagonal, and both keep their precision in float32 where the usual forms cancel.
"""

from typing import NamedTuple

import numpy as np
from numpy import float32, int32

from hsbench.models.svm.smo.jit import bits_of, float_of, forced_inline, internal

LINEAR = 0.0  # the gamma that stands for the linear kernel
BANDS_AT_ONCE = 4
ROWS_AT_ONCE = 4


class RowCache(NamedTuple):
    """The kernel among some pixels. Rows are computed on first use; the least recently used gives way."""

    bands: np.ndarray  # (bands, pixels), from as_bands
    gamma: float
    rows: np.ndarray  # (slots, pixels)
    slot_of: np.ndarray  # per pixel, or -1
    pixel_in: np.ndarray  # per slot
    last_used: np.ndarray  # per slot
    counters: np.ndarray  # slots filled, rows requested


def as_bands(X: np.ndarray, centre: np.ndarray) -> np.ndarray:
    """Pixels as float32 columns, centred before rounding, with zero bands up to a multiple of four."""
    bands = np.zeros((X.shape[1] + -X.shape[1] % BANDS_AT_ONCE, len(X)), dtype=float32)
    bands[: X.shape[1]] = (X - centre).T
    return bands


def row_memory(n_pixels: int, memory_mb: float) -> np.ndarray:
    """Room for the whole kernel of ``n_pixels`` if the budget allows. Pages cost nothing until written."""
    return np.empty(min(n_pixels**2, max(int(memory_mb * 2**20) // 4, ROWS_AT_ONCE * n_pixels)), float32)


def empty_cache(bands: np.ndarray, gamma: float, memory: np.ndarray) -> RowCache:
    n = bands.shape[1]
    slots = min(n, len(memory) // n)
    rows = memory[: slots * n].reshape(slots, n)
    pixel_in, last_used = np.empty((2, n), np.int64)
    return RowCache(bands, gamma, rows, np.full(n, -1, np.int64), pixel_in, last_used, np.zeros(2, np.int64))


@internal
def _expm1(x: float32) -> float32:
    """exp(x) - 1 for x <= 0, in plain arithmetic, because a call to the maths library would not vectorise."""
    x = x if x > float32(-30) else float32(-30)
    shifted = x * float32(1.4426950408889634) + float32(1.5 * 2**23)  # rounds x / ln 2 into the low bits
    k = shifted - float32(1.5 * 2**23)
    r = x - k * float32(0.693359375) + k * float32(2.1219444005e-4)  # x - k ln 2, in two exact parts
    series = float32(1 / 120) + r * (float32(1 / 720) + r * float32(1 / 5040))
    series = float32(1 / 2) + r * (float32(1 / 6) + r * (float32(1 / 24) + r * series))
    power = float_of(int32((bits_of(shifted) + 127) << 23))
    return power * (r + r * r * series) + (power - float32(1))


@internal
def fill_row(row: np.ndarray, source: np.ndarray, pixel: int, bands: np.ndarray, gamma: float) -> None:
    """The kernel between one pixel of ``source`` and every pixel of ``bands``."""
    for t in range(len(row)):
        row[t] = 0
    for group in range(len(bands) // BANDS_AT_ONCE):
        b = group * BANDS_AT_ONCE
        x0, x1, x2, x3 = source[b, pixel], source[b + 1, pixel], source[b + 2, pixel], source[b + 3, pixel]
        for t in range(len(row)):
            d0, d1, d2, d3 = (
                bands[b, t] - x0,
                bands[b + 1, t] - x1,
                bands[b + 2, t] - x2,
                bands[b + 3, t] - x3,
            )
            row[t] = row[t] + d0 * d0 + d1 * d1 + d2 * d2 + d3 * d3
    if gamma == LINEAR:
        for t in range(len(row)):
            row[t] *= float32(-0.5)
    else:
        for t in range(len(row)):
            row[t] = _expm1(float32(-gamma) * row[t])


@forced_inline
def fetch(cache: RowCache, pixel: int) -> int:
    """The slot that holds a pixel's kernel row. The last ``ROWS_AT_ONCE`` rows fetched are always valid."""
    slot = cache.slot_of[pixel]
    if slot < 0:
        slot = _compute(cache, pixel)
    cache.counters[1] += 1
    cache.last_used[slot] = cache.counters[1]
    return slot


@internal
def _compute(cache: RowCache, pixel: int) -> int:
    slot = cache.counters[0]
    if slot < len(cache.rows):
        cache.counters[0] += 1
    else:
        slot = 0
        for other in range(len(cache.rows)):
            if cache.last_used[other] < cache.last_used[slot]:
                slot = other
        cache.slot_of[cache.pixel_in[slot]] = -1
    cache.slot_of[pixel], cache.pixel_in[slot] = slot, pixel
    fill_row(cache.rows[slot], cache.bands, pixel, cache.bands, cache.gamma)
    return slot


@internal
def typical_value(cache: RowCache) -> float:
    """The kernel's size: the mean of the first or the last row, whichever is less, as one may be an outlier's."""
    n, least = len(cache.slot_of), np.inf
    for pixel in (0, n - 1):
        slot, total = fetch(cache, pixel), 0.0
        for t in range(n):
            total -= cache.rows[slot, t]
        least = min(least, total / n)
    return least


@internal
def subtract_rows(total: np.ndarray, cache: RowCache, pixels: np.ndarray, factors: np.ndarray) -> None:
    """Subtract the kernel rows of ``pixels``, each times its factor, in float64."""
    rows, last = cache.rows, len(pixels) - 1
    for k in range(0, len(pixels), ROWS_AT_ONCE):
        r0, r1 = fetch(cache, pixels[k]), fetch(cache, pixels[min(k + 1, last)])
        r2, r3 = fetch(cache, pixels[min(k + 2, last)]), fetch(cache, pixels[min(k + 3, last)])
        f0, f1, f2, f3 = four(factors, k)
        for t in range(len(total)):
            total[t] = total[t] - f0 * rows[r0, t] - f1 * rows[r1, t] - f2 * rows[r2, t] - f3 * rows[r3, t]


@internal
def four(factors: np.ndarray, k: int) -> tuple[float, float, float, float]:
    """Four factors from the k-th on, with zeros past the end."""
    left = len(factors) - k
    return (
        factors[k],
        factors[k + 1] if left > 1 else 0.0,
        factors[k + 2] if left > 2 else 0.0,
        factors[k + 3] if left > 3 else 0.0,
    )
