"""MATLAB files of versions 5 to 7; version 7.3 is HDF5.

The reader is our own because scipy's trusts type codes and sizes: a damaged one crashes the interpreter.
"""

import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from math import prod
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from hsbench.arrays import Array
from hsbench.errors import InputError
from hsbench.scenes.export.exported_image import ExportedImage
from hsbench.scenes.reading.file_arrays import FileArray, FileContents, Index
from hsbench.scenes.reading.limits import MAX_ARRAYS, MAX_HEADER_BYTES, check_holds

_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_MATRIX, _COMPRESSED = 14, 15
_CELL, _STRUCT, _NUMERIC = 1, 2, range(6, 16)
_COMPLEX_FLAG = 0x800
_MOST_LISTED_ITEMS = 100
_PIECE = 2**20
_LARGEST_VERSION_5_EXPORT = 256 * 2**20


@dataclass(frozen=True)
class _Variable:
    """Where a top-level variable lies in the file."""

    path: Path
    byte_order: str
    start: int
    size: int
    compressed: bool


class _Stream:
    """The bytes of one variable, unpacked as they are asked for."""

    def __init__(self, file: BinaryIO, variable: _Variable) -> None:
        file.seek(variable.start)
        self.variable, self.position = variable, 0
        self._file, self._unread = file, variable.size
        self._inflater = zlib.decompressobj() if variable.compressed else None

    def read(self, size: int) -> bytearray:
        content = bytearray()
        while len(content) < size:
            piece = self._next(min(size - len(content), _PIECE))
            if not piece:
                raise ValueError("a variable ends early")
            content += piece
        self.position += size
        return content

    def skip_to(self, position: int) -> None:
        if position < self.position:
            raise ValueError("a variable is longer than its header says")
        while self.position < position:
            self.read(min(position - self.position, _PIECE))

    def verify(self) -> None:
        """Read on to the checksum of a compressed variable."""
        while self._inflater and not self._inflater.eof:
            if not self._next(_PIECE) and not self._inflater.eof:
                raise ValueError("a variable ends early")

    def tag(self) -> tuple[int, int, int]:
        """The next element's type, size in bytes, and the position of the element after it."""
        (kind,) = struct.unpack(self.variable.byte_order + "I", self.read(4))
        if kind >> 16:  # Up to four bytes of data share the tag's eight.
            return kind & 0xFFFF, kind >> 16, self.position + 4
        (size,) = struct.unpack(self.variable.byte_order + "I", self.read(4))
        held = self.variable.size - (0 if self._inflater else self.position)
        check_holds(self.variable.path, size, held, compressed=self.variable.compressed)
        return kind, size, self.position + size + -size % 8

    def field(self, dtype: str) -> Array:
        _, size, end = self.tag()
        if size > MAX_HEADER_BYTES:
            raise ValueError("a variable's header is too long")
        content = self.read(size)
        self.skip_to(end)
        return np.frombuffer(content, self.variable.byte_order + dtype)

    def _next(self, size: int) -> bytes:
        if self._inflater is None:
            return self._from_file(size)
        while not self._inflater.eof:
            packed = self._inflater.unconsumed_tail or self._from_file(2**16)
            if (piece := self._inflater.decompress(packed, size)) or not packed:
                return piece
        return b""

    def _from_file(self, size: int) -> bytes:
        piece = self._file.read(min(size, self._unread))
        self._unread -= len(piece)
        return piece


@dataclass(frozen=True)
class _Reader:
    variable: _Variable
    position: int
    dtype: np.dtype[Any]
    shape: tuple[int, ...]

    def __call__(self, index: Index) -> Array:
        with self.variable.path.open("rb") as file:
            stream = _Stream(file, self.variable)
            stream.skip_to(self.position)
            content = stream.read(prod(self.shape) * self.dtype.itemsize)
            stream.verify()
        return np.frombuffer(content, self.dtype).reshape(self.shape, order="F")[index]


def open_file(path: Path) -> FileContents:
    with path.open("rb") as file:
        arrays = list(islice(_arrays(file, path), MAX_ARRAYS + 1))
    if len(arrays) > MAX_ARRAYS:
        raise InputError(f"{path} holds over {MAX_ARRAYS:,} arrays. Save the cube and labels on their own.")
    return FileContents("MATLAB 5", (path,), [array for array in arrays if array])


