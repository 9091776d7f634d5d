"""A table's spectra, its other columns, and what its header says about the bands."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

import numpy as np

from hsbench.arrays import Floats, Ints
from hsbench.errors import InputError, unknown, warn
from hsbench.scenes.formats.cells import parse_number
from hsbench.scenes.formats.table import transposed
from hsbench.scenes.formats.table.bands import chosen_bands, find_bands, spectral_axis, spectral_order
from hsbench.scenes.formats.table.columns import not_a_number, settled_decimal_mark, uneven_row
from hsbench.scenes.formats.table.header import Header, split_header
from hsbench.scenes.formats.table.missing_marks import blank_marks
from hsbench.scenes.formats.table.names import is_text, position_of
from hsbench.scenes.formats.table.rows import SAMPLE_ROWS, Lines, Row, Sheet, few_rows, filled, open_sheet
from hsbench.scenes.metadata.file_metadata import Column, Metadata
from hsbench.scenes.reading.limits import MAX_BANDS

_SUMMARY = re.compile(
    r"((grand )?totals?|sum|mean|average|avg|median|min|max|sd|std|st\.? ?dev|standard deviation):?",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Table:
    """``named`` has the columns that were asked for, by the option that named them.

    The bands are in the file's order; ``band_order`` is their order along the spectrum, if that differs.
    """

    spectra: Floats
    metadata: Metadata
    columns: Sequence[Column]
    named: Mapping[str, Column]
    band_order: Ints | None
    decimal_mark: str


@dataclass(frozen=True, eq=False)
class _Layout:
    title: str
    names: Row
    bands: list[int]
    decimal_mark: str
    is_turned: bool

    def place(self, line: int, at: int) -> str:
        along, across = ("column", "row") if self.is_turned else ("line", "column")
        return f"{self.title}, {along} {line}, {across} '{self.names[at]}'"


def read_table(
    path: Path,
    wanted: Mapping[str, str],
    *,
    sheet: str = "",
    band_columns: str | Sequence[str] | None = None,
    spectra_in: str | None = None,
    guess_marks: bool = True,
) -> Table:
    """Read a table; ``wanted`` maps options to the names of columns that are not bands."""
    opened = open_sheet(path, sheet)
    title = opened.title
    header, lines, is_turned = _oriented(opened, list(wanted.values()), spectra_in)
    sample = list(islice(lines, SAMPLE_ROWS))
    if not sample:
        raise _no_spectra(title)
    rows = [row for _, row in sample]
    named = {option: position_of(title, header.names, name, option) for option, name in wanted.items()}
    if band_columns is None:
        bands = find_bands(title, header, few_rows(rows), named.values())
    else:
        bands = chosen_bands(title, header.names, band_columns, named.values())
    if len(bands) > MAX_BANDS:
        raise InputError(
            f"{title} has {len(bands):,} bands; the limit is {MAX_BANDS:,}. "
            "If each column is a spectrum, give --spectra-in columns."
        )
    cells = [row[at] for row in rows for at in bands[:: 1 + len(bands) // 50] if at < len(row)]
    layout = _Layout(
        title, header.names, bands, settled_decimal_mark(title, cells, opened.delimiter), is_turned
    )
    spectra, others = _read_rows(layout, chain(sample, lines))
    if not header.is_written and band_columns is None:
        spectra, bands = _without_codes(title, spectra, bands, others)
    if guess_marks:
        blank_marks(title, spectra)
    columns = {at: Column(header.names[at], others[at], at < bands[0]) for at in sorted(others)}
    names, axis_names = [header.names[at] for at in bands], [header.axis[at] for at in bands]
    axis = spectral_axis(axis_names, header.unit) if header.is_written else None
    return Table(
        spectra,
        Metadata(band_names=names if len(set(names)) >= len(set(axis_names)) else axis_names).with_axis(axis),
        [column for column in columns.values() if column.name or any(column.cells)],
        {option: columns[at] for option, at in named.items()},
        spectral_order(axis_names, axis),
        layout.decimal_mark,
    )


def _oriented(sheet: Sheet, named: Sequence[str], spectra_in: str | None) -> tuple[Header, Lines, bool]:
    """The header, a line for each spectrum, and whether those were the file's columns."""
    if spectra_in not in (None, "rows", "columns"):
        raise InputError(f"--spectra-in: {unknown('direction', spectra_in, ['rows', 'columns'])}")
    sample = list(islice(sheet.lines, SAMPLE_ROWS))
    lines = chain(sample, sheet.lines)
    at = (
        transposed.axis_column(sheet.title, [row for _, row in sample], named, spectra_in) if sample else None
    )
    if at is None:
        return *split_header(sheet.title, lines, named, of_spectra=True), False
    return *transposed.turned(sheet.title, lines, at, named), True


