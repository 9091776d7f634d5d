import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.neighbors import KNeighborsClassifier

from hsbench.models.neighbours import NearestNeighbours


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    seed=st.integers(0, 1000),
    k=st.integers(1, 40),
    n_bands=st.integers(1, 9),
    levels=st.sampled_from([2, 10, 5000]),  # few levels give many ties
    scale=st.sampled_from([1, 2.0**-100, 2.0**100]),
    offset=st.sampled_from([0, 10**6]),
)
def test_votes_equal_scikit_learns(seed, k, n_bands, levels, scale, offset):
    rng = np.random.default_rng(seed)
    X = (rng.integers(levels, size=(340, n_bands)) + offset) * float(scale)
    y = rng.choice([3, 5, 11], 40)
    ours, theirs = (
        kind(k, algorithm="brute").fit(X[:40], y) for kind in (NearestNeighbours, KNeighborsClassifier)
    )
    np.testing.assert_allclose(ours.predict_proba(X[40:]), theirs.predict_proba(X[40:]))
    np.testing.assert_array_equal(ours.predict(X[40:]), theirs.predict(X[40:]))
