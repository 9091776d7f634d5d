"""Tables with one spectrum per column: telling them from the usual kind, and turning them."""

from collections.abc import Collection, Sequence

from hsbench.errors import InputError, warn
from hsbench.scenes.formats.cells import any_number
from hsbench.scenes.formats.table import names as naming
from hsbench.scenes.formats.table.header import Header
from hsbench.scenes.formats.table.names import is_text, name_key, numbers_in
from hsbench.scenes.formats.table.rows import Lines, Row, cells_at, common_width, filled, full_rows
from hsbench.scenes.formats.table.workbook import MAX_CELLS

_HEADER_ROWS = 8
_FIRST_COLUMNS = 4


def axis_column(
    title: str, rows: Sequence[Row], named: Collection[str], spectra_in: str | None
) -> int | None:
    """The column that lists the bands, or None if each row is a spectrum."""
    if spectra_in == "rows":
        return None
    rows = [rows[position] for position in full_rows(rows)]
    keys = set(map(name_key, named))
    titled = _titled_column(rows)
    untitled = next((at for at in range(_FIRST_COLUMNS) if _runs_like_bands(cells_at(rows, at), 6)), None)
    if spectra_in == "columns":
        return (untitled or 0) if titled is None else titled
    bands_across = any(_runs_like_bands(row, 3) or _has_band_names(row) for row in rows[:2])
    if titled is not None:
        if not bands_across:
            return titled
        if not naming.could_be_wavelengths(numbers_in(cells_at(rows, titled))):
            return None
        return _assumed(title, titled)
    if any(name_key(cell) in keys for cell in rows[0][1:] if is_text(cell)):
        return None
    names_down = [name_key(cell) for cell in cells_at(rows[1:], 0) if is_text(cell)]
    if not bands_across and any(names_down.count(key) == 1 for key in keys):
        return untitled or 0
    if untitled is None:
        return None
    corner, across = rows[0][untitled], rows[0][untitled + 1 :]
    if is_text(corner) and not naming.is_band_name(corner) and name_key(corner) not in ("x", "unnamed: 0"):
        heads_classes = 2 * len(set(across)) <= len(across) and all(map(is_text, filter(None, across)))
        if not heads_classes and (bands_across or naming.is_never_band(corner) or name_key(corner) in keys):
            return None
    if bands_across:
        warn(f"{title}: each row is taken as a spectrum. If each column is one, give --spectra-in columns.")
        return None
    return _assumed(title, untitled)


def _assumed(title: str, at: int) -> int:
    warn(
        f"{title}: column {at + 1} seems to list the bands, so each other column is taken as a spectrum. "
        "If each row is one, give --spectra-in rows."
    )
    return at


def _titled_column(rows: Sequence[Row]) -> int | None:
    """The column of numbers under a title such as ``Wavelength (nm)``; failing that, under ``Band``."""
    further = [
        at for at, cell in enumerate(rows[0]) if at >= _FIRST_COLUMNS and naming.titles_wavelengths(cell)
    ]
    places = [
        *range(_FIRST_COLUMNS),
        *(at for at in further[:1] if naming.is_ordered(numbers_in(cells_at(rows, at)))),
    ]
    found = []
    for at in places:
        cells = cells_at(rows, at)
        titles = [cell for cell in cells[:_HEADER_ROWS] if is_text(cell)]
        bands = sum(map(_is_band, cells))
        if bands < 2 or bands < len(cells) - _HEADER_ROWS:
            continue
        if stated := [title for title in titles if naming.titles_wavelengths(title)]:
            found.append((int(naming.unit_in(stated[0]) == "cm-1"), at))
        elif any(map(naming.titles_bands, titles)) and len(set(cells)) > 0.9 * len(cells):
            found.append((2, at))
    return min(found)[1] if found else None


def _is_band(cell: str) -> bool:
    return any_number(cell) is not None or naming.is_band_name(cell)


def _has_band_names(cells: Row) -> bool:
    return 2 * sum(map(naming.is_band_name, set(cells))) > max(filled(cells), 3)


