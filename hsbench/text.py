"""Small helpers for sentences and file names."""

import re
import unicodedata
from collections.abc import Iterable

_LONGEST_SLUG = 100


def one_line(text: str) -> str:
    """``text`` with each run of line breaks and other control characters as one space."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]+", " ", text)


def shorten(text: str, length: int) -> str:
    """Cut from the middle, since the labels of one method's variants differ at the end."""
    text = one_line(text)
    if len(text) <= length:
        return text
    tail = (length - 1) // 2
    return f"{text[: length - 1 - tail]}…{text[-tail:]}"


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Iterable[object], most: int = 6) -> str:
    """``a, b and c``; beyond ``most`` items, the rest are counted."""
    names = [str(item) for item in items]
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}" if p < 0.1 else f"p = {p:.2f}"


def slugify(text: str) -> str:
    """A name that is safe as a file name, an HTML id and a LaTeX label."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    slug = re.sub(r"[^a-z0-9_]+", "-", plain)[:_LONGEST_SLUG].strip("-") or "unnamed"
    reserved_on_windows = re.fullmatch(r"con|prn|aux|nul|com\d|lpt\d", slug)
    return f"{slug}_" if reserved_on_windows else slug


def distinct(names: Iterable[str]) -> list[str]:
    """The names in order, with -2, -3 and so on after those that came before."""
    taken: dict[str, None] = {}
    for name in names:
        candidate, copy = name, 1
        while candidate in taken:
            copy += 1
            candidate = f"{name}-{copy}"
        taken[candidate] = None
    return list(taken)


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
