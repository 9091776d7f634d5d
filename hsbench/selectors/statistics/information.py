"""Entropy and mutual information from histograms, in nats."""

import tempfile

import numpy as np
from scipy.special import entr, xlogy

from hsbench.arrays import Array, Floats, Ints
from hsbench.compiling import compiled
from hsbench.selectors.statistics.moments import summary
from hsbench.selectors.statistics.pixels import Pixels, shared

_CODES_IN_MEMORY = 2**28


def binned(
    X: Array, bins: int, low: Floats | float | None = None, high: Floats | float | None = None
) -> Ints:
    """Each value's bin, among ``bins`` equal ones from ``low`` to ``high`` (by default its band's range).

    Values outside the range go to the end bins, and a constant band to bin 0.
    """
    values = np.asarray(X, dtype=np.float64)
    start = values.min(axis=0) if low is None else low
    span = (values.max(axis=0) if high is None else high) - start
    return np.clip(bins * (values - start) / np.where(span > 0, span, np.inf), 0, bins - 1).astype(np.intp)


def level_counts(codes: Ints, levels: int) -> Ints:
    """The histogram of each column of ``codes``, as (bands, levels)."""
    bands = codes.shape[1]
    cells = codes + levels * np.arange(bands)
    return np.bincount(cells.ravel(), minlength=bands * levels).reshape(bands, levels)


def entropy(counts: Array) -> Floats:
    """The entropy of the histograms along the last axis; 0 for an empty one."""
    totals = counts.sum(axis=-1, keepdims=True)
    return entr(counts / np.where(totals > 0, totals, 1)).sum(axis=-1)


def mutual_information(codes: Ints, other: Ints) -> Floats:
    """The information that each column of ``codes`` shares with the integer vector ``other``."""
    _, classes, sizes = np.unique(other, return_inverse=True, return_counts=True)
    levels = int(codes.max()) + 1
    joint = _joint_entropies(np.ascontiguousarray(codes.T, dtype=np.intp), levels, classes, len(sizes))
    return np.maximum(entropy(level_counts(codes, levels)) + entropy(sizes) - joint, 0)


@shared
def band_histograms(pixels: Pixels, bins: int = 256, common_range: bool = False) -> Ints:
    """(bands, bins) counts, over each band's own range or over the range of the whole scene."""
    low, high, _ = summary(pixels)
    limits = (low.min(), high.max()) if common_range else (low, high)
    counts = np.zeros((pixels.n_bands, bins), dtype=np.intp)
    for chunk in pixels.chunks():
        counts += level_counts(binned(chunk, bins, *limits), bins)
    return counts


@shared
def band_entropies(pixels: Pixels, bins: int = 256) -> Floats:
    return entropy(band_histograms(pixels, bins))


@shared
def band_information(pixels: Pixels, bins: int = 256) -> Floats:
    """The mutual information of every pair of bands, with the entropies on the diagonal."""
    codes = _band_codes(pixels, bins)
    entropies = np.array([entropy(np.bincount(band, minlength=bins)) for band in codes])
    information = np.diag(entropies)
    for band in range(1, pixels.n_bands):
        joint = _joint_entropies(codes[:band], bins, codes[band], bins)
        information[band, :band] = np.maximum(entropies[:band] + entropies[band] - joint, 0)
        information[:band, band] = information[band, :band]
    return information


def _band_codes(pixels: Pixels, bins: int) -> Array:
    """The binned scene as (bands, pixels): a byte per value, in a temporary file if the scene is large."""
    shape, dtype = (pixels.n_bands, pixels.n_pixels), np.min_scalar_type(bins - 1)
    if pixels.n_bands * pixels.n_pixels <= _CODES_IN_MEMORY:
        codes = np.empty(shape, dtype)
    else:
        with tempfile.TemporaryFile() as file:
            codes = np.asarray(np.memmap(file, dtype, "w+", shape=shape))
    low, high, _ = summary(pixels)
    filled = 0
    for chunk in pixels.chunks():
        codes[:, filled : filled + len(chunk)] = binned(chunk, bins, low, high).astype(dtype).T
        filled += len(chunk)
    return codes


def _joint_entropies(bands: Array, levels: int, other: Array, other_levels: int) -> Floats:
    """The joint entropy of each row of ``bands`` with ``other``."""
    total, cells = len(other), levels * other_levels
    small_counts = np.arange(min(total, 2**12) + 1.0)
    offsets = other.astype(np.uintp) * np.uintp(levels)
    unsigned = bands.view(f"u{bands.itemsize}")  # spares Numba its test for negative indices
    return (
        np.log(total) - _sums_of_n_log_n(unsigned, offsets, cells, xlogy(small_counts, small_counts)) / total
    )


@compiled
def _sums_of_n_log_n(bands: Array, offsets: Array, cells: int, known: Floats) -> Floats:
    """Sum n ln n over each band's joint histogram, which is emptied as it is read."""
    counts = np.zeros(cells, dtype=np.uint32)
    sums = np.zeros(len(bands))
    sparse = len(offsets) < cells
    for index in range(len(bands)):
        band = bands[index]
        for pixel in range(len(offsets)):
            counts[offsets[pixel] + band[pixel]] += 1
        total = 0.0
        for step in range(len(offsets) if sparse else cells):
            cell = offsets[step] + band[step] if sparse else np.uintp(step)
            count = counts[cell]
            total += known[count] if count < len(known) else count * np.log(count)
            counts[cell] = 0
        sums[index] = total
    return sums
