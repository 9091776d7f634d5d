"""Keeping what is warned of while data are read, so that a report can repeat it."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from hsbench.errors import HsbenchWarning, warn

T = TypeVar("T")

_FILE_OR_NUMBER = re.compile(r"\S*[\w)][./\\]\w\S*|\d[\d,]*")


@contextmanager
def held_back() -> Iterator[list[str]]:
    """Collects hsbench's warnings instead of showing them. Any others pass."""
    said: list[str] = []
    with warnings.catch_warnings():
        show = warnings.showwarning

        def keep(message: Warning | str, category: type[Warning], *place: object) -> None:
            if issubclass(category, HsbenchWarning):
                said.append(str(message))
            else:
                show(message, category, *place)  # type: ignore[arg-type]

        warnings.simplefilter("always", HsbenchWarning)
        warnings.showwarning = keep  # type: ignore[assignment]
        yield said


def with_warnings(work: Callable[[], T]) -> tuple[T, tuple[str, ...]]:
    """The result and its warnings. Each is also given, once, and ahead of any error."""
    said: list[str] = []
    try:
        with held_back() as said:
            result = work()
    finally:
        for message in dict.fromkeys(said):
            warn(message)
    return result, tuple(dict.fromkeys(said))


@contextmanager
def once_for_all_images() -> Iterator[None]:
    """Of warnings that differ only in their files and numbers, gives the first, and counts the others."""
    said: list[str] = []
    try:
        with held_back() as said:
            yield
    finally:
        kinds: dict[str, list[str]] = {}
        for message in dict.fromkeys(said):
            kinds.setdefault(_FILE_OR_NUMBER.sub("", message), []).append(message)
        for first, *others in kinds.values():
            if len(others) > 1:
                warn(f"{first} The same goes for {len(others):,} more files.")
            else:
                for message in (first, *others):
                    warn(message)
