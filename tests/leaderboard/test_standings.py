import numpy as np
import pytest
from scipy import stats

from hsbench import InputError
from hsbench.leaderboard.scores import DataSet, Score, Scores, read_scores
from hsbench.leaderboard.standings import least_leaking, mean_and_margin, standings
from hsbench.tasks import CLASSES, QUANTITY

KINDS = {"random": "control", "mnf": "features"}
TABLE = {"a": [90, 60, 70], "b": [80, 65, 69], "random": [70, 50, 68], "mnf": [99, 99, 99], "partial": [95]}
CASES = [(scene, "random") for scene in "xyz"]


def scores(table=TABLE, fingerprint="f"):
    rows = [
        Score(
            scene,
            "random",
            "svm",
            method,
            KINDS.get(method, "supervised"),
            count,
            50.0,
            0.1,
            (mean + shift,) * 2,
        )
        for method, means in table.items()
        for scene, mean in zip("xyz", means, strict=False)
        for count, shift in ((3, -1.0), (5, 1.0))
    ]
    return Scores(tuple(rows), {case: DataSet(*case, "random split", 9, 3, fingerprint) for case in CASES})


def by_method(task):
    return {each.method: each for each in standings(scores(), task, "svm", CASES)}


def test_gains_gaps_and_ranks_count_each_data_set_once():
    found = by_method(CLASSES)
    assert found["a"].gains.tolist() == [20, 10, 2]
    assert found["a"].gaps.tolist() == [-5, -5, 1]  # features are no rivals
    assert found["a"].ranks.tolist() == [1, 2, 1]
    assert np.isnan(found["mnf"].ranks).all() and np.isnan(found["partial"].ranks).all()
    low, high = stats.ttest_1samp([20, 10, 2], 0).confidence_interval()
    assert mean_and_margin(found["a"].gains) == pytest.approx(((low + high) / 2, (high - low) / 2))


def test_for_a_quantity_lower_is_better_and_gains_are_percentages():
    found = by_method(QUANTITY)
    assert found["random"].ranks.tolist() == [1, 1, 1]
    assert found["a"].gains[1] == pytest.approx(100 * (50 - 60) / 60)  # of the larger RMSE


def test_a_split_by_blocks_is_preferred():
    both = Scores(data_sets=dict.fromkeys([("x", "blocks"), ("x", "random"), ("y", "random")]))
    assert least_leaking(both, ["y", "x", "absent"]) == [("y", "random"), ("x", "blocks")]


def test_scores_survive_their_files(tmp_path):
    scores().write(tmp_path)
    assert read_scores(tmp_path) == scores()


def test_newer_scores_replace_a_methods_own_but_only_on_the_same_data():
    joined = scores().joined(scores({"a": [10]}))
    assert [row.mean for row in joined.rows if row.method == "a" and row.n_bands == 3] == [59, 69, 9]
    with pytest.raises(InputError, match="not those behind the committed scores"):
        scores().joined(scores({"a": [10]}, fingerprint="other"))
