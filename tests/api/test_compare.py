import os
import subprocess
import sys
import threading
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.feature_selection import SelectKBest

import hsbench as hs

SMALL = {"bands": [3, 5], "train": 0.3, "classifiers": "knn", "repeats": 2, "debug": True, "progress": False}
FLAGS = "--cube cube.mat --labels labels.mat --bands 3,5 --train 0.3 --classifiers knn --repeats 2 --debug"
SCRIPT = """
import sys, numpy as np, hsbench
POWER = int(sys.argv[1])

class Mine(hsbench.BandSelector):
    flip: bool = False
    def select(self, data):
        return np.argsort(data.X.var(axis=0) ** POWER)[: data.n_bands]

results = hsbench.compare(
    cube="cube.mat", labels="labels.mat", methods=[Mine()], bands=3, classifiers="knn", repeats=2, jobs=2, out="run"
)
print(results.cells.query("method == 'Mine'").bands.tolist())
"""


@pytest.fixture
def scene(toy, workspace):
    return hs.load_scene(cube=toy[0], labels=toy[1])


def outcome(cells):
    return cells[["repeat", "method", "n_bands", "oa", "aa", "kappa", "bands"]]


def test_arrays_and_instances_give_the_cells_of_the_command_line(scene, hsbench):
    hsbench(f"compare --methods mrmr,gwo:iterations=3,swap-search:require=4 {FLAGS} --out cli")
    methods = ["mrmr", hs.get_selector("gwo", iterations=3)]
    methods.append({"name": hs.get_selector("swap-search", require=[3]), "label": "swap-search:require=4"})
    results = hs.compare(scene, methods, out="python", **SMALL)
    pd.testing.assert_frame_equal(outcome(results.cells), outcome(pd.read_csv("cli/results.csv")))
    pd.testing.assert_frame_equal(results.cells, pd.read_csv("python/results.csv"))


def test_the_report_waits_to_be_asked_for(scene, capfd):
    results = hs.compare(scene, "opbs", **SMALL)
    assert not (results.folder / "report.html").exists() and not Path("runs").exists()
    assert "opbs" in results.report().read_text("utf-8")
    assert capfd.readouterr() == ("", "")


def test_tables_hold_the_means_of_the_cells(scene):
    results = hs.compare(scene, "opbs", **SMALL | {"classifiers": ["knn", "cart"], "bands": np.array([3, 5])})
    means = results.cells.groupby(["classifier", "method", "n_bands"]).aa.mean()
    assert results.table("aa").loc[("cart", "opbs"), 5] == pytest.approx(means["cart", "opbs", 5])
    assert results.table("AA", classifier="knn").loc["all", 3] == pytest.approx(means["knn", "all", 16])
    assert results.plot(classifier="cart")._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(hs.InputError, match="knn, cart"):
        results.table(classifier="svm")


def test_a_label_stays_text_in_a_notebook(scene):
    shown = hs.compare(scene, [{"name": "opbs", "label": "<script>"}], **SMALL)._repr_html_()
    assert "<table>" in shown and "&lt;script&gt;" in shown and "<script>" not in shown


def test_a_class_in_main_runs_on_workers_resumes_and_notices_an_edit(workspace):
    Path("script.py").write_text(SCRIPT)
    environment = os.environ | {"PYTHONPATH": str(Path(hs.__file__).parents[1])}
    first, again, edited = (
        subprocess.run([sys.executable, "script.py", power], capture_output=True, text=True, env=environment)
        for power in ("1", "1", "-1")
    )
    assert first.returncode == 0, first.stderr
    assert first.stdout == again.stdout != edited.stdout
    assert "0 to compute" in again.stderr


