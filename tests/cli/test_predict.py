import csv
import json
from pathlib import Path

import numpy as np
import pytest
import rasterio
from PIL import Image
from sklearn.metrics import balanced_accuracy_score, cohen_kappa_score
from spectral import envi

from hsbench import load_model, load_scene
from hsbench.saved_models import mapping
from tests.saved_models.trained import CENTRES, saved

NAMES = {1: "R&D <1>", 2: "=oak", 5: "ash, young", 9: "érable"}
GRID = rasterio.Affine(2, 0, 500_000, 0, -2, 4_100_000)


def write_tiff(path, cube):
    rows, columns, bands = cube.shape
    with rasterio.open(path, "w", "GTiff", columns, rows, bands, "EPSG:32611", GRID, "int16", -1) as file:
        file.write(cube.transpose(2, 0, 1))
        for band, centre in enumerate(CENTRES[:bands], start=1):
            file.update_tags(band, wavelength=centre, wavelength_units="nm")


@pytest.fixture
def expected(toy, workspace, monkeypatch):
    """The map of field.tif under model.hsb, which is made in several strips."""
    names = np.array([NAMES.get(number, "") for number in range(10)])
    with pytest.warns(match="unlabelled"):
        saved(load_scene(cube=toy[0], labels=names[toy[1]], wavelengths=CENTRES))
    cube = toy[0].copy()
    cube[3, 4, 7] = cube[5, 6, 0] = -1  # only the first is in a band of the model
    write_tiff("field.tif", cube)
    found = load_model("model.hsb").predict(toy[0], wavelengths=CENTRES)
    found[3, 4] = 0
    monkeypatch.setattr(mapping, "_PIXELS_AT_ONCE", 24 * 5)
    return found


@pytest.mark.parametrize("name", ["map.tif", "map.img"])
def test_a_map_keeps_its_place_names_and_colours(hsbench, expected, name):
    printed = hsbench(f"predict model.hsb --cube field.tif --out {name}")
    with rasterio.open(name) as written:
        assert np.array_equal(written.read(1), expected) and written.nodata == 0
        assert written.transform == GRID and written.crs.to_epsg() == 32611
        assert written.colormap(1)[1][:3] == (0, 0x72, 0xB2)
        if name == "map.tif":
            assert written.tags(1)["CLASS_3"] == "R&D <1>" and "R&amp;D" in Path("map.tif.aux.xml").read_text(
                "utf-8"
            )
        else:
            assert envi.open("map.hdr").metadata["class names"][:3] == ["Unclassified", "=oak", "ash young"]
    assert f"{100 * np.sum(expected == 1) / 575:.2f}" in printed.stdout and "Warning" not in printed.stderr


def test_png_npy_and_csv(hsbench, expected):
    for suffix in ("png", "npy", "csv"):
        hsbench(f"predict model.hsb --cube field.tif --out map.{suffix}")
    assert np.array_equal(Image.open("map.png"), expected) and np.array_equal(np.load("map.npy"), expected)
    rows = list(csv.DictReader(Path("map.csv").read_text("utf-8").splitlines()))
    names = np.array(["", "'=oak", "ash, young", "R&D <1>", "érable"])
    assert [row["predicted"] for row in rows] == names[expected].ravel().tolist()
    assert (rows[25]["x"], rows[25]["y"]) == ("500003", "4099997")


def test_scores_match_classes_by_name(hsbench, toy, expected):
    truth = np.array(["", "R&D <1>", "zelkova", *[""] * 6, "érable"])[toy[1]].ravel()
    with Path("new.csv").open("w", newline="", encoding="utf-8") as file:
        rows = ([name, *row] for name, row in zip(truth, toy[0].reshape(-1, 16), strict=True))
        csv.writer(file).writerows([["kind", *CENTRES], *rows])
    result = hsbench("predict model.hsb --table new.csv --label-column kind --out out.csv --format json")
    written = np.array(
        [row["predicted"] for row in csv.DictReader(Path("out.csv").read_text("utf-8").splitlines())]
    )
    pair, scores = (truth[truth != ""], written[truth != ""]), json.loads(result.stdout)["scores"]
    with pytest.warns(match="not in y_true"):
        assert scores["aa"] == pytest.approx(100 * balanced_accuracy_score(*pair))
    assert scores["kappa"] == pytest.approx(100 * cohen_kappa_score(*pair)) and "zelkova" in result.stderr


def test_a_quantity(hsbench, toy):
    write_tiff("field.tif", toy[0])
    fat = toy[0][:, :, 7] / 100 + np.random.default_rng(0).normal(0, 0.1, (24, 24))
    np.save("fat.npy", fat)
    saved(load_scene(cube="field.tif", target="fat.npy"), "pls", name="fat.hsb")
    found = json.loads(
        hsbench("predict fat.hsb --cube field.tif --target fat.npy --out fat.tif --format json").stdout
    )
    with rasterio.open("fat.tif") as written:
        errors = written.read(1) - fat
    assert (
        found["scores"]["rmse"] == pytest.approx(np.sqrt(np.mean(errors**2)), rel=1e-4) and errors.std() < 0.5
    )
    assert "--target" in hsbench("predict fat.hsb --cube field.tif --labels labels.mat", 2).stderr
    assert "RPIQ" in hsbench("predict fat.hsb --cube field.tif --target fat.npy").stdout


def test_several_images_are_all_checked_before_any_is_mapped(hsbench, toy, expected):
    write_tiff("tile_a.tif", toy[0][6:]), write_tiff("tile_b.tif", toy[0][:, 9:])
    hsbench("predict model.hsb --cube tile_*.tif --out maps")
    with rasterio.open("maps/tile_b.tif") as written:
        assert np.array_equal(written.read(1), expected[:, 9:])
    write_tiff("tile_c.tif", toy[0][:, :, :9])
    assert "tile_c.tif lacks" in hsbench("predict model.hsb --cube tile_*.tif --out more", 2).stderr
    assert not Path("more").exists()


def test_an_interrupted_map_leaves_the_old_file(hsbench, expected, monkeypatch):
    def interrupt(self, predicted, rows):
        if rows.start > 10:
            raise KeyboardInterrupt

    Path("map.tif").write_text("old")
    before = set(Path().iterdir())
    monkeypatch.setattr(mapping.Mapper, "_count", interrupt)
    hsbench("predict model.hsb --cube field.tif --out map.tif", 130)
    assert Path("map.tif").read_text() == "old" and set(Path().iterdir()) == before


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("predict model.hsb", "nothing to predict"),
        ("predict field.tif --cube field.tif", "not an hsbench model"),
        ("predict model.hsb --cube field.tif --out field.tif", "overwrite the input"),
        ("predict model.hsb --cube field.tif --out map.jpg", "suffix must be"),
        ("select --cube field.tif --save new.hsb", "needs labels"),
        ("select --cube field.tif --labels labels.mat --save new.tif", "must end in .hsb"),
        ("select --cube field.tif --labels labels.mat --save new.hsb --model sklearn.svm:SVC", "pickle"),
    ],
)
def test_refusals(hsbench, expected, command, message):
    assert message in hsbench(command, 2).stderr
