"""Arrays as they lie in files: described from their headers, and read only when asked for."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from hsbench.arrays import Array, Ints
from hsbench.errors import HsbenchWarning, InputError
from hsbench.scenes.metadata.file_metadata import Metadata
from hsbench.scenes.reading.limits import check_fits_memory

Index = tuple[slice, ...]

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
    """The arrays of one file; ``files`` also has the header or data file that belongs to it."""

    format: str
    files: tuple[Path, ...]
    arrays: Sequence[FileArray]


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
        grain = tuple(2048 if axis == len(shape) - 1 else 1 for axis in self.axes)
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
        grain = stored.grain[axes[0]] if stored.grain else 1
        self._rows_per_block = max(1, min(grain, _READ_AHEAD_BYTES * rows // stored.n_bytes))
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
        held, values = self._block
        if first not in held or stop - 1 not in held:
            # Whole blocks, or a compressed chunk would be unpacked again for every strip that crosses it.
            step = self._rows_per_block
            held = range(first - first % step, stop + -stop % step)
            index = tuple(
                slice(held.start, held.stop) if a == self._axes[0] else slice(None) for a in range(3)
            )
            values = self._stored.read(index).transpose(self._axes)
            if step > 1:
                self._block = held, values
        strip = values[first - held.start : stop - held.start]
        if self._bands is not None:
            strip = strip[:, :, self._bands]
        return np.array(strip, self.dtype, order="C", copy=True if self._rows_per_block > 1 else None)


def working_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    return np.dtype(np.uint8) if dtype.kind == "b" else np.dtype(dtype.str).newbyteorder("=")


def format_shape(shape: Sequence[int]) -> str:
    return "×".join(map(str, shape)) or "1"


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn a parser's failure into one message: on damaged bytes they raise exceptions of every kind."""
    try:
        yield
    except (InputError, HsbenchWarning):
        raise
    except (PermissionError, FileNotFoundError) as error:
        raise InputError(f"cannot read {error.filename or path}: {error.strerror}.") from error
    except MemoryError as error:
        raise InputError(f"{path} does not fit in memory. Save it as an ENVI, HDF5 or .npy cube.") from error
    except Exception as error:
        raise damaged(path, str(error) or type(error).__name__) from error


def damaged(path: Path, reason: str) -> InputError:
    reason = " ".join(reason.split())[:200].rstrip(".")
    return InputError(f"{path} is damaged or truncated ({reason}). Copy, download or save it again.")
