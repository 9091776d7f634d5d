"""Band lists as people write them: 1-based numbers and ranges, such as ``104-108,220``."""

import re
from collections.abc import Iterable
from itertools import groupby
from numbers import Integral

from hsbench.errors import InputError

_LARGEST_NUMBER = 100_000


def parse_numbers(written: object, option: str) -> list[int]:
    """Expand text, a number or a list of either, keeping the order. ``option`` is named in errors."""
    if isinstance(written, Iterable) and not isinstance(written, str | dict):
        return [number for part in written for number in parse_numbers(part, option)]
    text = str(written) if isinstance(written, str | Integral) else repr(written)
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


def format_numbers(numbers: Iterable[int]) -> str:
    """The shortest text that ``parse_numbers`` reads as these numbers in rising order."""
    ordered = enumerate(sorted({int(number) for number in numbers}))
    runs = [[number for _, number in run] for _, run in groupby(ordered, lambda pair: pair[1] - pair[0])]
    return ",".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)
