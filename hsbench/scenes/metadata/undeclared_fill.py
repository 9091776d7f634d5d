"""Finding the value or spectrum with which a program filled an image's empty parts, and did not say so."""

import numpy as np

from hsbench.arrays import Array, Cube, Mask
from hsbench.scenes.metadata.file_metadata import Metadata
from hsbench.scenes.scene import row_strips

_LOW_MARKERS = (-999, -9999, -32767, -32768, -99999, -999999, -(2**31) + 1, -(2**31))
_HIGH_MARKERS = (255, 999, 9999, 32767, 65535, 99999, 2**31 - 1, 2**32 - 1)
_BEYOND_ANY_MEASUREMENT = 1e20
_FEWEST_BANDS = 4  # In a colour photograph, black and white are colours.
_FEWEST_BORDER_PIXELS = 4


def sampled_strips(cube: Cube) -> list[tuple[slice, Array]]:
    """All of a cube in memory; the first, middle and last rows of one on disk."""
    strips = list(row_strips(cube))
    if not isinstance(cube, np.ndarray) and len(strips) > 3:
        strips = [strips[0], strips[len(strips) // 2], strips[-1]]
    return [(rows, np.asarray(cube[rows])) for rows in strips]


def impossible_value(sample: list[tuple[slice, Array]], metadata: Metadata) -> float | None:
    """A value such as -9999 or 1e37 that lies far from all the others, and so marks a gap in any band."""
    for sign in (-1, 1):
        extreme = _extreme([values for _, values in sample], sign, metadata)
        if extreme is None or not _is_marker(extreme, sign):
            continue
        nearest = _extreme([values[values != extreme] for _, values in sample], sign, metadata)
        if nearest is not None and (sign * nearest < sign * extreme / 2 or _fills_a_pixel(sample, extreme)):
            return extreme
    return None


def _extreme(parts: list[Array], sign: int, metadata: Metadata) -> float | None:
    """The least (``sign`` -1) or greatest value that is not missing."""
    pick = np.min if sign < 0 else np.max
    ends = []
    for values in parts:
        if values.size and metadata.missing_in(np.atleast_1d(end := pick(values))).any():
            values = values[~metadata.missing_in(values)]
            end = pick(values) if values.size else end
        if values.size:
            ends.append(end)
    return pick(ends).item() if ends else None


def _is_marker(value: float, sign: int) -> bool:
    return sign * value >= _BEYOND_ANY_MEASUREMENT or (sign < 0 and value in _LOW_MARKERS)


def _fills_a_pixel(sample: list[tuple[slice, Array]], value: float) -> bool:
    return any(
        values.shape[2] >= _FEWEST_BANDS and (values == value).all(axis=2).any() for _, values in sample
    )


def impossible_spectrum(sample: list[tuple[slice, Array]], metadata: Metadata) -> Array | None:
    """A spectrum that repeats along the image's edge, and is nowhere above 0 or everywhere at a top value."""
    edges = []
    for position, (rows, values) in enumerate(sample):
        on_edge = np.zeros(values.shape[:2], dtype=bool)
        on_edge[:, [0, -1]] = True
        on_edge[0] |= position == 0
        on_edge[-1] |= position == len(sample) - 1
        edges.append(values[on_edge if metadata.mask is None else on_edge & ~metadata.mask(rows)])
    spectra = np.concatenate(edges)
    passed_over = metadata.missing_in(spectra)
    passed_over[:, list(metadata.bad_bands)] = True
    measured = np.ma.masked_array(spectra.astype(np.float64), passed_over)
    low, high = measured.min(axis=1).data, measured.max(axis=1).data
    is_suspect = ((high <= 0) | (low == high)) & (measured.count(axis=1) >= _FEWEST_BANDS)
    if not is_suspect.any():
        return None
    # No spectrum is infinite, so infinity can stand for the bands that do not count.
    candidates = measured[is_suspect].filled(np.inf)
    distinct, counts = np.unique(candidates, axis=0, return_counts=True)
    spectrum = distinct[counts.argmax()]
    if counts.max() < _FEWEST_BORDER_PIXELS:
        return None
    return spectrum if spectrum.min() <= 0 or _is_top_value(spectrum.min(), sample, metadata) else None


def _is_top_value(value: float, sample: list[tuple[slice, Array]], metadata: Metadata) -> bool:
    """A grey panel is flat as well, but it is no brighter than the rest."""
    others = _extreme([values[values != value] for _, values in sample], 1, metadata)
    return value in _HIGH_MARKERS or (others is not None and value > 10 * others)


def pixels_equal_to(cube: Cube, spectrum: Array) -> Mask:
    bands = np.flatnonzero(np.isfinite(spectrum))
    equal = np.zeros(cube.shape[:2], dtype=bool)
    for rows in row_strips(cube):
        values = np.asarray(cube[rows])
        alike = values[:, :, bands[0]] == spectrum[bands[0]]
        equal[rows][alike] = (values[alike][:, bands] == spectrum[bands]).all(axis=1)
    return equal
