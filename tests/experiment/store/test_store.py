import shutil
import sqlite3
import warnings
from contextlib import closing, suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.neighbors import KNeighborsClassifier

from hsbench import HsbenchWarning, InputError, Results
from hsbench.experiment.config.yaml_files import load_config
from hsbench.experiment.planning.plan import make_plan
from hsbench.experiment.running.runner import Workers, run_plan
from hsbench.experiment.store import run_folder
from hsbench.experiment.store.packing import Packed
from hsbench.experiment.store.stored_run import load_run
from hsbench.models.neighbours import NearestNeighbours

FIXTURES = Path(__file__).parents[2] / "fixtures"


def numbers(run):
    return [(cell.method, cell.repeat, cell.bands, cell.tally.tolist()) for cell in run.cells]


@given(st.lists(st.integers(-(2**62), 2**62)) | st.lists(st.integers(-130, 130)) | st.lists(st.floats()))
def test_packing_loses_nothing(values):
    np.testing.assert_array_equal(np.asarray(Packed.of(np.array(values))), values)


def test_each_test_pixels_prediction_and_block_is_stored(run_config, toy):
    run, _ = run_config(methods="all", split="blocks:block_size=5:buffer=1")
    split, spectra = run.split_of(run.cells[0].setting), toy[0].reshape(-1, 16).astype(float)
    for cell, train, test in zip(run.cells, split.train_pixels, split.test_pixels, strict=True):
        reference = KNeighborsClassifier(7).fit(spectra[train], toy[1].flat[train]).predict(spectra[test])
        assert cell.test_predictions.tolist() == reference.tolist()
        assert len(cell.packed_predictions.data) < len(test) / 2
    assert (run.format, split.unit_name) == (2, "block")
    assert (split.units == np.kron(np.arange(25).reshape(5, 5), np.ones((5, 5)))[:24, :24]).all()


def test_warnings_about_the_data_and_the_masks_are_stored(run_config, toy):
    np.save("flat.npy", np.dstack([toy[0], np.ones((24, 24))]))
    np.save("train.npy", np.indices((24, 24)).sum(axis=0) % 2)
    with pytest.warns(HsbenchWarning) as said:
        scene = {"cube": "flat.npy", "labels": "labels.mat"}
        run, _ = run_config(scenes=[scene], methods="all", split={"train_mask": "train.npy"})
    [scene], [split] = run.scenes.values(), run.splits.values()
    assert scene.warnings == (str(said[0].message),) and "17" in scene.warnings[0]
    assert split.is_fixed and "no label or no data" in split.notes[-1]
    assert scene.preview["picture"].dtype == np.uint8


def test_format_1_is_read_untouched_and_a_rerun_fills_it_in(workspace):
    folder = Path(shutil.copytree(FIXTURES / "format-1", "old"))
    before = (folder / "store.sqlite").read_bytes()
    old = load_run(folder)
    assert (folder / "store.sqlite").read_bytes() == before
    assert old.format == 1 and {cell.test_predictions is None for cell in old.cells} == {True}

    run_plan(make_plan(load_config(folder / "config.yaml")), folder, Workers(debug=True))
    new = load_run(folder)
    assert new.format == 2 and numbers(new) == numbers(old)
    assert all(len(cell.test_predictions) == cell.n_test for cell in new.cells)


def test_a_newer_format_is_neither_read_nor_set_aside(run_config):
    run_config(methods="all")
    with closing(sqlite3.connect("run/store.sqlite")) as store, store:
        store.execute("UPDATE meta SET value = '3' WHERE key = 'hsbench_format'")
    with pytest.raises(InputError, match="newer hsbench"):
        run_config(methods="all")
    assert sorted(path.name for path in Path("run").iterdir()) == ["config.yaml", "store.sqlite"]


def test_a_damaged_store_is_kept_and_the_run_computed_again(run_config):
    whole, _ = run_config(methods="opbs")
    store = Path("run/store.sqlite")
    sound = store.read_bytes()
    one_digit_off = sound.replace(b'"n_train":1', b'"n_train":2')
    for number, damaged in enumerate([b"", sound[:9000], b"x" * 100 + sound[100:], one_digit_off], start=1):
        store.write_bytes(damaged)
        with pytest.raises(InputError, match="is damaged"):
            load_run(Path("run"))
        with pytest.warns(HsbenchWarning, match=f"set aside as store-damaged-{number}.sqlite"):
            again, reused = run_config(methods="opbs")
        assert reused == 0 and numbers(again) == numbers(whole)
        assert Path(f"run/store-damaged-{number}.sqlite").read_bytes() == damaged


def test_no_altered_byte_gives_a_traceback_or_another_number(run_config):
    whole, _ = run_config(methods="uniform", bands=3, repeats=1)
    plan, store = make_plan(load_config(Path("run/config.yaml"))), Path("run/store.sqlite")
    sound, rng = np.frombuffer(store.read_bytes(), np.uint8), np.random.default_rng(0)
    in_use = np.flatnonzero(sound)
    for place in [*rng.choice(in_use[in_use < 4096], 15), *rng.choice(in_use, 25)]:
        damaged = sound.copy()
        damaged[place] ^= 1 << rng.integers(8)
        store.write_bytes(damaged.tobytes())
        with suppress(InputError):
            assert numbers(load_run(Path("run"))) == numbers(whole)
        with warnings.catch_warnings(action="ignore"):
            run_plan(plan, Path("run"), Workers(debug=True))
        assert numbers(load_run(Path("run"))) == numbers(whole)


def test_recomputing_reuses_nothing(run_config, monkeypatch):
    whole, _ = run_config(methods="opbs")
    monkeypatch.setattr(NearestNeighbours, "predict", lambda self, X: np.ones(len(X), dtype=int))
    plan = make_plan(load_config(Path("run/config.yaml")))
    run_plan(plan, Path("run"), Workers(debug=True), recompute=True)
    assert max(c.score("oa") for c in load_run(Path("run")).cells) < min(c.score("oa") for c in whole.cells)


def test_a_scenes_name_changes_no_key(run_config):
    first, _ = run_config(methods="opbs,uniform")
    shutil.copy("cube.mat", "indian_pines.mat")
    scene = {"cube": "indian_pines.mat", "labels": "labels.mat"}
    assert run_config(scenes=[scene], methods="opbs,uniform")[1] == len(first.cells)


def test_the_folder_is_held_until_the_report_is_written(hsbench, monkeypatch):
    def report(self):
        other = sqlite3.connect("run/.hsbench-scratch/lock", timeout=0)
        with closing(other), pytest.raises(sqlite3.OperationalError, match="locked"):
            other.execute("BEGIN EXCLUSIVE")
        return Path("report.html")

    monkeypatch.setattr(Results, "report", report)
    data = "--cube cube.mat --labels labels.mat"
    said = hsbench(f"compare {data} --band-list 2,5 --models knn --repeats 1 --margin 2.5 --debug --out run")
    assert "report.html" in said.stderr and load_run(Path("run")).margin == 2.5
    assert not run_folder._held and not Path("run/.hsbench-scratch").exists()
    assert "--margin: found -1" in hsbench("report run --margin -1", status=2).stderr
    hsbench(f"compare {data} --methods nothing --out never/made", status=2)
    assert not Path("never").exists()
