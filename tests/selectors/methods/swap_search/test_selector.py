from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.ndimage import gaussian_filter1d
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from hsbench.errors import HsbenchWarning, InputError
from hsbench.selectors.methods.swap_search.constraints import checked_constraints
from hsbench.selectors.methods.swap_search.separability import ClassStatistics, PairwiseError
from hsbench.selectors.methods.swap_search.swapping import swapped_bands
from hsbench.selectors.registry import get_selector
from hsbench.selectors.statistics.pixels import Pixels

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

PLANTED = [4, 17, 31]


def fitted(X, y, n_bands, wavelengths=None, **options):
    pixels = replace(Pixels.of(X), wavelengths=None if wavelengths is None else np.array(wavelengths, float))
    return get_selector("swap-search", n_bands, **options).fit(X, y, image=pixels)


def shifted(sizes, bands=40, shift=3.0):
    """White noise in which each class but the first stands out in one planted band."""
    y = np.repeat(np.arange(len(sizes)), sizes)
    X = np.random.default_rng(0).normal(size=(len(y), bands))
    X[:, PLANTED] += shift * (y[:, None] == [1, 2, 3])
    return X, y


@pytest.mark.parametrize("criterion", ["auto", "blend", "gaussian", "pairwise"])
@pytest.mark.parametrize(
    ("sizes", "bands"), [([60] * 4, 40), ([3000, 200, 40, 15], 40), ([18, 18, 17, 16, 1], 601)]
)
def test_planted_bands_are_found(criterion, sizes, bands):
    assert fitted(*shifted(sizes, bands), 3, criterion=criterion).bands_.tolist() == PLANTED


def test_classes_that_differ_only_in_variance():
    X, y = shifted([200, 200], shift=0)
    X[:, PLANTED] *= 1 + 2 * y[:, None]
    assert fitted(X, y, 3).bands_.tolist() == PLANTED


def test_the_svm_overrules_the_blend_when_the_noisy_bands_are_the_useful_ones():
    rng = np.random.default_rng(0)
    y = np.arange(600) % 4
    X = gaussian_filter1d(rng.normal(size=(600, 72)), 8, axis=1) + rng.normal(0, 0.003, (600, 72))
    X[:, ::6] = rng.normal(size=(600, 12)) + rng.normal(0, 0.45, (4, 12))[y]
    selector = fitted(X, y, 12)
    assert selector.details_["criterion"] != "blend"
    assert np.sum(selector.bands_ % 6 == 0) >= 9


def test_swaps_undo_a_greedy_first_pick():
    X, y = shifted([300, 300], shift=0)
    X[:, 0] += 1.5 * y  # the best band alone
    X[:, 1] *= 10
    X[:, 2] = X[:, 1] + 0.1 * X[:, 2] + 4 * y  # with band 1, far better than any pair with band 0
    X[:, 1] -= 3 * y
    classes, constraints = ClassStatistics(X[:, :3], y, 2), checked_constraints(3, None, 2, (), None, 0)
    assert 0 in swapped_bands([PairwiseError(classes)], np.zeros(3), constraints, trials=0)
    assert swapped_bands([PairwiseError(classes)], np.zeros(3), constraints, trials=9) == [1, 2]


def test_units_do_not_matter(toy):
    cube, labels = toy
    X, y = cube[labels > 0], labels[labels > 0]
    assert fitted(X, y, 5).bands_.tolist() == fitted(X * 1e-7 - 3e-4, y, 5).bands_.tolist()


@pytest.mark.parametrize("n_bands", [2, 30, 60])
def test_collinear_bands_and_fewer_pixels_than_bands(n_bands):
    rng = np.random.default_rng(0)
    y = np.arange(20) % 2
    X = (rng.normal(size=(20, 2)) + np.outer(y, [9, 0])) @ rng.normal(size=(2, 60))
    chosen = fitted(X, y, n_bands).transform(X)
    assert SVC(kernel="linear", C=1e3).fit(chosen, y).score(chosen, y) == 1


def test_six_bands_of_indian_pines_beat_evenly_spaced_ones(indian_pines):
    labelled = indian_pines.labels > 0
    X, y = indian_pines.cube[labelled], indian_pines.labels[labelled]
    train, test = np.split(np.random.default_rng(1000).permutation(len(y))[:2500], [500])

    def accuracy(name):
        model = make_pipeline(get_selector(name, 6), StandardScaler(), SVC(C=100, gamma=0.1))
        return model.fit(X[train], y[train]).score(X[test], y[test])

    assert accuracy("swap-search") > accuracy("uniform") + 0.08


