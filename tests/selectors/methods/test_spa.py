import numpy as np
import pytest
from scipy.linalg import qr
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import LeaveOneOut, cross_val_predict

from hsbench.selectors.methods.spa import projection_chain
from hsbench.selectors.registry import get_selector


@pytest.fixture(scope="module")
def sample(toy):
    cube, labels = toy
    return cube[labels > 0][::15, :7].astype(float), labels[labels > 0][::15]


def test_the_chain_from_the_largest_variance_is_a_pivoted_qr(sample):
    X = sample[0] - sample[0].mean(axis=0)
    pivots = qr(X, pivoting=True)[2]
    assert projection_chain(X.T @ X, pivots[0], 7).tolist() == pivots.tolist()


@pytest.mark.parametrize("standardise", [False, True])
def test_the_winner_has_the_least_error_by_explicit_refitting(sample, standardise):
    X, y = sample
    targets = (y[:, None] == np.unique(y)).astype(float)
    scatter = np.corrcoef(X.T) if standardise else np.cov(X.T)
    chains = [projection_chain(scatter, start, 3) for start in range(7)]
    guesses = [cross_val_predict(LinearRegression(), X[:, c], targets, cv=LeaveOneOut()) for c in chains]
    errors = [np.sum((guess - targets) ** 2) for guess in guesses]
    selector = get_selector("spa", 3, standardise=standardise).fit(X, y)
    assert selector.details_["press_by_start"] == pytest.approx(errors)
    assert set(selector.bands_) == set(chains[np.argmin(errors)])


def test_a_quantity_is_regressed_as_it_is(sample):
    X, y = sample[0], np.sqrt(sample[1])
    selector = get_selector("spa", 3).fit(X, y)
    guess = cross_val_predict(LinearRegression(), X[:, selector.bands_], y, cv=LeaveOneOut())
    assert selector.details_["press_by_start"].min() == pytest.approx(np.sum((guess - y) ** 2))
