import json
import re
from pathlib import Path

import numpy as np
import pytest

from hsbench import get_selector, load_scene


def write_table(X, y, name="spectra.csv"):
    header = ",".join(["class", *(str(400 + 10 * band) for band in range(X.shape[1]))])
    np.savetxt(name, np.column_stack([y, X]), delimiter=",", header=header, comments="", fmt="%.5g")
    return f"--table {name} --label-column class"


def select(hsbench, arguments):
    return json.loads(hsbench(f"select --format json {arguments}").stdout)


@pytest.fixture
def planted(workspace):
    """Eight classes, told apart by bands 3, 8 and 12 together."""
    rng = np.random.default_rng(0)
    X, bits = rng.normal(size=(320, 14)), rng.integers(2, size=(320, 3))
    X[:, [2, 7, 11]] += 8 * bits
    return write_table(X, 1 + bits @ [1, 2, 4])


def test_unsupervised_selection_needs_no_labels_and_exports_the_values(hsbench, toy):
    answer = select(hsbench, "--cube cube.mat --drop-bands 1-2 --method opbs --bands 4 --export few.npy")
    expected = np.sort(get_selector("opbs", 4).fit(toy[0].reshape(-1, 16)[:, 2:]).bands_) + 3
    assert (answer["method"], answer["bands"], answer["wavelengths"]) == ("opbs", expected.tolist(), None)
    exported = np.load("few.npy")
    assert exported.dtype == np.int16 and (exported == toy[0][:, :, expected - 1]).all()


def test_with_labels_the_default_is_swap_search(hsbench, planted):
    answer = select(hsbench, f"{planted} --bands 3")
    assert (answer["method"], answer["bands"], answer["wavelengths"]) == (
        "swap-search",
        [3, 8, 12],
        [420, 470, 510],
    )


def test_an_option_without_effect_is_pointed_out(hsbench):
    assert (
        "--tolerance applies only to --bands auto" in hsbench("select --cube cube.mat --tolerance 2").stderr
    )


def test_constraints_are_met(hsbench, planted):
    answer = select(hsbench, f"{planted} --bands 3 --require 1 --wavelength-range 400-500 --min-spacing 30")
    assert (
        1 in answer["bands"]
        and max(answer["wavelengths"]) <= 500
        and min(np.diff(answer["wavelengths"])) >= 30
    )


@pytest.mark.parametrize(("method", "heading"), [("split-merge", "Made of bands"), ("max-margin", "Class")])
def test_derived_features_and_per_class_sets_show_their_bands(hsbench, method, heading):
    printed = hsbench(
        f"select --cube cube.mat --labels labels.mat --method {method} --bands 3 --export out.npy"
    ).stdout
    assert heading in printed and np.load("out.npy").shape[2] >= 3


def test_auto_finds_how_many_bands_are_needed(hsbench, planted):
    answer = select(hsbench, f"{planted} --bands auto --classifier knn --jobs 1 --out curve")
    assert answer["bands"] == [3, 8, 12] and answer["accuracy"] > 98
    assert [point["n_bands"] for point in answer["curve"]] == [1, 2, 3, 4, 5, 6, 8, 10, 12, 14]
    assert {path.suffix for path in Path("curve").iterdir()} == {".png", ".pdf"}


def test_auto_reports_chance_on_pure_noise(hsbench):
    rng = np.random.default_rng(0)
    table = write_table(rng.normal(size=(120, 400)), np.arange(120) % 2 + 1)
    # Selecting once on all the rows, and then cross-validating, scores about 75 here.
    answer = select(
        hsbench,
        f"{table} --method sklearn.feature_selection:SelectKBest --bands auto --classifier knn --jobs 1",
    )
    assert 38 < answer["accuracy"] < 62


