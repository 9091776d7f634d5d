import numpy as np
import pytest

from hsbench import InputError
from hsbench.scenes.filters.curve_files import curve_file, read_filters

pytestmark = pytest.mark.filterwarnings("ignore::hsbench.errors.HsbenchWarning")

AT = list(range(500, 701, 10))
CURVES = {
    "green": [max(0, 1 - abs(at - 550) / 40) for at in AT],
    "red": [max(0, 1 - abs(at - 660) / 20) for at in AT],
}
POINTS = list(zip(AT, *CURVES.values(), strict=True))


def lines(header, rows, separator=","):
    return "\n".join([*header, *(separator.join(map(str, row)) for row in rows)]) + "\n"


WIDE = lines(["Wavelength,green,red"], POINTS)
LONG = lines(
    ["wavelength_nm,band,qe,relative_spectral_response"],
    [(at, name, 0.5, "NA" if at == 500 else c[n]) for n, at in enumerate(AT) for name, c in CURVES.items()],
)
LIST = "name,centre,fwhm\ngreen,550,40\nred,660,20\n"
FORMS = {
    "wide": WIDE,
    "wide, from a German spreadsheet": "Kamera\n\n" + WIDE.replace(",", ";").replace(".", ",") + ";;\n",
    "wide, in µm and percent, falling": lines(
        ["λ (µm)\tgreen\tred"], [(at / 1000, 100 * g, 100 * r) for at, g, r in POINTS[::-1]], "\t"
    ),
    "wide, with row numbers": lines(['"",nm,green,red'], [(n, *row) for n, row in enumerate(POINTS, 1)]),
    "wide, in pairs": lines(["wl,green,wl,red"], [(at, g, at, r) for at, g, r in POINTS]),
    "a row for each channel": lines([], [("band", *AT), *((name, *c) for name, c in CURVES.items())]),
    "wide, with remarks": lines(["nm,green,red,remark"], [(*row, "checked") for row in POINTS]),
    "long": LONG,
    "long, with a name in capitals": LONG.replace("550,green", "550,GREEN"),
    "list with a sum": LIST + "Total,1210,60\n",
    "long, named once": lines(
        ["Channel,Wavelength,T"],
        [(name * (n == 0), at, c[n]) for name, c in CURVES.items() for n, at in enumerate(AT)],
    ),
    "list": LIST,
    "list of a supplier": "Price,Part,CWL,FWHM\n99,green,550 nm,40 nm\n120,red,660 nm,20 nm\n",
    "list in two units": "Band,Center wavelength (um),Bandwidth (nm)\ngreen,0.55,40\nred,0.66,20\n",
    "list in µm": "band,wavelength,width\ngreen,0.55,0.04\nred,0.66,0.02\n",
    "list without a header": LIST.split("\n", 1)[1],
    "list of edges": "name,from,to\ngreen,530,570\nred,650,670\n",
}


@pytest.fixture
def read(tmp_path):
    def call(content):
        (tmp_path / "f.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_filters(tmp_path / "f.csv")

    return call


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_filters(read, form):
    assert [(f.name, f.centre, f.fwhm) for f in read(FORMS[form])] == [("green", 550, 40), ("red", 660, 20)]


@pytest.mark.parametrize(
    "content", ["550,40\n660,20\n", lines([], POINTS), "band,centre,width\n1,550,40\n2,660,20\n"]
)
def test_unnamed_filters(read, content):
    assert [(f.centre, f.fwhm) for f in read(content)] == [(550, 40), (660, 20)]


def test_a_sheet_of_a_workbook(tmp_path):
    from openpyxl import Workbook

    book = Workbook()
    sheet = book.create_sheet("S2B")
    for row in [("SR_WL", "green", "red"), *POINTS]:
        sheet.append(row)
    book.save(tmp_path / "curves.xlsx")
    assert [f.centre for f in read_filters(tmp_path / "curves.xlsx:S2B")] == [550, 660]


def test_a_list_may_give_shapes(read):
    assert [f.shape for f in read("centre,fwhm,shape\n550,40,Flat-top\n660,20,\n")] == ["flat", "gaussian"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LIST.replace("40", "0"), "filter green: '550' and '0'"),
        (LIST.replace(",20", ","), "filter red"),
        (LIST.replace("550", "n/a"), "filter green"),
        (LIST + "nir,8O0,20\n", "'8O0' is not a number"),
        ("name,centre,price\na,550,40\nb,660,20\n", "no column of widths"),
        (WIDE + "550,0.2,0\n", "550 nm has two responses"),
        (WIDE + "710,-9999,0\n", "-9999 at 710 nm"),
        (lines(["nm,a,b"], [(at, 0, 0) for at in AT]), "no filter"),
        (LONG.replace("relative_spectral_response", "z"), "plainly the response"),
        ("name,colour\na,b\n", "columns of numbers"),
    ],
)
def test_a_fault_is_named(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("form", FORMS)
def test_a_damaged_file_gives_filters_or_one_error(read, form):
    rng, whole = np.random.default_rng(0), FORMS[form].encode()
    for _ in range(20):
        at, content = rng.integers(len(whole)), bytearray(whole)
        insert = [b"", b",", b"\n", b'"', b"-", b"e999", b"\x00", b"\xff", b"inf"][rng.integers(9)]
        content[at : at + rng.choice([0, 1, 8, len(whole)])] = insert
        try:
            filters = read(bytes(content))
        except InputError as error:
            assert "f.csv" in str(error)
        else:
            assert all(np.isfinite([f.centre, *f.reach]).all() and f.fwhm > 0 for f in filters)


def test_the_repr_follows_the_content_and_not_the_place(tmp_path):
    for name, content in {"a": LIST, "b": LIST, "c": LIST.replace("40", "41")}.items():
        (tmp_path / f"{name}.csv").write_text(content)
    a, b, c = (repr(curve_file(tmp_path / f"{name}.csv")) for name in "abc")
    assert a == b != c


@pytest.mark.parametrize(
    ("file", "count", "name", "centre", "fwhm"),
    [  # as their makers state them
        ("Sentinel_2A.csv", 10, "B4", 665, 31),
        ("Landsat_8.csv", 9, "NIR", 865, 28),
        ("micasense_rededge3.csv", 5, "re", 717, 10),
    ],
)
def test_real_sensors(shared, file, count, name, centre, fwhm):
    filters = {f.name: f for f in read_filters(shared / "data" / "sensors" / file)}
    assert len(filters) == count
    assert (filters[name].centre, filters[name].fwhm) == pytest.approx((centre, fwhm), abs=2)
