import numpy as np
import pytest
from scipy.ndimage import convolve
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import cross_val_score

from hsbench import get_selector
from hsbench.selectors.methods.ibra_gss import MacroF1, greedy_search, ibra_candidates
from hsbench.selectors.selection import SelectionData
from hsbench.selectors.statistics.training_pixels import folds

# 1-based, by threshold, from the repository NISL-MSU/HSI-BandSelection.
AUTHORS_CANDIDATES = {
    12: "3 8 12 18 27 35 40 48 57 59 61 68 75 81 90 100 105 110 126 143 145 147 149 151 170 188 192 199",
    11: "1 8 12 16 18 21 27 35 38 40 48 57 59 61 68 75 79 90 100 105 110 126 143 145 147 149 151 170 192 199",
    10: "1 8 12 16 18 26 35 38 40 45 48 57 59 61 68 75 79 87 94 100 105 110 126 143 145 147 149 151 170 192 200",
    9: "1 8 13 16 18 24 26 35 47 57 59 61 68 75 79 87 94 100 105 110 126 143 145 147 149 152 170 174 200",
    8: "1 7 13 23 27 35 47 57 59 61 68 75 79 88 94 100 105 107 110 124 144 147 149 152 169 172 199",
    7: "1 6 13 19 21 35 47 57 59 61 68 75 79 88 94 100 105 108 110 125 144 147 149 152 172",
    6: "1 6 20 35 47 57 59 61 68 75 79 88 94 100 105 125 145 149 151 172",
    5: "1 20 36 46 57 59 61 68 75 79 88 94 100 105 125 145 147 149 151 170",
}


@pytest.fixture(scope="module")
def patch_correlations(indian_pines):
    """Over the 5 x 5 patches of the labelled pixels, with zeros beyond the image."""
    cube = np.pad(np.asarray(indian_pines.cube, dtype=float), [(2, 2), (2, 2), (0, 0)])
    uses = convolve(np.pad(indian_pines.labels > 0, 2).astype(int), np.ones((5, 5), int), mode="constant")
    covariance = np.cov(cube.reshape(-1, 200).T, fweights=uses.ravel())
    return covariance / np.sqrt(np.outer(np.diag(covariance), np.diag(covariance)))


@pytest.mark.parametrize("threshold", AUTHORS_CANDIDATES)
def test_the_authors_candidates(patch_correlations, threshold):
    found = ibra_candidates(patch_correlations, threshold) + 1
    assert " ".join(map(str, found)) == AUTHORS_CANDIDATES[threshold]


def test_the_search_drops_the_most_collinear_band_goes_on_from_worse_sets_and_gives_up():
    correlations = np.eye(7)
    correlations[1, [0, 2]] = correlations[[0, 2], 1] = 0.6
    scores, tried = iter([0.5, 0.48, 0.7, 0.6, 0.9]), []

    def score(bands):
        tried.append(bands)
        return next(scores)

    assert greedy_search(list(range(7)), 3, correlations, score) == (0.7, [2, 3, 4])
    assert tried == [[0, 1, 2], [0, 2, 3], [2, 3, 4], [3, 4, 5]]


def test_the_score_is_scikit_learns_macro_f1(toy):
    X, y = toy[0][toy[1] > 0].astype(float), np.unique(toy[1][toy[1] > 0], return_inverse=True)[1]
    ours, peers = (SelectionData(X, y, None, 3, np.random.default_rng(0)) for _ in range(2))
    halves = [fold for _ in range(5) for fold in folds(peers, 2, shuffle=True)]
    lda = LinearDiscriminantAnalysis("lsqr")
    expected = cross_val_score(lda, X[:, [2, 7, 11]], y, cv=halves, scoring="f1_macro").mean()
    assert MacroF1(ours, np.array([1, 2, 7, 9, 11]))([11, 2, 7]) == pytest.approx(expected)


def test_takes_one_band_from_each_run_and_more_if_asked():
    rng = np.random.default_rng(0)
    sources = rng.normal(size=(300, 4)) * [4, 3, 2, 1]
    X = np.repeat(sources, 7, axis=1) + rng.normal(0, 0.05, (300, 28))
    y = (sources[:, 2] / 2 + sources[:, 3] > 0).astype(int)
    centres = get_selector("ibra-gss", 4).fit(X, y).bands_
    assert sorted(centres // 7) == [0, 1, 2, 3]
    assert set(centres) < set(get_selector("ibra-gss", 6).fit(X, y).bands_)
