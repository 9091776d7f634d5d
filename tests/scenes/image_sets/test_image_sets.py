import pickle
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from scipy.ndimage import maximum_filter

from hsbench import InputError
from hsbench.experiment.config.yaml_files import load_config
from hsbench.scenes.image_sets import gathering, mosaic
from hsbench.scenes.loading import each_image
from hsbench.scenes.preview import preview_of
from hsbench.scenes.reading import cube_layout
from tests.scenes.forms import write_envi, write_npy
from tests.scenes.labels import field
from tests.scenes.labels.field import CUBE, TRUTH, load, write_map, write_picture, write_text

NAMES, HEIGHTS = ["tray1", "tray2", "tray10"], [24, 12, 20]
CENTRES = [500, 550, 600, 650, 700, 750]
PATTERNS = {"cube": "*.hdr", "labels": "tray*_mask.png"}


@pytest.fixture
def trays():
    """Images of three sizes, whose values tell them apart."""
    for number, (name, rows) in enumerate(zip(NAMES, HEIGHTS, strict=True)):
        write_envi(name, CUBE[:rows] + number, wavelength=CENTRES)
        write_picture(f"{name}_mask.png", TRUTH[:rows])


@pytest.fixture(params=["side by side", "listed"])
def either_way(request, monkeypatch):
    if request.param == "listed":
        monkeypatch.setattr(mosaic, "MOST_IMAGES", 1)


@pytest.mark.parametrize(
    "arguments",
    [
        PATTERNS,
        {"cube": "tray*", "labels": "tray*_mask.*"},
        {"cube": [f"{name}.hdr" for name in NAMES], "labels": [Path(f"{name}_mask.png") for name in NAMES]},
        {"cube": [f"{name}.img" for name in NAMES], "labels": "*.png"},
        {
            "cube": [CUBE[:rows] + n for n, rows in enumerate(HEIGHTS)],
            "labels": [TRUTH[:rows] for rows in HEIGHTS],
        },
    ],
)
def test_every_image_keeps_its_pixels_and_is_a_group(arguments, trays, either_way):
    scene, said = load(**arguments)
    assert not said and scene.grouped_by == "image" and len(scene.images) == 3
    for number, rows in enumerate(HEIGHTS):
        own, labelled = (scene.groups == number) & scene.labelled, TRUTH[:rows] > 0
        assert np.array_equal(scene.cube[own], (CUBE[:rows] + number)[labelled])
        assert np.array_equal(scene.labels[own], TRUTH[:rows][labelled])
    assert set(np.unique(preview_of(scene).overlay)) == {0, 1, 2, 3}


def test_no_pixel_has_a_neighbour_in_another_image(trays):
    scene, _ = load(**PATTERNS)
    nearby = maximum_filter(scene.groups, size=2 * mosaic.GAP + 1)
    assert np.array_equal(nearby[scene.valid], scene.groups[scene.valid]) and scene.valid.sum() == 30 * sum(
        HEIGHTS
    )


@pytest.mark.parametrize(
    ("change", "arguments", "message"),
    [
        (lambda: Path("tray2_mask.png").unlink(), {}, r"no `labels` for tray2\.hdr"),
        (lambda: write_picture("tray3_mask.png", TRUTH), {}, r"no `cube` for tray3_mask\.png"),
        (lambda: write_envi("tray2", CUBE[:12, :, :5]), {}, r"tray2\.hdr has 5 bands"),
        (
            lambda: write_envi("tray1", CUBE, wavelength=[502, *CENTRES[1:]]),
            {},
            r"tray1\.hdr has band 1 at 502",
        ),
        (lambda: write_picture("tray10_mask.png", TRUTH), {}, r"tray10_mask\.png is 24×30"),
        (lambda: None, {"labels": "tray1_mask.png"}, r"no labels for tray2\.hdr and tray10\.hdr"),
        (lambda: None, {"cube": ["tray1.hdr", "tray1.img"]}, "given twice"),
        (lambda: None, {"cube": "leaf*.hdr"}, "no file matches"),
        (
            lambda: write_text("t.csv", "file,kind\ntray1,a\ntray2,b\n"),
            {"labels": "t.csv"},
            r"no row for tray10\.hdr",
        ),
        (lambda: write_npy("white", CUBE[:3, :7]), {"white": "white.npy"}, r"white\.npy has 3×7"),
    ],
)
def test_faults_are_named_before_any_image_is_read(change, arguments, message, trays, monkeypatch):
    change()
    monkeypatch.setattr(gathering, "gather", None)
    with pytest.raises(InputError, match=message):
        load(**PATTERNS | arguments)


