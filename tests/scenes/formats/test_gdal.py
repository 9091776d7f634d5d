"""Masks, sidecars, wavelengths and grids, read as rasterio reads them and kept by an export."""

import pickle
from pathlib import Path

import numpy as np
import pytest
import rasterio
from rasterio.control import GroundControlPoint
from rasterio.enums import ColorInterp

from hsbench import InputError, load_scene
from hsbench.scenes.export.writing import export_bands
from hsbench.scenes.formats.gdal import open_raster
from hsbench.scenes.reading.file_argument import open_source
from tests.scenes.forms import GRID, WAVELENGTHS, edit, field_with_border, warned, write_envi, write_raster

pytestmark = pytest.mark.filterwarnings(
    "ignore::hsbench.errors.HsbenchWarning", "ignore::rasterio.errors.NotGeoreferencedWarning"
)
CUBE, BORDER = field_with_border("u2")
VIRTUAL = (
    '<VRTDataset rasterXSize="14" rasterYSize="12"><VRTRasterBand dataType="Byte" band="1"><SimpleSource>'
    '<SourceFilename relativeToVRT="1">other.tif</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>'
)


def with_alpha():
    def finish(dataset):
        dataset.colorinterp = [ColorInterp.undefined] * 20 + [ColorInterp.alpha]

    return write_raster("field.tif", np.dstack([CUBE, np.uint16(255) * ~BORDER]), finish=finish, **GRID)


def with_mask(path="field.tif", driver="GTiff", internal=True):
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=internal):
        return write_raster(path, CUBE, driver, lambda dataset: dataset.write_mask(~BORDER), **GRID)


def with_no_data_in_sidecar(path="field.tif", driver="GTiff", values=(7,) * 20):
    write_raster(path, np.where(BORDER[:, :, None], np.uint16(7), CUBE), driver, **GRID)
    bands = (
        f'<PAMRasterBand band="{band}"><NoDataValue>{value}</NoDataValue></PAMRasterBand>'
        for band, value in enumerate(values, start=1)
    )
    Path(f"{path}.aux.xml").write_text(f"<PAMDataset>{''.join(bands)}</PAMDataset>")
    return path


MASKED = {
    "alpha": with_alpha,
    "internal": with_mask,
    "msk": lambda: with_mask(internal=False),
    "envi-msk": lambda: with_mask("field.img", "ENVI"),
    "sidecar": with_no_data_in_sidecar,
    "sidecar-by-band": lambda: with_no_data_in_sidecar(values=(3, 7)),
    "envi-sidecar": lambda: with_no_data_in_sidecar("field.img", "ENVI"),
}


@pytest.mark.parametrize("kind", MASKED)
def test_masked_pixels_are_left_out_and_stay_so_in_an_export(kind):
    scene = pickle.loads(pickle.dumps(load_scene(cube=MASKED[kind]())))
    assert np.array_equal(scene.valid, ~BORDER) and np.array_equal(scene.cube[~BORDER], CUBE[~BORDER])
    for path in ("out.tif", "out.img", "out.mat"):
        export_bands(scene, [2, 5], path)
        again = load_scene(cube=f"{path}:bands-last")
        assert np.array_equal(again.valid, ~BORDER) and again.cube.dtype == CUBE.dtype
        assert np.array_equal(again.cube[~BORDER], CUBE[~BORDER][:, [2, 5]])
    for path in ("out.tif", "out.img"):
        with rasterio.open(path) as written:
            assert np.array_equal(written.dataset_mask() == 0, BORDER)


def test_a_mask_over_bytes_that_use_every_value_widens_the_type():
    cube = CUBE.astype(np.uint8)
    cube[5, 5], cube[6, 6] = np.arange(20), 255 - np.arange(20)
    scene = load_scene(cube=write_raster("field.tif", cube, finish=lambda file: file.write_mask(~BORDER)))
    export_bands(scene, [0, 1], "out.hdr")
    again = load_scene(cube="out.hdr")
    assert np.array_equal(again.valid, ~BORDER) and np.array_equal(again.cube[~BORDER], cube[~BORDER][:, :2])


def test_four_bands_of_bytes_are_not_exported_as_rgba():
    cube = CUBE.astype(np.uint8)
    export_bands(load_scene(cube=write_raster("field.tif", cube)), range(4), "out.tif")
    assert load_scene(cube="out.tif").n_bands == 4
    scene, said = warned(load_scene, cube=write_raster("rgba.tif", cube[:, :, :4]))
    assert scene.n_bands == 4 and "varies as data do" in said


