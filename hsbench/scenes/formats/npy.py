"""NumPy's .npy and .npz files. Arrays of objects are passed over, since reading one runs code."""

import warnings
import zipfile
from dataclasses import dataclass
from math import prod
from pathlib import Path
from typing import IO, Any

import numpy as np

from hsbench.arrays import Array
from hsbench.errors import InputError
from hsbench.scenes.export.exported_image import ExportedImage
from hsbench.scenes.reading.file_arrays import FileArray, FileContents, Index, RawReader
from hsbench.scenes.reading.limits import MAX_ARRAYS, check_holds


@dataclass(frozen=True)
class _MemberReader:
    path: Path
    member: str

    def __call__(self, index: Index) -> Array:
        with zipfile.ZipFile(self.path) as archive, archive.open(self.member) as file:
            return np.asarray(np.lib.format.read_array(file, allow_pickle=False)[index])


def open_file(path: Path) -> FileContents:
    with path.open("rb") as file:
        if file.read(2) == b"PK":
            return FileContents("NumPy archive", (path,), _members(path))
        file.seek(0)
        shape, column_major, dtype = _header(file, path, path.stat().st_size)
        offset = file.tell()
    if dtype.kind not in "biuf" or 0 in shape:
        found = (
            "Python objects, which are unsafe to load" if dtype.hasobject else f"{prod(shape)} {dtype} values"
        )
        raise InputError(f"{path} holds {found}. Save a plain array of real numbers with numpy.save.")
    order = -1 if column_major else 1
    reader = RawReader(path, offset, dtype, shape[::order], tuple(range(len(shape)))[::order])
    return FileContents("NumPy", (path,), [reader.stored()])


def _members(path: Path) -> list[FileArray]:
    arrays = []
    with zipfile.ZipFile(path) as archive:
        members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
        if not members:
            raise InputError(
                f"{path} is a ZIP archive without NumPy arrays. Unpack it and give a file from it."
            )
        if len(members) > MAX_ARRAYS:
            raise InputError(
                f"{path} holds over {MAX_ARRAYS:,} arrays. Save the cube and labels on their own."
            )
        for member in members:
            held = min(member.compress_size, path.stat().st_size)
            check_holds(path, member.file_size, held, compressed=member.compress_type != zipfile.ZIP_STORED)
            with archive.open(member) as file:
                shape, _, dtype = _header(file, path, member.file_size)
            if dtype.kind in "biuf" and 0 not in shape:
                name = member.filename.removesuffix(".npy")
                arrays.append(FileArray(path, name, shape, dtype, _MemberReader(path, member.filename)))
    return arrays


def _header(file: IO[bytes], path: Path, size: int) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    formats = np.lib.format
    read = (
        formats.read_array_header_1_0 if formats.read_magic(file) == (1, 0) else formats.read_array_header_2_0
    )
    with warnings.catch_warnings(action="ignore"):  # The header is parsed as Python, which warns of odd text.
        shape, column_major, dtype = read(file)
    if not dtype.hasobject:
        claimed, held = prod(shape) * dtype.itemsize, size - file.tell()
        check_holds(path, claimed, held)
        if claimed != held or min(shape, default=0) < 0:
            raise ValueError(f"its header describes {claimed:,} bytes of the {held:,} it holds")
    return shape, column_major, dtype


def write(image: ExportedImage, path: Path) -> list[str]:
    header = {"descr": image.dtype.str, "fortran_order": False, "shape": image.array_shape}
    with path.open("wb") as file:
        np.lib.format.write_array_header_1_0(file, header)
        image.write_values(file, image.dtype)
    return image.holds("wavelengths", "no-data value", "georeferencing", "scale factors", "other columns")
