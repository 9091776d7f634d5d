import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import sqrtm

from hsbench.errors import HsbenchWarning
from hsbench.scenes.scene import Scene
from hsbench.selectors.registry import get_selector


def mixed_spectra(seed, pixels=200, bands=8):
    rng = np.random.default_rng(seed)
    signal = rng.normal(size=(pixels, 3)) @ rng.normal(0, 4, (3, bands))
    return 100 + signal + rng.standard_t(4, (pixels, bands)) * rng.uniform(0.5, 2, bands)


def residual(X, chosen, band, weights=None):
    root = np.ones(len(X)) if weights is None else np.sqrt(weights)
    design = np.column_stack([np.ones(len(X)), X[:, chosen]])
    return X[:, band] - design @ np.linalg.lstsq(design * root[:, None], X[:, band] * root)[0]


def noise_whitened(X):
    bands = range(X.shape[1])
    return X / [residual(X, [other for other in bands if other != band], band).std() for band in bands]


def assert_greedy(selector, X, error):
    bands = selector.bands_.tolist()
    for step in range(2, len(bands)):
        errors = {
            band: error(X, bands[:step], band) for band in range(X.shape[1]) if band not in bands[:step]
        }
        assert bands[step] == max(errors, key=errors.get)
        assert selector.details_["prediction_error"][step] == pytest.approx(errors[bands[step]], rel=1e-3)


def least_squares_error(X, chosen, band):
    return residual(X, chosen, band).std()


@given(st.integers(0, 1000))
def test_lpbs_matches_explicit_least_squares(seed):
    X = mixed_spectra(seed)
    selector, whitened = get_selector("lpbs", 6).fit(X), noise_whitened(X)
    assert_greedy(selector, whitened, least_squares_error)
    for band, partner in (selector.bands_[:2], selector.bands_[1::-1]):
        assert partner == np.argmax([least_squares_error(whitened, [band], other) for other in range(8)])


@pytest.mark.parametrize("norm", ["weighted", "plain"])
@pytest.mark.parametrize(("reweight", "rounds"), [("once", 1), ("converge", 60)])
def test_wlpbs_matches_explicit_weighted_least_squares(norm, reweight, rounds):
    def error(X, chosen, band):
        remaining = residual(X, chosen, band)
        for _ in range(rounds):
            weights = np.exp(-((remaining / len(chosen)) ** 2))
            remaining = residual(X, chosen, band, weights)
        return np.sqrt(np.mean(remaining**2 * (weights if norm == "weighted" else 1)))

    X = mixed_spectra(1)
    assert_greedy(get_selector("wlpbs", 7, norm=norm, reweight=reweight).fit(X), noise_whitened(X), error)


def test_data_whitening_is_fitted_on_the_scene_and_applied_to_the_labelled_pixels(toy):
    cube, labels = toy
    whitening = np.linalg.inv(sqrtm(np.cov(cube.reshape(-1, 16).T, bias=True)))
    X = cube[labels > 0]
    selector = get_selector("lpbs", 6, whitening="data").fit(
        X, image=Scene(name="toy", cube=cube, labels=labels, band_numbers=np.arange(cube.shape[2]) + 1)
    )
    assert_greedy(selector, X @ whitening, least_squares_error)


def test_whitening_on_the_very_pixels_selected_on_makes_all_errors_equal(toy):
    cube, labels = toy
    selector = get_selector("lpbs", 6, whitening="labelled").fit(
        cube[0], image=Scene(name="toy", cube=cube, labels=labels, band_numbers=np.arange(cube.shape[2]) + 1)
    )
    assert selector.details_["prediction_error"] == pytest.approx([1] * 6)


@pytest.mark.parametrize("whitening", ["noise", "none"])
@pytest.mark.parametrize("factor", [1e-4, 1e4])
def test_units_do_not_matter(whitening, factor):
    selector, X = get_selector("wlpbs", 6, whitening=whitening), mixed_spectra(2)
    assert selector.fit(X).bands_.tolist() == selector.fit(X * factor).bands_.tolist()


@pytest.mark.parametrize("name", ["lpbs", "wlpbs"])
def test_a_linear_combination_waits_for_the_independent_bands(name):
    X = mixed_spectra(3, bands=6)
    X = np.column_stack([X, X[:, 0] + 2 * X[:, 1]])
    assert np.linalg.matrix_rank(get_selector(name, 6).fit_transform(X)) == 6


def test_the_stop_finds_the_number_of_sources():
    rng = np.random.default_rng(0)
    X = np.repeat(rng.normal(0, 50, (500, 4)), 10, axis=1) + rng.normal(size=(500, 40))
    selector = get_selector("lpbs", 30, stop=0.2).fit(X)
    assert not selector.takes_count
    assert sorted(selector.bands_ // 10) == [0, 1, 2, 3]
    assert len(get_selector("lpbs", 3, stop=0.2).fit(X).bands_) == 3


def test_more_bands_than_the_spectra_can_tell_apart_get_a_warning():
    with pytest.warns(HsbenchWarning, match="3 bands predict .* 4 spectra, so the other 2 are arbitrary"):
        get_selector("lpbs", 5).fit(mixed_spectra(0, pixels=4))
