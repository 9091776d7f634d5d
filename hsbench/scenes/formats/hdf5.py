"""HDF5 files, which include MATLAB 7.3. Those that are netCDF-4 are handed on."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from hsbench.arrays import Array
from hsbench.errors import warn
from hsbench.scenes.export.exported_image import ExportedImage
from hsbench.scenes.formats import netcdf
from hsbench.scenes.formats.probing import probe
from hsbench.scenes.formats.products import with_product
from hsbench.scenes.metadata.attributes import Attributes
from hsbench.scenes.reading.file_arrays import FileArray, FileContents, Index, contiguous_grain
from hsbench.scenes.reading.limits import check_holds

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
    found = probe(path, "HDF5")
    if found["is_netcdf"]:
        return netcdf.contents(path, found["notes"])
    attributes: dict[str, dict[str, Any]] = defaultdict(dict)
    for place, value in found["notes"].items():
        item, _, name = place.rpartition("@")
        attributes[item][name] = value
    arrays = [
        _stored(path, outline, Attributes(attributes[""] | attributes[outline["name"]]), is_matlab)
        for outline in found["arrays"]
    ]
    return with_product(FileContents("MATLAB 7.3" if is_matlab else "HDF5", (path,), arrays), found["notes"])


def _stored(path: Path, found: Mapping[str, Any], attributes: Attributes, is_matlab: bool) -> FileArray:
    order = -1 if is_matlab else 1  # MATLAB is column-major, so HDF5 shows its axes reversed.
    shape = tuple(found["shape"])
    gain, offset = attributes.numbers("scalefactor"), attributes.numbers("addoffset")
    metadata = attributes.metadata()
    if "scale_factor" in attributes.names:  # As netCDF means it. Other spellings may divide, as NEON's does.
        metadata = replace(
            metadata, gains=gain.astype(float), offsets=offset.astype(float) if offset.any() else None
        )
    stored = FileArray(
        path,
        found["name"].replace("/", ".") if is_matlab else found["name"],
        shape[::order],
        np.dtype(found["dtype"]),
        _Reader(path.absolute(), found["name"], is_matlab),
        tuple(found["chunks"] or contiguous_grain(len(shape)))[::order],
        metadata=metadata,
        unit=attributes.text("units", "unit"),
    )
    check_holds(path, stored.n_bytes, min(found["held"], path.stat().st_size), compressed=True)
    if not (found["complete"] or metadata.markers):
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