def test_classes_meet_by_name(trays, either_way):
    for name, label in zip(NAMES, ["oak", "ash", None], strict=True):
        shapes = [{"label": label, "shape_type": "rectangle", "points": [[0, 0], [2, 2]]}] if label else []
        write_text(f"{name}.json", f'{{"shapes": {shapes}}}'.replace("'", '"'))
    scene, said = load("*.json", cube="*.hdr")
    assert scene.class_names == {1: "ash", 2: "oak"} and scene.groups[scene.labels == 2].tolist() == [0] * 4
    assert "no valid, labelled pixel: tray10.hdr" in said


def test_palettes_that_differ_go_by_colour(trays):
    for name, rows, order in zip(NAMES, HEIGHTS, [[0, 1, 2, 3], [0, 2, 1, 3], [0, 1, 2, 3]], strict=True):
        write_picture(f"{name}_mask.png", np.uint8(order)[TRUTH[:rows]], field.COLOURS[order])
    scene, _ = load(**PATTERNS)
    counts = {name: (scene.labels == label).sum() for label, name in scene.class_names.items()}
    assert counts["#c80000"] == 3 * 80 and counts["#00c800"] == 3 * 64


@pytest.mark.parametrize(
    "cells",
    [["tray10.hdr", "tray1.hdr", "tray2.hdr"], [r"D:\x\TRAY10.raw", "tray1", "tray2"], ["010", "001", "002"]],
)
def test_a_table_gives_each_image_a_class_or_a_value(cells, trays, either_way):
    write_text("t.csv", "kind,image,tree,brix\nb,{},x,0\na,{},x,1.5\nb,{},y,\n".format(*cells))
    scene, _ = load("t.csv", cube="tray*.hdr", label_column="kind", group_column="tree")
    assert np.bincount(scene.labels[scene.labelled]).tolist() == [0, 720, 960]
    assert np.bincount(scene.groups[scene.labelled]).tolist() == [1320, 360]
    scene, _ = load(target="t.csv", cube="tray*.hdr", target_column="brix")
    assert np.unique(scene.target[scene.labelled], return_counts=True)[1].tolist() == [600, 720]


def test_points_with_a_column_of_images(trays):
    write_text("p.csv", "image,row,col,class\ntray1,0,0,a\ntray2,1,2,b\ntray2,3,4,a\n")
    scene, _ = load("p.csv", cube="*.hdr")
    assert np.array_equal(scene.cube[scene.labels == 2], [CUBE[1, 2] + 1]) and scene.labelled.sum() == 3


@pytest.mark.parametrize("form", ["shapefile", "wider"])
def test_one_file_for_all_tiles(form, either_way):
    for number, top in enumerate([0, 6, 12]):
        write_map(
            f"tile{number}.tif", CUBE[top : 24 if top == 12 else top + 6], field.grid(top=field.TOP - 2 * top)
        )
    scene, _ = load(field.FORMS[form](), cube="tile?.tif")
    assert np.bincount(scene.labels[scene.labelled]).tolist() == [0, 80, 64, 126]
    # Two plots lie across the first two tiles, which must then stay together.
    assert len(np.unique(scene.groups[scene.labelled])) == (2 if form == "shapefile" else 3)


def test_each_image_has_its_own_no_data_and_warnings_come_once(trays, either_way):
    for name, rows, marker in zip(NAMES, HEIGHTS, [-1, 7, 9], strict=True):
        counts = (CUBE[:rows] * 1000).astype(np.int16)
        counts[2, 4] = marker
        header = Path(write_envi(name, counts, data_ignore_value=marker))
        header.write_text(header.read_text().replace("byte order = 0\n", ""))
    scene, said = load(**PATTERNS)
    assert (
        "(3 labelled) are left out" in said and said.count("byte order, so") == 1 and "2 more files" in said
    )
    assert scene.cube[scene.labelled].min() > 300


