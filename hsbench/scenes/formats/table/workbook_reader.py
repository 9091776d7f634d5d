"""A program that prints a workbook's sheet as lines of JSON: a summary, then each row with its number.

calamine lays a sheet out in full, so one stray cell or a damaged size can end its process for want of memory.
It therefore runs in a process of its own, whose memory is limited.
"""

import json
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def print_sheet(path: str, wanted: str, max_cells: int) -> None:
    with Path(path).open("rb") as file:  # by content, whatever the suffix
        book = CalamineWorkbook.from_filelike(file)
    worksheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    cells = dict.fromkeys((sheet.name for sheet in worksheets), 0)
    visible = [sheet.name for sheet in worksheets if sheet.visible == SheetVisibleEnum.Visible]
    candidates = _called(wanted, list(cells)) if wanted else visible
    chosen, too_large = None, False
    rows: list[tuple[int, list[Any]]] = []
    for name in candidates:
        sheet = book.get_sheet_by_name(name)
        if too_large := sheet.height * sheet.width > max_cells:
            chosen, rows = name, []
            break
        found = _rows(sheet)
        cells[name] = sum(len(row) - row.count("") for _, row in found)
        if wanted or cells[name] > 4 * cells.get(chosen or "", 0):
            chosen, rows = name, found
    print(json.dumps({"chosen": chosen, "cells": cells, "too_large": too_large}))
    for number, row in rows:
        print(json.dumps([number, list(map(_text, row))]))


def _called(wanted: str, names: list[str]) -> list[str]:
    """By its name, in any letter case, or by its number from 1."""
    alike = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
    return alike[:1] or [name for number, name in enumerate(names, start=1) if str(number) == wanted]


def _rows(sheet: CalamineSheet) -> list[tuple[int, list[Any]]]:
    if sheet.start is None:
        return []
    (top, left), rows = sheet.start, sheet.to_python(skip_empty_area=True)
    # A class is often written once, in a cell merged over its spectra. A title is alone in its row.
    for (first_row, first_column), (last_row, last_column) in sheet.merged_cell_ranges or ():
        spanned = rows[first_row - top : last_row - top + 1] if first_row >= top else []
        at = first_column - left
        if spanned and 0 <= at < len(spanned[0]):
            is_title = len(spanned[0]) - spanned[0].count("") == 1
            width = 0 if is_title else min(last_column - left + 1, len(spanned[0])) - at
            for row in spanned:
                row[at : at + width] = [spanned[0][at]] * width
    return list(enumerate(rows, start=top + 1))


def _text(value: object) -> str:
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _limit_memory(size: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (size, size))


if __name__ == "__main__":
    request = json.load(sys.stdin)
    _limit_memory(request["max_memory"])
    print_sheet(request["path"], request["sheet"], request["max_cells"])
