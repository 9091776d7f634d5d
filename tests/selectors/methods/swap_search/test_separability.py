import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import softmax
from scipy.stats import multivariate_normal, norm

from hsbench.selectors.methods.swap_search import separability
from hsbench.selectors.methods.swap_search.band_regression import BandRegression
from hsbench.selectors.methods.swap_search.separability import ClassStatistics, GaussianError, PairwiseError


@pytest.fixture(scope="module")
def classes():
    rng = np.random.default_rng(0)
    y = rng.permutation(np.repeat([0, 1, 2], [25, 12, 4]))
    X = rng.normal(size=(41, 5)) @ rng.normal(size=(5, 5)) * (1 + y[:, None]) + rng.normal(size=(3, 5))[y]
    return ClassStatistics(X, y, n_bands=3)


def errors_beside_bands_0_and_3(criterion):
    for band in (3, 1, 0):
        criterion.regression.add(band)
    criterion.regression.remove(1)
    return np.exp(criterion.log_errors())


@given(st.integers(0, 1000), st.lists(st.integers(0, 5), min_size=1, max_size=30))
def test_rank_one_updates_equal_a_fresh_inverse(seed, toggled):
    rng = np.random.default_rng(seed)
    points, means, roots = rng.normal(size=(4, 6)), rng.normal(size=(2, 6)), rng.normal(size=(2, 6, 9))
    covariances = roots @ roots.transpose(0, 2, 1)
    fit = BandRegression(points, means, (roots**2).sum(axis=2), lambda band: covariances[:, band])
    for band in toggled:
        (fit.remove if band in fit.bands else fit.add)(band)
    S = fit.bands
    for model, C in enumerate(covariances):
        inverse, centred = np.linalg.inv(C[np.ix_(S, S)]), (points - means[model])[:, S]
        assert fit.slopes[model] == pytest.approx(inverse @ C[S], abs=1e-8)
        assert fit.variances[model] == pytest.approx(np.diag(C - C[:, S] @ inverse @ C[S]), abs=2e-6)
        assert fit.distances[model] == pytest.approx(np.diag(centred @ inverse @ centred.T), abs=1e-8)
        assert fit.log_determinants[model] == pytest.approx(-np.linalg.slogdet(inverse)[1], abs=1e-8)


def test_the_pairwise_error_equals_its_formula(classes):
    errors = errors_beside_bands_0_and_3(PairwiseError(classes))
    for band in (1, 2, 4):
        S = [0, 3, band]
        centred = np.concatenate(classes.deviations)
        pooled = centred.T @ centred / classes.freedom
        inverse = np.linalg.inv((pooled + np.diag(classes.ridge))[np.ix_(S, S)])
        expected = 0
        for a, b in [(0, 1), (0, 2), (1, 2)]:
            gap = (classes.means[a] - classes.means[b])[S]
            weight = np.sqrt(classes.sizes[a] * classes.sizes[b]) / 41
            expected += weight * norm.sf(np.sqrt(gap @ inverse @ gap / 3) / 2)
        assert errors[band] == pytest.approx(expected)


def test_the_gaussian_error_equals_refitting_without_each_pixel(classes, monkeypatch):
    def scatter(pixels):
        return np.cov(pixels.T, bias=True) * len(pixels)

    def error_at(pixel, S):
        X, y = classes.X[:, S], classes.y
        densities = []
        for label, size in enumerate(classes.sizes):
            kept = (np.arange(41) != pixel) | (label != y[pixel])
            pooled = sum(scatter(X[kept & (y == other)]) for other in range(3)) / 38
            members = X[kept & (y == label)]
            covariance = (scatter(members) + 10 * pooled) / (size + 9) + np.diag(classes.ridge[S])
            densities.append(multivariate_normal.logpdf(X[pixel], members.mean(axis=0), covariance))
        return 1 - softmax(densities + np.log(classes.sizes))[y[pixel]]

    pruned = errors_beside_bands_0_and_3(GaussianError(classes))
    monkeypatch.setattr(separability, "_RIVAL_LOG_ODDS", 1e6)
    exact = errors_beside_bands_0_and_3(GaussianError(classes))
    for band in (1, 2, 4):
        expected = np.mean([error_at(pixel, [0, 3, band]) for pixel in range(41)])
        assert exact[band] == pytest.approx(expected, rel=1e-4)
        assert pruned[band] == pytest.approx(expected, rel=0.05)


def test_a_sample_keeps_proportions_and_small_classes():
    y = np.repeat([0, 1, 2, 3], [8000, 1900, 95, 5])
    classes = ClassStatistics(np.arange(10000.0)[:, None], y, 1)
    rows = classes.sample(1000)
    assert np.bincount(classes.y[rows]).tolist() == [800, 190, 30, 5]
    assert len(set(rows)) == len(rows)
