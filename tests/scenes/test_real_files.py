"""Files written by other people's software, compared with what their usual readers give."""

import numpy as np
import pytest
import rasterio
import tifffile
from scipy.io import loadmat
from spectral.io import envi

from hsbench import load_scene
from hsbench.scenes.catalogue.data_files import is_standard
from hsbench.scenes.catalogue.downloads import add_files
from hsbench.scenes.catalogue.images import IMAGES
from hsbench.scenes.describing import describe
from hsbench.scenes.export.writing import export_bands
from hsbench.scenes.loading import read_label_map
from hsbench.scenes.reading.file_argument import open_source

pytestmark = pytest.mark.filterwarnings("ignore::hsbench.errors.HsbenchWarning")


@pytest.fixture
def formats(shared):
    return shared / "data" / "formats"


def test_matlab_files_read_as_scipy_reads_them(shared):
    paths = [
        path for path in shared.glob("data/*/*.mat") if "v73" not in path.name and "8bit" not in path.name
    ]
    assert paths
    for path in paths:
        theirs = loadmat(path)
        for array in open_source(path).contents.arrays:
            if "." not in array.name:
                assert np.array_equal(array.read(), theirs[array.name])


def test_the_catalogue_knows_the_real_label_maps(shared):
    for scene in IMAGES:
        (path,) = shared.glob(f"data/*/{scene.labels.name}")
        assert is_standard(path, scene.labels)
        assert np.unique(read_label_map(path, scene.shape)).tolist() == [0, *scene.class_names]


def test_salinas_a_by_name_and_by_file(shared):
    cube, labels = (shared / "data" / "scenes" / f"SalinasA_{part}.mat" for part in ("corrected", "gt"))
    add_files("salinas_a", [labels, cube])
    scene, by_file = load_scene("salinas_a"), load_scene(cube=cube, labels=labels)
    assert np.count_nonzero(scene.labels) == 5348 and scene.class_names[14] == "Lettuce_romaine_7wk"
    assert (by_file.checksum, by_file.class_names) == (scene.checksum, scene.class_names)


def test_indian_pines_facts(shared, indian_pines):
    calibration = np.loadtxt(shared / "data" / "indian_pines_wavelengths.csv", delimiter=",", skiprows=1)
    assert np.array_equal(indian_pines.wavelengths, calibration[calibration[:, 4] == 1, 1])
    assert not load_scene(labels=shared / "data" / "labels" / "Indian_pines_gt.mat").notes
    older = load_scene(labels=shared / "data" / "labels" / "92AV3GT.GIS")
    assert np.count_nonzero(older.labels) == 10366 and older.class_names == indian_pines.class_names


def test_matlab_7_3(shared, formats):
    expected = loadmat(shared / "data" / "labels" / "PaviaU_gt.mat")["paviaU_gt"]
    assert np.array_equal(read_label_map(formats / "PaviaU_gt_v73.mat", (610, 340)), expected)


def test_matlab_conventions(formats):
    jasper = formats / "jasperRidge2_R198.mat"
    assert np.array_equal(load_scene(cube=jasper).cube[7, 2], loadmat(jasper)["Y"][:, 207])
    demo = formats / "an_hsi_image_sub_for_demo.mat"
    scene, theirs = load_scene(cube=demo), loadmat(demo)
    assert np.array_equal(scene.valid, theirs["mask_sub"]) and np.allclose(
        scene.wavelengths, theirs["wavelengths"][:, 0]
    )


@pytest.mark.parametrize("name", ["envi", "toy.bil", "uint16_envi_bigendian.dat", "envi_wl_implicit_um.bsq"])
def test_envi_files_read_as_spectral_reads_them(name, formats):
    data = formats / name
    assert np.array_equal(load_scene(cube=data).cube, envi.open(data.with_suffix(".hdr"), data).open_memmap())


def test_one_image_as_envi_and_geotiff(formats):
    first, second = load_scene(cube=formats / "envi.hdr"), load_scene(cube=formats / "enmap.tif")
    assert np.array_equal(first.cube, second.cube) and first.wavelengths[0] == 460
    places = [scene.origin.metadata.georeference for scene in (first, second)]
    assert places[0].transform == places[1].transform and places[0].epsg == places[1].epsg == 32633


def test_enmap_tile_keeps_its_band_numbers_and_place(formats):
    path = formats / "enmap_potsdam_tile_128_96.tif"
    scene = load_scene(cube=path, labels=path.with_stem(path.stem + "_labels"))
    assert scene.band_numbers[128:130].tolist() == [129, 136] and list(scene.class_names) == [1, 2, 3, 4, 6]
    export_bands(scene, [0, 129], "out.tif")
    with tifffile.TiffFile(path) as before, tifffile.TiffFile("out.tif") as after:
        assert after.geotiff_metadata == before.geotiff_metadata
        assert np.array_equal(np.moveaxis(after.asarray(), 2, 0), before.asarray()[[0, 135]])


def test_geotiffs_read_as_rasterio_reads_them(shared):
    paths = [
        path for folder in ("formats", "potsdam", "neon") for path in shared.glob(f"data/{folder}/**/*.tif")
    ]
    assert len(paths) > 40
    for path in paths:
        [ours] = open_source(path).contents.arrays
        with rasterio.open(path) as theirs:
            values = ours.read()
            assert np.array_equal(values, np.moveaxis(theirs.read(), 0, 2))
            assert np.array_equal(
                ours.metadata.missing_in(values[:, :, -1]), theirs.read_masks(theirs.count) == 0
            )
            assert (ours.metadata.georeference.affine, ours.metadata.georeference.crs) == (
                theirs.transform,
                theirs.crs,
            )


@pytest.mark.parametrize("name", ["gdal_wl_only.tif", "gdal_wl_fwhm.tif"])
def test_wavelengths_as_gdal_writes_them(name, formats):
    assert load_scene(cube=formats / name).wavelengths.tolist() == [400, 500]


def test_tables(formats):
    forest = load_scene(table=formats / "varSel_forest.csv", label_column="SP")
    expected = np.loadtxt(formats / "varSel_forest.csv", delimiter=",", skiprows=1)
    assert np.array_equal(forest.cube[:, 0], expected[:, :-1]) and np.array_equal(
        forest.labels, expected[:, -1:]
    )
    coffee = load_scene(table=formats / "coffee_classification.csv", label_column="Coffee Type")
    assert coffee.cube.shape == (70, 1, 601) and coffee.wavelengths is None and len(coffee.class_names) == 7


def test_info_describes_every_file(formats):
    for path in formats.iterdir():
        if path.suffix == ".xml" or path.name == "library_berlin.csv":  # These say something of other files.
            continue
        assert all(array["min"] <= array["max"] for array in describe(path)["arrays"])
    classes = open_source(formats / "testenviclasses").contents.arrays[0].metadata.class_names
    assert classes == {0: "Black", 1: "White"}
