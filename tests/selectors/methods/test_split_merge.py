from itertools import pairwise, takewhile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

from hsbench.errors import HsbenchWarning
from hsbench.selectors.registry import get_selector


def on_the_pixels(X, rho, alpha, d_min, merge):
    """The paper's two steps on the band images themselves."""
    images, step = list(X.T), 1.0
    while step > d_min:
        split = images[:1]
        for x, y in pairwise(images):
            split += [alpha * (x + y), (1 - alpha) * (x + y), y] if np.corrcoef(x, y)[0, 1] < rho else [y]
        images, step = split, step * alpha
    alike = np.corrcoef(images) > rho
    waiting, merged = list(range(len(images))), []
    while waiting:
        group = list((takewhile if merge == "contiguous" else filter)(alike[waiting[0]].__getitem__, waiting))
        merged.append(np.mean([images[band] for band in group], axis=0))
        waiting = [band for band in waiting if band not in group]
    return np.column_stack(merged)


@given(
    seed=st.integers(0, 1000),
    rho=st.floats(0.2, 0.95),
    alpha=st.sampled_from([0.3, 0.5, 0.7]),
    d_min=st.sampled_from([0.2, 0.5, 1.0]),
    merge=st.sampled_from(["contiguous", "across"]),
)
def test_features_match_the_steps_done_on_the_pixels(seed, **options):
    rng = np.random.default_rng(seed)
    X = 50 + rng.normal(size=(60, 3)) @ rng.normal(size=(3, 9)) + rng.normal(0, 0.3, (60, 9))
    assert np.allclose(get_selector("split-merge", **options).fit_transform(X), on_the_pixels(X, **options))


@pytest.mark.parametrize("count", [10, 40])
def test_the_searched_rho_gives_the_same_features_when_stated(indian_pines, count):
    X = indian_pines.cube[0]
    searched = get_selector("split-merge", count).fit(X, image=indian_pines)
    stated = get_selector("split-merge", rho=searched.details_["rho"]).fit(X, image=indian_pines)
    assert searched.takes_count and not stated.takes_count
    assert stated.transform(X).shape[1] == count
    assert np.array_equal(searched.transform(X), stated.transform(X))


@pytest.mark.parametrize("merge", ["contiguous", "across"])
def test_a_count_that_no_rho_gives_is_met_with_a_warning(merge):
    # Multiples of one image merge at every threshold.
    X = np.random.default_rng(0).normal(size=(30, 1)) * [1, 2, 3, 4, 5]
    with pytest.warns(HsbenchWarning, match="no rho that gives 3 bands"):
        weights = get_selector("split-merge", 3, merge=merge).fit(X).selection_.weights
    assert weights.shape == (5, 3)
    assert np.count_nonzero(weights, axis=1).tolist() == [1] * 5


def test_the_swarm_reaches_the_least_rmse(toy):
    X = toy[0].reshape(-1, 16).astype(float)
    merged = get_selector("split-merge", rho=0.85).fit_transform(X)
    selector = get_selector("split-merge", rho=0.85, fusion="pso").fit(X)

    def rmse(fused):
        return np.sqrt(np.square(merged - fused.reshape(-1, 1)).mean(axis=0)).mean()

    size = merged.shape[1]
    best = minimize(
        lambda weights: rmse(merged @ weights / weights.sum()), np.ones(size), bounds=[(1e-9, None)] * size
    ).fun
    assert selector.transform(X).shape == (len(X), 1)
    assert rmse(selector.transform(X)) == pytest.approx(selector.details_["fusion_rmse"])
    assert selector.details_["fusion_rmse"] == pytest.approx(best, rel=1e-4)
    assert selector.details_["fusion_rmse"] < rmse(merged.mean(axis=1))
