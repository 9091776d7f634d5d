"""MVPCA, OPBS, VGBS, MNF, the Laplacian score and MPWR-like, each against a direct computation."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import qr
from scipy.optimize import minimize
from scipy.spatial.distance import cdist
from sklearn.decomposition import PCA

from hsbench import get_selector
from hsbench.errors import HsbenchWarning
from hsbench.selectors.methods.lscore import laplacian_scores

seeds = st.integers(0, 9999)


def mixed(seed, pixels=40, bands=8):
    rng = np.random.default_rng(seed)
    return rng.normal(size=(pixels, bands)) @ rng.normal(size=(bands, bands)) + rng.normal(size=bands)


@given(seeds)
def test_mvpca_ranks_by_loading_factors(seed):
    X = mixed(seed)
    pca = PCA().fit(X)
    priorities = pca.explained_variance_ @ pca.components_**2
    assert get_selector("mvpca", 8).fit(X).bands_.tolist() == np.argsort(-priorities).tolist()


def test_mvpca_decorrelation_puts_a_lookalike_last():
    X = np.random.default_rng(0).normal(size=(5000, 3)) * [3, 2.9, 1] + [0, 0, 30]
    assert get_selector("mvpca", 3).fit(X).bands_.tolist() == [0, 1, 2]
    assert get_selector("mvpca", 3, decorrelate=1.5).fit(X).bands_.tolist() == [0, 2, 1]


@given(seeds, st.booleans())
def test_opbs_follows_the_pivots_of_qr(seed, centre):
    X = mixed(seed)
    pivots = qr(X - centre * X.mean(axis=0), mode="r", pivoting=True)[1]
    assert get_selector("opbs", 8, centre=centre).fit(X).bands_.tolist() == pivots.tolist()


@given(seeds)
def test_each_vgbs_removal_leaves_the_largest_volume(seed):
    X = mixed(seed)
    order = get_selector("vgbs", 8).fit(X).bands_
    for left in range(2, 9):
        volumes = [
            np.linalg.det(np.cov(X[:, np.delete(order[:left], i)].T).reshape(left - 1, -1))
            for i in range(left)
        ]
        assert np.argmax(volumes) == left - 1


@pytest.mark.parametrize("name", ["opbs", "vgbs"])
def test_volume_methods_span_singular_data(name):
    X = mixed(0, bands=3) @ np.random.default_rng(0).normal(size=(3, 9))
    bands = get_selector(name, 9).fit(X).bands_
    assert np.linalg.matrix_rank(X[:, bands[:3]]) == 3


@pytest.mark.parametrize(
    ("neighbour", "down", "across"), [("right", 0, 1), ("below", 1, 0), ("diagonal", 1, 1)]
)
def test_mnf_whitens_the_noise_and_decorrelates_the_signal(toy, monkeypatch, neighbour, down, across):
    monkeypatch.setattr("hsbench.scenes.scene._VALUES_PER_STRIP", 2000)
    cube = toy[0].astype(float)
    cube[3, 4] = np.nan
    X = cube[np.isfinite(cube[:, :, 0])]
    selector = get_selector("mnf", 5, neighbour=neighbour).fit(X, image=cube)
    steps = (cube[down:, across:] - cube[: 24 - down, : 24 - across]).reshape(-1, 16)
    noise = selector.transform(steps[np.isfinite(steps[:, 0])])
    features, ratios = selector.transform(X), selector.details_["eigenvalues"]
    assert np.cov(noise.T, bias=True) / 2 == pytest.approx(np.eye(5), abs=1e-6)
    assert features.T @ features / len(X) == pytest.approx(np.diag(ratios[:5]), abs=1e-6)
    assert ratios == sorted(ratios, reverse=True)


def test_mnf_without_neighbours_takes_noise_from_regression():
    X = mixed(0)
    noise = []
    for band in range(8):
        others = np.column_stack([np.delete(X, band, axis=1), np.ones(len(X))])
        noise.append(np.sqrt(np.linalg.lstsq(others, X[:, band])[1][0] / len(X)))
    features = get_selector("mnf", 3).fit_transform(X)
    assert np.abs(features) == pytest.approx(np.abs(PCA(3).fit_transform(X / noise)), rel=1e-3)
    with pytest.warns(HsbenchWarning, match="regression"):
        assert get_selector("mnf", 3).fit_transform(X, image=X[:, None]) == pytest.approx(features)


@given(seeds, st.integers(1, 6), st.sampled_from([None, 0.5]))
def test_laplacian_scores_equal_their_definition(seed, neighbours, width):
    X = mixed(seed)
    squared = cdist(X, X, "sqeuclidean") / np.ptp(X) ** 2
    linked = np.isin(squared.argsort().argsort(), range(1, neighbours + 1))
    linked |= linked.T
    weights = linked * np.exp(-squared / (width or squared[linked].mean()))
    expected = [
        (weights * np.subtract.outer(band, band) ** 2).sum()
        / (2 * weights.sum() * np.cov(band, aweights=weights.sum(axis=1), bias=True))
        for band in X.T
    ]
    assert laplacian_scores(X, neighbours, width) == pytest.approx(expected)
    chosen = get_selector("lscore", 3, neighbours=neighbours, width=width).fit(X).bands_
    assert chosen.tolist() == np.argsort(expected)[:3].tolist()


def test_a_constant_band_has_the_worst_laplacian_score():
    X = np.column_stack([mixed(0), np.full(40, 0.1)])
    assert laplacian_scores(X).argmax() == 8
    assert laplacian_scores(X[:1]).tolist() == [2] * 9


@pytest.mark.parametrize("redundancy", [0.3, 1, 5])
def test_mpwr_like_weights_equal_those_of_a_general_solver(redundancy):
    X = mixed(1)
    selector = get_selector("mpwr-like", 8, redundancy=redundancy).fit(X)
    scores, penalty = laplacian_scores(X), redundancy * np.corrcoef(X.T) ** 2
    importance = (scores.max() - scores) / np.ptp(scores)
    best = minimize(
        lambda w: w @ penalty @ w - importance @ w,
        np.full(8, 1 / 8),
        bounds=[(0, 1)] * 8,
        constraints={"type": "eq", "fun": lambda w: w.sum() - 1},
        tol=1e-12,
    )
    assert selector.details_["weight"] == pytest.approx(best.x, abs=1e-4)
    assert (np.diff(best.x[selector.bands_]) < 1e-4).all()
