"""Declaring a selector's options, and checking the values given for them."""

import dataclasses
from collections.abc import Sequence
from functools import cache
from typing import Annotated, Any, TypeVar, get_args, get_type_hints

from pydantic import ConfigDict, NonNegativeInt, TypeAdapter, ValidationError

from hsbench.errors import InputError

T = TypeVar("T")

# 0-based in Python; configs and the command line give the file's band numbers, which are converted.
BandIndices = Annotated[Sequence[NonNegativeInt], "band indices"]


def option(*, default: T, help: str) -> T:
    """A constructor argument, with the line that ``hsbench methods`` shows for it."""
    return dataclasses.field(default=default, metadata={"help": help})


@cache
def _declared_types(selector: type) -> dict[str, Any]:
    hints = get_type_hints(selector, include_extras=True)
    return {field.name: hints[field.name] for field in dataclasses.fields(selector)}


@cache
def _adapter(selector: type, name: str) -> TypeAdapter[Any]:
    config = ConfigDict(allow_inf_nan=False, arbitrary_types_allowed=True)
    return TypeAdapter(_declared_types(selector).get(name, Any), config=config)


def holds_bands(selector: type, name: str) -> bool:
    declared = _declared_types(selector).get(name)
    return declared == BandIndices or BandIndices in get_args(declared)


def checked_option(selector: type, name: str, value: Any) -> Any:
    """``value`` as the option's declared type, or an InputError that says what is allowed."""
    try:
        return _adapter(selector, name).validate_python(value.tolist() if hasattr(value, "tolist") else value)
    except ValidationError as error:
        if isinstance(cause := error.errors()[0].get("ctx", {}).get("error"), InputError):
            raise cause from None
        allowed = " or ".join(dict.fromkeys(e["msg"].removeprefix("Input ") for e in error.errors()))
        raise InputError(f"option '{name}' is {value!r}, but {allowed}.") from None
