import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from sklearn.metrics import balanced_accuracy_score, cohen_kappa_score

from hsbench.analysis.paired_test import PairedTest
from hsbench.analysis.pixel_scores import PIXEL_SCORES
from scripts.benchmarks.significance import rates

CLASSES = np.array([2, 5, 9])
SCORERS = {"aa": balanced_accuracy_score, "kappa": cohen_kappa_score}


def generated(n, seed=0):
    rng = np.random.default_rng(seed)
    truth = rng.choice(CLASSES, n, p=[0.6, 0.3, 0.1])
    return rng, truth, lambda skill: np.where(rng.random(n) < skill, truth, rng.choice(CLASSES, n))


def variance(metric, truth, tests, first, second, units=None, share=0.0, seeded=False):
    """``first`` and ``second`` have, for each repeat, a prediction for every pixel."""
    units = np.arange(len(truth)) if units is None else units
    test = PairedTest(PIXEL_SCORES[metric], truth, units, tests, share, CLASSES)
    both = (
        test.deviations([p[pixels] for p, pixels in zip(own, tests, strict=True)]) for own in (first, second)
    )
    return test.variance(*both, seeded)


def test_one_repeat_is_the_paired_t_test_over_pixels_or_over_groups():
    _, truth, predict = generated(300)
    first, second, everything = predict(0.8), predict(0.7), [np.arange(300)]
    differences = 100.0 * (first == truth) - 100.0 * (second == truth)
    for size in (1, 10):
        found = variance("oa", truth, everything, [first], [second], np.arange(300) // size)
        expected = stats.sem(differences.reshape(-1, size).mean(axis=1)) ** 2
        assert (found.total, found.freedom) == pytest.approx((expected + (100 / 300) ** 2, 300 / size - 1))


@pytest.mark.parametrize("metric", SCORERS)
def test_aa_and_kappa_agree_with_scikit_learn_and_the_jackknife(metric):
    _, truth, predict = generated(600)
    first, second, groups = predict(0.8), predict(0.6), np.arange(600) // 10
    test = PairedTest(PIXEL_SCORES[metric], truth, groups, [np.arange(600)], 0.0, CLASSES)
    assert test.deviations([first]).score == pytest.approx(100 * SCORERS[metric](truth, first))
    without = [
        100 * (SCORERS[metric](truth[kept], first[kept]) - SCORERS[metric](truth[kept], second[kept]))
        for kept in (groups != group for group in range(60))
    ]
    found = test.variance(test.deviations([first]), test.deviations([second]))
    assert found.total == pytest.approx(59 * np.var(without), rel=0.06)


def test_the_repeats_part_is_that_of_a_least_squares_analysis_of_variance():
    rng = np.random.default_rng(0)
    truth, tests = np.zeros(40), [np.sort(rng.permutation(40)[:25]) for _ in range(4)]
    first = [np.sqrt(9 + shift + rng.random(40)) for shift in (0, 2, -1, 1)]
    found = variance("rmse", truth, tests, first, np.zeros((4, 40)))

    squares = np.concatenate([own[pixels] ** 2 for own, pixels in zip(first, tests, strict=True)])
    by_pixel, by_repeat = np.eye(40)[np.concatenate(tests)], np.eye(4).repeat(25, axis=0)

    def left_over(design, values):
        return np.square(values - design @ np.linalg.lstsq(design, values, rcond=None)[0]).sum()

    both = np.hstack([by_pixel, by_repeat])
    residual = left_over(both, squares) / (100 - np.linalg.matrix_rank(both))
    of_repeats = left_over(by_pixel, squares) - left_over(both, squares)
    between = (of_repeats - 3 * residual) / left_over(by_pixel, by_repeat)
    assert found.repeats == pytest.approx((between + residual / 25) / 4 / squares.mean())


def test_repeating_the_same_split_and_predictions_adds_no_certainty():
    _, truth, predict = generated(200)
    first, second, pixels = predict(0.8), predict(0.7), np.arange(100)
    once, often = (variance("oa", truth, [pixels] * n, [first] * n, [second] * n).total for n in (1, 20))
    assert often == pytest.approx(once)


def test_test_pixels_in_one_group_allow_no_test():
    _, truth, predict = generated(50)
    assert variance("oa", truth, [np.arange(25)], [predict(1)], [predict(0)], np.arange(50) // 25) is None


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.sampled_from(list(PIXEL_SCORES)),
    st.integers(1, 5),
    st.integers(1, 12),
    st.integers(2, 20),
    st.booleans(),
)
def test_any_layout_gives_a_finite_variance_that_is_the_same_both_ways_round(
    metric, repeats, size, n_test, seeded
):
    rng, truth, predict = generated(24, seed=n_test)
    tests = [np.sort((rng.integers(24) + np.arange(n_test)) % 24) for _ in range(repeats)]
    methods = [[predict(skill) for _ in tests] for skill in (0.9, 0.3)]
    with np.errstate(all="raise"):
        one, other = (
            variance(metric, truth, tests, *pair, np.arange(24) // size, 1 - n_test / 24, seeded)
            for pair in (methods, methods[::-1])
        )
    assert one == other
    assert one is None or (0 <= one.lasting <= one.total + 1e-9 < np.inf and one.freedom >= 1 - 1e-9)


@pytest.mark.parametrize(
    ("scenario", "share"), [("two classes", 0.1), ("random bands", 0.3), ("quantity", 0.7)]
)
def test_equal_methods_are_rarely_told_apart_and_a_real_gap_is_found(scenario, share):
    for false_differences, found, _ in rates(scenario, share, trials=150).values():
        assert false_differences <= 10  # three standard errors above 5%
        assert found >= 90
