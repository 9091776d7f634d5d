"""FSFS, WaLuMI, WaLuDi, AP, E-FDPC and ISSC, each against a direct computation or planted groups."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist
from sklearn.linear_model import Ridge
from sklearn.metrics import normalized_mutual_info_score

from hsbench import get_selector
from hsbench.selectors.methods.fsfs import dissimilarities
from hsbench.selectors.methods.issc import self_representation
from hsbench.selectors.methods.walumi_waludi import ward_clusters
from hsbench.selectors.statistics.information import binned
from hsbench.selectors.statistics.pixels import Pixels

seeds = st.integers(0, 9999)


def mixed(seed, bands=10):
    rng = np.random.default_rng(seed)
    return rng.normal(size=(60, bands)) @ rng.normal(size=(bands, bands))


@pytest.fixture(scope="module")
def planted():
    """Four groups of five bands; the middle one of each group has no noise."""
    rng = np.random.default_rng(0)
    sources = rng.normal(size=(3000, 4)) + 8 * np.arange(4)
    return sources.repeat(5, axis=1) + rng.normal(size=(3000, 20)) * np.tile([0.1, 0.1, 0, 0.1, 0.1], 4)


@pytest.mark.parametrize(
    ("name", "options", "medoids"),
    [
        ("walumi", {"bins": 32}, True),
        ("waludi", {}, False),
        ("ap", {}, True),
        ("ap", {"similarity": "divergence"}, False),
        ("issc", {}, True),
        ("e-fdpc", {"scale": "none"}, True),
    ],
)
def test_planted_groups_give_one_band_each(planted, name, options, medoids):
    bands = np.sort(get_selector(name, 4, **options).fit(planted).bands_)
    assert (bands // 5).tolist() == [0, 1, 2, 3]
    assert not medoids or bands.tolist() == [2, 7, 12, 17]


def test_ap_drops_the_smallest_cluster_when_no_preference_meets_the_count(planted, monkeypatch):
    monkeypatch.setattr("hsbench.selectors.methods.ap.AP._exemplars", lambda *_, **__: np.array([0, 3, 8]))
    selector = get_selector("ap", 2).fit(planted[:, 4:15])
    assert (selector.bands_.tolist(), selector.details_["exemplars_found"]) == ([3, 8], 3)


def naive_ward(gaps, count):
    clusters = [(band,) for band in range(len(gaps))]
    apart = {frozenset([a, b]): gaps[a[0], b[0]] for a, b in combinations(clusters, 2)}
    while len(clusters) > count:
        r, s = min(combinations(clusters, 2), key=lambda pair: apart[frozenset(pair)])
        clusters = [t for t in clusters if t not in (r, s)]
        for t in clusters:
            to_r, to_s, inside = (apart[frozenset(pair)] for pair in [(t, r), (t, s), (r, s)])
            update = len(r + t) * to_r + len(s + t) * to_s - len(t) * inside
            apart[frozenset([t, r + s])] = update / len(r + s + t)
        clusters.append(r + s)
    return sorted(map(sorted, clusters))


@given(seeds, st.integers(1, 10))
def test_ward_clusters_equal_the_naive_update(seed, count):
    gaps = cdist(mixed(seed).T, mixed(seed).T, "cityblock")
    assert sorted(cluster.tolist() for cluster in ward_clusters(gaps, count)) == naive_ward(gaps, count)


def test_walumi_equals_a_direct_computation():
    X = mixed(0)
    codes = binned(X, 6).T
    gaps = np.array([[(1 - normalized_mutual_info_score(a, b) ** 0.5) ** 2 for a in codes] for b in codes])
    expected = [
        max(cluster, key=lambda i: round(sum(gaps[i, j] ** -2 for j in cluster if j != i), 9))
        for cluster in naive_ward(gaps, 3)
    ]
    assert get_selector("walumi", 3, bins=6).fit(X).bands_.tolist() == sorted(expected)


def test_fsfs_measures_equal_their_definitions():
    X = mixed(0)
    first, second = X[:, 2], X[:, 5]
    expected = {
        "compression": np.linalg.eigvalsh(np.cov(first, second, bias=True))[0],
        "correlation": 1 - abs(np.corrcoef(first, second)[0, 1]),
        "regression": np.var(second - np.polyval(np.polyfit(first, second, 1), first)),
    }
    for measure, value in expected.items():
        assert dissimilarities(Pixels.of(X), measure)[2, 5] == pytest.approx(value)


def naive_fsfs(gaps, q, rounds):
    left, limit = list(range(len(gaps))), np.inf
    for _ in range(rounds):
        nearest = {i: sorted((gaps[i, j], j) for j in left if j != i) for i in left}
        q = min(q, len(left) - 1)
        while q and min(nearest[i][q - 1][0] for i in left) > limit:
            q -= 1
        if not q:
            break
        limit, centre = min((nearest[i][q - 1][0], i) for i in left)
        left = [i for i in left if i not in [j for _, j in nearest[centre][:q]]]
    return left


@given(seeds, st.integers(1, 19))
def test_fsfs_equals_the_naive_loop(seed, q):
    X = mixed(seed, bands=20)
    gaps = dissimilarities(Pixels.of(X), "compression")
    assert get_selector("fsfs", 20 - q).fit(X).bands_.tolist() == naive_fsfs(gaps, q, rounds=1)
    assert get_selector("fsfs", neighbours=q).fit(X).bands_.tolist() == naive_fsfs(gaps, q, rounds=20)


@given(seeds)
def test_e_fdpc_ignores_band_order_gain_and_offset(seed):
    X, rng = mixed(seed, bands=40), np.random.default_rng(seed)
    order = rng.permutation(40)
    changed = (X * rng.uniform(1, 9, 40) + rng.normal(size=40))[:, order]
    scores, changed_scores = (get_selector("e-fdpc", 3).fit(x).details_["peak_score"] for x in (X, changed))
    assert changed_scores == pytest.approx(scores[order])


def test_issc_coefficients_are_ridge_fits_without_the_band():
    X = mixed(0)
    scaled = (X - X.min()) / np.ptp(X)
    for band, column in enumerate(self_representation(Pixels.of(X), ridge=0.3).T):
        fit = Ridge(0.3, fit_intercept=False).fit(np.delete(scaled, band, axis=1), scaled[:, band])
        assert column == pytest.approx(np.insert(fit.coef_, band, 0))
