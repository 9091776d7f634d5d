"""ReliefF, SVM-RFE and forest importance."""

import numpy as np
import pytest
from sklearn.ensemble import RandomForestClassifier
from sklearn.feature_selection import RFE
from sklearn.preprocessing import minmax_scale, scale
from sklearn.svm import SVC

from hsbench import get_selector

rng = np.random.default_rng(0)
Y = rng.permutation(np.repeat([0, 1, 2, 3], [150, 40, 4, 1]))
X = rng.normal(size=(195, 12)) * np.arange(1, 13)
X[:, 3] += 12 * (Y == 1)
X[:, 8] += 20 * (Y == 0)


def test_relieff_equals_its_definition():
    scaled, priors, weights = minmax_scale(X), np.bincount(Y) / len(Y), np.zeros(12)
    for i, own in enumerate(Y):
        for label in range(4):
            others = np.abs(scaled[(label == Y) & (np.arange(len(Y)) != i)] - scaled[i])
            if len(others):
                mean = others[np.argsort(others.sum(axis=1))[:10]].mean(axis=0)
                weights += -mean if label == own else mean * priors[label] / (1 - priors[own])
    np.testing.assert_allclose(get_selector("relieff", 3).fit(X, Y).details_["weight"], weights / len(Y))


@pytest.mark.parametrize("y", [Y, Y == 0], ids=["four classes", "two"])
def test_svm_rfe_ranks_as_scikit_learn_does(y):
    peer = RFE(SVC(kernel="linear"), n_features_to_select=1).fit(scale(X), y)
    assert get_selector("svm-rfe", 12, step=0).fit(X, y).bands_.tolist() == np.argsort(peer.ranking_).tolist()


def test_forest_importances_are_scikit_learns():
    seed = int(np.random.default_rng(0).integers(2**31))
    peer = RandomForestClassifier(10, random_state=seed).fit(scale(X), Y)
    ours = get_selector("forest", 3, trees=10).fit(X, Y)
    np.testing.assert_allclose(ours.details_["importance"], peer.feature_importances_)


@pytest.mark.parametrize(
    ("name", "options"), [("relieff", {"sample": 60}), ("svm-rfe", {"sample": 90}), ("forest", {"trees": 30})]
)
def test_planted_bands_are_found_in_any_unit(name, options):
    assert set(get_selector(name, 2, **options).fit(X * 1e-10, Y).bands_) == {3, 8}


def test_a_forest_finds_the_bands_of_a_quantity():
    quantity = 1e-9 * (np.abs(X[:, 1]) / 2 + X[:, 10] / 15)
    assert set(get_selector("forest", 2, trees=30).fit(X, quantity).bands_) == {1, 10}
