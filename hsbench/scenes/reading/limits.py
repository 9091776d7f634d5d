"""How large an input may be. Each limit is checked from the header, before anything is allocated."""

from math import prod
from pathlib import Path

import numpy as np

from hsbench.errors import InputError

MAX_BANDS = 20_000
MAX_CLASSES = 1_000
MAX_PIXELS = 500_000_000
MAX_ARRAYS = 10_000
MAX_BYTES_READ_WHOLE = 8 * 2**30
MAX_TABLE_BYTES = 2**30
MAX_HEADER_BYTES = 4 * 2**20

# Deflate cannot pass 1,032 to 1. Other codecs can on an almost empty map, so small arrays are exempt.
_MAX_COMPRESSION = 2_000
_ALWAYS_PLAUSIBLE_BYTES = 64 * 2**20


def check_cube_size(source: object, shape: tuple[int, ...]) -> None:
    rows, columns, bands = shape
    if bands > MAX_BANDS:
        raise InputError(
            f"{source} has {bands:,} bands; the limit is {MAX_BANDS:,}. "
            "Check which axis holds the bands, or resample the spectra."
        )
    if rows * columns > MAX_PIXELS:
        raise InputError(f"{source} has {rows * columns:,} pixels; the limit is {MAX_PIXELS:,}. Crop it.")


def check_fits_memory(source: object, shape: tuple[int, ...], dtype: np.dtype) -> None:
    size = prod(shape) * dtype.itemsize
    if size > MAX_BYTES_READ_WHOLE:
        raise InputError(
            f"{source} would take {format_size(size)} of memory; the limit for an array that is read whole "
            f"is {format_size(MAX_BYTES_READ_WHOLE)}. Save it as an ENVI, HDF5 or .npy cube, "
            "which are read in strips."
        )


def check_holds(path: Path, claimed: int, held: int, *, compressed: bool = False) -> None:
    """Refuse a header that claims more bytes than the ``held`` ones can give."""
    if claimed > (max(held * _MAX_COMPRESSION, _ALWAYS_PLAUSIBLE_BYTES) if compressed else held):
        raise InputError(
            f"{path} is truncated or its header is wrong: the header describes {claimed:,} bytes, but the "
            f"file holds {max(held, 0):,}{' compressed' if compressed else ''}. Copy or download it again."
        )


def format_size(size: float) -> str:
    for unit in ("bytes", "KB", "MB"):
        if size < 1024:
            return f"{size:.0f} {unit}"
        size /= 1024
    return f"{size:,.1f} GB".replace(".0 ", " ")
