"""The base of every part of a saved model, and arrays as validated fields."""

from functools import partial
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, ConfigDict, PlainValidator

from hsbench.arrays import Floats, Ints


class Part(BaseModel):
    """Checked whenever it is made, so that a file's arrays are known to fit before any is used."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def require(condition: object, what: str) -> None:
    if not condition:
        raise ValueError(f"{what} do not fit")


def are_below(positions: Ints, count: int) -> bool:
    return bool(((positions >= 0) & (positions < count)).all())


def _array(value: Any, kinds: str, dtype: type, n_axes: int) -> Any:
    if not (isinstance(value, np.ndarray) and value.dtype.kind in kinds and value.ndim == n_axes):
        raise ValueError(f"an array of numbers with {n_axes} axes is needed")
    with np.errstate(over="ignore"):
        typed: Any = np.require(value, dtype, ["C", "W", "A"])
    if not np.isfinite(typed).all():
        raise ValueError("an array holds NaN or infinity")
    return typed


def _field(kinds: str, dtype: type, n_axes: int) -> PlainValidator:
    return PlainValidator(partial(_array, kinds=kinds, dtype=dtype, n_axes=n_axes))


Positions = Annotated[Ints, _field("iu", np.int64, 1)]
Vector = Annotated[Floats, _field("f", np.float64, 1)]
Matrix = Annotated[Floats, _field("f", np.float64, 2)]
SingleMatrix = Annotated[Floats, _field("f", np.float32, 2)]
