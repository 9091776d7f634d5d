"""Long arrays kept compressed until they are used: a run holds a prediction for every test pixel of every cell."""

import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from hsbench.arrays import Array

_TYPES = ("|i1", "<i2", "<i4", "<i8", "<f8")


@dataclass(frozen=True, eq=False)
class Packed:
    """A 1-D array without loss. ``numpy.asarray`` gives it back, as int64 or float64."""

    dtype: str
    data: bytes

    @classmethod
    def of(cls, values: Array) -> "Packed":
        dtype = "<f8"
        if values.dtype.kind != "f":
            largest = np.abs(values).max(initial=0)
            dtype = next(each for each in _TYPES if largest <= np.iinfo(each).max)
        return cls(dtype, zlib.compress(values.astype(dtype).tobytes(), 6))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        if self.dtype not in _TYPES:
            raise ValueError(f"{self.dtype!r} is not a type of stored array")
        values = np.frombuffer(zlib.decompress(self.data), self.dtype)
        return values.astype(dtype or (float if self.dtype == "<f8" else np.intp))
