"""A program that lists an HDF5 or netCDF file's arrays as JSON and tries reading them. See ``probing``."""

import json
import mmap
import sys
from collections.abc import Iterator
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

_TRIAL_BYTES = 256 * 2**20
_LONGEST_NOTE = 20_000


def describe_hdf5(path: str, most: int) -> dict[str, Any]:
    """The arrays; as ``notes``, the attributes (``item@name``) and short texts; whether it is netCDF-4."""
    import h5py

    arrays: list[dict[str, Any]] = []
    notes: dict[str, Any] = {}
    untried_bytes, has_dimensions = _TRIAL_BYTES, False

    def visit(name: str, item: Any) -> bool | None:
        nonlocal untried_bytes, has_dimensions
        is_dataset = isinstance(item, h5py.Dataset)
        if name.startswith("#") or (is_dataset and (item.external or item.is_virtual)):
            return None  # MATLAB's bookkeeping, and datasets that would read other files
        notes.update(_attributes(name, item))
        has_dimensions |= "DIMENSION_LIST" in item.attrs
        if is_dataset and _holds_numbers(item):
            arrays.append(_outline(name, item))
            if item.chunks:
                _check_chunks(item, file.id.get_filesize())
            if item.nbytes <= untried_bytes:
                untried_bytes -= item[()].nbytes
        elif is_dataset and item.size == 1 and h5py.check_string_dtype(item.dtype):
            notes[name] = _plain(item[()]) if item.nbytes < _LONGEST_NOTE else None
        return True if len(arrays) > most else None

    with h5py.File(path, "r", locking=False) as file:
        notes.update(_attributes("", file))
        file.visititems(visit)
        is_declared = "_NCProperties" in file.attrs
        may_be_netcdf = is_declared or has_dimensions or path.lower().endswith((".nc", ".nc4"))
        is_netcdf = may_be_netcdf and len(arrays) <= most and not _reaches_other_files(file)
    try:
        if is_netcdf:
            _try_netcdf(path)
    except Exception:
        if is_declared:
            raise
        is_netcdf = False
    return {"arrays": arrays, "notes": notes, "is_netcdf": is_netcdf}


def describe_classic_netcdf(path: str, most: int) -> dict[str, Any]:
    import netCDF4

    # From a file, the library reads what lies beyond its end as zeros. From memory, that is an error.
    with Path(path).open("rb") as file:
        content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    try:
        with netCDF4.Dataset(path, memory=content) as dataset:
            dataset.set_auto_maskandscale(False)
            for variable in dataset.variables.values():
                if variable.size:
                    variable[(-1,) * variable.ndim]
            names = list(dataset.variables)[: most + 1]
    except (PermissionError, RuntimeError) as error:
        raise ValueError("its header describes more than it holds") from error
    _try_netcdf(path)
    return {"arrays": names}


def _try_netcdf(path: str) -> None:
    import netCDF4

    def items(group: Any) -> Iterator[Any]:
        yield from (group, *group.variables.values())
        for child in group.groups.values():
            yield from items(child)

    with netCDF4.Dataset(path) as dataset:
        for item in items(dataset):
            for name in item.ncattrs():
                try:
                    item.getncattr(name)
                except KeyError:  # of a type that netCDF4 does not know
                    continue


def _reaches_other_files(file: Any) -> bool:
    """The netCDF library would follow these, and h5py lets us pass them over."""
    import h5py

    def reaches(name: str, link: Any) -> bool | None:
        if not isinstance(link, h5py.HardLink):
            return True
        item = file[name]
        return (isinstance(item, h5py.Dataset) and bool(item.external or item.is_virtual)) or None

    return bool(file.visititems_links(reaches))


def _holds_numbers(dataset: Any) -> bool:
    return (
        dataset.dtype.kind in "biuf"
        and bool(dataset.size)
        and dataset.attrs.get("MATLAB_class") != b"char"
        and "MATLAB_empty" not in dataset.attrs
    )


def _outline(name: str, dataset: Any) -> dict[str, Any]:
    return {
        "name": name,
        "shape": dataset.shape,
        "dtype": dataset.dtype.str,
        "chunks": dataset.chunks,
        "held": dataset.id.get_storage_size(),
        "complete": _is_complete(dataset),
    }


def _is_complete(dataset: Any) -> bool:
    if not dataset.chunks:
        return bool(dataset.id.get_storage_size())
    needed = prod(-(-length // step) for length, step in zip(dataset.shape, dataset.chunks, strict=True))
    return bool(dataset.id.get_num_chunks() >= needed)


def _check_chunks(dataset: Any, file_size: int) -> None:
    chunk_bytes = prod(dataset.chunks) * dataset.dtype.itemsize
    is_filtered = dataset.id.get_create_plist().get_nfilters() > 0

    def check(chunk: Any) -> None:
        if chunk.byte_offset + chunk.size > file_size or not (is_filtered or chunk.size == chunk_bytes):
            raise ValueError(f"a chunk of '{dataset.name}' has the wrong size")

    dataset.id.chunk_iter(check)


def _attributes(name: str, item: Any) -> dict[str, Any]:
    attributes = {}
    for key in item.attrs:
        try:
            if isinstance(key, str) and key not in ("DIMENSION_LIST", "REFERENCE_LIST"):
                attributes[f"{name}@{key}"] = _plain(item.attrs[key])
        except TypeError:  # of a type that NumPy lacks
            continue
    return attributes


def _plain(content: Any) -> list[float] | str | None:
    """Numbers as a list, and a single text as text."""
    value = np.asarray(content).ravel()
    if value.dtype.kind in "iuf" and 0 < value.size <= _LONGEST_NOTE:
        return [json.loads(text) if text[-1].isdigit() else float(text) for text in value.astype(str)]
    if value.size == 1 and isinstance(value[0], bytes | str):
        text = value[0].decode(errors="replace") if isinstance(value[0], bytes) else str(value[0])
        return text[:_LONGEST_NOTE]
    return None


DESCRIBERS = {"HDF5": describe_hdf5, "netCDF": describe_classic_netcdf}

if __name__ == "__main__":
    print(json.dumps(DESCRIBERS[sys.argv[1]](sys.argv[2], int(sys.argv[3]))))
