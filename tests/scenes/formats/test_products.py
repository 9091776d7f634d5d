"""Files built to the layouts of PRISMA, EMIT and NEON need only their path."""

import h5py
import netCDF4
import numpy as np
import pytest
import rasterio

from hsbench import InputError, load_scene
from hsbench.scenes.export.writing import export_bands
from hsbench.scenes.reading import cube_layout
from tests.scenes.forms import GRID, WAVELENGTHS, field_with_border, probe_in_this_process, warned

pytestmark = pytest.mark.filterwarnings("ignore::hsbench.errors.HsbenchWarning")
CUBE, BORDER = field_with_border("i2")


@pytest.fixture(autouse=True)
def sound_files(monkeypatch):
    probe_in_this_process(monkeypatch)


def write_prisma():
    """The detectors overlap, count downwards, and have slots (-1) without a band."""
    slots = {"Vnir": [-1, -1, 12, 10, *range(9, -1, -1)], "Swir": [*range(19, 12, -1), 11, -1]}
    with h5py.File("prisma.he5", "w") as file:
        for name, bands in slots.items():
            used = np.array(bands) >= 0
            fields = file.require_group("HDFEOS/SWATHS/PRS_L2D_HCO/Data Fields")
            fields[f"{name.upper()}_Cube"] = (CUBE[:, :, bands] * used).transpose(0, 2, 1).astype("u2")
            fields[f"{name.upper()}_PIXEL_L2_ERR_MATRIX"] = np.zeros((12, len(bands), 14), "u1")
            file.attrs[f"List_Cw_{name}"] = np.float32(WAVELENGTHS[bands] * used)
            file.attrs[f"List_Fwhm_{name}"] = np.float32(9.5 * used)
            file.attrs[f"List_Cw_{name}_Flags"] = np.uint8(used & (np.array(bands) != 3))
            file.attrs[f"L2Scale{name}Min"], file.attrs[f"L2Scale{name}Max"] = 0.0, 1.0 + (name == "Swir")
        file.attrs.update(
            Epsg_Code=32632, Product_ULcorner_easting=600015.0, Product_ULcorner_northing=4999985.0
        )
    return "prisma.he5"


@pytest.mark.parametrize("largest_in_memory", [0, 2**20])
def test_prisma(largest_in_memory, monkeypatch):
    monkeypatch.setattr(cube_layout, "LARGEST_CUBE_IN_MEMORY", largest_in_memory)
    scene, said = warned(load_scene, cube=write_prisma())
    assert np.array_equal(scene.cube[:], np.delete(CUBE, 3, axis=2)) and "listed as bad: 4" in said
    assert np.array_equal(scene.wavelengths, np.delete(WAVELENGTHS, 3))
    export_bands(scene, [0, 18], "out.tif")
    with rasterio.open("out.tif") as written:
        assert written.scales == pytest.approx((1 / 65535, 2 / 65535))
        assert (written.crs.to_epsg(), written.transform[:6]) == (32632, (30, 0, 600000, 0, -30, 5000000))


def test_one_detector_of_prisma():
    scene = load_scene(cube=f"{write_prisma()}:SWIR_Cube")
    bands = [*range(19, 12, -1), 11]
    assert np.array_equal(scene.cube, CUBE[:, :, bands]) and np.array_equal(
        scene.wavelengths, WAVELENGTHS[bands]
    )


def test_a_product_whose_lists_do_not_fit_is_refused():
    with h5py.File(write_prisma(), "a") as file:
        file.attrs["List_Cw_Swir"] = [900.0, 800.0]
    with pytest.raises(InputError, match=r"PRISMA product.*its 9 bands"):
        load_scene(cube="prisma.he5")


def test_emit():
    with netCDF4.Dataset("emit.nc", "w") as file:
        dimensions = ("downtrack", "crosstrack", "bands")
        for name, length in zip(dimensions, CUBE.shape, strict=True):
            file.createDimension(name, length)
        file.geotransform = [10, 0.001, 0, 50, 0, -0.001]
        values = np.where(BORDER[:, :, None], -9999, CUBE)
        for name in ("reflectance", "reflectance_uncertainty"):
            file.createVariable(name, "f4", dimensions, fill_value=-9999)[:] = values
        lists = {"wavelengths": WAVELENGTHS, "fwhm": 8.5, "good_wavelengths": np.arange(20) // 2 != 4}
        for name, numbers in lists.items():
            file.createVariable(f"sensor_band_parameters/{name}", "f4", "bands")[:] = numbers
    scene = load_scene(cube="emit.nc")
    assert np.array_equal(scene.cube, np.delete(values, [8, 9], axis=2)) and np.array_equal(
        scene.valid, ~BORDER
    )
    assert scene.origin.metadata.widths[0] == 8.5 and scene.origin.metadata.georeference is None


@pytest.mark.parametrize("path", ["out.tif", "out.img"])
def test_neon(path):
    with h5py.File("neon.h5", "w") as file:
        site = file.create_group("SJER/Reflectance")
        site.attrs.update(Band_Window_1_Nanometers=[630, 680], Band_Window_2_Nanometers=[930, 950])
        site["Reflectance_Data"] = np.where(BORDER[:, :, None], -9999, CUBE)
        site["Reflectance_Data"].attrs.update(Data_Ignore_Value=-9999.0, Scale_Factor=10000.0)
        site["Metadata/Ancillary_Imagery/Weather_Quality_Indicator"] = np.ones((12, 14, 3), "u1")
        site["Metadata/Spectral_Data/Wavelength"] = np.float32(WAVELENGTHS)
        site["Metadata/Coordinate_System/EPSG Code"] = "32611"
        site["Metadata/Coordinate_System/Map_Info"] = (
            "UTM,  1.000,  1.000,  500000.00,  4100000.0,  2.0e+000,  2.0e+000,  11,  North,  WGS-84, units=Meters, 0"
        )
    scene, said = warned(load_scene, cube="neon.h5")
    assert "listed as bad: 9-10" in said and 19 not in scene.band_numbers and scene.n_bands == 17
    export_bands(scene, [0, 1], path)
    with rasterio.open(path) as written:
        assert (written.crs.to_epsg(), written.transform) == (32611, GRID["transform"])
        assert (written.nodata, written.scales) == (-9999, (1e-4, 1e-4))
