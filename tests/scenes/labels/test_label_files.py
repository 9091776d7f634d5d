import base64
import json
from pathlib import Path

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from rasterio.warp import Resampling, calculate_default_transform, reproject
from spectral import envi

from hsbench import InputError, load_scene
from hsbench.scenes.loading import read_label_map
from tests.scenes.forms import warned, write_envi, write_mat, write_npy
from tests.scenes.labels import field
from tests.scenes.labels.field import CUBE, FORMS, TRUTH, grid, load, write_map, write_shapes, write_text


@pytest.mark.parametrize("form", FORMS)
def test_every_form_labels_the_same_pixels(form):
    assert np.array_equal(load(FORMS[form]())[0].labels, TRUTH)


def test_a_raster_in_another_system_is_reprojected():
    fine = np.kron(TRUTH, np.ones((8, 8), dtype=np.uint8))
    bounds = (field.LEFT, field.TOP - 48, field.LEFT + 60, field.TOP)
    place, width, height = calculate_default_transform(field.CRS, "EPSG:32610", 240, 192, *bounds)
    turned = np.zeros((height, width), dtype=np.uint8)
    reproject(
        fine,
        turned,
        grid(0.25),
        src_crs=field.CRS,
        dst_transform=place,
        dst_crs="EPSG:32610",
        resampling=Resampling.nearest,
    )
    assert np.array_equal(load(write_map("map.tif", turned, place, "EPSG:32610"))[0].labels, TRUTH)


def test_a_pixel_that_a_finer_map_splits_is_left_out_and_counted():
    fine = np.kron(TRUTH, np.ones((2, 2), dtype=np.uint8))
    fine[4:6, 8], fine[4, 10] = 2, 2
    scene, said = load(write_map("map.tif", fine, grid(1.0)))
    assert scene.labels[2, 4:6].tolist() == [0, 1] and "1 pixels are left out" in said


@pytest.mark.parametrize(
    "write",
    [
        lambda: write_map("far.tif", TRUTH, grid(left=600_000)),
        lambda: write_shapes("far.shp", [shapely.box(50_000, 0, 50_030, 24)], species=["ash"]),
    ],
)
def test_labels_elsewhere_are_refused_with_both_extents(write):
    with pytest.raises(InputError, match=r"far.*x 600000 to 600060.*field.tif covers x 500000 to 500060"):
        load(write())


def test_a_training_mask_is_aligned_too():
    scene, _ = load(FORMS["grey"]())
    assert np.array_equal(warned(read_label_map, FORMS["shifted"](), scene)[0], TRUTH)


corners = st.tuples(st.integers(0, 25), st.integers(0, 20), st.integers(1, 12), st.integers(1, 12))


@given(st.lists(st.tuples(corners, st.integers(1, 3)), min_size=1, max_size=6))
def test_overlapping_polygons_against_brute_force(drawn):
    drawn = [*drawn, ((29, 23, 1, 1), 1), ((0, 23, 1, 1), 1)]
    covers = np.zeros((len(drawn), 24, 30), dtype=bool)
    entries = []
    for cover, ((x, y, width, height), label) in zip(covers, drawn, strict=True):
        cover[y : y + height, x : x + width] = True
        entries.append(
            {"label": str(label), "shape_type": "rectangle", "points": [[x, y], [x + width, y + height]]}
        )
    claims = np.array([covers[[label == own for _, own in drawn]].any(axis=0) for label in (1, 2, 3)])
    scene, said = load(field.write_labelme(shapes=entries), cube=CUBE)
    disputed = claims.sum(axis=0) > 1
    assert np.array_equal(scene.labels, np.where(claims.sum(axis=0) == 1, claims.argmax(axis=0) + 1, 0))
    assert (f"{disputed.sum()} pixel(s) are claimed by two classes" in said) == disputed.any()
    assert all(len(set(scene.groups[cover & ~disputed])) <= 1 for cover in covers)


def test_each_polygon_is_a_group_unless_a_column_says_otherwise():
    shapes = [*field.boxes(), shapely.box(25, 15, 28, 20)]
    file = write_shapes("plots.gpkg", shapes, species=[*field.PLOTS, "ash"], farm=["a", "b", "b", "a"])
    scene, _ = load(file, label_column="species")
    assert scene.grouped_by == "polygon" and len(np.unique(scene.groups[scene.labels > 0])) == 4
    scene, _ = load(file, group_column="farm")
    assert scene.grouped_by == "column" and len(np.unique(scene.groups[scene.labels > 0])) == 2
    with pytest.raises(InputError, match=r"species \(oak\), farm \(b\).*label_column"):
        load(file)


