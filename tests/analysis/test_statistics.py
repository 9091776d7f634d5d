from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import linear_sum_assignment

from hsbench.analysis.statistics import (
    Estimate,
    adjusted_for_best,
    corrected_t_test,
    critical_difference,
    friedman,
    holm,
    mean_margin,
    rank_correlation,
    rank_rows,
    stability,
)

DIFFERENCES = np.array([1.2, 0.4, 2.0, -0.3, 1.1, 0.9])


@pytest.mark.parametrize(("n_train", "ratio"), [(200, 4), (500, 1), (700, 1)])
def test_correction_widens_the_plain_test_by_the_known_factor(n_train, ratio):
    plain = stats.ttest_1samp(DIFFERENCES, 0)
    factor = np.sqrt(1 + 6 * ratio)
    estimate = corrected_t_test(DIFFERENCES, n_train, n_test=1000 - n_train)
    assert estimate.p == pytest.approx(2 * stats.t.sf(plain.statistic / factor, 5))
    assert estimate.high - estimate.low == pytest.approx(factor * np.ptp(plain.confidence_interval()))
    assert 2 * mean_margin(DIFFERENCES) == pytest.approx(np.ptp(plain.confidence_interval()))


@pytest.mark.parametrize("n_methods", [2, 4, 30])
def test_the_truly_best_method_keeps_its_mark_among_equals(n_methods):
    scores = np.random.default_rng(0).normal(size=(3000, n_methods))
    p_values = 2 * stats.norm.sf((scores.max(axis=1) - scores[:, 0]) / np.sqrt(2))
    lost = [adjusted_for_best([p] * (n_methods - 1))[0] < 0.05 for p in p_values]
    assert 0.015 < np.mean(lost) < 0.055


def test_degenerate_differences():
    assert not corrected_t_test(np.array([3.0]), 50, 50).tested
    assert corrected_t_test(np.zeros(5), 50, 50).p == 1
    assert not corrected_t_test(np.full(2, 2.0), 50, 50).significant  # one test pixel, twice
    assert corrected_t_test(np.full(5, 30.0), 50, 50).significant


@pytest.mark.parametrize(
    ("low", "high", "verdict", "if_lower_is_better"),
    [
        (0.2, 1.5, "better", "worse"),
        (-3, -0.1, "worse", "better"),
        (-1, 0.4, "equivalent", "equivalent"),
        (0.1, 0.6, "equivalent", "equivalent"),
        (-0.2, 1.1, "undecided", "undecided"),
        (np.nan, np.nan, "undecided", "undecided"),
    ],
)
def test_verdicts_follow_from_the_interval_and_the_margin(low, high, verdict, if_lower_is_better):
    estimate = Estimate((low + high) / 2, low, high, margin=1)
    assert estimate.verdict == verdict
    assert (
        replace(estimate, lower_is_better=True).verdict == estimate.reversed().verdict == if_lower_is_better
    )


@given(st.lists(st.floats(0, 1), max_size=8), st.floats(0.001, 0.5))
def test_holm_rejects_as_the_step_down_procedure(p_values, level):
    rejected = 0
    for p in sorted(p_values):
        if p * (len(p_values) - rejected) > level:
            break
        rejected += 1
    adjusted = holm([np.nan, *p_values])
    assert np.isnan(adjusted[0])
    assert sorted(np.array(p_values)[adjusted[1:] <= level]) == sorted(p_values)[:rejected]


def test_friedman_and_spearman_match_scipy_with_ties():
    scores = np.random.default_rng(0).integers(0, 5, (9, 4)) + np.arange(4.0)
    assert friedman(rank_rows(scores)) == pytest.approx(tuple(stats.friedmanchisquare(*scores.T)))
    assert rank_correlation(*scores.T[:2]) == pytest.approx(stats.spearmanr(*scores.T[:2]).statistic)
    assert friedman(rank_rows(np.ones((3, 2)))) == (0, 1)
    assert np.isnan(rank_correlation([1, 1, 1], [1, 2, 3]))


def test_critical_difference_of_two_methods_is_the_normal_quantile():
    assert critical_difference(2, 16) == pytest.approx(stats.norm.ppf(0.975) / 4)


@given(*[st.lists(st.integers(1, 25), min_size=1, unique=True)] * 2, st.integers(0, 3))
def test_stability_is_the_largest_one_to_one_matching(first, second, tolerance):
    close = np.abs(np.subtract.outer(first, second)) <= tolerance
    matched = close[linear_sum_assignment(close, maximize=True)].sum()
    assert stability([first, second], tolerance) == pytest.approx(100 * matched / max(close.shape))