def test_column_names_stand_beside_the_numbers(hsbench):
    rng, order = np.random.default_rng(0), sorted(range(1, 13), key=str)
    X, y = rng.normal(size=(60, 12)), np.arange(60) % 3
    X[:, 4] += 9 * (y == 1)
    X[:, 10] += 9 * (y == 2)
    header = ",".join([*(f"B{number}" for number in order), "class"])
    table = np.column_stack([X[:, np.array(order) - 1], y + 1])
    np.savetxt("t.csv", table, delimiter=",", header=header, comments="", fmt="%.4g")
    data = "--table t.csv --label-column class --bands 2"
    answer = select(hsbench, f"{data} --export few.csv")
    assert (answer["bands"], answer["names"]) == ([3, 8], ["B11", "B5"])
    assert Path("few.csv").read_text().startswith("B11,B5,")
    assert re.search(r"^ +8 +B5$", hsbench(f"select {data}").stdout, re.MULTILINE)
    assert "B2" in select(hsbench, f"{data} --require B2")["names"]


def test_bands_that_preprocessing_reads_count_as_used_and_are_exported(hsbench, planted):
    steps = "--preprocess savgol:window=3:derivative=1"
    answer = select(hsbench, f"{planted} {steps} --method fixed:bands=1,8 --bands 2 --export few.npy")
    assert (answer["bands"], answer["bands_used"]) == ([1, 8], [1, 2, 3, 7, 8, 9])
    assert "6 of 14 are used" in answer["notes"][-1]
    measured = np.loadtxt("spectra.csv", delimiter=",", skiprows=1)[:, answer["bands_used"]]
    np.testing.assert_array_equal(np.load("few.npy"), measured)


def test_filters_are_printed_drawn_and_exported(hsbench, planted):
    options = f"{planted} --widths 10-20 --bands 3 --classifier knn"
    answer = select(hsbench, f"{options} --export few.csv")
    assert answer["method"] == "filter-search" and len(answer["centre_tolerance"]["filters"]) == 3
    assert [(each["centre"], each["fwhm"]) for each in answer["filters"]] == [(420, 10), (470, 10), (510, 10)]
    assert Path("runs/select-spectra/filters.png").is_file()
    assert load_scene(table="few.csv", label_column="class").wavelengths.tolist() == [420, 470, 510]


def test_a_sensor_takes_the_place_of_a_method(hsbench, planted):
    Path("camera.csv").write_text("band,centre,fwhm\nviolet,420,20\nblue,470,20\nred,660,30\n")
    result = hsbench(f"select {planted} --sensor camera.csv --classifier knn --centre-tolerance 2")
    assert "red (660 nm)" in result.stderr and "violet" in result.stdout and "OA, +2 nm" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--cube cube.mat --method mifs", "needs labels"),
        ("--cube cube.mat --bands auto", "--labels"),
        ("--cube cube.mat --bands 17", "has 16"),
        ("--cube cube.mat --bands few", "--bands"),
        ("--cube cube.mat --export cube.mat", "cube.mat"),
        ("--cube cube.mat --labels labels.mat --min-spacing 10", "wavelength"),
        ("--cube cube.mat --method opbs --require 3", "require"),
        ("--cube cube.mat --labels labels.mat --bands auto --metric rmse", "oa or aa"),
        ("--cube cube.mat --labels labels.mat --method opbs --widths 10-20", "option of filter-search"),
        ("--cube cube.mat --labels labels.mat --method filter-search --require 3", "single bands"),
        ("--cube cube.mat --labels labels.mat --sensor absent.csv", "absent.csv does not exist"),
        ("--cube cube.mat --labels labels.mat --sensor absent.csv --method opbs", "leave out --method"),
        ("--table spectra.csv --label-column class --method mnf", "image layout"),
        ("--table spectra.csv --label-column class --bands auto --split blocks", "image layout"),
        ("--table spectra.csv --label-column class --bands auto --wavelength-range 900-950", "900"),
        ("--table spectra.csv --label-column class --bands 5 --min-spacing 100", "100"),
    ],
)
def test_bad_input_is_one_error(hsbench, planted, arguments, message):
    result = hsbench(f"select {arguments}", status=2)
    assert message in result.stderr and not result.stdout
