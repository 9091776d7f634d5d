from dataclasses import replace

import numpy as np

from hsbench.experiment.store.records import Failure, MethodRecord
from hsbench.reporting.answer import headline
from tests.reporting.generated import make_run, with_cells

CLEAR = {"poor": 50, "good": 90, "fair": 70, "random": 60, "all": 99}


def answer(*arguments, **options):
    return " ".join(headline(make_run(*arguments, **options)))


def test_a_clear_winner_with_its_margins():
    run = make_run(CLEAR)
    oa = {m: np.mean([c.score("oa") for c in run.cells if c.method == m and c.n_bands >= 10]) for m in CLEAR}
    text = " ".join(headline(run))
    assert f"good has the highest overall accuracy, {oa['good']:.2f} ± " in text
    assert "with 10 bands" in text and "random split, 50% training" in text
    assert f"{oa['good'] - oa['fair']:.2f} points above the runner-up, fair" in text
    assert f"{oa['good'] - oa['random']:.2f} points above random bands (significant" in text
    assert f"{oa['all'] - oa['good']:.2f} points below all 60 bands" in text
    assert "significantly better than each of the 3 other" in text


def test_equal_methods_have_no_clear_winner():
    text = answer(dict.fromkeys(["a", "b", "random"], 70))
    assert "no clear winner" in text and "(significant" not in text


def test_a_small_training_share_admits_that_the_test_is_cautious():
    skills = {"a": 75, "b": 72}
    assert "can miss even large gaps" in answer(skills, train="0.05")
    assert "can miss" not in answer(skills, train="0.5")


def test_one_repeat_claims_no_significance():
    text = answer(CLEAR, repeats=1)
    assert "only one repeat" in text and "significant" not in text


def test_a_lone_method_is_not_called_the_highest():
    (sentence,) = headline(make_run({"a": 70}))
    assert "a reaches" in sentence


def test_a_method_that_saw_test_labels_never_wins():
    leak = {"leak": MethodRecord("gwo", sees_test_labels=True)}
    sentences = headline(make_run(CLEAR | {"leak": 100}, records=leak))
    assert "good has the highest" in sentences[0]
    assert [sentence for sentence in sentences if "leak" in sentence] == sentences[-1:]
    assert "No method in this run competes" in answer({"leak": 100}, records=leak)


def test_derived_features_are_not_passed_off_as_few_bands():
    run = make_run(CLEAR, records={"good": MethodRecord("mnf", derives_features=True)})
    run = with_cells(run, lambda c: replace(c, bands=tuple(range(1, 61))) if c.method == "good" else c)
    text = " ".join(headline(run))
    assert "10 features from 60 bands" in text and "best plain set of bands is that of fair" in text


def test_what_changes_between_splits():
    run = make_run(CLEAR, splits=("random", "blocks"))
    assert "stays first" in headline(run)[-1] and "1.00" in headline(run)[-1]
    swap = {"good": "poor", "poor": "good"}
    run = with_cells(
        run, lambda c: replace(c, method=swap.get(c.method, c.method)) if "blocks" in c.setting else c
    )
    assert "poor leads" in headline(run)[-1] and "-0.80" in headline(run)[-1]


def test_splits_are_compared_at_the_same_classifier():
    run = make_run(CLEAR, splits=("random", "blocks"), classifiers=("svm", "knn"))
    run = with_cells(run, lambda cell: None if {"blocks", "svm"} <= set(cell.setting) else cell)
    before = np.mean([c.score("oa") for c in run.cells[-90:-45] if (c.method, c.n_bands) == ("good", 10)])
    assert f"good goes from {before:.2f}%" in " ".join(headline(run))


def test_many_settings_are_tallied():
    assert answer(CLEAR, classifiers=("svm", "knn", "cart")).endswith("goes to good in 3.")


def test_an_incomplete_run_says_so():
    run = make_run(CLEAR)
    run = replace(
        run, cells=(), failures=(Failure(run.cells[0].setting, 1, "good", None, "x"),), unfinished=2
    )
    assert headline(run) == [
        "No cell has finished, so there is nothing to compare.",
        "The run is incomplete: 1 cell failed and 2 cells did not run.",
    ]
