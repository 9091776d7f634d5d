"""Arrays as they lie in files: described from their headers, and read only when asked for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from hsbench.arrays import Array, Ints
from hsbench.scenes.metadata.file_metadata import Metadata
from hsbench.scenes.reading.failures import reading
from hsbench.scenes.reading.limits import check_fits_memory

# Rising slices; along the band axis, rising positions may stand in for one.
Index = tuple[slice | Ints, ...]

_READ_AHEAD_BYTES = 128 * 2**20


@dataclass(frozen=True, eq=False)
class FileArray:
    """One array of numbers in a file.

    Attributes
    ----------
    reader
        Returns the part at an index. It pickles without the values.
    grain
        How many items along each axis are best read together; None if it can only be read whole.
    bands_last
        True where the format itself says which axis holds the bands.
    has_named_axes
        True where the axes were put in order by their names, so that the order in the file no longer shows.
    """

    path: Path
    name: str
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    reader: Callable[[Index], Array]
    grain: tuple[int, ...] | None = None
    bands_last: bool = False
    metadata: Metadata = field(default_factory=Metadata)
    unit: str = ""
    has_named_axes: bool = False

    def __str__(self) -> str:
        return f"{self.path}:{self.name}" if self.name else str(self.path)

    @property
    def n_bytes(self) -> int:
        return prod(self.shape) * self.dtype.itemsize

    @property
    def long_axes(self) -> tuple[int, ...]:
        """The shape without its axes of length 1."""
        return tuple(length for length in self.shape if length != 1)

    def read(self, index: Index = ()) -> Array:
        if not index:
            check_fits_memory(self, self.shape, self.dtype)
        with reading(self.path):
            return self.reader(index)


@dataclass(frozen=True)
class FileContents:
    """The arrays of one file; ``files`` also has the header or data file that belongs to it.

    ``cube`` is the array that a known product is about.
    """

    format: str
    files: tuple[Path, ...]
    arrays: Sequence[FileArray]
    cube: FileArray | None = None


@dataclass(frozen=True)
class RawReader:
    """Reads uncompressed values, mapping the file only for the length of each read."""

    path: Path
    offset: int
    dtype: np.dtype[Any]
    file_shape: tuple[int, ...]
    axes: tuple[int, ...]

    def __call__(self, index: Index) -> Array:
        mapped = np.memmap(self.path, self.dtype, "r", self.offset, self.file_shape)
        return np.array(mapped.transpose(self.axes)[index], order="K")

    def stored(self, name: str = "", **details: Any) -> FileArray:
        shape = tuple(self.file_shape[axis] for axis in self.axes)
        grain = tuple(contiguous_grain(len(shape))[axis] for axis in self.axes)
        reader = RawReader(self.path.absolute(), self.offset, self.dtype, self.file_shape, self.axes)
        return FileArray(self.path, name, shape, self.dtype, reader, grain, **details)


class LazyCube:
    """A (rows, columns, bands) view of a stored array that reads rows on demand and pickles by path."""

    ndim = 3

    def __init__(self, stored: FileArray, axes: tuple[int, ...], bands: Ints | None = None) -> None:
        self._stored, self._axes, self._bands = stored, axes, bands
        rows, columns, all_bands = (stored.shape[axis] for axis in axes)
        self.shape = (rows, columns, all_bands if bands is None else len(bands))
        self.dtype = working_type(stored.dtype)
        self._read_bands, self._picked = _bands_to_read(bands, all_bands)
        row_bytes = columns * len(np.arange(all_bands)[self._read_bands]) * stored.dtype.itemsize
        grain = stored.grain[axes[0]] if stored.grain else 1
        self._rows_per_block = max(1, min(grain, _READ_AHEAD_BYTES // row_bytes))
        self._block: tuple[range, Array] = (range(0), np.empty(0))

    def __reduce__(self) -> tuple[Any, ...]:
        return LazyCube, (self._stored, self._axes, self._bands)

    def __len__(self) -> int:
        return self.shape[0]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.asarray(self[:], dtype=dtype)

    def __getitem__(self, index: Any, /) -> Any:
        rows, *others = index if isinstance(index, tuple) else (index,)
        if rows is Ellipsis:
            return self[:][index]
        wanted = np.arange(len(self))[rows]
        first, stop = (int(wanted.min()), int(wanted.max()) + 1) if wanted.size else (0, 1)
        in_order = isinstance(rows, slice) and rows.step in (None, 1)
        return self._rows(first, stop)[(slice(wanted.size) if in_order else wanted - first, *others)]

    def only(self, bands: Ints) -> "LazyCube":
        return LazyCube(self._stored, self._axes, bands if self._bands is None else self._bands[bands])

    def _rows(self, first: int, stop: int) -> Array:
        if self._rows_per_block == 1:
            return np.asarray(self._read(first, stop), self.dtype)  # in the order of the file
        # Whole blocks, or a compressed chunk would be unpacked again for every strip that crosses it.
        strip = np.empty((stop - first, *self.shape[1:]), self.dtype)
        for start in range(first - first % self._rows_per_block, stop, self._rows_per_block):
            held = range(start, min(start + self._rows_per_block, len(self)))
            if self._block[0] != held:
                self._block = range(0), np.empty(0)  # Never two blocks at once.
                self._block = held, self._read(held.start, held.stop)
            low, high = max(first, held.start), min(stop, held.stop)
            strip[low - first : high - first] = self._block[1][low - start : high - start]
        return strip

    def _read(self, first: int, stop: int) -> Array:
        wanted: dict[int, slice | Ints] = {self._axes[0]: slice(first, stop), self._axes[2]: self._read_bands}
        values = self._stored.read(tuple(wanted.get(axis, slice(None)) for axis in range(3)))
        return values.transpose(self._axes)[:, :, self._picked]


def _bands_to_read(bands: Ints | None, count: int) -> tuple[slice | Ints, slice | Ints]:
    """Which bands to read from the file, and which of those to pick in which order."""
    if bands is None or 2 * len(bands) > count:
        return slice(None), slice(None) if bands is None else bands
    rising, positions = np.unique(bands, return_inverse=True)
    return rising, slice(None) if np.array_equal(rising, bands) else positions


def contiguous_grain(n_axes: int) -> tuple[int, ...]:
    return tuple(2048 if axis == n_axes - 1 else 1 for axis in range(n_axes))


def full_index(index: Index, n_axes: int) -> Index:
    return (*index, *[slice(None)] * (n_axes - len(index)))


def working_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    return np.dtype(np.uint8) if dtype.kind == "b" else np.dtype(dtype.str).newbyteorder("=")


def format_shape(shape: Sequence[int]) -> str:
    return "×".join(map(str, shape)) or "1"