def _runs_like_bands(cells: Row, fewest: int) -> bool:
    """Whether the cells are band names, or wavelengths in even steps that are not just samples' numbers."""
    numbers = numbers_in(cells)
    if 2 * len(numbers) < filled(cells):
        return _has_band_names(cells)
    if len(numbers) < fewest or not (naming.could_be_wavelengths(numbers) and naming.is_even(numbers)):
        return False
    return not naming.is_counter(numbers) or (len(numbers) > 90 and numbers[0] <= 400)


def turned(title: str, lines: Lines, at: int, named: Collection[str]) -> tuple[Header, Lines]:
    """The header and the lines of the table with rows and columns exchanged; a line's number is its column's."""
    numbers, rows = _whole_table(title, lines, at)
    axis = cells_at(rows, at)
    is_band = [_is_band(cell) for cell in axis]
    if not any(is_band):
        is_band = [position > 0 and naming.holds_numbers(row[at + 1 :]) for position, row in enumerate(rows)]
    bands = [row for row, band in zip(rows, is_band, strict=True) if band]
    if 3 * len(set(cells_at(bands, at))) < 2 * len(bands):
        raise InputError(
            f"{title} repeats its wavelengths down column {at + 1}, so it seems to hold one value per row. "
            "Pivot it, so that each row or each column is a spectrum."
        )
    heads = [row for row, band in zip(rows, is_band, strict=True) if not band]
    unit = next(filter(None, map(naming.unit_in, cells_at(heads, at))), "")
    keys = set(map(name_key, named))
    names: Row = []
    for number, row, band in zip(numbers, rows, is_band, strict=True):
        name = row[at] or (row[0] if is_text(row[0]) else "")
        if not band and name_key(name) not in keys and (not name or naming.titles_no_spectrum(name)):
            is_free = "sample" not in map(name_key, axis + names)
            name = "sample" if is_free else f"row {number}"
        names.append(name)
    spectra = [column for column in range(len(rows[0])) if _is_spectrum(title, column, at, heads, bands)]
    return Header(names, names, unit), ((column + 1, cells_at(rows, column)) for column in spectra)


def _whole_table(title: str, lines: Lines, at: int) -> tuple[list[int], list[Row]]:
    """The rows and their numbers, without titles and remarks."""
    kept, cells = [], 0
    for line in lines:
        kept.append(line)
        if (cells := cells + len(line[1])) > MAX_CELLS:
            raise InputError(
                f"{title} has over {MAX_CELLS:,} cells, the limit for a table with one spectrum per column. "
                "Transpose it."
            )
    rows = [row for _, row in kept]
    top, width = full_rows(rows[:100])[0], common_width(rows)
    if len(rows[top]) == width - 1 and not _is_band(rows[top][0]):
        rows[top].insert(0, "")  # R leaves its column of row names out of the header.
    kept = [
        (number, row) for number, row in kept[top:] if filled(row) > 1 or _is_band(cells_at([row], at)[0])
    ]
    used = width if any(cells_at(rows, width - 1)) else width - 1
    for number, row in kept:
        if any(row[width:]) or len(row) < used:
            raise InputError(
                f"{title}, line {number}: {len(row)} cells, but the other lines have {width}. "
                "Complete the line, and put quotes round text that holds the separator."
            )
    return [number for number, _ in kept], [(row + [""] * width)[:width] for _, row in kept]


def _is_spectrum(title: str, column: int, at: int, heads: Sequence[Row], bands: Sequence[Row]) -> bool:
    """False for the axis, its repeats, a counter, and what else describes the bands."""
    titles, cells = cells_at(heads, column), cells_at(bands, column)
    if column == at or cells == cells_at(bands, at) or not any(cells):
        return False
    if any(naming.titles_wavelengths(name) and name in cells_at(heads, at) for name in titles):
        raise InputError(
            f"{title}: columns {at + 1} and {column + 1} give different wavelengths. "
            "Resample the spectra to the same ones."
        )
    if any(map(naming.titles_no_spectrum, titles)):
        return False
    start = cells[:20]
    is_remarks = any(map(is_text, start)) and not numbers_in(start)
    return not (is_remarks or (column < at and naming.is_counter(numbers_in(start))))
