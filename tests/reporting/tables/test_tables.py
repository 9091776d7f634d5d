from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from hsbench.analysis.comparison import comparisons
from hsbench.analysis.ranks import rankings
from hsbench.experiment.store.records import ClassifierRecord, Failure, MethodRecord
from hsbench.reporting.tables.breakdowns import class_table, gain_table, stability_table
from hsbench.reporting.tables.ranks import rank_table
from hsbench.reporting.tables.scores import score_tables
from tests.reporting.generated import SKILLS, as_format_1, make_run, quantity_run, with_cells

RUN = make_run()


def by_method(table):
    return {row[0].text: row[1:] for row in table.rows}


def marks(table, column=-1):
    return {method: row[column].mark for method, row in by_method(table).items() if row[column].mark}


def scores(run, method, n_bands, metric="oa"):
    return np.array([c.score(metric) for c in run.cells if (c.method, c.n_bands) == (method, n_bands)])


def test_each_setting_has_three_tables_that_name_their_split():
    run = make_run(splits=("random", "blocks"), classifiers=("svm", "knn"))
    tables = score_tables(run)
    assert len({table.slug for table in tables}) == 12
    assert all(f"{table.context['split']} split" in table.title for table in tables)


def test_entries_are_mean_and_sample_deviation():
    for table, metric in zip(score_tables(RUN), ("oa", "aa", "kappa"), strict=True):
        own = scores(RUN, "weak", 5, metric)
        assert table.header == ("method", "5 bands", "10 bands")
        assert by_method(table)["weak"][0].text == f"{own.mean():.2f} ± {own.std(ddof=1):.2f}"


def test_all_bands_is_a_reference_across_the_columns_and_never_best():
    table = score_tables(RUN)[0]
    assert [e.number for e in by_method(table)["all (60 bands)"]] == [scores(RUN, "all", 60).mean()] * 2
    assert marks(table) == {"strong": "best", "close": "tied"}


def test_all_bands_alone_is_its_own_column():
    assert score_tables(make_run({"all": 80}))[0].header == ("method", "60 bands")


def test_a_method_that_saw_test_labels_is_shown_but_not_marked():
    run = make_run(SKILLS | {"leak": 99}, records={"leak": MethodRecord("gwo", sees_test_labels=True)})
    table = score_tables(run)[0]
    assert by_method(table)["leak"][-1].number > 95
    assert set(marks(table)) == {"strong", "close"}
    assert any(note.startswith("leak: selected with the test labels") for note in table.notes)


@pytest.mark.parametrize(
    ("options", "cause"), [({"repeats": 1}, "one repeat"), ({"train": "given"}, "given masks")]
)
def test_a_single_split_is_tested_on_test_pixels_alone_but_not_in_format_1(options, cause):
    run = make_run({"a": 80, "b": 80, "c": 60, "all": 90}, **options)
    table = score_tables(run)[0]
    assert sorted(marks(table).values()) == ["best", "tied"] and "c" not in marks(table)
    assert f"With {cause}, the test is on the test pixels alone" in table.notes[0]
    old = as_format_1(run)
    assert list(marks(score_tables(old)[0]).values()) == ["best"]
    assert "not tested" in score_tables(old)[0].notes[0]
    assert {row[6].number for row in gain_table(comparisons(old)[0], "all").rows} == {None}


def test_for_a_quantity_the_lowest_error_is_best_in_every_table():
    run = quantity_run({"bad": 3, "good": 1, "random": 2, "all": 0.5}, unit=1e-4, scenes=("a", "b"))
    rmse, r2, bias, rpiq = score_tables(run)[:4]
    assert marks(rmse) == marks(r2) == marks(rpiq) == {"good": "best"} and not marks(bias)
    assert rmse.title.startswith("RMSE (units of fat)") and by_method(rmse)["bad"][0].text.startswith("0.000")
    gains = gain_table(comparisons(run)[0], "random").for_people()
    assert [(row[0].text, row[3].number > 0, row[-1].text) for row in gains.rows[:2]] == [
        *(("good", True, "better"), ("bad", False, "worse"))
    ]
    assert list(rankings(comparisons(run))[0].averages) == ["good", "random", "bad"]