def test_a_dissolved_class_falls_into_its_fields_and_holes_stay_empty():
    ash, elm, oak = field.boxes()
    shapes = [
        shapely.MultiPolygon([ash, elm]),
        shapely.MultiPolygon([oak.difference(shapely.box(8, 15, 10, 17))]),
    ]
    scene, _ = load(write_shapes("plots.shp", shapes, species=["ash", "oak"]))
    assert len(np.unique(scene.groups[scene.labels > 0])) == 3 and np.bincount(scene.labels.ravel())[2] == 122


def test_shapes_that_label_nothing_are_counted():
    shapes = [*field.boxes(), shapely.box(0.6, 0.6, 0.9, 0.9), shapely.box(90, 0, 99, 9)]
    _, said = load(write_shapes("plots.shp", shapes, species=[*field.PLOTS, "yew", "fir"]))
    assert "1 of 5 polygons lie outside" in said and "1 of 5 polygons label no pixel" in said
    assert "label no pixel: fir and yew" in said


def test_layers_and_odd_paths():
    Path("a!b [1]").mkdir()
    write_shapes("plots.gpkg", layer="trees"), write_shapes("plots.gpkg", layer="roads", kind=["a", "b", "c"])
    Path("plots.gpkg").rename("a!b [1]/plots.gpkg")
    with pytest.raises(InputError, match="has the layers trees, roads"):
        load("a!b [1]/plots.gpkg")
    assert list(load("a!b [1]/plots.gpkg:Trees")[0].class_names.values()) == list(field.PLOTS)


def test_polygons_need_a_georeferenced_cube_unless_they_are_in_pixels():
    with pytest.raises(InputError, match="is not georeferenced"):
        load(write_shapes("plots.shp"), cube=CUBE)
    features = [
        {
            "type": "Feature",
            "properties": {"n": n},
            "geometry": shapely.transform(box, lambda p: p * (1, -1)).__geo_interface__,
        }
        for n, box in enumerate(field.boxes(), start=1)
    ]
    scene, said = load(
        write_text("qgis.geojson", json.dumps({"type": "FeatureCollection", "features": features})), cube=CUBE
    )
    assert np.array_equal(scene.labels, TRUTH) and "-y as the row" in said


def test_the_other_shapes_of_labelme():
    patch = Path(field.write_picture("patch.png", np.eye(3, dtype=np.uint8) * 255)).read_bytes()
    shapes = [
        {"label": "disc", "shape_type": "circle", "points": [[10, 10], [10, 14]]},
        {"label": "dot", "shape_type": "point", "points": [[25.2, 1.7]]},
        {
            "label": "patch",
            "shape_type": "mask",
            "points": [[20, 20], [22, 22]],
            "mask": base64.b64encode(patch).decode(),
        },
        {"label": "__ignore__", "shape_type": "rectangle", "points": [[0, 0], [10, 24]]},
    ]
    labels = load(field.write_labelme(shapes=shapes))[0].labels
    rows, columns = np.indices(labels.shape) + 0.5
    assert np.array_equal(labels == 1, (np.hypot(rows - 10, columns - 10) < 4) & (columns > 10))
    assert np.argwhere(labels > 1).tolist() == [[1, 25], [20, 20], [21, 21], [22, 22]]


@pytest.mark.parametrize("form", ["labelme", "roi-text"])
def test_labels_drawn_on_another_image_are_refused(form):
    with pytest.raises(InputError, match=r"24×30 pixels.*swapped"):
        load(FORMS[form](), cube=CUBE.transpose(1, 0, 2))


def test_colours_are_named_and_can_be_unlabelled():
    colours = np.array([(255, 255, 255), *field.COLOURS[1:]], dtype=np.uint8)
    mask = field.write_picture("mask.png", colours[TRUTH])
    assert "unlabelled" in load(mask)[1]
    assert load(mask, unlabelled="white,#00C800")[0].class_names == {1: "#c80000", 2: "#0000c8"}
    with pytest.raises(InputError, match="without smoothing"):
        load(field.write_picture("photo.png", (CUBE[:, :, :3] * 9000 % 255).astype(np.uint8)))


