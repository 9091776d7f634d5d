from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss

from hsbench.scenes.scene import Scene
from hsbench.selectors.methods.cw.selector import (
    closest_correlates,
    discarded_with_each,
    most_separating_tuple,
)
from hsbench.selectors.methods.cw.sigmoid_unit import train_unit
from hsbench.selectors.registry import get_selector


@given(st.integers(0, 1000), st.integers(1, 4))
def test_the_tuple_is_the_best_of_all_tuples(seed, n_groups):
    rng = np.random.default_rng(seed)
    inside, outside = rng.normal(rng.normal(size=(2, 1, 12)), rng.uniform(0.2, 3, 12), (2, 30, 12))
    groups = rng.permutation(12) % n_groups

    def separability(bands):
        sides = [inside[:, bands], outside[:, bands]]
        return np.vstack(sides).var(axis=0).sum() / np.mean([side.var(axis=0).sum() for side in sides])

    tuples = product(*(np.flatnonzero(groups == group) for group in range(n_groups)))
    assert tuple(most_separating_tuple(inside, outside, groups)) == max(tuples, key=separability)


@pytest.mark.parametrize(("optimiser", "epochs"), [("descent", 500), ("adam", 5000), ("conjugate", 100)])
def test_the_unit_converges_to_logistic_regression(optimiser, epochs):
    rng = np.random.default_rng(0)
    inside, outside = rng.normal([1, 0, -0.5], 1, (100, 3)), rng.normal(0, 1, (100, 3))
    weights, errors = train_unit(
        inside, outside, rng, epochs=epochs, initial_weights=1e-3, scaling="common", optimiser=optimiser
    )
    reference = LogisticRegression(C=1e9, tol=1e-8).fit([*inside[:70], *outside[:70]], [1] * 70 + [0] * 70)
    held_out = log_loss([1] * 30 + [0] * 30, reference.predict_proba([*inside[70:], *outside[70:]]))
    assert weights / weights[0] == pytest.approx(reference.coef_[0] / reference.coef_[0, 0], abs=1e-3)
    assert [errors[0], errors[-1]] == pytest.approx([np.log(2), held_out], abs=2e-3)


def test_each_band_takes_its_closest_free_correlate():
    correlations = np.array([[1, 0.9, 0.5, 0.1], [0.9, 1, 0.8, 0.2], [0.5, 0.8, 1, 0.3], [0.1, 0.2, 0.3, 1]])
    assert closest_correlates(correlations).tolist() == [1, 0, 3, 2]


def test_each_cluster_gives_the_band_that_marks_it():
    y = np.repeat([0, 1, 2], [90, 70, 50])
    X = np.random.default_rng(0).normal(20, 1, (len(y), 12))
    X[np.arange(len(y)), 4 * y + 1] += 30
    X[:, 0] = 5
    details = get_selector("cw", 3, discard=False, epochs=200).fit(X, y).details_
    assert details["cluster_bands"] == [[1], [5], [9]]
    assert details["epochs"][-1] == 200
    assert all(len(curve) == len(details["epochs"]) and curve[-1] < 0.1 for curve in details["error_curves"])


def test_the_twin_of_a_kept_band_is_discarded():
    rng = np.random.default_rng(0)
    X = np.repeat(rng.normal(20, 3, (200, 6)), 2, axis=1) + rng.normal(0, 0.01, (200, 12))
    bands = get_selector("cw", 6, clusters=6, epochs=20).fit(X).bands_
    assert sorted(bands // 2) == [0, 1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("allocation", "count", "sizes"),
    [("even", 9, [3, 2, 2, 2]), ("ceiling", 9, [3, 3, 3]), ("even", 2, [1, 1]), ("even", 16, [4] * 4)],
)
def test_the_count_is_shared_among_as_many_clusters_as_classes(toy, allocation, count, sizes):
    cube, labels = toy
    selector = get_selector("cw", count, allocation=allocation, epochs=20)
    selector.fit(cube[labels > 0], labels[labels > 0], image=cube)
    assert [len(bands) for bands in selector.details_["cluster_bands"]] == sizes


@pytest.mark.parametrize(("pixels", "band"), [("labelled", 1), ("all", 4)])
def test_only_the_chosen_pixels_are_clustered(pixels, band):
    cube = np.random.default_rng(0).normal(20, 0.1, (20, 10, 6))
    labels = np.zeros((20, 10), dtype=int)
    labels[:10] = 1
    cube[:5, :, 1] += 5
    cube[10:, :, 4] += 40
    selector = get_selector("cw", 1, clusters=2, pixels=pixels, epochs=50)
    assert selector.fit(
        cube[0], image=Scene(name="toy", cube=cube, labels=labels, band_numbers=np.arange(cube.shape[2]) + 1)
    ).bands_.tolist() == [band]


@pytest.mark.parametrize(("correlate", "discarded"), [("prose", [1, 2, 0]), ("algorithm", [2, 0, 1])])
def test_the_two_directions_of_discarding(correlate, discarded):
    correlations = np.array([[1, 0.8, 0.5], [0.8, 1, 0.9], [0.5, 0.9, 1]])
    assert discarded_with_each(correlations, correlate).tolist() == discarded
