from dataclasses import replace

import numpy as np

from hsbench.experiment.store.packing import Packed
from hsbench.experiment.store.records import Failure, MethodRecord
from hsbench.reporting.answer import across_settings, headline, opening
from tests.reporting.generated import as_format_1, make_run, quantity_run, with_cells

CLEAR = {"poor": 50, "good": 90, "fair": 70, "random": 60, "all": 99}


def answer(*arguments, **options):
    return " ".join(headline(make_run(*arguments, **options)))


def test_a_clear_winner_with_its_margins():
    run = make_run(CLEAR)
    oa = {m: np.mean([c.score("oa") for c in run.cells if c.method == m and c.n_bands >= 10]) for m in CLEAR}
    text = " ".join(headline(run))
    assert f"good has the highest overall accuracy, {oa['good']:.2f} ± " in text
    assert "with 10 bands" in text and "random split, 50% training" in text
    assert f"better than the runner-up, fair, by {oa['good'] - oa['fair']:.2f} points (95% interval" in text
    assert f"better than random bands ({oa['good'] - oa['random']:+.2f} points)" in text
    assert f"worse than all 60 bands ({oa['good'] - oa['all']:+.2f} points)" in text
    assert "better than every other method" in text and len(opening(run)) == 3


def test_an_undecided_lead_says_whether_repeats_or_data_would_settle_it():
    # Here errors are drawn anew in each repeat, so repeats average them out.
    assert "repeats could settle it" in answer({"a": 70, "b": 68}, counts=(5,), train="0.1", repeats=2)

    run = make_run({"a": 70, "b": 70}, counts=(5,))
    split, same = (
        run.split_of(run.cells[0].setting),
        {c.method: c.predicted for c in run.cells if c.repeat == 1},
    )

    def err_on_the_same_pixels(cell):
        tested = split.test_pixels[cell.repeat - 1]
        predicted = same[cell.method][np.searchsorted(split.labelled, tested)]
        tally = run.task.tally(split.truth.flat[tested], predicted, np.array(list(split.class_names)))
        return replace(cell, tally=tally, packed_predictions=Packed.of(predicted))

    text = " ".join(headline(with_cells(run, err_on_the_same_pixels)))
    assert "is undecided" in text and "needs more labelled data" in text


def test_a_lead_within_the_margin_is_equivalent():
    run = replace(make_run({"a": 70, "b": 70}), margin=8)
    assert "It is equivalent to the runner-up" in opening(run)[1] and "within 8 points" in opening(run)[1]


def test_the_answer_names_a_weaker_basis():
    assert "on test pixels alone" in answer(CLEAR, repeats=1)
    assert "by the older test of format 1" in opening(as_format_1(make_run(CLEAR)))[1]
    assert "cannot be tested" in opening(as_format_1(make_run(CLEAR, repeats=1)))[1]


def test_for_a_quantity_the_lowest_error_leads():
    first, second, third = opening(quantity_run({"bad": 3, "good": 1, "fair": 1.5, "random": 2, "all": 0.5}))
    assert "good has the lowest RMSE" in first and "%" not in first.partition("RMSE")[2]
    assert "better than the runner-up, fair, by 0." in second
    assert "better than random bands (-" in third and "worse than all 60 bands (+0." in third


def test_channels_are_told_apart_from_the_winner():
    filters = {"filters": MethodRecord("filter-search", channels=True)}
    sentences = headline(make_run(CLEAR | {"filters": 97}, records=filters))
    assert "good has the highest" in sentences[0]
    assert "filters reaches 9" in sentences[-1] and "10 channels, better than good with 10" in sentences[-1]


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
    assert "the best is good" in across_settings(run)[-1] and "1.00" in across_settings(run)[-1]
    swap = {"good": "poor", "poor": "good"}
    run = with_cells(
        run, lambda c: replace(c, method=swap.get(c.method, c.method)) if "blocks" in c.setting else c
    )
    assert "the best is poor" in across_settings(run)[-1] and "-0.80" in across_settings(run)[-1]


def test_splits_are_compared_at_the_same_classifier():
    run = make_run(CLEAR, splits=("random", "blocks"), classifiers=("svm", "knn"))
    run = with_cells(run, lambda cell: None if {"blocks", "svm"} <= set(cell.setting) else cell)
    before = np.mean([c.score("oa") for c in run.cells[-90:-45] if (c.method, c.n_bands) == ("good", 10)])
    assert f"good goes from {before:.2f}%" in " ".join(across_settings(run))


def test_many_settings_are_tallied():
    assert across_settings(make_run(CLEAR, classifiers=("svm", "knn", "cart")))[-1].endswith(
        "goes to good in 3."
    )


def test_an_incomplete_run_says_so():
    run = make_run(CLEAR)
    run = replace(
        run, cells=(), failures=(Failure(run.cells[0].setting, 1, "good", None, "x"),), unfinished=2
    )
    assert headline(run) == [
        "No cell has finished, so there is nothing to compare.",
        "The run is incomplete: 1 cell failed and 2 cells did not run.",
    ]
