import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import loadmat
from scipy.stats import multivariate_normal
from sklearn.linear_model import Ridge

from hsbench import get_selector, load_scene
from hsbench.selectors.methods.swap_search import quantity_search as search


def spectra(seed, rows=40, bands=15):
    rng = np.random.default_rng(seed)
    X = np.cumsum(rng.normal(size=(rows, bands)), axis=1)
    return X, X[:, 3] - X[:, 9] + rng.normal(0, 0.2, rows)


@given(st.integers(0, 1000), st.lists(st.integers(0, 14), max_size=4, unique=True))
def test_each_candidates_error_is_that_of_scikit_learns_ridge(seed, chosen):
    X, y = map(search._centred_to_length_one, spectra(seed))
    error = search.RidgeError(search._RidgeProblem(X, y, 0.01))
    for band in chosen:
        error.regression.add(band)
    for band in set(range(0, 15, 4)) - set(chosen):
        fit = Ridge(0.01).fit(X[:, [*chosen, band]], y)
        expected = np.sum((y - fit.predict(X[:, [*chosen, band]])) ** 2) + 0.01 * fit.coef_ @ fit.coef_
        assert np.exp(error.log_errors()[band]) == pytest.approx(expected)


def test_the_reference_is_the_ridge_of_highest_marginal_likelihood():
    X, y = map(search._centred_to_length_one, spectra(0))
    contrasts = np.linalg.svd(np.eye(40) - 1 / 40)[0][:, :39]

    def likelihood(ridge):
        shape = np.eye(39) + contrasts.T @ X @ X.T @ contrasts / ridge
        scale = y @ contrasts @ np.linalg.solve(shape, y @ contrasts) / 39
        return multivariate_normal(cov=scale * shape).logpdf(y @ contrasts)

    fitted, ridge = search.reference_fit(X, y)
    assert ridge == max(search._RIDGES[12:], key=likelihood)
    np.testing.assert_allclose(fitted, Ridge(ridge).fit(X, y).predict(X), atol=1e-9)


def test_finds_planted_bands_within_constraints():
    X, y = spectra(1, rows=80)
    assert get_selector("swap-search", 2).fit(X, y).bands_.tolist() == [3, 9]
    scene = load_scene(cube=X, wavelengths=400 + 10 * np.arange(15))
    spaced = get_selector("swap-search", 3, require=[0], min_spacing=40).fit(X, y, image=scene).bands_
    assert spaced[0] == 0 and np.diff(spaced).min() >= 4


def test_finds_the_two_water_bands_of_the_corn_data(shared):
    corn = loadmat(shared / "data/quantities/corn_m51.mat")
    bands = get_selector("swap-search", 2).fit(corn["X"], corn["y"].ravel()).bands_
    assert (1100 + 2 * bands).tolist() == [1908, 2108]