def test_differently_set_objects_are_kept_apart(scene):
    class Offset(hs.BandSelector):
        def __init__(self, first, n_bands=10):
            self.first, self.n_bands = first, n_bands

        def select(self, data):
            return self.first + np.arange(data.n_bands)

    cells = hs.compare(scene, [Offset(0), Offset(4), SelectKBest()], **SMALL).cells
    bands = cells.query("n_bands == 3").groupby("method").bands.first()
    assert (bands["Offset:first=0"], bands["Offset:first=4"]) == ("1 2 3", "5 6 7")
    assert len(bands["SelectKBest"].split()) == 3


def test_an_array_edited_in_place_is_not_answered_from_the_store(toy, workspace):
    cube = toy[0].copy()
    scene = hs.load_scene(cube=cube, labels=toy[1])
    before = hs.compare(scene, "opbs", out="run", **SMALL).cells.oa.mean()
    cube[:] = np.random.default_rng(0).permutation(cube.reshape(-1, 16)).reshape(cube.shape)
    assert hs.compare(scene, "opbs", out="run", **SMALL).cells.oa.mean() < before - 20


def test_the_stored_config_reruns_files_and_explains_arrays(scene):
    loaded = hs.load_scene(cube=Path("cube.mat"), labels="labels.mat", drop_bands=[2])
    first = hs.compare(loaded, hs.get_selector("gwo", iterations=3), out="files", **SMALL)
    again = hs.run("files", set={"repeats": 2}, debug=True, progress=False)
    pd.testing.assert_frame_equal(outcome(first.cells), outcome(again.cells))
    hs.compare(scene, "opbs", out="arrays", **SMALL)
    with pytest.raises(hs.InputError, match="passed from Python"):
        hs.run("arrays")


def test_a_failed_cell_is_a_warning(scene):
    class Broken(hs.BandSelector):
        def select(self, data):
            raise ZeroDivisionError("no luck")

    with pytest.warns(hs.HsbenchWarning, match="no luck") as caught:
        hs.compare(scene, Broken, **SMALL | {"debug": False, "jobs": 1})
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("keywords", "named"),
    [
        ({"train": 10}, "`train`"),
        ({"train_per_class": 0}, "`train_per_class`"),
        ({"bands": 99}, "`bands`"),
        ({"band_list": [0]}, "`band_list`"),
        ({"methods": None}, "`methods`"),
        ({"methods": [42]}, "`methods`"),
        ({"split": "groups"}, "`split='groups'`"),
        ({"jobs": 0}, "`jobs`"),
        ({"out": "cube.mat"}, "`out`"),
        ({"repeat": 3}, "Did you mean 'repeats'"),
        ({"drop_bands": 1}, "load_scene"),
        ({"methods": [SelectKBest(threading.Lock())]}, "pickle|copied"),
    ],
)
def test_bad_input_names_the_keyword(scene, keywords, named):
    with pytest.raises(hs.InputError, match=named) as caught, warnings.catch_warnings(action="ignore"):
        hs.compare(scene, **{"methods": "opbs", **SMALL, **keywords})
    assert "--" not in str(caught.value)


def test_a_folder_of_the_first_release_opens_with_its_cells():
    folder = Path(__file__).parents[1] / "fixtures" / "format-1"
    pd.testing.assert_frame_equal(hs.open_run(folder).cells, pd.read_csv(folder / "results.csv"))


def test_a_worker_that_grows_is_replaced_without_a_word(scene, recwarn):
    class Hoarder(hs.BandSelector):
        random = True

        def select(self, data):
            sys.__dict__.setdefault("hoard", []).append(np.ones(40_000_000))
            Path(f"worker-{os.getpid()}").touch()
            time.sleep(1.1)  # loky looks at a worker's size once a second
            return np.arange(data.n_bands)

    options = SMALL | {"bands": 3, "repeats": 3, "debug": False, "jobs": 1}
    results = hs.compare(scene, [Hoarder()], **options)

    assert len(results.cells.query("method == 'Hoarder'")) == 3
    assert len(list(Path().glob("worker-*"))) > 1
    assert [str(each.message) for each in recwarn if "worker" in str(each.message)] == []
