"""The base of every validated part of a config, and the short forms that people write."""

import re
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from hsbench.errors import InputError, unknown

T = TypeVar("T")
S = TypeVar("S", bound=BaseModel)

# Marks the name of a scene or method that was passed as an object, which a stored config cannot hold.
FROM_PYTHON = "python:"

_OTHER_NAMES = {"models": "classifiers"}


def as_list(written: Any) -> Any:
    """A list, one value, or comma-separated text, as a list."""
    if isinstance(written, str):
        # A piece that starts a number continues an option's list, as in svm:C=1,10,knn.
        pieces = re.split(r",(?!\s*[\d.][\d.eE+\s-]*(?:[,:]|$))" if "=" in written else ",", written)
        return [piece.strip() for piece in pieces if piece.strip()]
    return written if isinstance(written, list | tuple) else [written]


def _not_boolean(written: Any) -> Any:
    if isinstance(written, bool):
        raise InputError(f"found {str(written).lower()}, but a number is needed.")
    return written


Many = Annotated[list[T], BeforeValidator(as_list)]
Whole = Annotated[int, BeforeValidator(_not_boolean)]


def name_and_options(written: Any, name_key: str = "name") -> Any:
    """``"svm:C=10"`` or ``{"svm": {"C": 10}}`` as ``{"name": "svm", "C": "10"}``."""
    if isinstance(written, dict) and len(written) == 1:
        [(name, options)] = written.items()
        if name != name_key and isinstance(options, dict | None):
            return {name_key: name, **(options or {})}
    if not isinstance(written, str):
        return written
    name, *options = re.split(r":(?=[^:=/\\]+=)", written.strip())
    return {
        name_key: name,
        **{key.strip(): value.strip() for key, value in (o.split("=", 1) for o in options)},
    }


def canonical_key(key: Any, known: Any) -> str:
    """The known key that differs from ``key`` only in letter case or dashes, or is its other name."""
    folded = str(key).strip().lower().replace("-", "_")
    spellings = (folded, _OTHER_NAMES.get(folded))
    return next((name for name in known if name.lower() in spellings), str(key))


class Settings(BaseModel):
    """Refuses unknown keys, naming the nearest valid one."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    @classmethod
    def _expand(cls, written: Any) -> Any:
        """Turn a short form into a mapping."""
        return written

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, written: Any) -> Any:
        written = cls._expand(written)
        if not isinstance(written, dict):
            return written
        entries = {canonical_key(key, cls.model_fields): value for key, value in written.items()}
        if len(entries) < len(written):
            keys = [canonical_key(key, cls.model_fields) for key in written]
            same = [str(key) for key, known in zip(written, keys, strict=True) if keys.count(known) > 1]
            raise InputError(f"'{same[0]}' and '{same[1]}' are one key; keep one.")
        for key in entries:
            if key not in cls.model_fields:
                raise unknown("key", key, cls.model_fields)
        return entries


def validated(model: type[S], written: Any, from_flags: bool = False) -> S:
    """``written`` as ``model``, or an InputError that names the key, or the flag, of its first fault."""
    try:
        return model.model_validate(written)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(part for part in fault["loc"] if isinstance(part, str))
        if from_flags and place:
            place = "--" + place.removeprefix("scenes.").replace("_", "-").replace(".", " ", 1)
        if fault["type"] == "value_error":
            problem = str(fault["ctx"]["error"])
        elif fault["type"] == "missing":
            problem = "this key is missing; add it."
        elif fault["type"] == "model_type":
            problem = f"found {fault['input']!r:.60}, but a mapping of keys to values is needed."
        elif fault["type"] == "too_short":
            problem = "found nothing, but at least one value is needed."
        else:
            problem = f"found {fault['input']!r:.60}, but it {fault['msg'].removeprefix('Input ')}."
        raise InputError(f"{place}: {problem}" if place else problem) from None
