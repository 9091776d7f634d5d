"""Finding a table's header: below any titles, and in one row or several."""

import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from hsbench.errors import InputError, warn
from hsbench.scenes.formats.cells import any_number, is_gap
from hsbench.scenes.formats.table import names as naming
from hsbench.scenes.formats.table.names import is_text, name_key, numbers_in
from hsbench.scenes.formats.table.rows import SAMPLE_ROWS, Lines, Row, cells_at, few_rows, filled, full_rows

_MOST_EXTRA_ROWS = 5


@dataclass(frozen=True, eq=False)
class Header:
    """``axis`` is ``names``, but with the wavelengths where another row gives them, in ``unit`` if stated."""

    names: Row
    axis: Row
    unit: str = ""
    is_written: bool = True


def split_header(
    title: str, lines: Lines, named: Collection[str], *, of_spectra: bool
) -> tuple[Header, Lines]:
    """The header and the lines below it. ``named`` are names that the user expects in it."""
    sample = list(islice(lines, SAMPLE_ROWS))
    rows = [row for _, row in sample]
    if not rows:
        raise InputError(f"{title} is empty. It needs a header and one spectrum per row.")
    keys = set(map(name_key, named))
    first = _row_of_names(rows, keys)
    written, body = rows[first], rows[first + 1 :]
    if not _is_header(written, few_rows(body[2:] if len(body) > 6 else body), keys):
        warn(f"{title} has no header, so its columns are called 1, 2, 3 and so on.")
        numbers = [str(at + 1) for at in range(len(written))]
        return Header(numbers, numbers, is_written=False), chain(sample[first:], lines)
    extra = 0
    while of_spectra and extra < min(_MOST_EXTRA_ROWS, len(body) - 1):
        if not _continues_header(body[extra], few_rows(body[extra + 1 :]), keys):
            break
        warn(
            f"{title}: line {sample[first + 1 + extra][0]} is taken as part of the header, not as a spectrum."
        )
        extra += 1
    names = _column_names(title, written, body[extra:])
    others = [row for row in rows[max(0, first - 3) : first][::-1] + body[:extra] if len(row) == len(names)]
    repeated = rows[first : first + 1 + extra]
    data = (line for line in chain(sample[first + 1 + extra :], lines) if line[1] not in repeated)
    return _joined(names, others, keys), data


def _row_of_names(rows: Sequence[Row], keys: Collection[str]) -> int:
    full = full_rows(rows)
    for position in full[:20] if keys else ():
        if _names_any(rows[position], keys):
            return position
    # Of several lines of text above the numbers, the header is the last with the most words.
    texts = full[: next((at for at, position in enumerate(full) if _is_mostly_numbers(rows[position])), 1)]
    return max(reversed(texts or full[:1]), key=lambda position: len(set(filter(is_text, rows[position]))))


def _names_any(row: Row, keys: Collection[str]) -> bool:
    return any(name_key(cell) in keys for cell in row if is_text(cell))


def _is_mostly_numbers(row: Row) -> bool:
    return sum(map(is_text, row)) <= len(numbers_in(row))


def _is_header(row: Row, body: Sequence[Row], keys: Collection[str]) -> bool:
    """False if the row is already a spectrum. Wavelengths are numbers too, so their order and size decide."""
    if _names_any(row, keys):
        return True
    for at, cell in enumerate(row):
        if is_text(cell) and numbers_in(column := cells_at(body, at)):
            return True
        if is_text(cell) and cell in column:
            return False
    numbers, within = _against_columns(row, body, spreads=1)
    has_own_words = any(map(is_text, row))
    return (
        2 * within <= len(numbers)
        or naming.is_even(numbers)
        or (
            has_own_words and naming.could_be_wavelengths(numbers) and (len(numbers) > 9 or min(numbers) > 30)
        )
    )


def _against_columns(row: Row, body: Sequence[Row], spreads: float) -> tuple[list[float], int]:
    """The row's numbers, and how many lie within so many spreads of the numbers below them."""
    numbers, within = [], 0
    for at, cell in enumerate(row):
        if (number := any_number(cell)) is not None and (values := numbers_in(cells_at(body, at))):
            numbers.append(number)
            margin = spreads * (max(values) - min(values))
            within += min(values) - margin <= number <= max(values) + margin
    return numbers, within


def _continues_header(row: Row, body: Sequence[Row], keys: Collection[str]) -> bool:
    """Whether the row holds units, names or another axis where a spectrum should be."""
    words = [cell for cell in row if is_text(cell)]
    below = {cell for other in body for cell in other}
    if any(
        cell not in below and (naming.titles_no_spectrum(cell) or name_key(cell) in keys) for cell in words
    ):
        return True
    numeric = [at for at in range(len(row)) if naming.holds_numbers(cells_at(body[-5:], at))]
    if 2 * sum(is_text(row[at]) for at in numeric) > len(numeric):
        return True
    spectra = body[2:] if len(body) > 4 else body
    numbers, within = _against_columns(row, spectra, spreads=10)
    if len(numbers) < 3 or not naming.is_ordered(numbers) or any(word in below for word in words):
        return False
    if len(spectra) > 2 and 5 * within < len(numbers):
        return naming.is_even(numbers) or min(numbers) >= 150
    is_alone = not any(naming.is_even(numbers_in(other)) for other in spectra[:5])
    return len(numbers) > 7 and naming.is_even(numbers) and is_alone


def _column_names(title: str, written: Row, body: Sequence[Row]) -> Row:
    names = [written[0].removeprefix("#").strip() or written[0], *written[1:]]
    if body and all(len(row) == len(names) + 1 and row[-1] for row in body):
        if len({row[0] for row in body}) < len(body):
            raise InputError(
                f"{title}: the header has {len(names)} cells and the rows {len(names) + 1}. Name every column."
            )
        names.insert(0, "")  # R leaves its column of row names out of the header.
    return [unicodedata.normalize("NFC", name) for name in names]


def _joined(names: Row, others: Sequence[Row], keys: Collection[str]) -> Header:
    """One header from the row of names and the header's other rows."""
    axis_row = max([names, *others], key=_axis_rank)
    titles = [cell for cell in axis_row if naming.titles_wavelengths(cell)]
    unit_rows = [row[len(row) // 2] for row in others if row.count(row[len(row) // 2]) > len(row) / 3]
    unit = next(filter(None, map(naming.unit_in, titles + unit_rows)), "")
    names, absent = list(names), set(keys) - set(map(name_key, names))
    for row in others:
        for at, cell in enumerate(row):
            if is_text(cell) and (name_key(cell) in absent or not (names[at] or filled(row) == 1)):
                names[at] = cell
    axis = list(names)
    for at in _largest_family(axis_row) if any(axis_row is row for row in others) else ():
        axis[at] = axis_row[at]
    return Header(names, axis, unit)


def _largest_family(row: Row) -> list[int]:
    return max(naming.families(row, range(len(row))), key=len, default=[])


def _axis_rank(row: Row) -> tuple[bool, ...]:
    """Larger for a row that is likelier to hold the wavelengths."""
    family = [row[at] for at in _largest_family(row)]
    words = [cell for cell in row if not is_gap(cell) and cell not in family[:1] and is_text(cell)]
    numbers = naming.family_numbers(family)
    if any(map(naming.titles_band_property, words)) or not naming.could_be_wavelengths(numbers):
        return (False, len(family) > 1)
    units = {naming.unit_in(word) for word in words if naming.titles_wavelengths(word)}
    return (True, "cm-1" not in units, bool(units), bool(np.median(numbers) < 2600))
