import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.cross_decomposition import PLSRegression
from sklearn.model_selection import KFold, cross_val_predict

from hsbench.models.pls.cross_validation import CrossValidatedPLS
from hsbench.models.pls.fitting import centred_pls
from hsbench.models.pls.tuned_pls import TunedPLS


def spectra(samples, bands, targets=1, seed=0):
    rng = np.random.default_rng(seed)
    X = 100 + np.cumsum(rng.normal(size=(samples, bands)), axis=1)
    return X, X @ rng.normal(size=(bands, targets)) + rng.normal(size=(samples, targets))


def reference(count):
    return PLSRegression(count, scale=False, tol=1e-26, max_iter=100_000)


@given(st.integers(12, 40), st.integers(6, 90), st.integers(1, 3), st.integers(1, 6), st.integers(0, 99))
def test_coefficients_are_scikit_learns(samples, bands, targets, count, seed):
    X, Y = spectra(samples, bands, targets, seed)
    expected = reference(count).fit(X, Y).coef_.T
    np.testing.assert_allclose(centred_pls(X, Y, count).coefficients(), expected, atol=1e-8)


@pytest.mark.parametrize(("samples", "bands", "targets"), [(60, 20, 1), (16, 90, 1), (40, 30, 3)])
def test_the_error_of_a_subset_is_scikit_learns(samples, bands, targets):
    X, Y = spectra(samples, bands, targets)
    folds, subset = list(KFold(4).split(X)), np.array([17, 2, 3, 11, 8, 5])
    predictions = [cross_val_predict(reference(count), X[:, subset], Y, cv=folds) for count in range(1, 7)]
    expected = [np.sqrt(np.sum((each.reshape(Y.shape) - Y) ** 2) / samples) for each in predictions]
    np.testing.assert_allclose(CrossValidatedPLS(X, Y, folds).errors(10, subset), expected, rtol=1e-8)


def test_components_stop_at_the_rank_of_the_data():
    X, Y = spectra(30, 3)
    copied = X @ np.random.default_rng(0).normal(size=(3, 12))
    model = TunedPLS(10, cv=[]).fit(copied, Y[:, 0])
    assert model.n_components_ == 3
    np.testing.assert_allclose(model.predict(copied), reference(3).fit(X, Y[:, 0]).predict(X))
    assert TunedPLS(10, cv=[]).fit(X, np.full(30, 4.0)).predict(X[:2]).tolist() == [4, 4]


def test_real_collinear_spectra_give_scikit_learns_predictions(shared):
    table = np.loadtxt(shared / "data/quantities/tecator.csv", delimiter=",", skiprows=1)
    X, fat = table[:, :100], table[:, 101]
    expected = PLSRegression(30, scale=False).fit(X[:150], fat[:150]).predict(X[150:])
    np.testing.assert_allclose(TunedPLS(30, []).fit(X[:150], fat[:150]).predict(X[150:]), expected, atol=1e-6)
