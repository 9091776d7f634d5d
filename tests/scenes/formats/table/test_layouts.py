"""The same spectra in the layouts that instruments and people give them."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hsbench import InputError, load_scene
from tests.scenes.formats.table.generated import (
    CENTRES,
    CLASSES,
    SPECTRA,
    body,
    centres_of,
    classes_of,
    read,
    turned,
    usual,
    write,
)
from tests.scenes.forms import warned

WAVENUMBERS = [round(1e7 / centre, 4) for centre in CENTRES]
B = [f"B{number}" for number in range(1, 13)]
IDS = [f"S{number}" for number in range(15)]
COUNTS = (SPECTRA * 2000).round()


def by_column(corner, ids, axis=CENTRES, spectra=SPECTRA):
    return turned([[corner, *axis], *([name, *row] for name, row in zip(ids, spectra.tolist(), strict=True))])


@pytest.mark.parametrize(
    "rows",
    [
        by_column("wavelength", IDS),
        by_column("Wavelength (nm)", range(101, 116)),
        by_column("Wavelength", range(401, 416)),
        by_column("波长/nm", IDS),
        by_column("", IDS),
        by_column("", range(15)),
        by_column("Wvl [µm]", IDS, [centre / 1000 for centre in CENTRES]),
        by_column("Wavenumber (cm-1)", IDS, WAVENUMBERS),
        by_column("band", IDS, [f"{centre} nm" for centre in CENTRES]),
        by_column("", IDS)[1:],
        [IDS, *by_column("", IDS)[1:]],
        [["Leaves, June"], [], *by_column("wl", IDS), ["End"]],
        [[at - 1 if at else "", *row] for at, row in enumerate(by_column("wavelength", IDS))],
        [
            [at or "band", row[0], 5 if at else "FWHM", *row[1:]]
            for at, row in enumerate(by_column("nm", IDS))
        ],
        [[cell for value in row[1:] for cell in (row[0], value)] for row in by_column("nm", IDS)],
        [[*row, 0.4 if at else "Mean"] for at, row in enumerate(by_column("nm", IDS))],
        [[*row[1:], row[0]] for row in by_column("wavelength", IDS)],
    ],
)
def test_one_spectrum_per_column(rows):
    table, _ = read(rows, None)
    assert np.array_equal(table.cube[:, 0], SPECTRA) and centres_of(table) == CENTRES


@pytest.mark.parametrize("at", [0, 1, 13])
@pytest.mark.parametrize("corner", ["wavelength", ""])
def test_a_row_of_classes(at, corner):
    rows = by_column(corner, IDS)
    rows.insert(at, ["species", *CLASSES])
    table, _ = read(rows)
    assert np.array_equal(table.cube[:, 0], SPECTRA) and classes_of(table) == CLASSES


def test_classes_as_the_names_of_columns():
    assert classes_of(read(turned(usual()))[0]) == CLASSES
    assert classes_of(read(turned(usual(B)))[0]) == CLASSES
    assert classes_of(read(by_column("wavelength", CLASSES), "sample")[0]) == CLASSES
    assert read(turned(usual()), None)[0].cube.shape == (15, 1, 12)


@pytest.mark.parametrize(
    "rows",
    [
        [["wavelength", *CENTRES], *([at, *row] for at, row in enumerate(SPECTRA.tolist()))],
        [["", *CENTRES], *([1001 + at, *row] for at, row in enumerate(SPECTRA.tolist()))],
        [["dose", *CENTRES], *([200 + 50 * at, *row] for at, row in enumerate(SPECTRA.tolist()))],
        [["well", *CENTRES], *([f"B{at}", *row] for at, row in enumerate(SPECTRA.tolist()))],
        [["wavelength", *B], *([785, *row] for row in SPECTRA.tolist())],
    ],
)
def test_a_first_column_like_an_axis_does_not_turn_the_table(rows):
    assert np.array_equal(read(rows, None)[0].cube[:, 0], SPECTRA)


def test_an_unclear_direction_is_told_and_can_be_set():
    rows = by_column("", range(500, 650, 10))
    table, said = read(rows, None)
    assert table.cube.shape == (12, 1, 15) and "`spectra_in` columns" in said
    assert np.array_equal(read(rows, None, spectra_in="columns")[0].cube[:, 0], SPECTRA)
    assert read(by_column("wl", IDS), None, spectra_in="rows")[0].cube.shape == (12, 1, 15)


@pytest.mark.parametrize("spectra", [SPECTRA, COUNTS], ids=["reflectance", "counts"])
@pytest.mark.parametrize(
    "header",
    [
        [["species", *CENTRES], ["wavenumber", *WAVENUMBERS]],
        [["species", *CENTRES], ["", *WAVENUMBERS]],
        [["species", *WAVENUMBERS], ["wavelength", *CENTRES]],
        [["species", *B], ["", *CENTRES]],
        [["species", *range(1, 13)], ["", *CENTRES]],
        [["species", *CENTRES], ["", *range(1, 13)]],
        [["species", *CENTRES], ["", *["nm"] * 12]],
        [["species", *B], ["Wavelength (µm)", *(centre / 1000 for centre in CENTRES)], ["FWHM", *[10] * 12]],
        [["", *CENTRES], ["species", *B]],
        [["species", *["Reflectance"] * 12], ["", *CENTRES]],
        [["species", "Reflectance", *[""] * 11], ["", *CENTRES]],
        [["wavelength", *CENTRES], ["species", *[""] * 12]],
    ],
)
def test_a_header_of_several_rows(header, spectra):
    table, _ = read(header + body(spectra))
    assert np.array_equal(table.cube[:, 0], spectra)
    assert centres_of(table) == CENTRES and classes_of(table) == CLASSES


@pytest.mark.parametrize("first", [[1.0] * 12, np.linspace(0.1, 0.9, 12) ** 3, SPECTRA[0] * 100])
def test_an_unusual_first_spectrum_is_no_header(first):
    table, said = read([["species", *CENTRES], ["panel", *first], *body()])
    assert len(table.cube) == 16 and not said


@pytest.mark.parametrize("spectra", [SPECTRA, COUNTS], ids=["reflectance", "counts"])
@pytest.mark.parametrize(
    "mark", [-9999, -999, -32768, "-1.23e34", "-3.4028235e38", "-1e6", "9.97e36", "#NAME?"]
)
def test_marks_for_missing_values(mark, spectra):
    rows = usual(spectra=spectra)
    rows[3][2] = rows[8][5] = mark
    assert np.argwhere(np.isnan(read(rows)[0].cube[:, 0])).tolist() == [[2, 1], [7, 4]]


def test_values_that_only_look_like_marks_are_kept():
    rows = usual(spectra=COUNTS * 20 - 12_000)
    rows[3][2], rows[4][2] = -9999, 9999
    assert np.isfinite(read(rows)[0].cube).all()
    rows = usual()
    rows[3][2] = -9999
    assert read(rows, no_data="none")[0].cube.min() == -9999


def test_a_target_has_gaps_and_zeros():
    fat = ["0", "", "-9999", "n/a", *(f"{at},5" for at in range(11))]
    table, _ = read(
        [[cell, *row] for cell, row in zip(["Fat", *fat], usual(), strict=True)], None, target_column="fat"
    )
    np.testing.assert_array_equal(table.target[:5, 0], [0, np.nan, np.nan, np.nan, 0.5])


@pytest.mark.parametrize("names", [B, [str(centre) for centre in range(700, 1300, 50)]])
def test_columns_sorted_as_text_keep_their_numbers_but_not_their_order(names):
    order = np.argsort(names)
    scene, _ = warned(
        load_scene, table=write(usual(sorted(names), SPECTRA[:, order])), label_column="species"
    )
    assert np.array_equal(scene.cube[:, 0], SPECTRA) and list(scene.band_names) == names
    assert scene.band_numbers.tolist() == [sorted(names).index(name) + 1 for name in names]


def test_overlapping_detectors_keep_the_order_of_the_file():
    assert read(usual([*range(900, 1020, 20), *range(970, 1090, 20)]))[0].band_order is None


@pytest.mark.parametrize(
    ("first", "second"),
    [("vnir_{}", "swir_{}"), ("{}", "X{}"), ("d1_{}", "d2_{}"), ("{} nm", "0.{} um"), ("vis1_{}", "nir2_{}")],
)
def test_two_detectors(first, second):
    names = [(first if centre < 640 else second).format(centre) for centre in CENTRES]
    years = ["yield_2020", "yield_2021", "yield_2022"]
    table, _ = read([[*row, *([at, at + 1, at + 2] if at else years)] for at, row in enumerate(usual(names))])
    assert np.array_equal(table.cube[:, 0], SPECTRA) and centres_of(table) == CENTRES


@pytest.mark.parametrize(
    "written", ["vnir_*,SWIR_*", "vnir_1:swir_4", "vnir_1-vnir_8, swir_?", ["vnir_*", "swir_*"]]
)
def test_band_columns_can_be_named(written):
    rows = usual([f"vnir_{at}" for at in range(1, 9)] + [f"swir_{at}" for at in range(1, 5)])
    table, said = read(rows)
    assert table.cube.shape[2] == 8 and "'swir_1'" in said and "band_columns" in said
    table, said = read(rows, band_columns=written)
    assert np.array_equal(table.cube[:, 0], SPECTRA) and not said
    with pytest.raises(InputError, match="no column, range or pattern 'tir_"):
        read(rows, band_columns="tir_*")


def test_class_numbers_in_a_table_without_a_header_are_no_band():
    table, said = read([[*row, at % 3] for at, row in enumerate(SPECTRA.tolist())], None)
    assert np.array_equal(table.cube[:, 0], SPECTRA) and "label_column=13" in said


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("gbk", "类别 苹果 梨 桃"),
        ("gbk", "品种 松树 杨树 柳树"),
        ("gbk", "类别 玉米 大豆 小麦"),
        ("gbk", "class 健康 病害 A级"),
        ("big5", "類別 蘋果 梨 桃"),
        ("cp932", "樹種 りんご みかん 杉"),
        ("cp949", "품종 사과 배나무 복숭아"),
        ("cp1251", "Вид сосна дуб берёза"),
        ("cp1250", "gatunek dąb świerk żółty"),
        ("cp1252", "espèce chêne hêtre maçã"),
        ("cp1252", "Größe Lärche Föhre 5µm"),
    ],
)
def test_code_pages(encoding, words):
    title, *classes = words.split()
    rows = [[title, *CENTRES], *([classes[at % 3], *row] for at, row in enumerate(SPECTRA.tolist()))]
    table, said = read(write(rows, encoding=encoding), title)
    assert classes_of(table) == classes * 5 and "not UTF-8" in said


def scans(noise, ids=True):
    rng = np.random.default_rng(3)
    spectra = rng.normal(size=(20, 12)).repeat(3, axis=0) + rng.normal(0, noise, (60, 12))
    rows = [[f"s{at // 3 if ids else at}", "ab"[at // 30], *row] for at, row in enumerate(spectra.tolist())]
    return [["sample_id", "species", *CENTRES], *rows]


def test_repeated_scans_are_pointed_out():
    assert "same 'sample_id'" in read(scans(0.1))[1]
    assert "each 3 spectra in a row" in read(scans(0.1, ids=False))[1]
    assert not read(scans(0.1), group_column="sample_id")[1]
    assert not read(scans(30))[1]


@settings(max_examples=80)
@given(
    st.sampled_from([by_column("wl", IDS)[:5], [["species", *B], ["nm", *CENTRES], *body()[:4]]]),
    st.lists(st.tuples(st.integers(0, 500), st.integers(0, 40), st.binary(max_size=2)), max_size=4),
    st.sampled_from([{}, {"spectra_in": "columns"}, {"band_columns": "B1:B5"}]),
)
def test_a_damaged_table_is_read_or_refused(rows, changes, options):
    with Path(write(rows)).open("r+b") as file:
        content = file.read()
        for position, length, new in changes:
            content = content[:position] + new + content[position + length :]
        file.seek(0), file.write(content), file.truncate()
    try:
        assert read("leaves.csv", None, **options)[0].cube.size
    except InputError as error:
        assert "leaves.csv" in str(error)


@pytest.mark.parametrize(
    ("name", "options", "shape", "ends"),
    [
        ("formats/ABS_plastic.csv", {}, (500, 228), (901.85, 1700.9)),
        ("formats/coffee_classification.csv", {"label_column": "Coffee Type"}, (70, 601), None),
        ("classes/tablets.csv", {"label_column": "405"}, (310, 404), None),
        ("classes/mayonnaise.csv", {"label_column": "oil.type"}, (162, 351), None),
        ("quantities/tecator.csv", {"target_column": "fat"}, (215, 100), None),
        ("quantities/gasoline.csv", {"target_column": "octane"}, (60, 401), (900, 1700)),
    ],
)
def test_real_tables(shared, name, options, shape, ends):
    table, _ = read(str(shared / "data" / name), **{"label_column": None, **options})
    centres = centres_of(table)
    assert table.cube[:, 0].shape == shape and (centres and (centres[0], centres[-1])) == ends