def _arrays(file: BinaryIO, path: Path) -> Iterator[FileArray | None]:
    byte_order = {b"IM": "<", b"MI": ">"}.get(file.read(128)[126:])
    if byte_order is None:
        raise ValueError("its MATLAB header is incomplete")
    start, file_size = 128, path.stat().st_size
    while start < file_size:
        file.seek(start)
        kind, size = struct.unpack(byte_order + "II", file.read(8).ljust(8, b"\0"))
        if kind not in (_MATRIX, _COMPRESSED):
            raise ValueError(f"no variable starts at byte {start}")
        check_holds(path, start + 8 + size, file_size)
        variable = _Variable(path, byte_order, start + 8, size, compressed=True)
        if kind == _MATRIX:
            variable = replace(variable, start=start, size=size + 8, compressed=False)
        stream = _Stream(file, variable)
        stream.tag()
        yield from _matrix(stream, "")
        start += 8 + size


def _matrix(stream: _Stream, name: str) -> Iterator[FileArray | None]:
    """The arrays of numbers in the matrix that starts here, and None for each thing of another kind."""
    flags = int(stream.field("u4")[0])
    kind = flags & 0xFF
    if flags & _COMPLEX_FLAG or kind not in (_CELL, _STRUCT, *_NUMERIC):
        yield None
        return
    shape = tuple(map(int, stream.field("u4")[:32]))
    own_name = stream.field("u1").tobytes().decode("latin-1")
    name, count = name or own_name, prod(shape)
    if not name or not count or (kind not in _NUMERIC and count > _MOST_LISTED_ITEMS):
        yield None
    elif kind in _NUMERIC:
        type_code, size, _ = stream.tag()
        if type_code not in _TYPES:
            raise ValueError(f"'{name}' has the unknown number type {type_code}")
        dtype = np.dtype(stream.variable.byte_order + _TYPES[type_code])
        if size != count * dtype.itemsize:
            raise ValueError(f"'{name}' claims {count:,} values and holds {size // dtype.itemsize:,}")
        yield FileArray(
            stream.variable.path, name, shape, dtype, _Reader(stream.variable, stream.position, dtype, shape)
        )
    else:
        yield None
        end = stream.position
        for number, member in enumerate(_members(stream, name, kind, count)):
            if number:
                stream.skip_to(end)
            _, size, end = stream.tag()
            yield from _matrix(stream, member) if size else [None]


def _members(stream: _Stream, name: str, kind: int, count: int) -> Iterator[str]:
    if kind == _CELL:
        return (f"{name}{{{item + 1}}}" for item in range(count))
    width = int(stream.field("u4")[0])
    packed = stream.field("u1").tobytes()
    fields = [
        packed[at : at + width].split(b"\0")[0].decode("latin-1") for at in range(0, len(packed), width or 1)
    ]
    items = [name] if count == 1 else [f"{name}({item + 1})" for item in range(count)]
    return (f"{item}.{field}" for item in items for field in fields)


def write(image: ExportedImage, path: Path) -> list[str]:
    from scipy.io import savemat

    dtype = np.dtype(np.float32) if image.dtype == np.float16 else image.dtype
    name = "cube" if image.is_image else "spectra"
    optional = {
        "wavelengths": image.metadata.wavelengths,
        "band_numbers": image.band_numbers,
        "no_data": image.metadata.no_data,
        "labels": image.labels,
    }
    variables: dict[str, Any] = {key: value for key, value in optional.items() if value is not None}
    if prod(image.shape) * dtype.itemsize > _LARGEST_VERSION_5_EXPORT:
        from hsbench.scenes.formats.hdf5 import write_matlab

        write_matlab(image, name, dtype, variables, path)
        return image.holds("georeferencing", "scale factors", "other columns")
    variables[name] = np.concatenate(list(image.strips()), dtype=dtype).reshape(image.array_shape)
    variables["band_names"] = np.array(image.names, dtype=object)
    if image.columns:
        variables["column_names"] = np.array([column.name for column in image.columns], dtype=object)
        variables["columns"] = np.array([column.cells for column in image.columns], dtype=object).T
    with path.open("wb") as file:
        savemat(file, variables)
    return image.holds("georeferencing", "scale factors")
