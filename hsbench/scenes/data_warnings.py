"""Keeping what is warned of while data are read, so that a report can repeat it."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from hsbench.errors import HsbenchWarning, warn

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


@contextmanager
def recorded() -> Iterator[list[str]]:
    """Collects warnings, and gives each once when the block ends, also ahead of an error."""
    said: list[str] = []
    try:
        with held_back() as said:
            yield said
    finally:
        said[:] = dict.fromkeys(said)
        for message in said:
            warn(message)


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
