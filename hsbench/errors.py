"""The errors and the warning that users are meant to read.

Messages name an option by its flag. Outside the command line they are shown with its keyword instead.
"""

import difflib
import inspect
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from types import FrameType

_naming_flags = ContextVar("naming_flags", default=False)
_PACKAGE = str(Path(__file__).parent)

_QUOTED_COMMAND = r"[`'](?:hsbench|pip) [^`']*[`']"
_FLAG_AFTER_ITS_KEY = r"(?<=\w) \(--[a-z-]+\)"
_VALUE = r"[A-Z]+\b(?!-)|-?\d+(?:[.,]\d+)*\b|(?:auto|none|random|blocks|groups|oa|aa|nm|um|cm-1)\b"
_FLAG = rf"(?<![^\s(])--(?P<flag>[a-z]+(?:-[a-z]+)*)(?![\w/\\-]|\.\w)(?: (?P<value>{_VALUE}))?"
_MENTION = re.compile(f"(?P<command>{_QUOTED_COMMAND})|{_FLAG_AFTER_ITS_KEY}|{_FLAG}")


class InputError(ValueError):
    """A file, option or config that cannot be used. The message says what was found and what to do.

    Examples
    --------
    >>> import hsbench
    >>> try:
    ...     hsbench.load_scene("indian_pines", drop_bands="0")
    ... except hsbench.InputError as error:
    ...     print(error)
    `drop_bands`: '0' is not a band number or a rising range. Bands are counted from 1, as in 104-108,220.
    """

    def __str__(self) -> str:
        return for_the_reader(super().__str__())


class RunStopped(Exception):
    """A run cannot go on, through no fault of its input. Its finished cells are stored."""


class HsbenchWarning(UserWarning):
    """Something the user should know about a result, such as pixels that were left out.

    Examples
    --------
    >>> import warnings, hsbench
    >>> with warnings.catch_warnings(action="ignore", category=hsbench.HsbenchWarning):
    ...     hsbench.load_scene(cube=[[1, 7, 2], [3, 7, 5]]).band_numbers.tolist()
    [1, 3]
    """


def warn(message: str) -> None:
    warnings.warn(for_the_reader(message), HsbenchWarning, stacklevel=_depth_of_caller())


def unknown(kind: str, name: object, valid: Iterable[str]) -> InputError:
    """The error for a name that is not among ``valid``, with the nearest one that is."""
    names = list(valid)
    typed = str(name).lower()
    same_letters = [each for each in names if sorted(each) == sorted(typed)]
    nearest = difflib.get_close_matches(typed, same_letters or names, n=1, cutoff=0.5)
    hint = f" Did you mean '{nearest[0]}'?" if nearest else ""
    choices = f" Choose from: {', '.join(names)}." if names else " None is accepted here."
    return InputError(f"unknown {kind} '{name}'.{hint}{choices}")


@contextmanager
def naming_flags() -> Iterator[None]:
    """In this block, messages keep their flags."""
    token = _naming_flags.set(True)
    try:
        yield
    finally:
        _naming_flags.reset(token)


def for_the_reader(message: str) -> str:
    return message if _naming_flags.get() else _MENTION.sub(_as_keyword, message)


def _as_keyword(mention: re.Match[str]) -> str:
    if not mention["flag"]:
        return mention["command"] or ""
    keyword, value = mention["flag"].replace("-", "_"), mention["value"]
    if value is None:
        return f"`{keyword}`"
    is_text = value.islower() or "," in value
    return f"`{keyword}={repr(value) if is_text else value}`"


def _depth_of_caller() -> int:
    """How far up the stack hsbench was called, so that a warning points to the user's own line."""
    frame: FrameType | None = inspect.currentframe()
    depth = 0
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, depth = frame.f_back, depth + 1
    return depth
