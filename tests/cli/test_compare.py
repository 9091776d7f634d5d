import csv
import json
import shutil
import socket
from pathlib import Path

import pytest
from scipy.io import savemat

from hsbench.selectors.registry import BUILT_IN

TOY = "--cube cube.mat --labels labels.mat"
SMALL = f"compare {TOY} --classifiers knn --train 0.3 --repeats 2 --debug"


def rows(folder):
    with Path(folder, "results.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_compare_prints_tables_and_report_rebuilds_them_without_the_data(hsbench):
    first = hsbench(f"{SMALL} --methods mifs --band-list 2,9,11 --format json --out run")
    assert json.loads(first.stdout) and "reused 0 of 10 cells" in first.stderr
    results = rows("run")
    assert [row["method"] for row in results if row["repeat"] == "1"] == [
        "mifs",
        "fixed",
        "uniform",
        "random",
        "all",
    ]
    assert {row["bands"] for row in results if row["method"] == "fixed"} == {"2 9 11"}

    for name in ("cube.mat", "run/results.csv", "run/report.html"):
        Path(name).unlink()
    assert hsbench("report run --format json").stdout == first.stdout
    assert rows("run") == results and Path("run/report.html").exists()


def test_an_exported_split_gives_the_same_scores_as_masks(hsbench):
    hsbench(f"{SMALL} --methods mifs --bands 3 --split blocks --repeats 1 --export-splits --out a")
    train, test = (next(Path("a/splits").glob(f"*_repeat1_{side}.mat")) for side in ("train", "test"))
    masks = f"--train-mask {train} --test-mask {test}"
    hsbench(f"compare {TOY} --classifiers knn --repeats 1 --debug --methods mifs --bands 3 {masks} --out b")
    assert [(row["oa"], row["n_test"]) for row in rows("a")] == [
        (row["oa"], row["n_test"]) for row in rows("b")
    ]


def test_a_dry_run_counts_cells_and_writes_nothing(hsbench):
    printed = hsbench(f"{SMALL} --methods mifs,lpbs --bands 3,5 --dry-run --out run").stdout
    assert printed.startswith("18 cells, 0 of them stored") and "estimate" in printed
    assert not Path("run").exists()


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("compare --methods wlbps", "Did you mean 'wlpbs'"),
        ("compare --methods ig-gwo:wolfs=3", "Did you mean 'wolves'"),
        ("compare --methods ig-gwo:fitness=best", "'fitness' is 'best', but should be 'gain' or 'oa'"),
        ("compare --methods lpbs:n_bands=3", "--bands"),
        ("compare --methods lpbs --train 10", "write 0.1 for 10%"),
        ("compare --methods lpbs --train 0", "between 0 and 1"),
        ("compare --methods lpbs --bands 10,201", "201 bands were asked for, but indian_pines has 200"),
        ("compare --methods lpbs --bands 0", "--bands: found '0'"),
        ("compare --methods lpbs --repeats x", "--repeats: found 'x'"),
        ("compare --methods lpbs --classifiers smv", "Did you mean 'svm'"),
        ("compare --methods lpbs --split block", "Did you mean 'blocks'"),
        ("compare --methods lpbs --split groups", "--group-column"),
        ("compare --methods lpbs --scene salinas", "hsbench data get salinas"),
        ("compare --band-list 0,4", "counted from 1"),
        ("compare --band-list 4,4", "twice"),
        ("compare --band-list 4,201", "names band 201"),
        ("compare --band-list 4,9 --drop-bands 9", "names band 9"),
        ("compare", "--methods"),
        ("compare --methods lpbs --cube cube.mat", "--labels"),
        ("compare --methods lpbs --cube cube.mat --scene ksc", "only one"),
        ("compare --methods lpbs --cube absent.mat --labels labels.mat", "absent.mat"),
        ("compare --methods lpbs --cube cube.mat --labels small.mat", "small.mat"),
        (f"compare --methods lpbs {TOY} --train-mask labels.mat --test-mask labels.mat", "overlap"),
        (f"compare --methods lpbs {TOY} --split blocks:buffer=30", "Lower the buffer"),
        ("compare --methods lpbs --out cube.mat/run", "is a file"),
        ("run indian_pine", "Did you mean 'indian_pines'"),
        ("run indian_pines --set repeat=1", "Did you mean 'repeats'"),
        ("run indian_pines --set repeats", "key=value"),
        ("report .", "not a run folder"),
        ("reproduce wlbps", "Did you mean 'wlpbs'"),
        ("reproduce cw --scene botswana", "hsbench data get botswana"),
        ("methods onx", "Did you mean 'onr'"),
    ],
)
def test_bad_input_is_one_error_before_any_work(hsbench, command, message):
    savemat("small.mat", {"labels": [[1, 2], [2, 1]]})
    result = hsbench(command, status=2)
    assert message in result.stderr and result.stderr.count("Error") == 1
    assert not result.stdout and not Path("runs").exists()


def test_a_scheduler_that_does_not_answer_is_bad_input(hsbench, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("hsbench.experiment.running.cluster._CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        assert (
            "no Dask scheduler answers" in hsbench(f"{SMALL} --methods lpbs --scheduler {address}", 2).stderr
        )
    assert not Path("runs").exists()


def test_methods_lists_every_method_with_its_source(hsbench):
    listed = {method["name"]: method for method in json.loads(hsbench("methods --format json").stdout)}
    assert list(listed) == list(BUILT_IN) and all(method["citation"] for method in listed.values())
    assert listed["mifs"]["supervised"] and not listed["wlpbs"]["supervised"]


def test_a_run_folder_of_format_1_opens_whole(hsbench):
    fixture = Path(__file__).parents[1] / "fixtures" / "format-1"
    shutil.copytree(fixture, "old")
    Path("old/results.csv").unlink()
    hsbench("report old")
    expected = rows(fixture)
    assert [{key: row[key] for key in expected[0]} for row in rows("old")] == expected
    assert hsbench("run old/config.yaml --dry-run").stdout.startswith(f"{len(expected)} cells")
