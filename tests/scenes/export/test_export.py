import csv
import errno
from pathlib import Path

import h5py
import numpy as np
import pytest
import rasterio
import tifffile
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import loadmat
from spectral.io import envi

from hsbench import InputError, load_scene
from hsbench.scenes import scene as scene_module
from hsbench.scenes.export.exported_image import ExportedImage
from hsbench.scenes.export.writing import check_export, export_bands, export_features, write_label_map
from hsbench.scenes.formats import matlab
from tests.scenes.forms import warned, write_envi, write_npy

pytestmark = pytest.mark.filterwarnings("ignore::hsbench.errors.HsbenchWarning", "ignore::ResourceWarning")
MAP_INFO = "{UTM, 2, 3, 500030, 4000000, 30, 20, 33, South, WGS-84}"
OTHERS_READERS = {
    "out.mat": lambda: loadmat("out.mat")["cube"],
    "out.npy": lambda: np.load("out.npy"),
    "out.tif": lambda: tifffile.imread("out.tif"),
    **{
        name: lambda name=name: envi.open("out.hdr", name).open_memmap()
        for name in ("out.img", "out.bil", "out.bip")
    },
}


@pytest.fixture
def field(square, monkeypatch):
    monkeypatch.setattr(scene_module, "_VALUES_PER_STRIP", 100)
    cube, labels = square
    cube[5, 0] = -9999
    fields = {"wavelength": [400, 450.5, 500, 550, 600], "fwhm": [5, 6, 7, 8, 9], "data_ignore_value": -9999}
    header = write_envi("field", cube, map_info=MAP_INFO, reflectance_scale_factor=10000, **fields)
    return load_scene(cube=header, labels=write_npy("truth", labels), drop_bands="1")


@pytest.mark.parametrize("path", OTHERS_READERS)
def test_other_programs_read_the_same_values(path, field, square):
    export_bands(field, [0, 3], path)
    values = OTHERS_READERS[path]()
    assert values.dtype == np.int16 and np.array_equal(values, square[0][:, :, [1, 4]])


@pytest.mark.parametrize("path", ["out.hdr", "out.TIF", "out.mat"])
def test_wavelengths_and_no_data_are_kept(path, field):
    export_bands(field, [0, 3], path)
    again = load_scene(cube=path)
    assert again.wavelengths.tolist() == [450.5, 600] and np.array_equal(again.valid, field.valid)


@settings(max_examples=60)
@given(
    suffix=st.sampled_from([".mat", ".npy", ".bsq", ".bil", ".bip", ".tif"]),
    dtype=st.sampled_from(["u1", "i1", "i2", "u2", "i4", "i8", "u8", "f2", "f4", "f8"]),
    size=st.tuples(st.integers(2, 7), st.integers(2, 7)),
    bands=st.lists(st.integers(0, 5), min_size=2, unique=True),
)
def test_exports_read_back(suffix, dtype, size, bands):
    cube = np.random.default_rng(0).uniform(1, 120, (*size, 6)).astype(dtype)
    cube[0, 0] = 0
    path = f"out{suffix[1:]}{suffix}"
    export_bands(load_scene(cube=write_npy("in", cube) + ":bands-last"), bands, path)
    again = load_scene(cube=f"{path}:bands-last").cube
    assert np.array_equal(again, cube[:, :, bands]) and (again.dtype == dtype or dtype in ("i1", "f2"))


def test_georeferencing_crosses_between_envi_and_geotiff(field):
    assert warned(export_bands, field, [0, 3], "out.tif")[1] == ""
    with tifffile.TiffFile("out.tif") as file:
        keys = file.geotiff_metadata
    assert keys["ProjectedCSTypeGeoKey"] == 32733 and keys["ModelPixelScale"] == [30, 20, 0]
    assert keys["ModelTiepoint"] == [0, 0, 0, 500000, 4000040, 0]
    export_bands(load_scene(cube="out.tif"), [1], "back.hdr")
    header = envi.read_envi_header("back.hdr")
    assert ", ".join(header["map info"]) == "UTM, 1, 1, 500000, 4000040, 30, 20, 33, South, WGS-84"
    assert (header["fwhm"], header["band names"], header["reflectance scale factor"]) == (
        ["9"],
        ["Band 5"],
        "10000",
    )


def test_a_turned_grid_keeps_its_angle(square):
    header = write_envi("turned", square[0], map_info=MAP_INFO.replace("}", ", rotation=30}"))
    export_bands(load_scene(cube=header), [0, 1], "out.tif")
    export_bands(load_scene(cube="out.tif"), [0, 1], "back.hdr")
    assert float(
        envi.read_envi_header("back.hdr")["map info"][-1].removeprefix("rotation=")
    ) == pytest.approx(30)