def test_channels_stand_apart_from_single_bands():
    records = {name: MethodRecord(name, channels=True) for name in ("filter-search", "sensor")}
    run = make_run({"filter-search": 95, "sensor": 97, "a": 80, "b": 60}, records=records)
    run = with_cells(
        run, lambda c: c if c.method != "sensor" else replace(c, n_bands=7) if c.n_bands == 5 else None
    )
    table = score_tables(run)[0]
    assert table.header == ("method", "5 bands", "10 bands")
    assert list(by_method(table)) == ["a", "b", "filter-search (channels)", "sensor (7 channels)"]
    assert marks(table) == {"a": "best"}
    assert rankings(comparisons(run))[0].methods == ["a", "b"]


def test_an_undefined_kappa_is_left_out_and_explained():
    run = make_run({"a": 80, "b": 70}, counts=(5,), repeats=3, classes="xy")
    run = with_cells(
        run, lambda c: replace(c, tally=np.diag([9, 0])) if c.method == "a" or c.repeat == 1 else c
    )
    table = score_tables(run)[2]
    assert by_method(table)["a"][0].text == "–" and "Kappa is undefined" in table.notes[0]
    assert by_method(table)["b"][0].number == scores(run, "b", 5, "kappa")[1:].mean()


def test_equal_scores_share_the_best_mark():
    table = score_tables(make_run({"a": 200, "b": 200, "c": 50}))[0]
    assert marks(table) == {"a": "best", "b": "best"}


def test_every_kind_of_note_stands_under_every_table():
    run = make_run()
    run = with_cells(run, lambda c: replace(c, warnings=("No convergence.",)) if c.method == "close" else c)
    run = with_cells(run, lambda c: None if (c.method, c.n_bands, c.repeat) == ("weak", 5, 2) else c)
    run = replace(
        run,
        scenes={
            name: replace(scene, notes=("Not the standard file.",)) for name, scene in run.scenes.items()
        },
        splits={key: replace(split, notes=("Oats is on one side.",)) for key, split in run.splits.items()},
        classifiers={"svm": ClassifierRecord("svm", ("Tuned on test pixels.",))},
        failures=(Failure(run.cells[0].setting, 2, "weak", 5, "Singular matrix."),),
        unfinished=3,
    )
    comparison = comparisons(run)[0]
    others = [
        gain_table(comparison, "all"),
        stability_table(comparison),
        class_table(comparison, comparison.series),
    ]
    for table in [*score_tables(run), *others]:
        assert table.notes[1:] == (
            "Not the standard file.",
            "Oats is on one side.",
            "Tuned on test pixels.",
            "Warning in 10 cells of close: No convergence.",
            "Fewer than 5 repeats for weak at 5 bands (4).",
            "The run is incomplete, with 3 cells to go.",
            "Failure in 1 cell of weak: Singular matrix.",
        )


def test_a_method_that_always_failed_keeps_its_row():
    run = replace(RUN, cells=(), failures=(Failure(RUN.cells[0].setting, 1, "weak", 5, "Broken."),))
    table = score_tables(run)[0]
    assert [[entry.text for entry in row] for row in table.rows] == [["weak", "–"]]
    assert score_tables(replace(RUN, cells=())) == []


def test_bands_really_used_are_shown():
    run = with_cells(
        RUN, lambda c: replace(c, bands=tuple(range(1, 20 + c.repeat))) if c.method == "weak" else c
    )
    run = with_cells(
        run, lambda c: replace(c, details={"read_bands": range(1, 66)}) if c.method == "close" else c
    )
    table = score_tables(run)[0]
    assert by_method(table)["weak"][0].extras["used"] == 22 and "(" not in by_method(table)["weak"][0].text
    used = {method: row[-1].text for method, row in by_method(table.for_people()).items()}
    assert (used["weak"], used["close"], used["strong"]) == ("20–24, 20–24", "65, 65", "")
    assert "preprocessing reads count as used" in table.notes[0]


def test_an_inferred_count_is_one_entry_over_all_its_repeats():
    def infer(cell):
        if cell.method != "weak":
            return cell
        count = 4 + cell.repeat % 3
        return replace(cell, n_bands=count, bands=cell.bands[:count]) if cell.n_bands == 10 else None

    table = score_tables(with_cells(RUN, infer))[0]
    assert table.header == ("method", "5 bands", "10 bands", "own count")
    assert [entry.number for entry in by_method(table)["weak"]] == [
        None,
        None,
        scores(RUN, "weak", 10).mean(),
    ]
    assert not any("Fewer" in note for note in table.notes)


