"""netCDF cubes have the gaps that netCDF4 finds, and lie as GDAL lays them."""

from itertools import permutations

import h5py
import netCDF4
import numpy as np
import pytest
import rasterio
import rasterio.shutil

from hsbench import load_scene
from hsbench.scenes.export.writing import export_bands
from hsbench.scenes.reading import cube_layout
from hsbench.scenes.reading.file_argument import open_source
from tests.scenes.forms import (
    GRID,
    WAVELENGTHS,
    field_with_border,
    probe_in_this_process,
    write_netcdf,
    write_raster,
)

pytestmark = pytest.mark.filterwarnings("ignore::hsbench.errors.HsbenchWarning")
CUBE, BORDER = field_with_border()
SQUARE = CUBE[:, :12, :12]
EAST, NORTH = 500001 + 2.0 * np.arange(12), 4099999 - 2.0 * np.arange(12)


@pytest.fixture(autouse=True)
def sound_files(monkeypatch):
    probe_in_this_process(monkeypatch)


@pytest.mark.parametrize("format", ["NETCDF4", "NETCDF3_CLASSIC"])
@pytest.mark.parametrize(
    ("dtype", "gap", "attributes"),
    [
        ("f4", -5, {"_FillValue": -5}),
        ("f4", -6, {"missing_value": np.float32([-5, -6])}),
        ("f4", netCDF4.default_fillvals["f4"], {}),
        ("i2", netCDF4.default_fillvals["i2"], {"missing_value": np.int16(-5)}),
        ("i2", 3001, {"valid_range": np.int16([0, 3000])}),
        ("f8", 99, {"valid_min": 100.0}),
        ("i2", -1, {"_Unsigned": "true", "_FillValue": -1}),
        ("i2", -9, {"_Unsigned": "true", "valid_max": np.int16(-10)}),
        ("i2", 0, {"_FillValue": 0, "scale_factor": np.float32(1e-4), "add_offset": np.float32(-0.01)}),
    ],
)
def test_gaps_and_values_are_those_of_netcdf4(dtype, gap, attributes, format):
    stored = CUBE.astype(dtype)
    stored[BORDER] = gap
    if "_Unsigned" in attributes:
        stored[5, 5] = -20000
    scene = load_scene(cube=write_netcdf("field", stored, format=format, **attributes))
    with netCDF4.Dataset("field.nc") as file:
        theirs = file["values"][:]
    assert np.array_equal(theirs.mask.any(axis=2), BORDER) and np.array_equal(scene.valid, ~BORDER)
    assert np.array_equal(scene.cube[~BORDER], theirs[~BORDER])
    export_bands(scene, [0, 1], "out.img")
    assert np.array_equal(load_scene(cube="out.img").valid, ~BORDER)


@pytest.mark.parametrize("rising", [False, True])
@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_any_order_of_dimensions_gives_the_same_scene(order, rising, monkeypatch):
    monkeypatch.setattr(cube_layout, "LARGEST_CUBE_IN_MEMORY", 0)
    step = -1 if rising else 1
    lists = {
        "a": (NORTH[::step], {"standard_name": "projection_y_coordinate"}),
        "b": (EAST, {"axis": "X"}),
        "c": (WAVELENGTHS[:12] / 1e3, {"units": "um"}),
    }
    dimensions = ("time", *("abc"[axis] for axis in order))
    scene = load_scene(cube=write_netcdf("field", SQUARE[::step].transpose(order)[None], dimensions, lists))
    assert np.array_equal(scene.cube[:], SQUARE) and np.array_equal(scene.wavelengths, WAVELENGTHS[:12])
    assert np.array_equal(scene.cube.only(np.array([7, 1]))[3:8], SQUARE[3:8, :, [7, 1]])
    assert scene.origin.metadata.georeference.affine == GRID["transform"]


def test_a_band_axis_given_for_the_stored_order_still_holds():
    path = write_netcdf("field", CUBE.transpose(2, 0, 1), ("band", "y", "x"))
    assert np.array_equal(load_scene(cube=f"{path}:bands-first").cube, CUBE)


def test_rows_that_are_only_counted_are_not_turned_over():
    lists = {"y": (np.arange(12) + 0.5, {}), "x": (np.arange(14) + 0.5, {})}
    scene = load_scene(cube=write_netcdf("field", CUBE, lists=lists))
    assert np.array_equal(scene.cube, CUBE) and scene.origin.metadata.georeference is None


def test_labels_in_the_same_file_turn_with_the_cube():
    labels = np.triu(np.ones((12, 12), dtype="i2")) + (np.arange(12) > 7)[:, None].astype("i2")
    lists = {"lat": (np.float32(50 + np.arange(12) / 100), {}), "lon": (np.float32(np.arange(12) / 100), {})}
    with netCDF4.Dataset(write_netcdf("field", SQUARE[::-1], ("lat", "lon", "band"), lists), "a") as file:
        file.createVariable("classes", "i2", ("lon", "lat"))[:] = labels[::-1].T
    scene = load_scene(cube="field.nc", labels="field.nc:classes")
    assert np.array_equal(scene.cube, SQUARE) and np.array_equal(scene.labels, labels)
    assert scene.origin.metadata.georeference.epsg == 4326


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize("grid", [GRID, {}], ids=["placed", "unplaced"])
def test_what_gdal_writes_is_read_back(grid):
    rasterio.shutil.copy(write_raster("field.tif", CUBE, **grid), "field.nc", driver="netCDF")
    scene = load_scene(cube="field.nc")
    assert np.array_equal(scene.cube, CUBE)
    if grid:
        place = scene.origin.metadata.georeference
        assert (place.affine, place.epsg) == (GRID["transform"], 32611)


def test_a_projection_given_by_its_parameters():
    lists = {
        "y": (NORTH, {"standard_name": "projection_y_coordinate", "units": "m"}),
        "x": (EAST, {"standard_name": "projection_x_coordinate", "units": "m"}),
    }
    path = write_netcdf("field", SQUARE.transpose(2, 0, 1), ("band", "y", "x"), lists, grid_mapping="utm")
    with netCDF4.Dataset(path, "a") as file:
        file.createVariable("utm", "S1").setncatts(
            {
                "grid_mapping_name": "transverse_mercator",
                "longitude_of_central_meridian": -117.0,
                "scale_factor_at_central_meridian": 0.9996,
                "false_easting": 500000.0,
            }
        )
    assert load_scene(cube=path).origin.metadata.georeference.crs.to_dict()["zone"] == 11


def test_a_variable_for_each_wavelength():
    with netCDF4.Dataset("field.nc", "w") as file:
        file.createDimension("y", 12), file.createDimension("x", 14)
        for band, name in enumerate(["Rrs_1020", "Rrs_412", "Rrs_443"]):
            file.createVariable(name, "f4", ("y", "x"))[:] = CUBE[:, :, band]
    scene = load_scene(cube="field.nc")
    assert scene.wavelengths.tolist() == [412, 443, 1020] and np.array_equal(
        scene.cube, CUBE[:, :, [1, 2, 0]]
    )


def test_a_link_to_another_file_is_not_followed():
    write_netcdf("other", CUBE)
    with h5py.File(write_netcdf("field", CUBE), "a") as file:
        file["linked"] = h5py.ExternalLink("other.nc", "values")
    assert "linked" not in [array.name for array in open_source("field.nc").contents.arrays]
