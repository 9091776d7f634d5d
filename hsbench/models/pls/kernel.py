"""The inner loops of PLS. Band searches make tens of thousands of tiny fits, too small for NumPy.

They use plain loops throughout: Numba's matrix products and ``eigh`` take far longer to compile.
"""

from functools import partial

import numpy as np

from hsbench.arrays import Floats, Ints
from hsbench.compiling import compiled

_ROUNDING = 1e-14  # a component with less than this share of the variance is rounding error
_MOST_SQUARINGS = 40

_vectorised = partial(compiled, fastmath={"reassoc", "contract"})


@_vectorised
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for i in range(len(first)):
        total += first[i] * second[i]
    return total


@_vectorised
def _add(total: Floats, factor: float, vector: Floats) -> None:
    for i in range(len(total)):
        total[i] += factor * vector[i]


@compiled
def _gram_of(gram: Floats, bands: Ints) -> Floats:
    kept = np.zeros((len(bands), len(bands)))
    for i in range(len(bands)):
        for j in range(len(bands)):
            kept[i, j] = gram[bands[i], bands[j]]
    return kept


@compiled
def _gram_times(spread: Floats, is_gram: bool, bands: Ints, vector: Floats) -> Floats:
    """X'X times a vector. A Gram matrix is already cut down to ``bands``; X' is read in place."""
    product = np.zeros(len(bands))
    scores = vector if is_gram else np.zeros(spread.shape[1])
    if not is_gram:
        for i in range(len(bands)):
            _add(scores, vector[i], spread[bands[i]])
    for i in range(len(bands)):
        product[i] = _dot(spread[i if is_gram else bands[i]], scores)
    return product


@compiled
def _cross_of(cross: Floats, bands: Ints) -> Floats:
    kept = np.zeros((len(cross), len(bands)))
    for target in range(len(cross)):
        for i in range(len(bands)):
            kept[target, i] = cross[target, bands[i]]
    return kept


@compiled
def _square(rows: Floats) -> Floats:
    """``rows @ rows.T``, scaled to a trace of 1."""
    product, trace = np.zeros((len(rows), len(rows))), 0.0
    for i in range(len(rows)):
        trace += _dot(rows[i], rows[i])
    for i in range(len(rows) if trace > 0 else 0):
        for j in range(i + 1):
            product[i, j] = product[j, i] = _dot(rows[i], rows[j]) / trace
    return product


@compiled
def _leading_direction(cross: Floats) -> Floats:
    """The first right singular vector, not normalised: ``cross @ cross.T`` is squared until it has rank 1."""
    power, largest = _square(cross), 0
    for _ in range(_MOST_SQUARINGS if len(cross) > 1 else 0):
        purity = 0.0
        for i in range(len(power)):
            purity += _dot(power[i], power[i])
        power = _square(power)
        if purity > 1 - 1e-7:  # the squaring has just taken what is left down to rounding
            break
    for i in range(len(power)):
        if power[i, i] > power[largest, largest]:
            largest = i
    direction = np.zeros(cross.shape[1])
    for target in range(len(cross)):
        _add(direction, power[largest, target], cross[target])
    return direction


@compiled
def components(
    spread: Floats, is_gram: bool, cross: Floats, bands: Ints, count: int
) -> tuple[Floats, Floats, Floats, Floats]:
    spread, cross = _gram_of(spread, bands) if is_gram else spread, _cross_of(cross, bands)
    variance = 0.0
    for i in range(len(bands)):
        variance += spread[i, i] if is_gram else _dot(spread[bands[i]], spread[bands[i]])
    shape = (count, len(bands))
    weights, rotations, band_loadings = np.zeros(shape), np.zeros(shape), np.zeros(shape)
    loadings, score_squares = np.zeros((count, len(cross))), np.zeros(count)
    for a in range(min(count, len(bands))):
        direction, rotation = _leading_direction(cross), np.zeros(len(bands))
        length = _dot(direction, direction) ** 0.5
        if length == 0:
            break
        _add(rotation, 1 / length, direction)
        for earlier in range(a):
            _add(rotation, -_dot(band_loadings[earlier], rotation), rotations[earlier])
        covariances = _gram_times(spread, is_gram, bands, rotation)
        squares = _dot(rotation, covariances)
        if squares <= _ROUNDING * variance * max(_dot(rotation, rotation), 1.0):
            break
        score_squares[a] = squares
        _add(weights[a], 1 / length, direction)
        _add(rotations[a], 1.0, rotation)
        _add(band_loadings[a], 1 / squares, covariances)
        for target in range(len(cross)):
            loadings[a, target] = _dot(cross[target], rotation) / squares
            _add(cross[target], -loadings[a, target], covariances)
    return weights, rotations, loadings, score_squares


@compiled
def held_errors(
    rotations: Floats,
    loadings: Floats,
    spread: Floats,
    is_gram: bool,
    cross: Floats,
    total: float,
    bands: Ints,
) -> Floats:
    spread, cross = _gram_of(spread, bands) if is_gram else spread, _cross_of(cross, bands)
    errors = np.zeros(len(rotations))
    for a in range(len(rotations)):
        covariances = _gram_times(spread, is_gram, bands, rotations[a])
        squares = _dot(rotations[a], covariances)
        for target in range(len(cross)):
            loading = loadings[a, target]
            total += loading * (loading * squares - 2 * _dot(cross[target], rotations[a]))
            _add(cross[target], -loading, covariances)
        errors[a] = max(total, 0.0)
    return errors
