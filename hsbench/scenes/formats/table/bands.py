"""Which columns of a table are bands, at what wavelengths, and in what order."""

import re
from collections.abc import Collection, Sequence
from fnmatch import fnmatchcase

import numpy as np

from hsbench.arrays import Ints
from hsbench.errors import InputError, warn
from hsbench.scenes.export.exported_image import format_number
from hsbench.scenes.formats.table import names as naming
from hsbench.scenes.formats.table.header import Header
from hsbench.scenes.formats.table.names import name_key, quoted
from hsbench.scenes.formats.table.rows import Row, cells_at
from hsbench.scenes.metadata import wavelengths
from hsbench.scenes.metadata.wavelengths import SpectralAxis

_OPTION = "--band-columns"


def find_bands(title: str, header: Header, body: Sequence[Row], reserved: Collection[int]) -> list[int]:
    """The families of columns named by wavelengths; else the largest, such as B1, B2, ...; else all numbers."""
    names = header.axis
    free = [at for at in range(len(names)) if at not in reserved]
    numeric = [at for at in free if naming.holds_numbers(cells_at(body, at))]
    plausible = {at for at in numeric if not naming.is_never_band(names[at])}
    if not header.is_written:
        return [
            at for at in free if at in plausible or (numeric and numeric[0] < at < numeric[-1])
        ] or _no_bands(title, names)
    families = sorted(naming.families(names, free), key=lambda family: -len(plausible.intersection(family)))
    bands = families[0] if families else []
    members = len(plausible.intersection(bands))
    if members > 1 and _family_axis([names[at] for at in bands], header.unit) is not None:
        detectors = [family for family in families[1:] if _is_detector(family, names, header.unit, plausible)]
        if detectors:
            firsts = quoted([names[family[0]] for family in sorted([bands, *detectors])])
            warn(
                f"{title}: the columns named like {firsts} are all taken as bands. To choose, give {_OPTION}."
            )
        bands = sorted(at for family in [bands, *detectors] for at in family)
    elif 2 * members <= len(plausible):
        bands = sorted(plausible) or _no_bands(title, names)
        warn(
            f"{title}: no column is named by a wavelength or band number, so the bands are: "
            f"{quoted([names[at] for at in bands])}. To choose others, give {_OPTION}."
        )
        return bands
    doubtful = [at for at in numeric if bands[0] < at < bands[-1] or (at and not names[at])]
    if others := sorted({*plausible, *doubtful} - set(bands)):
        unlike = quoted([names[at] or f"column {at + 1}" for at in others])
        warn(f"{title}: not taken as bands, being named unlike them: {unlike}. If they are, give {_OPTION}.")
    return bands


def _no_bands(title: str, names: Row) -> list[int]:
    raise InputError(
        f"{title} has no columns of numbers to use as bands; its columns are {quoted(names)}. "
        "A table needs a header and one spectrum per row."
    )


def _is_detector(family: Sequence[int], names: Row, unit: str, plausible: set[int]) -> bool:
    """Whether a smaller family holds bands too, unlike ``PM2.5, PM10`` or ``yield_2021, yield_2022``."""
    own = [names[at] for at in family]
    if 2 * len(plausible.intersection(family)) <= len(family) or _family_axis(own, unit) is None:
        return False
    numbers = naming.family_numbers(own)
    are_years = len(numbers) < 30 and all(number % 1 == 0 and 1950 < number < 2050 for number in numbers)
    return all(map(naming.is_band_name, own)) or (len(own) > 2 and not are_years)


def chosen_bands(
    title: str, names: Row, written: str | Sequence[str], reserved: Collection[int]
) -> list[int]:
    """The columns that names, ``FIRST:LAST`` ranges and patterns such as ``vnir_*`` stand for."""
    parts = written.split(",") if isinstance(written, str) else list(map(str, written))
    keys = list(map(name_key, names))
    chosen = {at for part in parts if part.strip() for at in _columns_meant(title, names, keys, part.strip())}
    if not (bands := sorted(chosen - set(reserved))):
        raise InputError(f"{_OPTION} names no column of {title} that could be a band.")
    return bands


