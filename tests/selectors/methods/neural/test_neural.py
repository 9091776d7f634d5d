import sys
from itertools import combinations

import numpy as np
import pytest
from scipy.special import softmax

from hsbench import InputError, get_selector
from hsbench.selectors.methods.neural import bs_net, concrete
from hsbench.selectors.methods.neural.training import trained


def squared_distance(weights, target):
    return ((weights["w"] - target) ** 2).sum()


def test_training_is_adam():
    targets = np.random.default_rng(0).normal(size=(30, 4))
    w, mean, square = np.ones(4), 0, 0
    for t, target in enumerate(targets, 1):
        mean, square = 0.9 * mean + 0.2 * (w - target), 0.999 * square + 0.004 * (w - target) ** 2
        w = w - 0.05 * mean / (1 - 0.9**t) / np.sqrt(square / (1 - 0.999**t))
    ours = trained(squared_distance, {"w": np.ones(4)}, zip(targets), 0.05)
    np.testing.assert_allclose(ours["w"], w, atol=1e-5)


def test_bs_net_has_the_authors_size():
    weights = bs_net.initial_weights(200, np.random.default_rng(0))
    assert sum(values.size for values in weights.values() if values.ndim == 2) == 151_552


def test_bs_nets_first_step_goes_down_the_numerical_gradient():
    rng = np.random.default_rng(0)
    X, start = rng.random((64, 8), dtype=np.float32), bs_net.initial_weights(8, rng)
    after = trained(bs_net.loss, start, [(X,)], 1e-3, 0.01)
    for name, values in start.items():
        place = np.unravel_index(np.argmax(np.abs(after[name] - values)), values.shape)
        nudged = values.copy()
        nudged[place] += 1e-7
        rise = bs_net.loss(start | {name: nudged}, X, 0.01) - bs_net.loss(start, X, 0.01)
        assert np.sign(rise) == -np.sign(after[name][place] - values[place]), name


def test_bs_net_attends_to_the_bands_that_it_needs_and_repeats():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(400, 8))
    X[:, [2, 5]] = rng.integers(2, size=(400, 2))  # scaled to 0..1, these hold most of the variance
    first, again = (get_selector("bs-net", 2, steps=300, rate=0.003).fit(X) for _ in range(2))
    assert set(first.bands_) == {2, 5}
    assert first.details_["attention"].tolist() == again.details_["attention"].tolist()


def test_the_concrete_loss_is_that_of_the_pixels():
    rng = np.random.default_rng(0)
    X, (logits, decoder, noise) = rng.normal(size=(50, 8)), rng.normal(size=(3, 3, 8))
    X -= X.mean(axis=0)
    errors = X - X @ softmax((logits + noise) / 2, axis=1).T @ decoder
    loss = concrete.loss({"logits": logits, "decoder": decoder}, noise, 2.0, X.T @ X / 50)
    assert loss == pytest.approx(np.sum(errors**2) / 50)


def test_concrete_rebuilds_nearly_as_well_as_the_best_of_all_sets():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(500, 3))[:, [0, 0, 0, 1, 1, 1, 2, 2]] + rng.normal(size=(500, 8)) * [
        1,
        0.1,
        1,
        1,
        1,
        0.1,
        0.1,
        1,
    ]
    X = (X - X.mean(axis=0)) / np.ptp(X, axis=0)
    errors = {bands: np.linalg.lstsq(X[:, bands], X)[1].sum() for bands in combinations(range(8), 3)}
    assert errors[tuple(get_selector("concrete", 3).fit(X).bands_)] <= sorted(errors.values())[2]


@pytest.mark.parametrize("name", ["bs-net", "concrete"])
def test_without_jax_a_method_is_listed_and_says_what_to_install(name, hsbench, monkeypatch):
    monkeypatch.setitem(sys.modules, "jax", None)
    assert "hsbench[neural]" in hsbench(f"methods {name}").stdout
    with pytest.raises(InputError, match=r"hsbench\[neural\]"):
        get_selector(name, 2).fit(np.eye(4))
    refused = hsbench(f"compare --cube cube.mat --labels labels.mat --methods {name} --bands 3", status=2)
    assert "pip install jax" in refused.stderr


def test_the_leaderboard_runs_on_what_is_at_hand_and_names_the_rest(hsbench, monkeypatch):
    monkeypatch.setitem(sys.modules, "jax", None)
    said = hsbench("run leaderboard --set repeats=1 --set bands=3 --set models=lda --dry-run").stderr
    assert "bs-net, concrete" in said and "salinas_a" in said and "indian_pines" not in said
