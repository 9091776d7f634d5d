"""``FILE[:variable]``: which array of which file the user means."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from hsbench.errors import InputError
from hsbench.scenes.formats.detection import open_arrays
from hsbench.scenes.reading.file_arrays import FileArray, FileContents, format_shape

_BAND_AXES = {"bands-first": 0, "bands-last": -1}
_MOST_LISTED = 20


@dataclass(frozen=True)
class FileArgument:
    path: Path
    variable: str
    band_axis: int | None
    contents: FileContents

    def pick(self, what: str, *tests: Callable[[FileArray], bool]) -> FileArray | None:
        """The named array, or the only one to pass the first test that any passes."""
        arrays = self.contents.arrays
        if self.variable:
            arrays = [self.named()]
        for test in tests:
            fitting = [array for array in arrays if test(array)]
            if len(fitting) > 1:
                raise InputError(
                    f"{self.path} holds several arrays that could be the {what}: {_listed(fitting)}. "
                    f"Name one, as in {fitting[0]}."
                )
            if fitting:
                return fitting[0]
        return None

    def found(self) -> str:
        """What there was to choose from, for an error."""
        arrays = [self.named()] if self.variable else self.contents.arrays
        if len(arrays) == 1:
            return f"{arrays[0]} is {format_shape(arrays[0].long_axes)}"
        return f"{self.path} holds {_listed(arrays)}"

    def by_name(self, pattern: str) -> list[FileArray]:
        return [array for array in self.contents.arrays if is_called(array, pattern)]

    def named(self) -> FileArray:
        for spelling in (str, _loosely, lambda name: _loosely(name).rpartition(".")[2]):
            wanted = self.variable if spelling is str else _loosely(self.variable)
            matches = [array for array in self.contents.arrays if spelling(array.name) == wanted]
            if len(matches) == 1:
                return matches[0]
        if [array.name for array in self.contents.arrays] == [""]:
            raise InputError(f"{self.path} holds one array, which has no name. Leave out ':{self.variable}'.")
        raise InputError(
            f"{self.path} has no array of numbers called '{self.variable}'. "
            f"It holds {_listed(self.contents.arrays)}."
        )


def open_source(written: str | Path) -> FileArgument:
    path, after = split_source(written)
    variable, _, last = after.rpartition(":")
    band_axis = _BAND_AXES.get(last.lower())
    return FileArgument(path, after if band_axis is None else variable, band_axis, open_arrays(path))


def split_source(written: str | Path) -> tuple[Path, str]:
    """The file, and what follows its colon. A file's own name may hold colons, as after a drive letter."""
    text = str(written)
    cuts = [len(text), *(at for at in reversed(range(1, len(text))) if text[at] == ":")]
    try:
        for cut in cuts:
            if (path := Path(text[:cut]).expanduser()).exists():
                return path, text[cut + 1 :]
    except (OSError, RuntimeError) as error:
        raise InputError(f"cannot read {text}: {error}.") from error
    if re.match(r"[a-z]+://", text):
        raise InputError(f"{text} is a web address. Download the file and give its path.")
    return Path(re.sub(r"(\.\w+):.*", r"\1", text)), ""


def is_called(array: FileArray, pattern: str) -> bool:
    """Whether the last part of the array's name matches, in lower case and without underscores."""
    return re.fullmatch(pattern, _loosely(array.name).rpartition(".")[2].replace("_", "")) is not None


def _loosely(name: str) -> str:
    return name.strip("/").replace("/", ".").lower()


def _listed(arrays: Sequence[FileArray]) -> str:
    names = [f"{array.name} ({format_shape(array.shape)})" for array in arrays[:_MOST_LISTED]]
    more = f" and {len(arrays) - _MOST_LISTED:,} more" if len(arrays) > _MOST_LISTED else ""
    return ", ".join(names) + more or "no arrays of real numbers"