def _columns_meant(title: str, names: Row, keys: Row, part: str) -> Sequence[int]:
    if name_key(part) not in keys:
        for mark in re.finditer(r":|\.\.|[-–]", part):
            ends = [name_key(end) for end in (part[: mark.start()], part[mark.end() :])]
            if all(end and end in keys for end in ends):
                return _columns_between(names, *sorted(map(keys.index, ends)))
        if matching := [at for at, name in enumerate(names) if fnmatchcase(name.casefold(), part.casefold())]:
            return matching
        raise InputError(
            f"{_OPTION}: {title} has no column, range or pattern '{part}'; its columns are {quoted(names)}. "
            "Give names, ranges as FIRST:LAST, or patterns with *."
        )
    return [naming.position_of(title, names, part, _OPTION)]


def _columns_between(names: Row, first: int, last: int) -> Sequence[int]:
    """Within a family the range follows the numbers, so B1:B20 means the same however columns are sorted."""
    for family in naming.families(names, range(len(names))):
        if first in family and last in family:
            numbers = dict(zip(family, naming.family_numbers([names[at] for at in family]), strict=True))
            low, high = sorted((numbers[first], numbers[last]))
            between = [at for at in range(first, last) if at not in numbers]
            return [at for at in family if low <= numbers[at] <= high] + between
    return range(first, last + 1)


def spectral_axis(names: Row, unit: str) -> SpectralAxis | None:
    """The wavelengths in the bands' names. Each detector's may have a unit of their own."""
    families = naming.families(names, range(len(names)))
    if sum(map(len, families)) < len(names):
        return None
    if len(families) == 1:
        return _family_axis(names, unit, any_numbers=True)
    axes = [_family_axis([names[at] for at in family], unit) for family in families]
    found = [axis for axis in axes if axis is not None]
    if len(found) < len(families):
        return None
    is_one_unit = len({axis.unit for axis in found}) == 1
    values = np.empty(len(names))
    for family, axis in zip(families, found, strict=True):
        values[family] = axis.values if is_one_unit else wavelengths.to_nanometres(axis.values, axis.unit)
    return SpectralAxis(values, found[0].unit if is_one_unit else "nm")


def _family_axis(names: Row, unit: str, *, any_numbers: bool = False) -> SpectralAxis | None:
    """With ``any_numbers``, also those that are wavelengths only if the user gives their unit."""
    axis = wavelengths.axis_from_names(names)
    numbers = naming.family_numbers(names)
    if len(set(numbers)) > (1 if axis is None else len(set(axis.values))) and len(
        re.findall(r"\d[^\d.,]+\d", names[0])
    ):
        axis = wavelengths.axis_from_names([format_number(number) for number in numbers])
    if axis is None:
        return None
    axis = SpectralAxis(axis.values, axis.unit or unit)
    return axis if any_numbers or wavelengths.to_nanometres(axis.values, axis.unit) is not None else None


def spectral_order(names: Row, axis: SpectralAxis | None) -> Ints | None:
    """The order that the names give, if the columns were sorted as text (B1, B10, B2) or not at all."""
    if axis is not None:
        numbers = np.asarray(axis.values)
    elif [len(family) for family in naming.families(names, range(len(names)))] == [len(names)]:
        numbers = np.array(naming.family_numbers(names))
    else:
        return None
    steps = np.diff(numbers)
    steps_back = min(np.count_nonzero(steps < 0), np.count_nonzero(steps > 0))
    sorted_as_text = names in (sorted(names), sorted(names, key=str.casefold))
    # A few steps back are where detectors overlap, and the file's order is then the instrument's.
    if steps_back and (sorted_as_text or steps_back > max(3, len(steps) / 5)):
        return np.argsort(numbers, kind="stable")
    return None
