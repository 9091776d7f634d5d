import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hsbench import InputError
from hsbench.scenes.formats.table import workbook
from tests.scenes.formats.table.generated import (
    CENTRES,
    CLASSES,
    SPECTRA,
    centres_of,
    classes_of,
    read,
    turned,
    usual,
)


def book(change=lambda sheet: None, **sheets):
    file = openpyxl.Workbook()
    file.remove(file.active)
    for name, rows in sheets.items():
        sheet = file.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(sheet)
    file.save("leaves.xlsx")
    return "leaves.xlsx"


@pytest.mark.parametrize(
    "sheets",
    [
        {"Notes": [["Measured in June"]], "Data": usual()},
        {"Data": turned(usual())},
        {"Data": [["Leaves"], [], *([None, *map(str, row)] for row in usual())]},
    ],
)
def test_a_sheet_gives_the_clean_table(sheets):
    table, said = read(book(**sheets))
    assert np.array_equal(table.cube[:, 0], SPECTRA) and "sheet" not in said
    assert centres_of(table) == CENTRES and classes_of(table) == CLASSES


def test_choosing_a_sheet():
    book(Train=usual(), Test=usual()[:7])
    table, said = read("leaves.xlsx")
    assert len(table.cube) == 15 and "leaves.xlsx:Test" in said
    assert len(read("leaves.xlsx:test")[0].cube) == len(read("leaves.xlsx:2")[0].cube) == 6
    with pytest.raises(InputError, match=r"unknown sheet 'Tset'.*Train, Test"):
        read("leaves.xlsx:Tset")


def test_a_merged_class_covers_its_rows():
    table, _ = read(book(lambda sheet: sheet.merge_cells("A2:A4"), Data=usual()))
    assert classes_of(table) == ["ash"] * 3 + CLASSES[3:]


def test_limits(monkeypatch):
    book(lambda sheet: sheet.cell(1_000_000, 16_000, "stray"), Data=usual())
    with pytest.raises(InputError, match="over 20,000,000 cells"):
        read("leaves.xlsx")
    monkeypatch.setattr(workbook, "MAX_TABLE_BYTES", 1000)
    with pytest.raises(InputError, match=r"unpacks to .* the limit is 1000 bytes"):
        read("leaves.xlsx")


def test_a_cut_workbook_is_refused():
    path = Path(book(Data=usual()))
    path.write_bytes(path.read_bytes()[:3000])
    with pytest.raises(InputError, match="damaged or truncated"):
        read("leaves.xlsx")


@settings(max_examples=12)
@given(st.lists(st.tuples(st.integers(0, 9000), st.sampled_from(b'<>"/9AZ-\xff')), min_size=1, max_size=3))
def test_a_damaged_sheet_is_read_or_refused(changes):
    with zipfile.ZipFile(book(Data=usual())) as archive:
        members = {name: bytearray(archive.read(name)) for name in archive.namelist()}
    sheet = members["xl/worksheets/sheet1.xml"]
    for position, byte in changes:
        sheet[position % len(sheet)] = byte
    with zipfile.ZipFile("leaves.xlsx", "w") as archive:
        for name, content in members.items():
            archive.writestr(name, bytes(content))
    try:
        assert read("leaves.xlsx")[0].cube.size
    except InputError as error:
        assert "leaves.xlsx" in str(error)
