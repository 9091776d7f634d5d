from itertools import combinations

import numpy as np
import pytest

from hsbench.selectors.registry import get_selector


@pytest.mark.parametrize("noise", ["white", "neighbours"])
def test_each_pick_matches_a_direct_evaluation(toy, noise):
    cube, labels = toy
    X, y = cube[labels > 0].astype(float), labels[labels > 0]
    means = np.array([X[y == label].mean(axis=0) for label in np.unique(y)]).T
    differences = np.diff(cube.astype(float), axis=1).reshape(-1, 16)
    covariance = np.eye(16) if noise == "white" else np.cov(differences.T)

    def variance(bands):
        M = means[list(bands)]
        return np.trace(np.linalg.pinv(M.T @ np.linalg.solve(covariance[np.ix_(bands, bands)], M), 1e-11))

    expected = list(min(combinations(range(16), 2), key=variance))
    while len(expected) < 8:
        expected.append(min(set(range(16)) - set(expected), key=lambda band: variance([*expected, band])))
    assert get_selector("meac", 8, noise=noise).fit(X, y, image=cube).bands_.tolist() == expected


def test_classes_with_equal_means_still_give_the_strongest_bands():
    X = np.tile([[1.0, 5, 2, 9], [3, 7, 4, 11]], (2, 1))
    assert get_selector("meac", 3).fit(X, [0, 0, 1, 1]).bands_.tolist() == [1, 3, 2]