def test_without_labels_large_sets_are_sampled(trays, monkeypatch):
    monkeypatch.setattr(mosaic, "MOST_IMAGES", 1)
    monkeypatch.setattr(gathering, "MOST_UNLABELLED_BYTES", 56 * 300)
    scene, said = load(cube="*.hdr")
    assert np.bincount(scene.groups.ravel()).tolist() == [100] * 3 and "at most 100" in said
    assert preview_of(scene).picture is not None


def test_memory_follows_the_labelled_pixels():
    cube, mask = np.tile(CUBE, (3, 3, 4)), np.zeros((72, 90), dtype=np.uint8)
    mask[0, :2] = 1, 2
    for number in range(mosaic.MOST_IMAGES + 1):
        write_npy(f"image{number}", cube), write_npy(f"mask{number}", mask)
    load("mask0.npy", cube="image0.npy")
    tracemalloc.start()
    scene, _ = load("mask*.npy", cube="image*.npy")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert scene.cube.shape == (130, 1, 24) and peak < 12 * cube.nbytes


def test_a_config_finds_patterns_and_lists_beside_itself(trays, monkeypatch):
    write_npy("dark", np.zeros(6))
    masks = [f"{name}_mask.png" for name in NAMES]
    scenes = f"[{{cube: 'tray*.hdr', labels: {masks}, dark: dark.npy, unlabelled: [0, 3]}}]"
    config = Path(write_text("c.yaml", f"methods: uniform\nbands: 2\nscenes: {scenes}\n")).absolute()
    Path("elsewhere").mkdir(), monkeypatch.chdir("elsewhere")
    [spec] = load_config(config).scenes
    assert spec.short_name == "tray" and spec.load().labelled.sum() == 3 * 144


def test_images_can_be_had_one_at_a_time(trays):
    assert [(raw.title, len(raw.cube)) for raw in each_image(cube="*.hdr")] == [
        ("tray1.hdr", 24),
        ("tray2.hdr", 12),
        ("tray10.hdr", 20),
    ]


@pytest.fixture
def camera():
    """Counts under light that falls off across the line, and references whose noise averages out."""
    light, noise = (
        np.linspace(2000, 4000, 30)[:, None] * np.ones(6),
        np.array([40, -40, 10, -10])[:, None, None],
    )
    write_envi("white", (100 + light + noise).round().astype(np.uint16))
    write_envi("dark", (100 + 0 * light + noise).astype(np.uint16))
    counts = (100 + CUBE * light).round().astype(np.uint16)
    counts[5, 5, 0] = 90  # below the dark level, where unsigned numbers would wrap round
    expected = (counts - 100.0) / light.round()
    return write_envi("scan", counts), expected


@pytest.mark.parametrize("on_disk", [False, True])
def test_line_scan_references_are_averaged(camera, on_disk, monkeypatch):
    if on_disk:
        monkeypatch.setattr(cube_layout, "LARGEST_CUBE_IN_MEMORY", 0)
    scene, said = load(cube=camera[0], white="white.hdr", dark="dark.hdr", drop_bands="6")
    cube = pickle.loads(pickle.dumps(scene.cube))
    np.testing.assert_allclose(np.asarray(cube), camera[1][:, :, :5], atol=1e-6)
    assert isinstance(cube, np.ndarray) != on_disk and not said


def test_references_are_not_taken_for_images_and_may_be_one_for_each(camera):
    write_envi("scan2", np.asarray(load(cube=camera[0])[0].cube) * 2)
    scene, _ = load(cube="*.hdr", white="white.hdr", dark="dark.hdr")
    assert [image.name for image in scene.images] == ["scan.hdr", "scan2.hdr"]
    write_npy("white_", np.full(6, 100)), write_npy("white_2", np.full(6, 200))
    scene, _ = load(cube="scan*.hdr", white="white_*.npy")
    np.testing.assert_allclose(*(scene.cube[image.window] for image in scene.images))


def test_swapped_references_and_dead_elements(camera):
    with pytest.raises(InputError, match="swapped"):
        load(cube=camera[0], white="dark.hdr", dark="white.hdr")
    white = np.full((30, 6), 3000)
    white[7, 2] = 0
    scene, said = load(cube=camera[0], white=white)
    assert not scene.valid[:, 7].any() and scene.valid.sum() == 24 * 29 and "drop_bands=3" in said
