from itertools import combinations

import numpy as np
import pytest

from hsbench import get_selector


def jeffries_matusita(X, y, combine=np.mean):
    covariances = [np.atleast_2d(np.cov(X[y == c].T)) for c in np.unique(y)]
    freedom = np.bincount(y) - 1
    pooled = np.average(covariances, axis=0, weights=freedom)
    shrunk = [(f * own + 10 * pooled) / (f + 10) for f, own in zip(freedom, covariances, strict=True)]
    distances = []
    for a, b in combinations(np.unique(y), 2):
        gap, mixed = X[y == a].mean(axis=0) - X[y == b].mean(axis=0), (shrunk[a] + shrunk[b]) / 2
        ratio = np.linalg.det(mixed) / np.sqrt(np.linalg.det(shrunk[a]) * np.linalg.det(shrunk[b]))
        distances.append(np.sqrt(2 - 2 * np.exp(-gap @ np.linalg.solve(mixed, gap) / 8 - np.log(ratio) / 2)))
    return combine(distances)


def textbook_search(score, total, count):
    """The best set of each size, and how many steps back were taken."""
    held, best, steps_back = frozenset(), {}, 0
    while len(held) < count:
        held = max((held | {band} for band in range(total) if band not in held), key=score)
        best[len(held)] = max(best.get(len(held), held), held, key=score)
        while len(held) > 2:
            fewer = max((held - {band} for band in held), key=score)
            if score(fewer) <= score(best[len(fewer)]):
                break
            best[len(fewer)] = held = fewer
            steps_back += 1
    return best, steps_back


@pytest.mark.parametrize(("strategy", "combine"), [("mean", np.mean), ("minimum", np.min)])
def test_equals_the_textbook_search(strategy, combine):
    floated = 0
    for seed in range(4):
        rng = np.random.default_rng(seed)
        y = np.repeat([0, 1, 2], [30, 18, 4])
        X = np.cumsum(rng.normal(size=(52, 9)), axis=1) + rng.normal(0, 0.5, (3, 9))[y]
        best, steps_back = textbook_search(
            lambda s, X=X, y=y: jeffries_matusita(X[:, sorted(s)], y, combine), 9, 6
        )
        selector = get_selector("sffs-jm", 6, strategy=strategy).fit(X, y)
        assert set(selector.bands_) == best[6]
        assert selector.details_["jm"] == pytest.approx(jeffries_matusita(X[:, selector.bands_], y, combine))
        floated += steps_back
    assert floated


def test_still_ranks_bands_once_the_distance_saturates():
    y = np.arange(40) % 2
    X = np.random.default_rng(0).normal(size=(40, 4)) + np.outer(y, [100, 0, 900, 300])
    assert get_selector("sffs-jm", 1).fit(X, y).bands_.tolist() == [2]
