"""JSON with arrays in it, as the store keeps values. Reading never runs code."""

import base64
import dataclasses
import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from hsbench.experiment.store.packing import Packed

_LARGEST_READABLE_ARRAY = 1024  # up to this size, an array is stored as a plain list


def dumps(value: Any) -> str:
    return json.dumps(value, default=_encode, separators=(",", ":"))


def loads(text: str) -> Any:
    return json.loads(text, object_hook=_decode)


def _encode(value: Any) -> Any:
    if isinstance(value, Packed):
        return {"__packed__": value.dtype, "zlib": base64.b64encode(value.data).decode()}
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, np.generic):
        return value.item()
    if not isinstance(value, np.ndarray) or value.dtype.kind not in "biuf":
        raise TypeError(f"a {type(value).__name__} cannot be stored; use numbers, text and lists.")
    array = value.astype("<f8" if value.dtype.kind == "f" else "<i8")
    if array.size <= _LARGEST_READABLE_ARRAY:
        return {"__array__": array.dtype.str, "shape": array.shape, "values": array.tolist()}
    packed = Packed.of(array.ravel())
    return {"__array__": packed.dtype, "shape": array.shape, "zlib": base64.b64encode(packed.data).decode()}


def _decode(entries: dict[str, Any]) -> Any:
    if "__packed__" in entries:
        return Packed(entries["__packed__"], base64.b64decode(entries["zlib"]))
    if "__array__" not in entries:
        return entries
    if "values" in entries:
        dtype = "<f8" if entries["__array__"] == "<f8" else "<i8"
        return np.array(entries["values"], dtype=dtype).reshape(entries["shape"])
    return np.asarray(Packed(entries["__array__"], base64.b64decode(entries["zlib"]))).reshape(
        entries["shape"]
    )
