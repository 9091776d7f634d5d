from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hsbench import InputError, load_scene
from hsbench.scenes.formats.table import read_columns
from tests.scenes.forms import warned

CLEAN = """id,species,400,410.5,420,plant
1,pine,0.11,0.25,-0.5,b
2,érable,0.12,0.21,1234.5,a
3,pine,0.19,0.29,0.75,b
4,érable,0.15,0.22,0.5,c
"""
SPECTRA = [[0.11, 0.25, -0.5], [0.12, 0.21, 1234.5], [0.19, 0.29, 0.75], [0.15, 0.22, 0.5]]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def load(text, encoding="utf-8", label_column="species", **options):
    Path("leaves.csv").write_bytes(text.encode(encoding))
    return warned(load_scene, table="leaves.csv", label_column=label_column, **options)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        GERMAN,
        "sep=;\n" + GERMAN.replace("1234,5", "1.234,5"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", " , "),
        CLEAN.replace("\n", "\r\n\r\n,,,,,\r\n"),
        CLEAN.replace("\n", ",\r"),
        "Leaves, June 2024\n\n" + CLEAN,
        "Leaf spectra,,,,,\n" + CLEAN + "End of export\n",
        CLEAN.replace("species", " SPECIES").replace("1234.5", '"1,234.5"'),
        CLEAN.replace("400,410.5,420", "X400,X410.5,X420"),
        CLEAN.replace("400,410.5,420", "0.4 µm,0.4105 µm,0.42 µm"),
        CLEAN + "Total,,0.57,0.97,1235.25,\n",
        CLEAN.removeprefix("id,"),
    ],
)
def test_ordinary_spellings_give_the_clean_table(text, encoding):
    loaded, _ = load(text, encoding, group_column="plant")
    assert loaded.cube[:, 0].tolist() == SPECTRA and not loaded.is_image
    assert loaded.wavelengths.tolist() == [400, 410.5, 420]
    assert [loaded.class_names[label] for label in loaded.labels[:, 0]] == ["pine", "érable"] * 2
    assert loaded.groups[:, 0].tolist() == [1, 0, 1, 2]


def test_class_zero_is_kept_unless_named_unlabelled():
    text = CLEAN.replace("pine", "0").replace("érable", "2.0")
    loaded, said = load(text)
    assert loaded.class_names == {1: "0", 2: "2"} and "unlabelled=0" in said
    loaded, said = load(text, unlabelled=0)
    assert loaded.labels[:, 0].tolist() == [0, 2, 0, 2] and not said


def test_a_dash_is_a_class_but_not_a_value():
    loaded, _ = load(CLEAN.replace("pine", "+").replace("érable", "-").replace("0.29", "-"))
    assert loaded.class_names == {1: "+", 2: "-"} and loaded.valid.sum() == 3


def test_gaps_are_counted():
    loaded, said = load(CLEAN.replace("0.29", "NA").replace("4,érable", "4,"))
    assert loaded.valid[:, 0].tolist() == [True, True, False, True]
    assert (loaded.labels[:, 0] > 0).tolist() == [True, True, False, False]
    assert "empty in 1 row" in said and "1 of 4 spectra" in said


@pytest.mark.parametrize("gap", ["", "NA", "#DIV/0!"])
def test_a_gap_in_a_narrow_table_does_not_make_its_first_row_the_header(gap):
    Path("filters.csv").write_text(f"centre,name,width\n440,blue,{gap}\n550,green,20\n660,red,30\n")
    assert read_columns(Path("filters.csv"))[1].cells == ["blue", "green", "red"]


def test_other_numbers_are_not_taken_for_bands():
    loaded, said = load("age,species,B1,B2,B3\n40,a,1,2,3\n50,b,2,3,5\n")
    assert loaded.cube[:, 0].tolist() == [[1, 2, 3], [2, 3, 5]] and loaded.wavelengths is None
    assert "'age'" in said
    assert "'column 3'" in load(CLEAN.replace("400", ""))[1]


def test_bands_with_plain_names_are_listed():
    loaded, said = load("id,species,red,nir\n1,a,1,2\n2,b,2,4\n")
    assert loaded.cube[:, 0].tolist() == [[1, 2], [2, 4]] and "'red', 'nir'" in said


def test_a_table_without_a_header_loses_no_row():
    rows = "a,0.31,0.2,0.5\nb,0.4,0.25,0.45\na,0.3,0.3,0.4\n"
    loaded, said = load(rows, label_column="1")
    assert loaded.cube.shape == (3, 1, 3) and loaded.wavelengths is None and "no header" in said


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (CLEAN, {"label_column": "specie"}, "Did you mean 'species'"),
        (CLEAN, {"label_column": "400"}, "measurements"),
        (CLEAN.replace("0.29", "oops"), {}, "line 4, column '410.5': 'oops'"),
        (CLEAN.replace("0.29,0.75,b", "0.29"), {}, "line 4: 4 cells, but the header has 6"),
        (CLEAN.replace("3,pine", "3,pine,scots"), {}, "line 4: 7 cells"),
        (CLEAN.replace("plant", "species"), {}, "2 columns called"),
        (CLEAN.replace(",c\n", ",\n"), {"group_column": "plant"}, "group column 'plant' is empty"),
        ("species;400;410\na;1.234;987\nb;1.100;876\n", {}, "'1.234' could be a decimal or"),
        ("id,wavelength,value\n" + "a,400,1\na,410,2\nb,400,2\nb,410,3\n", {"label_column": None}, "Pivot"),
        ("wl,a,wl,b\n400,1,401,2\n410,2,411,3\n", {"label_column": None}, "different wavelengths"),
        ("wl,a,b\n400,1,2\n410,x,3\n420,1,1\n", {"label_column": None}, "column 2, row '410': 'x'"),
        ("wl,a,b\n400,1,2\n410,2\n420,1,1\n", {"label_column": None}, "line 3: 2 cells"),
        ("species,400,410\n", {}, "no spectra"),
        ("\n \n", {}, "is empty"),
        ("species,colour\na,red\n", {}, "no columns of numbers"),
    ],
)
def test_faulty_tables(text, options, message):
    with pytest.raises(InputError, match=message):
        load(text, **options)


@settings(max_examples=200)
@given(st.lists(st.tuples(st.integers(0, len(CLEAN)), st.text(',;"\n\t .-e#\0x9²', max_size=3)), max_size=6))
def test_a_damaged_table_is_read_or_refused(changes):
    text = CLEAN
    for position, new in changes:
        text = text[:position] + new + text[position + 2 :]
    try:
        loaded, _ = load(text)
    except InputError as error:
        assert "leaves.csv" in str(error)
    else:
        assert np.isfinite(loaded.cube[loaded.labels > 0]).all()
