import numpy as np
import pytest
from sklearn.metrics import mutual_info_score as information

from hsbench.selectors.registry import get_selector


@pytest.fixture(scope="module")
def sample(toy):
    cube, labels = toy
    X, y = cube[labels > 0][:, :10].astype(float), labels[labels > 0]
    codes = np.minimum(8 * (X - X.min(axis=0)) // np.ptp(X, axis=0), 7).astype(int)
    return X, y, list(codes.T)


CRITERIA = [
    ("mifs", {}, lambda j, S, y: information(j, y) - 0.5 * sum(information(j, s) for s in S)),
    ("mifs", {"beta": 0}, lambda j, S, y: information(j, y)),
    (
        "mifs",
        {"variant": "mifs-u", "beta": 1},
        lambda j, S, y: (
            information(j, y) - sum(information(j, s) * information(s, y) / information(s, s) for s in S)
        ),
    ),
    ("mrmr", {}, lambda j, S, y: information(j, y) - np.mean([information(j, s) for s in S])),
    (
        "mrmr",
        {"form": "quotient"},
        lambda j, S, y: information(j, y) / np.mean([information(j, s) for s in S]),
    ),
    ("jmim", {}, lambda j, S, y: min(information(8 * j + s, y) for s in S)),
]


@pytest.mark.parametrize(("name", "options", "criterion"), CRITERIA)
def test_each_pick_is_the_best_by_scikit_learns_information(sample, name, options, criterion):
    X, y, bands = sample
    expected = [np.argmax([information(band, y) for band in bands])]
    while len(expected) < 5:
        chosen = [bands[s] for s in expected]
        free = [j for j in range(len(bands)) if j not in expected]
        expected.append(max(free, key=lambda j: criterion(bands[j], chosen, y)))
    assert get_selector(name, 5, bins=8, **options).fit(X, y).bands_.tolist() == expected


def test_jmim_finds_the_other_half_of_an_exclusive_or():
    rng = np.random.default_rng(0)
    X = rng.integers(0, 2, (600, 6))
    X[:, 4] = rng.random(600) < 0.3  # uneven, so that band 1 alone tells something
    assert get_selector("jmim", 2).fit(X, X[:, 1] ^ X[:, 4]).bands_.tolist() == [1, 4]
