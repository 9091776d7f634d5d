from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import mutual_info_score as information

from hsbench.selectors.methods.lscore import laplacian_scores
from hsbench.selectors.methods.mimr_tmi_stmigr.clonal_search import clonal_search
from hsbench.selectors.registry import get_selector


@pytest.fixture(scope="module")
def sample(toy):
    cube, labels = toy
    X, y = cube[labels > 0][:, ::2].astype(float), labels[labels > 0]
    codes = np.minimum(8 * (X - X.min(axis=0)) // np.ptp(X, axis=0), 7).astype(int)
    return X, y, list(codes.T)


@given(st.integers(0, 1000), st.integers(1, 11))
def test_the_search_reaches_the_brute_force_optimum_and_never_falls(seed, count):
    rng = np.random.default_rng(seed)
    gains, penalties = rng.normal(size=11), rng.normal(size=(11, 11))
    penalties += penalties.T

    def objective(bands):
        return gains[list(bands)].sum() - sum(penalties[pair] for pair in combinations(bands, 2))

    bands, history = clonal_search(gains, penalties, count, rng, population=50, generations=30)
    assert tuple(bands) == max(combinations(range(11), count), key=objective)
    assert history[-1] == pytest.approx(objective(bands))
    assert (np.diff(history) >= 0).all()


def test_the_search_climbs_where_random_draws_could_not():
    gains = np.random.default_rng(0).permutation(100).astype(float)
    bands, _ = clonal_search(gains, np.zeros((100, 100)), 10, np.random.default_rng(0), 50, 200)
    assert gains[bands].min() == 90


def assert_maximises(selector, term):
    """With three bands, both criteria are half the sum of a conditional term over ordered pairs."""
    terms = {pair: term(*pair) for pair in permutations(range(8), 2)}
    values = {S: sum(terms[pair] for pair in permutations(S, 2)) / 2 for S in combinations(range(8), 3)}
    assert tuple(selector.bands_) == max(values, key=values.get)
    assert selector.details_["objective"][-1] == pytest.approx(max(values.values()))


def test_mimr_maximises_conditional_entropy(sample):
    X, _, bands = sample
    selector = get_selector("mimr-csa", 3, bins=8).fit(X)
    assert_maximises(selector, lambda i, j: information(bands[i], bands[i]) - information(bands[i], bands[j]))


def test_tmi_maximises_conditional_class_information(sample):
    X, y, bands = sample
    selector = get_selector("tmi-csa", 3).fit(X, y)
    assert_maximises(
        selector, lambda i, j: information(8 * bands[i] + bands[j], y) - information(bands[j], y)
    )


def test_stmigr_without_its_graph_is_tmi(sample):
    X, y, _ = sample
    brief = {"n_bands": 4, "population": 2, "generations": 2}
    plain = get_selector("tmi-csa", **brief).fit(X, y)
    assert get_selector("stmigr-like", graph_weight=0, **brief).fit(X, y).details_ == plain.details_


def test_stmigr_with_a_heavy_graph_takes_the_smoothest_bands_of_the_scene(sample, toy):
    X, y, _ = sample
    cube = toy[0][:, :, ::2]
    smoothest = np.argsort(laplacian_scores(cube.reshape(-1, 8).astype(float)))[:3]
    selector = get_selector("stmigr-like", 3, graph_weight=1e6).fit(X, y, image=cube)
    assert set(selector.bands_) == set(smoothest)
