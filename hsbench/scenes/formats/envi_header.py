"""The text header of an ENVI file."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from hsbench.arrays import Floats
from hsbench.errors import InputError, warn
from hsbench.scenes.formats.text import decode
from hsbench.scenes.reading.limits import MAX_HEADER_BYTES, format_size

_ONE_VALUE_ONLY = ("samples", "lines", "bands", "data type", "interleave", "byte order", "header offset")


class Header:
    """Fields by lower-case name, without their braces."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.fields: dict[str, str] = {}
        if path.stat().st_size > MAX_HEADER_BYTES:
            raise self.error(f"it is over {format_size(MAX_HEADER_BYTES)}, the limit for an ENVI header.")
        lines = (line.strip() for line in decode(path.read_bytes()).splitlines())
        lines = (line for line in lines if not line.startswith(";") or line.endswith("}"))
        for line in lines:
            written_key, equals, value = line.partition("=")
            if not equals or line.startswith((";", "#")):
                continue
            key, parts = " ".join(written_key.lower().replace("_", " ").split()), [value.strip()]
            if parts[0].startswith("{"):
                while "}" not in parts[-1]:
                    if (part := next(lines, None)) is None or re.match(r"[\w ]{1,40}= ?\{", part):
                        raise self.error(f"the list of '{key}' has no closing brace. Add the missing '}}'.")
                    parts.append(part)
                value = " ".join(parts)[1:].rpartition("}")[0]
            elif key in (*_ONE_VALUE_ONLY, "data ignore value", "wavelength units"):
                value = value.partition(";")[0].strip().strip("\"'")
            self._add(key, value.strip())

    def _add(self, key: str, value: str) -> None:
        if key in _ONE_VALUE_ONLY and self.fields.get(key, value).lower() != value.lower():
            raise self.error(f"'{key}' is both {self.fields[key]} and {value}. Remove the wrong line.")
        self.fields[key] = value

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.path}: {problem}")

    def integer(self, key: str, smallest: int, default: int | None = None) -> int:
        if key not in self.fields:
            if default is None:
                raise self.error(f"there is no line '{key} = ...', which an ENVI header needs. Add it.")
            return default
        match = re.fullmatch(r"\+?([0-9]{1,18})(\.0{1,2})?", self.fields[key])
        if not match or int(match[1]) < smallest:
            raise self.error(
                f"'{key}' is '{self.fields[key][:40]}', but must be a whole number from {smallest}."
            )
        return int(match[1])

    def number(self, key: str) -> float | None:
        written = self.fields.get(key, "").replace("−", "-")
        if not written:
            return None
        try:
            return (
                int(written) if re.fullmatch(r"-?[0-9]{1,20}", written) else float(written.replace(",", "."))
            )
        except ValueError:
            raise self.error(f"'{key}' is '{written[:40]}', which is not a number.") from None

    def texts(self, key: str) -> list[str]:
        written = self.fields.get(key, "").rstrip(", ")
        return [text.strip() for text in written.split(",")] if written else []

    def per_band(self, key: str, bands: int, *, essential: bool = False) -> Floats | None:
        """One number per band. A faulty list that is not essential is passed over with a warning."""
        texts = self.fields.get(key, "").replace(",", " ").split()
        if not texts:
            return None
        problem = f"'{key}' lists {len(texts)} values for {bands} bands"
        if len(texts) == bands:
            try:
                return np.array(texts, dtype=np.float64)
            except ValueError:
                problem = f"'{key}' lists something that is not a number"
        if essential:
            raise self.error(f"{problem}. Correct or remove the list.")
        warn(f"{self.path}: {problem}, so the list is not used.")
        return None


def format_header(fields: Mapping[str, object]) -> str:
    """Lists go in braces, wrapped, since some programs cannot read long lines."""
    lines = ["ENVI"]
    for key, value in fields.items():
        if isinstance(value, list):
            rows = [", ".join(value[at : at + 8]) for at in range(0, len(value), 8)]
            value = "{" + ",\n  ".join(rows) + "}"
        lines.append(f"{key} = {value}")
    return "\n".join(lines) + "\n"
