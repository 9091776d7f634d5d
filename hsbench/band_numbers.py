"""Band lists as people write them: 1-based numbers and ranges, such as ``104-108,220``."""

import re
from collections.abc import Iterable, Mapping
from itertools import groupby
from numbers import Integral

from hsbench.errors import InputError

_LARGEST_NUMBER = 100_000


def parse_numbers(written: object, option: str, names: Mapping[str, int] | None = None) -> list[int]:
    """Expand text, a number or a list of either, keeping the order. ``option`` is named in errors.

    ``names`` gives the numbers of named bands, in spectral order, so that ``B2-B5`` is a range too.
    A whole number is always a band's number, even where it is also a name.
    """
    if isinstance(written, Iterable) and not isinstance(written, str | dict):
        return [number for part in written for number in parse_numbers(part, option, names)]
    text = str(written) if isinstance(written, str | Integral) else repr(written)
    if names and may_name_bands(text):
        pieces = [text] if _band_called(text, names) else re.split(r"[,;]", text)
        return [number for piece in pieces for number in _named_numbers(piece.strip(), option, names)]
    numbers: list[int] = []
    for part in filter(None, re.split(r"[,;\s]+", re.sub(r"\s*[-–]\s*", "-", text))):
        match = re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", part)
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not 1 <= first <= last <= _LARGEST_NUMBER - len(numbers):
            raise InputError(
                f"{option}: '{part}' is not a band number or a rising range. "
                "Bands are counted from 1, as in 104-108,220."
            )
        numbers.extend(range(first, last + 1))
    return numbers


def may_name_bands(text: str) -> bool:
    """Whether there is more to the text than numbers and ranges, so that only a scene can tell its meaning."""
    return re.search(r"[^0-9,;\s–-]", text) is not None


def _named_numbers(piece: str, option: str, names: Mapping[str, int]) -> list[int]:
    if not may_name_bands(piece):
        return parse_numbers(piece, option)
    if number := _band_called(piece, names):
        return [number]
    in_order = list(names.values())
    for dash in re.finditer(r"[-–:]", piece):
        ends = [_band_called(end, names) for end in (piece[: dash.start()], piece[dash.end() :])]
        if all(ends):
            first, last = sorted(in_order.index(end) for end in ends)
            return in_order[first : last + 1]
    first_name, *_, last_name = [*names, *names]
    raise InputError(
        f"{option}: no band is called '{piece}'. The names run from '{first_name}' to '{last_name}'; "
        "give names, or numbers counted from 1."
    )


def _band_called(name: str, names: Mapping[str, int]) -> int:
    """Its number, or 0. Letter case and spaces count only where they tell two names apart."""
    if name in names:
        return names[name]
    folded = "".join(name.casefold().split())
    alike = [number for other, number in names.items() if "".join(other.casefold().split()) == folded]
    return alike[0] if len(alike) == 1 else 0


def format_numbers(numbers: Iterable[int]) -> str:
    """The shortest text that ``parse_numbers`` reads as these numbers in rising order."""
    ordered = enumerate(sorted({int(number) for number in numbers}))
    runs = [[number for _, number in run] for _, run in groupby(ordered, lambda pair: pair[1] - pair[0])]
    return ",".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)
