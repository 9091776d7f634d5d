import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.spatial.distance import cdist
from sklearn.metrics import mutual_info_score

from hsbench import compiling
from hsbench.selectors.statistics import information
from hsbench.selectors.statistics.band_distances import band_distances
from hsbench.selectors.statistics.grey_levels import band_divergences, rounded_entropies
from hsbench.selectors.statistics.information import (
    band_entropies,
    band_information,
    binned,
    entropy,
    mutual_information,
)
from hsbench.selectors.statistics.pixels import Pixels


@pytest.fixture
def in_strips(monkeypatch):
    monkeypatch.setattr("hsbench.scenes.scene._VALUES_PER_STRIP", 2000)


def test_binning_is_safe_at_the_ends_and_for_constants():
    X = np.array([[-30_000, 7], [0, 7], [30_000, 7]], dtype=np.int16)
    assert binned(X, 4).tolist() == [[0, 0], [2, 0], [3, 0]]
    assert binned(X, 4, 0, 8).tolist() == [[0, 3], [0, 3], [3, 3]]


def test_entropy_is_in_nats_and_zero_when_empty():
    assert entropy(np.array([[2, 2, 0], [5, 0, 0], [0, 0, 0]])) == pytest.approx([np.log(2), 0, 0])


@given(st.integers(0, 999), st.sampled_from([1, 5, 200, 20_000]), st.integers(1, 20))
def test_mutual_information_equals_scikit_learn(seed, size, levels):
    rng = np.random.default_rng(seed)
    codes = rng.integers(levels, size=(size, 3))
    other = (codes[:, 0] + rng.integers(2, size=size)) * 1000 - 5
    expected = [mutual_info_score(column, other) for column in codes.T]
    assert mutual_information(codes, other) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize(("bins", "in_memory"), [(8, 2**28), (256, 0), (300, 2**28)])
def test_band_information_equals_scikit_learn(toy, in_strips, monkeypatch, bins, in_memory):
    monkeypatch.setattr(information, "_CODES_IN_MEMORY", in_memory)
    cube = toy[0][:, :, :5].astype(float)
    cube[0, 0] = np.nan
    codes = binned(cube.reshape(-1, 5)[1:], bins).T
    expected = np.array([[mutual_info_score(a, b) for a in codes] for b in codes])
    assert band_information(Pixels.of(cube), bins) == pytest.approx(expected)
    assert band_entropies(Pixels.of(cube), bins) == pytest.approx(np.diag(expected))


def test_band_distances_equal_scipy(toy, in_strips):
    X = toy[0].reshape(-1, 16).astype(float)
    scaled = {"none": X, "scene": X / np.ptp(X), "band": (X - X.min(0)) / np.ptp(X, 0), "peak": X / X.max(0)}
    for scaling, values in scaled.items():
        assert band_distances(Pixels.of(toy[0]), scaling) == pytest.approx(cdist(values.T, values.T))


def test_divergences_equal_scipy_and_ignore_pixel_order(toy, in_strips):
    X = toy[0].reshape(-1, 16).astype(float)
    shares = [np.histogram(band, 16, (X.min(), X.max()))[0] / len(X) + 1e-10 for band in X.T]
    expected = np.array([[stats.entropy(p, q) + stats.entropy(q, p) for p in shares] for q in shares])
    assert band_divergences(Pixels.of(np.sort(X, axis=0)), 16) == pytest.approx(expected)


def test_rounded_entropies_count_the_nearest_grey_level(in_strips):
    X = np.random.default_rng(0).normal(size=(900, 3)) * [1, 2, 9]
    for per_band, axis in [(False, None), (True, 0)]:
        levels = np.rint(255 * (X - X.min(axis)) / np.ptp(X, axis))
        expected = [stats.entropy(np.unique(band, return_counts=True)[1]) for band in levels.T]
        assert rounded_entropies(Pixels.of(X), "scene", per_band) == pytest.approx(expected)


def test_loops_compile_where_nothing_can_be_cached(monkeypatch):
    monkeypatch.setattr("numba.core.caching.CacheImpl._locator_classes", [])
    assert compiling.compiled(lambda x: x + 1)(1) == 2