def test_an_export_removes_the_sidecars_of_the_file_that_it_replaces():
    with_no_data_in_sidecar("out.tif", values=(CUBE[0, 0, 0],))
    export_bands(load_scene(cube=write_raster("field.tif", CUBE)), [0, 1], "out.tif")
    assert load_scene(cube="out.tif").valid is None


def tag_bands(dataset, key, texts, **others):
    for band, text in enumerate(texts, start=1):
        dataset.update_tags(band, **{key: text}, **others)


@pytest.mark.parametrize(
    "finish",
    [
        lambda file: tag_bands(file, "CENTRAL_WAVELENGTH_UM", WAVELENGTHS / 1e3, ns="IMAGERY"),
        lambda file: tag_bands(file, "WAVELENGTH", WAVELENGTHS / 1e3, wavelength_units="Micrometers"),
        lambda file: tag_bands(file, "wavelength", 1e7 / WAVELENGTHS, wavelength_units="cm⁻¹"),
        lambda file: file.update_tags(wavelength=str(WAVELENGTHS.tolist())),
        lambda file: file.update_tags(ns="ENVI", wavelength="{" + ", ".join(map(str, WAVELENGTHS)) + "}"),
        lambda file: file.update_tags(
            **{f"Band_{n}": f"{nm} Nanometers" for n, nm in enumerate(WAVELENGTHS, 1)}
        ),
        lambda file: setattr(
            file, "descriptions", [f"Band {n} ({nm} nm)" for n, nm in enumerate(WAVELENGTHS, 1)]
        ),
    ],
)
@pytest.mark.parametrize("profile", ["GDALGeoTIFF", "BASELINE"], ids=["inside", "sidecar"])
def test_wavelengths_wherever_gdal_keeps_them(finish, profile):
    scene = load_scene(cube=write_raster("field.tif", CUBE, finish=finish, profile=profile))
    assert np.allclose(scene.wavelengths, WAVELENGTHS)


def test_wavelengths_in_the_header_that_envi_puts_beside_a_tiff():
    write_envi("field", CUBE, wavelength=WAVELENGTHS.tolist())
    edit("field.hdr", b"ENVI Standard", b"TIFF")
    Path("field.img").unlink()
    write_raster("field.tif", CUBE)
    for path in ("field.tif", "field.hdr"):
        assert np.array_equal(load_scene(cube=path).wavelengths, WAVELENGTHS)


@pytest.mark.parametrize("path", ["out.tif", "out.img"])
def test_rasterio_finds_names_scales_and_wavelengths_in_an_export(path):
    def finish(dataset):
        dataset.descriptions = ["R&D <1> µ", *map(str, range(19))]
        dataset.scales, dataset.offsets = np.arange(1, 21) / 100, np.arange(20) - 3.0
        tag_bands(dataset, "wavelength", WAVELENGTHS, fwhm=10)

    export_bands(load_scene(cube=write_raster("field.tif", CUBE, finish=finish)), [0, 4], path)
    with rasterio.open(path) as written:
        assert written.descriptions[0].startswith("R&D <1> µ")
        assert (written.scales, written.offsets) == ((0.01, 0.05), (-3, 1))
        assert {key: float(text) for key, text in written.tags(2, ns="IMAGERY").items()} == {
            "CENTRAL_WAVELENGTH_UM": 0.52,
            "FWHM_UM": 0.01,
        }
    assert load_scene(cube=path).origin.metadata.band_names[0] == "R&D <1> µ"


@pytest.mark.parametrize("rotation", [0, 30, -75, 90, 180])
def test_a_turned_envi_grid_lies_where_gdal_puts_it(rotation):
    map_info = f"{{UTM, 1, 1, 500000, 4100000, 2, 2, 11, North, WGS-84, rotation={rotation}}}"
    export_bands(load_scene(cube=write_envi("field", CUBE, map_info=map_info)), [0, 1], "out.tif")
    export_bands(load_scene(cube="out.tif"), [0, 1], "back.img")
    with rasterio.open("field.img") as original:
        for path in ("out.tif", "back.img"):
            with rasterio.open(path) as written:
                assert written.transform.almost_equals(original.transform) and written.crs.to_epsg() == 32611


@pytest.mark.parametrize("epsg", [3035, 27700, 4326, 2193, 25832])
def test_any_coordinate_system_reaches_envi(epsg):
    scene = load_scene(cube=write_raster("field.tif", CUBE, **GRID | {"crs": f"EPSG:{epsg}"}))
    assert warned(export_bands, scene, [0], "out.img")[1] == ""
    with rasterio.open("out.img") as written:
        assert (written.crs.to_epsg(), written.transform) == (epsg, GRID["transform"])


