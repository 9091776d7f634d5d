import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat
from sklearn.metrics import confusion_matrix
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler, StandardScaler
from sklearn.svm import SVC

from hsbench import InputError
from hsbench.experiment.config.yaml_files import load_config
from hsbench.experiment.planning.plan import make_plan
from hsbench.experiment.running.runner import Workers, run_plan
from hsbench.experiment.store.run_folder import holding
from hsbench.experiment.store.stored_run import load_run
from hsbench.seeds import seed_of

SPY = """
import json
from hsbench import BandSelector

class Spy(BandSelector):
    nested = {nested}

    def select(self, data):
        with open("seen.jsonl", "a") as log:
            print(json.dumps([data.n_bands, data.X.tolist()]), file=log)
        return list(range({first}, {first} + data.n_bands))
"""


def numbers(run):
    return {(c.setting, c.repeat, c.method, c.n_bands): (c.bands, c.confusion.tolist()) for c in run.cells}


def stored_plan(folder="run"):
    return make_plan(load_config(Path(folder, "config.yaml")))


def seen():
    return [json.loads(line) for line in Path("seen.jsonl").read_text().splitlines()]


@pytest.mark.parametrize(
    ("classifier", "reference"),
    [
        ("knn", KNeighborsClassifier(7)),
        ("knn:scaling=min-max:neighbours=3", make_pipeline(MinMaxScaler(), KNeighborsClassifier(3))),
        ("svm:C=10:gamma=0.5:engine=libsvm", make_pipeline(StandardScaler(), SVC(C=10, gamma=0.5))),
    ],
)
def test_a_cell_equals_plain_scikit_learn(run_config, toy, classifier, reference):
    run, _ = run_config(methods="fixed:bands=2,7,16", classifiers=classifier)
    plan, spectra = stored_plan(), toy[0].reshape(-1, 16)[:, [1, 6, 15]].astype(float)
    for cell, planned in zip(run.cells, plan.cells, strict=True):
        split = plan.split_of(planned)
        predicted = reference.fit(spectra[split.train], split.y_train).predict(spectra[split.test])
        assert cell.bands == (2, 7, 16)
        assert (cell.confusion == confusion_matrix(split.y_test, predicted)).all()


def test_the_svm_is_tuned_on_the_splits_own_folds(run_config, toy):
    run, _ = run_config(
        methods="all", classifiers="svm:engine=libsvm", split="blocks:block_size=4", repeats=1
    )
    plan = stored_plan()
    split = plan.split_of(plan.cells[0])
    X = StandardScaler().fit_transform(toy[0].reshape(-1, 16)[split.train].astype(float))
    grid = {"C": [1, 10, 100, 1000, 10000], "gamma": [g / 16 for g in (0.04, 0.16, 0.64, 2.56, 10.24)]}
    folds = split.folds(5, np.random.default_rng(seed_of(0, "classifier", 1)))
    assert run.cells[0].tuned == GridSearchCV(SVC(), grid, cv=folds).fit(X, split.y_train).best_params_


def test_per_class_sets_get_a_classifier_each(run_config, toy):
    run, _ = run_config(methods="max-margin", bands=3, classifiers="svm:C=1:gamma=1:engine=libsvm", repeats=1)
    [cell], plan = run.cells, stored_plan()
    split, spectra, scores = plan.split_of(plan.cells[0]), toy[0].reshape(-1, 16).astype(float), []
    for label, bands in zip((1, 2, 5, 9), cell.details["per_class_bands"], strict=True):
        X = spectra[:, np.array(bands) - 1]
        model = make_pipeline(StandardScaler(), SVC(gamma=1)).fit(X[split.train], split.y_train == label)
        scores.append(model.decision_function(X[split.test]))
    assert (
        cell.confusion == confusion_matrix(split.y_test, np.array([1, 2, 5, 9])[np.argmax(scores, 0)])
    ).all()
    assert cell.n_bands == 3 < len(cell.bands)


def test_order_workers_and_company_change_nothing(run_config):
    keys = {"classifiers": "knn,cart", "split": "random,blocks"}
    first, _ = run_config("a", methods="random,wlpbs,mifs,mnf", **keys)
    second, _ = run_config(
        "b", Workers(jobs=2), methods="mnf,mifs,opbs,wlpbs,random", bands=[7, 5, 3], **keys
    )
    assert len(first.cells) == 64
    for place, (bands, confusion) in numbers(first).items():
        assert numbers(second)[place] == (bands, confusion)
    assert numbers(run_config("c", methods="random,wlpbs,mifs,mnf", seed=1, **keys)[0]) != numbers(first)


