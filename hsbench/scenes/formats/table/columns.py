"""Any table as named columns of text: points, a library's classes, a sensor's curves."""

from collections.abc import Collection, Sequence
from pathlib import Path

import numpy as np

from hsbench.arrays import Floats
from hsbench.errors import InputError
from hsbench.scenes.formats.cells import find_decimal_mark, parse_number
from hsbench.scenes.formats.table.header import split_header
from hsbench.scenes.formats.table.names import position_of
from hsbench.scenes.formats.table.rows import Row, cells_at, filled, open_sheet
from hsbench.scenes.metadata.file_metadata import Column


def read_columns(path: Path, sheet: str = "", expected: Collection[str] = ()) -> list[Column]:
    """Every column, as text. The ``expected`` names help to find the header below titles."""
    opened = open_sheet(path, sheet)
    header, lines = split_header(opened.title, opened.lines, expected, of_spectra=False)
    width, rows = len(header.names), []
    for line, row in lines:
        if any(row[width:]):
            raise uneven_row(opened.title, line, row, width)
        if len(row) >= width or not (row[0].startswith(("#", "```")) or (filled(row) == 1 and width > 2)):
            rows.append(row)
    return [Column(name, cells_at(rows, at)) for at, name in enumerate(header.names)]


def find_column(source: object, columns: Sequence[Column], name: str, option: str) -> Column:
    """The column of this name, whatever its letter case and spacing."""
    return columns[position_of(source, [column.name for column in columns], name, option)]


def column_numbers(source: object, column: Column, decimal_mark: str | None = None) -> Floats:
    """A column's numbers, with NaN where one is missing. ``decimal_mark`` decides where they leave it open."""
    where = f"{source}, column '{column.name}'"
    distinct = list(dict.fromkeys(column.cells))
    mark = decimal_mark
    if mark is None or any(parse_number(cell, mark) is None for cell in distinct):
        mark = settled_decimal_mark(where, distinct, "\t")
    numbers = {cell: parse_number(cell, mark) for cell in distinct}
    for cell, number in numbers.items():
        if number is None:
            raise not_a_number(f"{where}, value {list(column.cells).index(cell) + 1}", cell, mark)
    return np.array([numbers[cell] for cell in column.cells], dtype=np.float64)


def settled_decimal_mark(source: str, cells: Sequence[str], delimiter: str) -> str:
    mark = find_decimal_mark(cells, delimiter)
    if mark is None:
        example = next(cell for cell in cells if "," in cell or "." in cell)
        raise InputError(
            f"{source}: '{example}' could be a decimal or a number of thousands. "
            "Save the table without thousands separators, or with more decimals."
        )
    return mark


def not_a_number(where: str, cell: str, decimal_mark: str) -> InputError:
    return InputError(
        f"{where}: '{cell[:40]}' is not a number like 12{decimal_mark}5. Correct it, or leave the cell empty."
    )


def uneven_row(title: str, line: int, row: Row, width: int) -> InputError:
    return InputError(
        f"{title}, line {line}: {len(row)} cells, but the header has {width}. "
        "Complete the row, and put quotes round text that holds the separator."
    )