@settings(max_examples=150)
@given(
    wavelengths=st.lists(st.integers(400, 460), min_size=8, max_size=8),
    n_bands=st.integers(1, 5),
    require=st.lists(st.integers(0, 7), max_size=2),
    low=st.integers(390, 415),
    high=st.integers(440, 470),
    spacing=st.integers(0, 15),
)
def test_a_set_is_found_exactly_when_brute_force_finds_one(wavelengths, n_bands, require, low, high, spacing):
    def feasible(bands):
        at = np.sort(np.take(wavelengths, bands))
        return set(require) <= set(bands) and low <= at[0] and at[-1] <= high and all(np.diff(at) >= spacing)

    X, y = np.random.default_rng(0).normal(size=(12, 8)), np.arange(12) % 2
    options = {"require": require, "wavelength_range": (low, high), "min_spacing": spacing}
    if any(map(feasible, combinations(range(8), n_bands))):
        bands = fitted(X, y, n_bands, wavelengths, **options).bands_
        assert len(bands) == n_bands and feasible(bands)
    else:
        with pytest.raises(InputError):
            fitted(X, y, n_bands, wavelengths, **options)


def test_the_best_band_is_given_up_when_it_leaves_no_room():
    X, y = shifted([50, 50])
    assert fitted(X[:, 3:6], y, 2, [500, 510, 520], min_spacing=15).bands_.tolist() == [0, 2]


def test_required_bands_count_and_steer_the_rest():
    X, y = shifted([60] * 4)
    X[:, 9] = X[:, 4] + 0.01 * X[:, 9]
    assert fitted(X, y, 4, require=[9, 0]).bands_.tolist() == [0, 9, 17, 31]


def test_constant_and_duplicate_bands_serve_only_when_the_constraints_need_them():
    X, y = shifted([50, 50])
    X = np.column_stack([X[:, 4], np.ones(100), X[:, 4], X[:, 0]])
    wavelengths = [400, 500, 600, 700]
    assert fitted(X, y, 2).bands_.tolist() == [0, 3]
    assert fitted(X, y, 2, require=[1]).bands_.tolist() == [0, 1]
    assert fitted(X, y, 1, wavelengths, wavelength_range=(450, 750)).bands_.tolist() == [2]
    with pytest.warns(HsbenchWarning, match="add nothing"):
        assert fitted(X, y, 3, wavelengths, wavelength_range=(450, 750)).bands_.tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("wavelengths", "options", "message"),
    [
        (None, {"min_spacing": 5}, "'min_spacing' needs the bands' wavelengths"),
        (None, {"wavelength_range": (400, 500)}, "'wavelength_range' needs the bands' wavelengths"),
        (None, {"require": [4]}, "past the data"),
        (None, {"require": [0, 1, 2]}, "lists 3 bands, but only 2"),
        ([400, 410, 420, 430], {"wavelength_range": (430, 400)}, "lower end first"),
        ([400, 410, 420, 430], {"wavelength_range": (0.4, 0.5)}, "only 0 .the data span 400 to 430 nm"),
        ([400, 410, 420, 430], {"wavelength_range": (405, 430), "require": [0]}, "400 nm is outside"),
        ([400, 410, 420, 430], {"min_spacing": 15, "require": [0, 1]}, "400 and 410 nm are closer"),
        ([400, 410, 420, 430], {"min_spacing": 25, "require": [1]}, "only 1 at least 25 nm apart"),
    ],
)
def test_impossible_constraints_are_refused_before_any_work(wavelengths, options, message):
    pixels = replace(Pixels.of(np.eye(4)), wavelengths=wavelengths and np.array(wavelengths, float))
    with pytest.raises(InputError, match=message):
        get_selector("swap-search", 2, **options).check(pixels)


def test_a_difference_too_faint_for_the_svm_is_passed_over():
    rng = np.random.default_rng(0)
    y = np.repeat([0, 1], 60)
    brightness = rng.normal(size=120)
    faint_pair = [brightness + 0.004 * y + rng.normal(0, 0.0005, 120), brightness]
    plain = [2.5 * y + rng.normal(size=120) for _ in range(2)]
    X = np.column_stack([*plain, *faint_pair])
    chosen = {
        floor: get_selector("swap-search", 3, criterion="pairwise", require=[3], variance_floor=floor).fit(
            X, y
        )
        for floor in (0, 1e-3)
    }
    assert 2 in chosen[0].bands_ and chosen[1e-3].bands_.tolist() == [0, 1, 3]
