"""ERDAS 7 images (.lan) and class maps (.gis): a 128-byte header, then bands interleaved by line."""

import struct
from pathlib import Path

import numpy as np

from hsbench.errors import InputError
from hsbench.scenes.reading.file_arrays import FileContents, RawReader
from hsbench.scenes.reading.limits import check_holds

_HEADER_BYTES = 128
_BLOCK_BYTES = 512
_TYPES = {0: "u1", 2: "i2"}


def open_file(path: Path) -> FileContents:
    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
    size = path.stat().st_size
    check_holds(path, _HEADER_BYTES, size)
    # Nothing marks the byte order, but only the right one gives a known packing and few bands.
    byte_order = min("<>", key=lambda order: struct.unpack_from(order + "HH", header, 6))
    packing, bands = struct.unpack_from(byte_order + "HH", header, 6)
    if packing not in _TYPES:
        found = "4-bit values" if packing == 1 else f"the unknown packing code {packing}"
        raise InputError(f"{path} has {found}; ERDAS files must hold 8 or 16 bits. Convert it to ENVI.")
    size_type = "ff" if header.startswith(b"HEADER") else "II"
    columns, rows = map(int, struct.unpack_from(byte_order + size_type, header, 16))
    if min(rows, columns, bands) < 1:
        raise ValueError(f"its header gives {rows} rows, {columns} columns and {bands} bands")
    dtype = np.dtype(byte_order + _TYPES[packing])
    claimed = _HEADER_BYTES + rows * columns * bands * dtype.itemsize
    check_holds(path, claimed, size)
    if size not in (claimed, claimed + -claimed % _BLOCK_BYTES):
        raise ValueError(f"its header describes {claimed:,} bytes of the {size:,} it holds")
    reader = RawReader(path, _HEADER_BYTES, dtype, (rows, bands, columns), (0, 2, 1))
    return FileContents("ERDAS", (path,), [reader.stored(bands_last=True)])