def test_the_stored_config_repeats_the_run(run_config, monkeypatch, workspace):
    methods = [
        "ig-gwo:wolves=5:iterations=2",
        {"name": "mi-est", "key_bands": "3-5"},
        "swap-search:require=4",
    ]
    first, _ = run_config(
        methods=methods, controls=True, train_per_class=5, also=[{"methods": "opbs", "bands": 2}]
    )
    monkeypatch.chdir(workspace.parent)
    plan = stored_plan(workspace / "run")
    run_plan(plan, workspace / "again", Workers(debug=True))
    again = load_run(workspace / "again")
    assert numbers(again) == numbers(first) and again.config_text == first.config_text
    progress = []
    run_plan(plan, workspace / "run", Workers(debug=True), lambda *counts: progress.append(counts))
    assert progress == [(len(first.cells),) * 3]


def test_only_what_is_new_is_computed(run_config):
    Path("spy.py").write_text(SPY.format(nested=False, first=0))
    assert run_config(methods="spy.py:Spy")[1] == 0
    run, reused = run_config(methods="spy.py:Spy,opbs", classifiers="knn,cart")
    assert (reused, len(run.cells), len(seen())) == (4, 16, 4)


def test_a_nested_method_runs_once_for_all_counts(run_config):
    Path("spy.py").write_text(SPY.format(nested=True, first=0))
    run, _ = run_config(methods="spy.py:Spy")
    assert [count for count, _ in seen()] == [5, 5]
    assert {cell.bands for cell in run.cells} == {(1, 2, 3), (1, 2, 3, 4, 5)}


def test_changed_code_options_or_data_are_never_served_from_the_store(run_config, toy):
    Path("spy.py").write_text(SPY.format(nested=False, first=0))
    methods = ["spy.py:Spy", {"name": "mifs", "label": "mifs", "beta": 0}]
    run_config(methods=methods)
    Path("spy.py").write_text(SPY.format(nested=False, first=4))
    methods[1]["beta"] = 1
    run, reused = run_config(methods=methods)
    assert reused == 0 and run.cells[0].bands == (5, 6, 7)
    savemat("cube.mat", {"cube": toy[0][:, :, ::-1]})
    changed, reused = run_config(methods=methods)
    assert reused == 0 and numbers(changed) == numbers(run_config("fresh", methods=methods)[0]) != numbers(
        run
    )


def test_a_selector_gets_training_pixels_unless_the_config_asks_by_name(run_config, toy):
    Path("spy.py").write_text(SPY.format(nested=True, first=0))
    run, _ = run_config(methods="spy.py:Spy,spy.py:Spy:use_test_labels=true", repeats=1)
    plan = stored_plan()
    assert [X for _, X in seen()] == [
        toy[0].reshape(-1, 16)[plan.split_of(plan.cells[0]).train].tolist(),
        toy[0][toy[1] > 0].tolist(),
    ]
    assert [method.sees_test_labels for method in run.methods.values()] == [False, True]


def test_band_numbers_stay_the_files_after_dropping(run_config):
    scene = {"cube": "cube.mat", "labels": "labels.mat", "drop_bands": "1-4,16"}
    run, _ = run_config(scenes=[scene], methods="uniform,fixed:bands=5,9", bands=3, repeats=1)
    assert [cell.bands for cell in run.cells] == [(5, 10, 15), (5, 9)]


def test_the_whole_image_protocol_scores_every_pixel_and_says_so(run_config):
    run, _ = run_config(methods="all", split={"background_as_class": True, "score_training_pixels": True})
    split = run.split_of(run.cells[0].setting)
    assert run.cells[0].n_test == 24 * 24 and list(split.class_names.values())[-1] == "Background"
    assert len(split.notes) == 2


def test_a_class_that_cannot_be_on_both_sides_is_named(run_config, toy):
    labels = toy[1].copy()
    labels[5:7, 5:7] = 7
    savemat("labels.mat", {"labels": labels})
    run, _ = run_config(methods="all", split="blocks")
    assert any(
        "pixels in one repeat or more" in note and "7" in note
        for note in run.split_of(run.cells[0].setting).notes
    )


def test_a_folder_in_use_or_holding_something_else_is_left_alone(run_config):
    Path("notes").mkdir()
    Path("notes/results.csv").write_text("mine")
    with pytest.raises(InputError, match=r"other files \(results.csv\)"):
        run_config("notes", methods="all")
    Path("notes/store.sqlite").write_text("not a database, though long enough to look like one" * 9)
    with pytest.raises(InputError, match="not an hsbench store"):
        run_config("notes", methods="all")
    assert sorted(path.name for path in Path("notes").iterdir()) == ["results.csv", "store.sqlite"]
    with holding(Path("run")), ThreadPoolExecutor() as other, pytest.raises(InputError, match="another run"):
        other.submit(run_config, methods="all").result()