def test_a_sheared_grid_and_control_points_are_kept_in_geotiff_only():
    sheared = rasterio.Affine(2, 1, 500000, 0, -2, 4100000)
    points = [
        GroundControlPoint(row, column, 10 + column, 50 - row) for row, column in [(0, 0), (0, 9), (9, 0)]
    ]
    for profile, lost in (({"transform": sheared}, "georeferencing"), ({"gcps": points}, "control points")):
        scene = load_scene(cube=write_raster("field.tif", CUBE, crs="EPSG:4326", **profile))
        assert lost in warned(export_bands, scene, [0], "out.hdr")[1]
        export_bands(scene, [0], "out.tif")
        with rasterio.open("field.tif") as original, rasterio.open("out.tif") as written:
            assert written.transform == original.transform and written.gcps[1] == original.gcps[1]
            assert [point.x for point in written.gcps[0]] == [point.x for point in original.gcps[0]]


@pytest.mark.parametrize(("layout", "axes"), [("BIL", (0, 2, 1)), ("BIP", (0, 1, 2)), ("BSQ", (2, 0, 1))])
def test_an_esri_header(layout, axes):
    data = Path(f"field.{layout.lower()}")
    data.write_bytes(
        np.where(BORDER[:, :, None], -5, CUBE.astype("i2")).transpose(axes).astype(">i2").tobytes()
    )
    Path("field.hdr").write_text(
        f"byteorder M\nlayout {layout}\nnrows 12\nncols 14\nnbands 20\nnbits 16\npixeltype SIGNEDINT\n"
        "ulxmap 500001\nulymap 4099999\nxdim 2\nydim 2\nnodata -5\n"
    )
    Path("field.prj").write_text(rasterio.CRS.from_epsg(32611).to_wkt(version="WKT1_ESRI"))
    for path in (data, "field.hdr"):
        scene = load_scene(cube=path)
        assert np.array_equal(scene.valid, ~BORDER) and np.array_equal(scene.cube[~BORDER], CUBE[~BORDER])
        place = scene.origin.metadata.georeference
        assert (place.affine, place.epsg) == (GRID["transform"], 32611)


def test_a_palette_picture_gives_its_indices_and_colours():
    colours = {0: (0, 0, 0), 1: (200, 10, 10)}
    write_raster("mask.png", BORDER.astype(np.uint8), "PNG", lambda file: file.write_colormap(1, colours))
    [stored] = open_source("mask.png").contents.arrays
    assert np.array_equal(stored.read()[:, :, 0], BORDER) and stored.metadata.palette == colours


@pytest.mark.parametrize("name", ["zip:a!b.tif", "a #1?.tif", "{0} é.tif"])
def test_an_odd_name_is_only_a_name(name):
    Path(write_raster("field.tif", CUBE)).rename(name)
    export_bands(load_scene(cube=name), [0, 1], f"out {name}")
    assert np.array_equal(load_scene(cube=f"out {name}").cube, CUBE[:, :, :2])


@pytest.mark.parametrize("impostor", ["field.tif", "field.tif.msk", "field.tif.OVR"])
def test_gdal_is_not_led_to_other_files(impostor):
    write_raster("other.tif", BORDER.astype(np.uint8)), write_raster("field.tif", CUBE)
    Path(impostor).write_text(VIRTUAL)
    with rasterio.open(impostor) as followed:
        assert np.array_equal(followed.read(1), BORDER)
    with pytest.raises(InputError, match=impostor):
        load_scene(cube="field.tif")
    with pytest.raises(InputError, match=impostor), open_raster(Path("field.tif"), "GTiff"):
        pass


def test_overviews_in_another_file_are_not_followed():
    write_raster(
        "field.tif", CUBE, finish=lambda file: file.update_tags(ns="OVERVIEWS", OVERVIEW_FILE="other")
    )
    with pytest.raises(InputError, match="OVERVIEW_FILE"):
        load_scene(cube="field.tif")


def test_why_gdal_does_not_read_envi_values():
    write_envi("field", CUBE)
    Path("field.img").write_bytes(Path("field.img").read_bytes()[:-400])
    with rasterio.open("field.img") as cut:
        assert not cut.read(20)[-1].any()
    with pytest.raises(InputError, match="truncated"):
        load_scene(cube="field.img")