def test_a_system_without_a_code_travels_as_text(square):
    albers = rasterio.CRS.from_proj4("+proj=aea +lat_1=20 +lat_2=41 +lon_0=17 +datum=WGS84")
    wkt = albers.to_wkt(version="WKT1_ESRI")
    fields = {"map_info": "{Albers, 1, 1, 5, 6, 2, 2, WGS-84}", "coordinate_system_string": f"{{{wkt}}}"}
    export_bands(load_scene(cube=write_envi("local", square[0], **fields)), [0, 1], "out.tif")
    export_bands(load_scene(cube="out.tif"), [0], "back.hdr")
    for path in ("out.tif", "back.img"):
        with rasterio.open(path) as written:
            assert written.crs.to_dict() == albers.to_dict()


def test_what_a_format_cannot_hold_is_said(field, square):
    assert "wavelengths, no-data value, georeferencing" in warned(export_bands, field, [0], "out.npy")[1]
    local = load_scene(cube=write_envi("local", square[0], map_info="{Albers, 1, 1, 5, 6, 2, 2, WGS-84}"))
    assert "coordinate system" in warned(export_bands, local, [0], "out.tif")[1]


def test_a_large_mat_export_is_version_7_3(field, monkeypatch):
    monkeypatch.setattr(matlab, "_LARGEST_VERSION_5_EXPORT", 0)
    export_bands(field, [0, 3], "out.mat")
    with h5py.File("out.mat") as file:
        assert np.array_equal(file["cube"][()].T, field.cube[:, :, [0, 3]])
    assert load_scene(cube="out.mat").wavelengths.tolist() == [450.5, 600]


def test_an_image_as_a_table(field):
    export_bands(field, [0, 3], "out.csv")
    again = load_scene(table="out.csv", label_column="label")
    assert again.wavelengths.tolist() == [450.5, 600] and np.array_equal(
        again.labels.ravel(), field.labels.ravel()
    )
    assert np.array_equal(again.cube[again.valid], field.cube[field.valid][:, [0, 3]])


def test_a_table_keeps_its_other_columns_as_text():
    Path("in.csv").write_text('id;400;410;420;note\n007;0,1;2;0,3;=1+1\n-8;0,25;3;;"a;b"\n9;0,5;4;0,7;\n')
    table = load_scene(table="in.csv")
    export_bands(table, [0, 2], "out.csv")
    assert list(csv.reader(Path("out.csv").read_text().splitlines())) == [
        ["id", "400", "420", "note"],
        ["007", "0.1", "0.3", "'=1+1"],
        ["-8", "0.25", "", "a;b"],
        ["9", "0.5", "0.7", ""],
    ]
    export_bands(table, [0, 1], "out.mat")
    saved = loadmat("out.mat", simplify_cells=True)
    assert saved["spectra"].tolist() == [[0.1, 2], [0.25, 3], [0.5, 4]] and saved["columns"][1, 1] == "a;b"
    with pytest.raises(InputError, match="image format"):
        check_export(table, "out.tif")


def test_features_are_nan_where_pixels_are_invalid(field):
    export_features(field, lambda spectra: spectra[:, :2] - spectra[:, 2:], ["a", "b"], "out.tif")
    expected = np.where(field.valid[:, :, None], field.cube[:, :, :2] - field.cube[:, :, 2:], np.nan)
    assert np.array_equal(tifffile.imread("out.tif"), expected, equal_nan=True)


@pytest.mark.parametrize(
    ("path", "message"),
    [
        *((path, "overwrite the input") for path in ("field.hdr", "field.img", "field.bsq", "field.img.hdr")),
        ("truth.npy", "overwrite the input"),
        ("link.tif", "overwrite the input"),
        ("other.bil", "also be taken for that of other.img"),
        ("out.xlsx", "suffix"),
        ("nowhere/out.mat", "does not exist"),
    ],
)
def test_refused_paths(path, message, field, square):
    Path("link.tif").symlink_to("field.img")
    write_envi("other", square[0])
    with pytest.raises(InputError, match=message):
        export_bands(field, [0], path)


def test_a_full_disk_leaves_the_old_export(field, monkeypatch):
    export_bands(field, [0], "out.npy")
    before = {path: path.read_bytes() for path in Path().iterdir()}

    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(ExportedImage, "write_values", fail)
    with pytest.raises(InputError, match=r"cannot write out\.npy: No space"):
        export_bands(field, [1, 2], "out.npy")
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_label_maps(square):
    labels = square[1].astype(np.intp) * 100
    write_label_map(labels, "split/train.mat"), write_label_map(labels, "split/train.npy")
    assert np.array_equal(loadmat("split/train.mat")["labels"], labels)
    assert np.array_equal(np.load("split/train.npy"), labels)
