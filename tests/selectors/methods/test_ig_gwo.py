from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.metrics import mutual_info_score

from hsbench.errors import HsbenchWarning, InputError
from hsbench.selectors.methods.ig_gwo.selector import deepest_minima
from hsbench.selectors.methods.ig_gwo.wolf_search import hunt, valid_wolves
from hsbench.selectors.registry import get_selector


@pytest.fixture
def training(toy):
    cube, labels = toy
    return cube[labels > 0].astype(float), labels[labels > 0]


@pytest.mark.parametrize("levels", ["raw", "cube", "band"])
def test_gain_is_the_mutual_information_in_bits(training, levels):
    X, y = training
    axis = 0 if levels == "band" else None
    codes = X if levels == "raw" else np.minimum(256 * (X - X.min(axis)) // np.ptp(X, axis), 255)
    expected = [mutual_info_score(y, band.astype(int)) / np.log(2) for band in codes.T]
    assert get_selector("gwo", 2, levels=levels).fit(X, y).details_["information_gain"] == pytest.approx(
        expected
    )


def test_exact_search_matches_brute_force_and_bounds_the_wolves(training):
    exact = get_selector("ig-gwo", 4, cuts=[5], search="exact").fit(*training)
    gain = exact.details_["information_gain"]
    sets = [[*low, *high] for low, high in product(combinations(range(6), 2), combinations(range(6, 16), 2))]
    best = max(sets, key=lambda bands: gain[bands].sum())
    assert sorted(exact.bands_) == best

    wolves = get_selector("ig-gwo", 4, cuts=[5]).fit(*training)
    history = wolves.details_["fitness"]
    assert len(history) == 51 and history == sorted(history)
    assert history[-1] == pytest.approx(gain[wolves.bands_].sum())
    assert history[-1] <= gain[best].sum() + 1e-12


def test_the_hunt_beats_as_many_random_draws():
    rng = np.random.default_rng(0)
    prey, low, high = np.array([20, 70, 110, 180]), np.arange(0, 200, 50), np.arange(49, 200, 50)

    def fitness(pack):
        return -np.square(pack - prey).sum(axis=1)

    found, drawn = [], []
    for _ in range(10):
        pack = rng.integers(low, high + 1, (30, 4))
        found.append(hunt(pack, fitness, low, high, rng, iterations=50, a=2, early_stop=False)[1][-1])
        drawn.append(fitness(rng.integers(low, high + 1, (1530, 4))).max())
    assert np.mean(found) > np.mean(drawn) / 2


@given(st.lists(st.tuples(st.integers(1, 6), st.integers(0, 5)), min_size=1, max_size=4), st.integers(0, 99))
def test_repaired_wolves_are_valid_and_stay_put(subsets, seed):
    quotas, spare = np.array(subsets).T
    ends = np.cumsum(quotas + spare)
    low, high = np.repeat(ends - quotas - spare, quotas), np.repeat(ends - 1, quotas)
    pack = valid_wolves(np.random.default_rng(seed).integers(-5, ends[-1] + 5, (20, len(low))), low, high)
    assert (np.diff(pack) > 0).all() and (low <= pack).all() and (pack <= high).all()
    assert np.array_equal(valid_wolves(pack, low, high), pack)


@pytest.mark.parametrize(
    ("count", "shares"), [(6, [2, 2, 2]), (7, [2, 2, 3]), (12, [2, 5, 5]), (16, [2, 7, 7])]
)
def test_subsets_share_any_count_as_evenly_as_they_can(training, count, shares):
    bands = get_selector("ig-gwo", count, cuts=[1, 8]).fit(*training).bands_
    assert sorted(np.histogram(bands, [0, 2, 9, 16])[0]) == shares


def test_subset_ends_are_input_indices_when_a_band_is_constant(training):
    X, y = training
    X[:, 2] = 7
    assert get_selector("ig-gwo", 4, cuts=[5, 9]).fit(X, y).details_["subset_end_bands"] == [5, 9, 15]


def test_the_published_subsets_are_used_only_when_asked_for(indian_pines):
    labelled = indian_pines.labels > 0
    X, y = indian_pines.cube[labelled][::5], indian_pines.labels[labelled][::5]

    def ends(image, **options):
        return get_selector("ig-gwo", 6, **options).fit(X, y, image=image).details_["subset_end_bands"]

    assert ends(indian_pines, subsets="published") == [35, 57, 77, 104, 145, 199]
    assert ends(indian_pines) == ends(indian_pines.cube) != ends(indian_pines, subsets="published")
    with pytest.warns(UserWarning, match="no subsets for these data"):
        assert ends(indian_pines.cube[:100], subsets="published") == ends(indian_pines)


def test_automatic_cuts_ignore_shallow_dips():
    bands = np.arange(120)
    dips = [depth * np.exp(-(((bands - at) / 3) ** 2)) for at, depth in [(30, 1), (55, 0.03), (90, 0.5)]]
    assert deepest_minima(2 - sum(dips)).tolist() == [30, 90]


def test_the_early_stop_ends_at_the_first_iteration_without_progress(training):
    steps = np.diff(get_selector("gwo", 6, early_stop=True).fit(*training).details_["fitness"])
    assert (steps[:-1] > 0).all() and steps[-1] == 0


def test_oa_fitness_is_the_accuracy_of_linear_discriminants(training):
    X, y = training
    selector = get_selector("ig-gwo", 2, fitness="oa").fit(X, y)
    chosen = selector.transform(X)
    expected = 100 * LinearDiscriminantAnalysis().fit(chosen, y).score(chosen, y)
    assert selector.details_["fitness"][-1] == pytest.approx(expected, abs=0.3)


def test_svm_fitness_finds_bands_that_only_work_together():
    X = np.random.default_rng(0).normal(size=(200, 6))
    selector = get_selector("ig-gwo", 2, cuts=[2], fitness="oa", classifier="svm").fit(
        X, X[:, 1] * X[:, 4] > 0
    )
    assert sorted(selector.bands_) == [1, 4]


def test_raw_levels_warn_when_every_value_is_its_own_level():
    with pytest.warns(HsbenchWarning, match="levels=band"):
        get_selector("gwo", 2, levels="raw").fit(np.random.default_rng(0).random((10, 4)), [0, 1] * 5)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"cuts": [16]}, "past the data"), ({"search": "exact", "fitness": "oa"}, "only")],
)
def test_impossible_options_are_refused(training, options, message):
    with pytest.raises(InputError, match=message):
        get_selector("ig-gwo", 2, **options).fit(*training)
