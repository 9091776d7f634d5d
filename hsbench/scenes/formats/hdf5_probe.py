"""A program that lists an HDF5 file's arrays as JSON and tries reading them.

The HDF5 library can crash or loop on a damaged file, so this runs first, in a process of its own.
"""

import json
import sys
from math import prod
from typing import Any

import h5py
import numpy as np

_TRIAL_BYTES = 256 * 2**20


def describe(path: str, most: int) -> list[dict[str, Any]]:
    arrays: list[dict[str, Any]] = []
    untried_bytes = _TRIAL_BYTES

    def visit(name: str, item: Any) -> bool | None:
        nonlocal untried_bytes
        if _holds_numbers(item) and not name.startswith("#"):
            arrays.append(
                {
                    "name": name,
                    "shape": item.shape,
                    "dtype": item.dtype.str,
                    "chunks": item.chunks,
                    "held": item.id.get_storage_size(),
                    "complete": _is_complete(item),
                    "attributes": {**shared_attributes, **_attributes(item)},
                }
            )
            if item.chunks:
                _check_chunks(item, file.id.get_filesize())
            if item.nbytes <= untried_bytes:
                untried_bytes -= item[()].nbytes
        return True if len(arrays) > most else None

    with h5py.File(path, "r", locking=False) as file:
        shared_attributes = _attributes(file)
        file.visititems(visit)
    return arrays


def _holds_numbers(item: Any) -> bool:
    return (
        isinstance(item, h5py.Dataset)
        and item.dtype.kind in "biuf"
        and bool(item.size)
        and not (item.external or item.is_virtual)  # Those would read other files.
        and item.attrs.get("MATLAB_class") != b"char"
        and "MATLAB_empty" not in item.attrs
    )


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


def _attributes(item: Any) -> dict[str, Any]:
    attributes: dict[str, Any] = {}
    for key in item.attrs:
        if isinstance(key, str) and any(
            word in key.lower() for word in ("wave", "unit", "fill", "data", "wl")
        ):
            value = np.asarray(item.attrs[key]).ravel()
            if value.dtype.kind in "iuf" and value.size:
                attributes[key] = [
                    json.loads(text) if text[-1].isdigit() else float(text) for text in value.astype(str)
                ]
            elif value.size == 1:
                attributes[key] = (
                    value[0].decode(errors="replace") if isinstance(value[0], bytes) else str(value[0])
                )
    return attributes


if __name__ == "__main__":
    print(json.dumps(describe(sys.argv[1], int(sys.argv[2]))))
