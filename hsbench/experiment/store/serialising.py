"""JSON with arrays in it, as the store keeps values. Reading never runs code."""

import base64
import dataclasses
import json
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

_LARGEST_READABLE_ARRAY = 1024  # up to this size, an array is stored as a plain list


def dumps(value: Any) -> str:
    return json.dumps(value, default=_encode, separators=(",", ":"))


def loads(text: str) -> Any:
    return json.loads(text, object_hook=_decode)


def _encode(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, np.generic):
        return value.item()
    if not isinstance(value, np.ndarray) or value.dtype.kind not in "biuf":
        raise TypeError(f"a {type(value).__name__} cannot be stored; use numbers, text and lists.")
    array = value.astype("<f8" if value.dtype.kind == "f" else "<i8")
    head = {"__array__": array.dtype.str, "shape": array.shape}
    if array.size <= _LARGEST_READABLE_ARRAY:
        return head | {"values": array.tolist()}
    return head | {"zlib": base64.b64encode(zlib.compress(array.tobytes(), 3)).decode()}


def _decode(entries: dict[str, Any]) -> Any:
    if "__array__" not in entries:
        return entries
    dtype = "<f8" if entries["__array__"] == "<f8" else "<i8"
    if "values" in entries:
        return np.array(entries["values"], dtype=dtype).reshape(entries["shape"])
    return np.frombuffer(zlib.decompress(base64.b64decode(entries["zlib"])), dtype).reshape(entries["shape"])
