import numpy as np
import pytest

import hsbench as hs
from hsbench.api import selecting
from hsbench.experiment.band_choice.band_count import CountCurve
from hsbench.experiment.band_choice.cross_validation import Scoring
from hsbench.experiment.band_choice.final_selection import labelled_sample
from hsbench.experiment.running.runner import Workers
from hsbench.tasks import CLASSES, QUANTITY


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    monkeypatch.setattr(selecting, "checked_workers", lambda jobs: Workers(debug=True))


@pytest.fixture(scope="module")
def imbalanced():
    """Band 3 tells the two large classes apart, and band 6 the rare one."""
    y = np.repeat(["grass", "weed", "soil"], [580, 6, 130])
    X = np.random.default_rng(0).normal(size=(len(y), 7))
    X[:, [2, 5]] += 12 * (y[:, None] == ["soil", "weed"])
    return hs.load_scene(cube=X, labels=y)


def test_by_overall_accuracy_a_lost_class_is_named(imbalanced):
    with pytest.warns(hs.HsbenchWarning, match=r"a class is lost: weed \(0% found\).*metric='aa'"):
        assert hs.select(imbalanced, bands="auto", model="lda").bands == [3]


@pytest.mark.filterwarnings("error::hsbench.errors.HsbenchWarning")
def test_average_accuracy_keeps_the_rare_class_even_in_a_sample(imbalanced):
    choice = hs.select(imbalanced, bands="auto", metric="AA", model="lda", cv_pixels=150)
    assert choice.bands == [3, 6] and choice.accuracy == 100
    assert choice.curve.aa[0] < 70 and "AA (%)" in repr(choice)


def test_a_sample_keeps_the_classes_shares(imbalanced):
    assert np.bincount(imbalanced.labels[labelled_sample(imbalanced, 358, 0)]).tolist() == [0, 290, 65, 3]


def test_a_quantity_gets_the_bands_that_carry_it():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(150, 8))
    target = (X[:, 1] - 2 * X[:, 6] + rng.normal(0, 0.1, 150)) / 1000
    choice = hs.select(cube=X, target=target, bands="auto")
    assert choice.bands == [2, 7] and choice.accuracy is None and choice.rmse == pytest.approx(1e-4, rel=0.2)
    assert "within 5% of the best" in repr(choice) and choice.plot().axes[0].get_ylabel() == "RMSE"


def test_filters_are_counted_as_filters():
    rng = np.random.default_rng(0)
    y = np.arange(200) % 2
    X = rng.normal(size=(200, 6)) + 2.5 * y[:, None]  # one wide filter averages the noise away
    options = {"bands": "auto", "model": "lda", "centre_tolerance": 0}
    choice = hs.select(cube=X, labels=y + 1, wavelengths=range(500, 560, 10), widths=(10, 40), **options)
    assert [each["fwhm"] for each in choice.filters] == [40] and "the fewest filters" in repr(choice)


@pytest.mark.parametrize(("tolerance", "count"), [(1, 3), (5, 2), (60, 1)])
def test_the_tolerance_of_a_quantity_is_a_share_of_the_rmse(tolerance, count):
    scoring = Scoring(QUANTITY, QUANTITY.main, [np.arange(4.0)] * 2, np.empty(0))
    predicted = {n: [np.arange(4.0) + error] * 2 for n, error in {1: 300, 2: 208, 3: 200, 9: 220}.items()}
    assert CountCurve(predicted, scoring, 9, True, tolerance, "").smallest_sufficient() == count


def test_a_smaller_count_that_only_noise_sets_apart_is_pointed_out():
    scoring = Scoring(QUANTITY, QUANTITY.main, [np.arange(4.0)] * 2, np.empty(0))
    errors = {1: (30, 30), 2: (21, 21), 3: (18, 22)}
    curve = CountCurve({n: [np.arange(4.0) + e for e in errors[n]] for n in errors}, scoring, 3, True, 1, "")
    assert (curve.smallest_sufficient(), curve.smallest_within_noise) == (3, 2)


def test_the_expected_accuracy_does_not_inherit_the_peaks_luck():
    rng = np.random.default_rng(0)
    scoring = Scoring(CLASSES, CLASSES.main, [np.ones(20, dtype=int)] * 5, np.array([1, 2]))
    curves = [
        CountCurve({n: list(rng.integers(1, 3, (5, 20))) for n in range(1, 16)}, scoring, 15, True, 1, "")
        for _ in range(100)
    ]
    assert np.mean([curve.score(curve.smallest_sufficient()) for curve in curves]) > 57
    assert np.mean([curve.expected_score for curve in curves]) == pytest.approx(50, abs=2)