def _no_spectra(title: str) -> InputError:
    return InputError(f"{title} has a header but no spectra. It needs one spectrum per row.")


def _read_rows(layout: _Layout, lines: Lines) -> tuple[Floats, dict[int, Row]]:
    title, width, bands = layout.title, len(layout.names), layout.bands
    others: dict[int, Row] = {at: [] for at in sorted(set(range(width)) - set(bands))}
    spectra, remarks = bytearray(), []
    for line, row in lines:
        is_short = len(row) <= bands[-1]
        if (filled(row) == 1 and is_text(row[0])) or (is_short and row[0].startswith("#")):
            remarks.append(line)
            continue
        if is_short or any(row[width:]):
            raise uneven_row(title, line, row, width)
        spectra += _spectrum(layout, line, row).tobytes()
        for at, cells in others.items():
            cells.append(row[at] if at < len(row) else "")
    while summary := _closing_summary(others):
        warn(f"{title}: '{summary}' sums up the spectra before it, and is passed over.")
        del spectra[-8 * len(bands) :]
        for cells in others.values():
            cells.pop()
    if not spectra:
        raise _no_spectra(title)
    if remarks:
        warn(f"{title}: {len(remarks)} line(s) without a spectrum are passed over, from line {remarks[0]}.")
    return np.frombuffer(spectra).reshape(-1, len(bands)), others


def _closing_summary(others: Mapping[int, Row]) -> str | None:
    """The word, such as Total or Mean, that makes the last row no sample."""
    last = (cells for cells in others.values() if cells and _SUMMARY.fullmatch(cells[-1]))
    return next((cells[-1] for cells in last if cells.count(cells[-1]) == 1), None)


def _spectrum(layout: _Layout, line: int, row: Row) -> Floats:
    cells = [row[at] for at in layout.bands]
    text = "".join(cells)
    try:
        if layout.decimal_mark == "." and "_" not in text:
            return np.array(cells, dtype=np.float64)
        if "." not in text and "_" not in text:
            return np.array([cell.replace(",", ".") for cell in cells], dtype=np.float64)
    except ValueError:
        pass  # A missing value or an unusual spelling: go cell by cell.
    values = [parse_number(cell, layout.decimal_mark) for cell in cells]
    if None in values:
        at = layout.bands[values.index(None)]
        raise not_a_number(layout.place(line, at), row[at], layout.decimal_mark)
    return np.array(values, dtype=np.float64)


def _without_codes(
    title: str, spectra: Floats, bands: list[int], others: dict[int, Row]
) -> tuple[Floats, list[int]]:
    """Move to ``others`` a first or last column of whole numbers beside fractions: classes, or a counter."""
    with np.errstate(invalid="ignore"):
        is_whole = (spectra % 1 == 0).all(axis=0)
    ends = [end for end in (0, len(bands) - 1) if is_whole[end] and np.ptp(spectra[:, end]) > 0]
    if len(bands) < 4 or len(spectra) < 6 or is_whole[1:-1].mean() > 0.2:
        ends = []
    for end in ends:
        others[bands[end]] = [f"{value:.0f}" for value in spectra[:, end]]
        warn(
            f"{title}: column {bands[end] + 1} holds whole numbers, unlike the others, and is not taken as a band. "
            f"If they are classes, give --label-column {bands[end] + 1}; if it is a band, --band-columns."
        )
    kept = [position for position in range(len(bands)) if position not in ends]
    return (spectra[:, kept] if ends else spectra), [bands[position] for position in kept]
