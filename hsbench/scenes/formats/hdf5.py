"""HDF5 files, which include NetCDF-4 and MATLAB 7.3."""

import json
import re
import subprocess
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from hsbench.arrays import Array
from hsbench.errors import InputError, warn
from hsbench.scenes.export.exported_image import ExportedImage
from hsbench.scenes.metadata.file_metadata import Metadata
from hsbench.scenes.metadata.wavelengths import to_nanometres
from hsbench.scenes.reading.failures import damaged
from hsbench.scenes.reading.file_arrays import FileArray, FileContents, Index
from hsbench.scenes.reading.limits import MAX_ARRAYS, check_holds

_PROBE_SECONDS = 20
_MATLAB_HEADER = b"MATLAB 7.3 MAT-file, HDF5 schema 1.00 .".ljust(116) + bytes(8) + b"\0\2IM"


@dataclass(frozen=True)
class _Reader:
    path: Path
    name: str
    reversed_axes: bool

    def __call__(self, index: Index) -> Array:
        import h5py

        with h5py.File(self.path, "r", locking=False) as file:
            dataset = file[self.name]
            return np.asarray(dataset[index[::-1]]).T if self.reversed_axes else np.asarray(dataset[index])


def open_file(path: Path) -> FileContents:
    with path.open("rb") as file:
        is_matlab = file.read(6) == b"MATLAB"
    arrays = [_stored(path, found, is_matlab) for found in _probe(path)]
    if len(arrays) > MAX_ARRAYS:
        raise InputError(f"{path} holds over {MAX_ARRAYS:,} arrays. Save the cube and labels on their own.")
    return FileContents("MATLAB 7.3" if is_matlab else "HDF5", (path,), arrays)


def _probe(path: Path) -> list[dict[str, Any]]:
    command = [
        sys.executable,
        "-P",
        str(Path(__file__).with_name("hdf5_probe.py")),
        str(path),
        str(MAX_ARRAYS),
    ]
    seconds = _PROBE_SECONDS * (1 + path.stat().st_size // 2**28)
    try:
        probe = subprocess.run(command, capture_output=True, timeout=seconds, stdin=subprocess.DEVNULL)
    except subprocess.TimeoutExpired:
        raise damaged(path, f"the HDF5 library could not list it in {seconds} s") from None
    if probe.returncode:
        last_words = probe.stderr.decode(errors="replace").strip().rpartition("\n")[2].partition(": ")[2]
        raise damaged(path, last_words or "it crashes the HDF5 library")
    return list(json.loads(probe.stdout))


def _stored(path: Path, found: Mapping[str, Any], is_matlab: bool) -> FileArray:
    order = -1 if is_matlab else 1  # MATLAB is column-major, so HDF5 shows its axes reversed.
    shape = tuple(found["shape"])
    grain = found["chunks"] or [2048 if axis == len(shape) - 1 else 1 for axis in range(len(shape))]
    attributes = {re.sub(r"[^a-z]", "", key.lower()): value for key, value in found["attributes"].items()}

    def attribute(kind: type, *names: str) -> Any:
        return next((attributes[name] for name in names if isinstance(attributes.get(name), kind)), kind())

    unit = attribute(str, "wavelengthunits", "wavelengthunit")
    no_data = attribute(list, "dataignorevalue", "fillvalue", "nodata", "nodatavalue")
    stored = FileArray(
        path,
        found["name"].replace("/", ".") if is_matlab else found["name"],
        shape[::order],
        np.dtype(found["dtype"]),
        _Reader(path.absolute(), found["name"], is_matlab),
        tuple(grain[::order]),
        metadata=Metadata(
            wavelengths=to_nanometres(attribute(list, "wavelength", "wavelengths", "wl"), unit),
            no_data=no_data[0] if no_data else None,
        ),
        unit=attribute(str, "units", "unit"),
    )
    check_holds(path, stored.n_bytes, min(found["held"], path.stat().st_size), compressed=True)
    if not (found["complete"] or no_data):
        warn(f"parts of {stored} were never written, and are read as its fill value (usually 0).")
    return stored


def write_matlab(
    image: ExportedImage, name: str, dtype: np.dtype[Any], others: Mapping[str, Any], path: Path
) -> None:
    """Write MATLAB 7.3, which unlike version 5 can be written in strips and has no size limit."""
    import h5py

    with h5py.File(path, "w", userblock_size=512, rdcc_nbytes=128 * 2**20) as file:
        shape = image.array_shape
        dataset = file.create_dataset(name, shape[::-1], dtype, chunks=(1, *shape[1:-1], min(shape[0], 64)))
        for rows, strip in image.placed_strips():
            dataset[..., rows] = strip.reshape(-1, *shape[1:]).T
        for key, value in others.items():
            file[key] = np.atleast_2d(value).T
        for item in file.values():
            matlab_class = {"float64": "double", "float32": "single"}.get(item.dtype.name, item.dtype.name)
            item.attrs["MATLAB_class"] = np.bytes_(matlab_class)
    with path.open("r+b") as raw:
        raw.write(_MATLAB_HEADER)