def test_format_1_keeps_the_corrected_t_test_and_says_so():
    run = as_format_1(make_run({"a": 66, "b": 62, "random": 60}, counts=(10,), repeats=8))
    assert "format 1 and keeps its older test" in score_tables(run)[0].notes[0]
    differences = (scores(run, "a", 10) - scores(run, "random", 10))[1:]
    run = with_cells(run, lambda cell: None if (cell.method, cell.repeat) == ("a", 1) else cell)
    run = replace(run, cells=run.cells[::-1])
    n_train, n_test = np.mean([(c.n_train, c.n_test) for c in run.cells if c.method == "a"], axis=0)
    error = differences.std(ddof=1) * np.sqrt(1 / 7 + n_test / n_train)
    expected = [differences.mean(), *stats.t.interval(0.95, 6, differences.mean(), error)]
    expected += [
        2 * 2 * stats.t.sf(differences.mean() / error, 6),
        stats.t.ppf(0.975, 6) * stats.sem(differences),
        7,
    ]
    comparison = comparisons(run)[0]
    assert [e.number for e in by_method(gain_table(comparison, "random"))["a"][2:]] == pytest.approx(expected)
    assert gain_table(comparison, "all") is None


def test_per_class_accuracy_skips_repeats_without_the_class():
    confusions = {1: [[1, 3, 0], [0, 0, 0], [0, 0, 0]], 2: [[3, 1, 0], [0, 5, 0], [0, 0, 0]]}
    run = make_run({"a": 80}, counts=(5,), repeats=2, classes="xyz")
    comparison = comparisons(with_cells(run, lambda c: replace(c, tally=np.array(confusions[c.repeat]))))[0]
    table = class_table(comparison, comparison.series)
    assert table.header[2:] == ("x", "y", "z")
    assert [entry.number for entry in table.rows[0][2:]] == [50, 100, None]


def test_stability_counts_exact_and_neighbouring_bands():
    bands = {1: (1, 10, 20, 30), 2: (1, 12, 23, 40)}
    run = make_run({"a": 80, "all": 80}, counts=(4,), repeats=2)
    table = stability_table(comparisons(with_cells(run, lambda c: replace(c, bands=bands[c.repeat])))[0])
    assert [[entry.text for entry in row] for row in table.rows] == [["a", "25.00", "50.00"]]


def test_ranks_are_per_split_and_leave_out_methods_with_gaps():
    skills = {"low": 50, "top": 90, "middle": 70, "fixed": 95, "all": 99}
    run = make_run(skills, counts=range(5, 13), repeats=2, splits=("random", "blocks"))
    run = with_cells(run, lambda cell: None if cell.method == "fixed" and cell.n_bands != 5 else cell)
    found = rankings(comparisons(run))
    assert [ranking.split for ranking in found] == ["random", "blocks"]
    assert list(found[0].averages.items()) == [("top", 1), ("middle", 2), ("low", 3)]
    table = rank_table(found[0])
    assert marks(table, 0) == {"top": "best"}
    assert np.isnan(table.context["friedman p"]) and "no test" in table.notes[0]
    assert "fixed" in table.notes[1]


def test_each_data_set_ranks_once_however_many_band_counts_it_has():
    run = make_run({"low": 50, "top": 90, "middle": 70}, counts=range(5, 9), repeats=1, scenes="abcd")
    swap = {"low": "top", "top": "low"}
    run = with_cells(run, lambda c: c if c.setting.scene == "a" or c.n_bands == 5 else None)
    run = with_cells(
        run, lambda c: replace(c, method=swap.get(c.method, c.method)) if "a" in c.setting else c
    )
    (ranking,) = rankings(comparisons(run))
    assert ranking.averages == {"top": 1.5, "middle": 2, "low": 2.5}
    expected = stats.friedmanchisquare([1, 3, 3, 3], [3, 1, 1, 1], [2, 2, 2, 2]).pvalue
    assert rank_table(ranking).context["friedman p"] == pytest.approx(expected)


def test_one_case_is_not_ranked():
    assert rankings(comparisons(make_run(counts=(5,)))) == []
