"""Finding a table's header, and which of its columns are bands, from its first rows."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path
from statistics import median_low

import numpy as np

from hsbench.errors import InputError, warn
from hsbench.scenes.formats.cells import any_number, is_gap
from hsbench.scenes.metadata import wavelengths

Row = list[str]

_NEVER_BANDS = re.compile(
    r"|unnamed.*|(.*[ _.])?(id|no|nr|number)|#|index|row|col|column|[xyz]|lat|latitude|lon|long|longitude"
    r"|easting|northing|class|label|target|group|sample|plot|year|date|time|rep|replicate"
)


def name_key(name: str) -> str:
    """A column's name without regard to letter case and spacing."""
    return re.sub(r"[\s_-]+", " ", name).strip().casefold()


def filled(row: Row) -> int:
    return len(row) - row.count("")


def first_full_row(rows: Sequence[Row], named: Collection[str]) -> int:
    """The position of the first row after any title lines."""
    usual_filled, usual_width = median_low(map(filled, rows[len(rows) // 2 :])), common_width(rows)
    full = [
        position
        for position, row in enumerate(rows)
        if filled(row) > usual_filled / 2 and len(row) >= usual_width - 1
    ] or [0]
    keys = set(map(name_key, named))
    for position in full[:20]:
        if keys & {name_key(cell) for cell in rows[position] if any_number(cell) is None}:
            return position
    # Of several lines of text above the numbers, the header is the last of the fullest.
    texts = full[: next((at for at, position in enumerate(full) if _is_mostly_numbers(rows[position])), 1)]
    return max(reversed(texts or full[:1]), key=lambda position: filled(rows[position]))


def few_rows(rows: Sequence[Row]) -> Sequence[Row]:
    """Enough rows to judge the columns by, and few enough to be quick in a wide table."""
    return rows[: max(5, 20_000 // len(rows[0]))] if rows else rows


def common_width(rows: Sequence[Row]) -> int:
    return Counter(map(len, reversed(rows))).most_common(1)[0][0]


def _is_mostly_numbers(row: Row) -> bool:
    return 2 * sum(any_number(cell) is not None for cell in row) >= filled(row)


def is_header(row: Row, body: Sequence[Row]) -> bool:
    """False if the row is already a spectrum. Wavelengths are numbers too, so their order and size decide."""
    columns = [[other[at] for other in body if at < len(other)] for at in range(len(row))]
    numbers, in_range = [], 0
    for cell, column in zip(row, columns, strict=True):
        values = [value for value in map(any_number, column) if value is not None]
        number = any_number(cell)
        if number is None and values and not is_gap(cell):
            return True
        if number is None and not values and not is_gap(cell) and cell in column:
            return False
        if number is not None and values:
            numbers.append(number)
            spread = max(values) - min(values)
            in_range += min(values) - spread <= number <= max(values) + spread
    if 2 * in_range <= len(numbers):
        return True
    with np.errstate(all="ignore"):
        steps = np.diff(numbers)
        is_even = len(steps) > 1 and np.mean(np.abs(steps / np.median(steps) - 1) < 0.2) > 0.8
    has_own_words = any(any_number(cell) is None and not is_gap(cell) for cell in row)
    return bool(is_even or (has_own_words and wavelengths.to_nanometres(numbers) is not None))


def band_columns(path: Path, names: Row, body: Sequence[Row], reserved: Collection[int]) -> list[int]:
    """The largest family of like-named columns, such as 400, 410, ... or B1, B2, ...; else all numbers."""
    free = [at for at in range(len(names)) if at not in reserved]
    numeric = [at for at in free if _holds_numbers([row[at] for row in body if at < len(row)])]
    plausible = [at for at in numeric if not _NEVER_BANDS.fullmatch(names[at].lower())]
    families = defaultdict(list)
    for at in free:
        if pattern := wavelengths.name_pattern(names[at]):
            families[pattern].append(at)
    family = max(families.values(), key=lambda members: len(set(members) & set(plausible)), default=[])
    members = len(set(family) & set(plausible))
    has_wavelengths = members > 1 and wavelengths.from_names([names[at] for at in family]) is not None
    if has_wavelengths or 2 * members > len(plausible):
        doubtful = [at for at in numeric if family[0] < at < family[-1] or (at and not names[at])]
        if others := sorted({*plausible, *doubtful} - set(family)):
            unlike = listed([names[at] or f"column {at + 1}" for at in others])
            warn(f"{path}: not taken as bands, being named unlike them: {unlike}.")
        return family
    if names and re.match(r"wave|wl\b|lambda|nm\b", names[0].lower()) and 0 in numeric:
        raise InputError(f"{path} has one spectrum per column. Transpose it, so that each row is a spectrum.")
    if not plausible:
        raise InputError(
            f"{path} has no columns of numbers to use as bands; its columns are {listed(names)}. "
            "A table needs a header and one spectrum per row."
        )
    warn(
        f"{path}: no column is named by a wavelength or band number, so the bands are: "
        f"{listed([names[at] for at in plausible])}. Leave others out with --drop-bands."
    )
    return plausible


def _holds_numbers(cells: Row) -> bool:
    present = [cell for cell in cells if not is_gap(cell)]
    return 2 * sum(any_number(cell) is not None for cell in present) > len(present)


def listed(names: Sequence[str], most: int = 12) -> str:
    shown = ", ".join(f"'{name[:40]}'" for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