@pytest.mark.parametrize("written", ["0,255", "255, 0", [0, 255], ["0", "255.0"]])
def test_several_unlabelled_values(written):
    marked = TRUTH.copy()
    marked[0] = 255
    scene, said = load(write_npy("truth", marked), unlabelled=written)
    assert np.array_equal(scene.labels, TRUTH) and not said
    assert "unlabelled='0,255'" in load("truth.npy")[1]


@pytest.mark.parametrize(
    ("name", "is_class"), [("healthy", True), ("Unclassified", False), ("No data", False)]
)
def test_a_named_class_zero_is_pointed_out(name, is_class):
    envi.save_classification("classes.hdr", TRUTH, class_names=[name, "a", "b", "c"])
    scene, said = load("classes.hdr")
    assert ("unlabelled='none'" in said) == is_class == bool(scene.warnings)
    assert load("classes.hdr", unlabelled="none")[0].class_names[1] == name


@pytest.mark.parametrize("other", ["oak.", "ｏａｋ", "Oak", "oak。"])  # noqa: RUF001
def test_names_that_are_alike_are_pointed_out(other):
    scene, said = load(["oak", other, "ash"], cube=CUBE[0, :3])
    assert len(scene.class_names) == 3 and "likeness" in said and other in said


def write_library(names):
    envi.SpectralLibrary(CUBE[0, : len(names)], {"spectra names": names}).save("library")
    return "library.sli"


def test_a_library_meets_its_table_by_name():
    write_text("library.csv", "species;name;tree\nelm;c;2\nash;a;1\nelm;b;2\n")
    scene, said = load(cube=write_library(["a", "b", "c", "d"]), label_column="species", group_column="tree")
    assert scene.labels.ravel().tolist() == [1, 2, 2, 0] and scene.groups.ravel().tolist() == [0, 1, 1, -1]
    assert "no row for 1 spectra" in said


def test_rows_without_names_go_by_order_and_must_be_as_many():
    table = write_text("classes.csv", "species\nelm\nash\nelm\n")
    assert load(table, cube=write_npy("spectra", CUBE[0, :3]))[0].labels.ravel().tolist() == [2, 1, 2]
    with pytest.raises(InputError, match=r"3 rows, but library\.sli has 4 spectra"):
        load(table, cube=write_library(["a", "b", "c", "d"]))


@pytest.mark.parametrize(("at", "written"), [(6, 7), (6, "last"), (0, "1")])
def test_a_column_of_a_matrix(at, written):
    spectra, classes = CUBE[TRUTH > 0], TRUTH[TRUTH > 0]
    file = write_mat("pixels", np.insert(spectra, at, classes, axis=1))
    scene, _ = load(cube=file, label_column=written)
    assert np.array_equal(scene.cube[:, 0], spectra) and np.array_equal(scene.labels[:, 0], classes)
    assert f"label_column={at + 1}" in load(cube=file)[1]


def test_bands_are_dropped_by_name():
    file = write_envi("named", CUBE, band_names=["blue", "green", "red edge", "B4", "B5", "B6"])
    scene, _ = load(cube=file, drop_bands="Red Edge,b5-B6,1")
    assert scene.band_names == ("green", "B4") and list(scene.dropped_bands) == [1, 3, 5, 6]
    with pytest.raises(InputError, match="no band is called 'nir'"):
        load(cube=file, drop_bands="nir")


def test_real_labels(shared):
    data = shared / "data"
    tiles = {"cube": str(data / "potsdam/images/*.tif")}
    crop = {"cube": data / "neon/HARV_hyperspectral_2019.tif", "label_column": "taxonID"}
    for count, arguments in [
        (5672, tiles | {"labels": str(data / "potsdam/labels/*.tif")}),
        (57, tiles | {"labels": data / "potsdam/landcover_potsdam_point.gpkg", "label_column": "level_1"}),
        (154, crop | {"labels": data / "neon/crown.shp"}),
        (7, crop | {"labels": data / "neon/sample.shp"}),
        (75, {"cube": data / "formats/library_berlin.sli", "label_column": "level_1"}),
        (
            6359,
            {"cube": np.random.default_rng(0).random((450, 450, 2)), "labels": data / "formats/envi_roi.xml"},
        ),
        (80, {"cube": data / "quantities/corn_m51.mat", "target_column": "y"}),
    ]:
        assert warned(load_scene, **arguments)[0].labelled.sum() == count
