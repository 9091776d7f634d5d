"""The compiled solver against libsvm, and against the conditions that define an optimal SVM."""

import os
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist
from sklearn.model_selection import GridSearchCV
from sklearn.multiclass import OneVsRestClassifier
from sklearn.svm import SVC

from hsbench.models.svm.smo.kernel import LINEAR, as_bands, empty_cache, row_memory
from hsbench.models.svm.smo.machines import add_support
from hsbench.models.svm.smo.problems import solve_problem
from hsbench.models.svm.smo.solver import new_workspace
from hsbench.models.svm.tuned_svc import TunedSVC

pytestmark = pytest.mark.filterwarnings("ignore:The least populated class")


@pytest.fixture(scope="module")
def radiances(indian_pines):
    """Twenty unscaled bands of the labelled pixels, shuffled, and their labels."""
    labels = indian_pines.labels.ravel()
    pixels = np.random.default_rng(0).permutation(np.flatnonzero(labels))
    return indian_pines.spectra(pixels)[:, ::10].astype(float), labels[pixels]


@pytest.fixture(scope="module")
def standardised(radiances):
    X, y = radiances
    return (X - X.mean(axis=0)) / X.std(axis=0), y


def assert_agrees(X, y, n_train, Cs, gammas, kernel="rbf", multiclass="ovo"):
    train, test = slice(n_train), slice(-2000, None)
    ours = TunedSVC(Cs, gammas, kernel=kernel, multiclass=multiclass).fit(X[train], y[train])
    peer, prefix = SVC(kernel=kernel), ""
    if multiclass == "ovr":
        peer, prefix = OneVsRestClassifier(peer), "estimator__"
    search = GridSearchCV(peer, {f"{prefix}C": Cs, f"{prefix}gamma": gammas}, refit=False)
    expected = search.fit(X[train], y[train]).cv_results_["mean_test_score"]
    assert ours.scores_.ravel() == pytest.approx(expected, abs=0.005)
    peer.set_params(**{f"{prefix}C": ours.C_, f"{prefix}gamma": ours.gamma_ or 1}).fit(X[train], y[train])
    assert np.mean(ours.predict(X[test]) == peer.predict(X[test])) >= 0.995


def test_one_versus_one_agrees_with_libsvm_on_the_whole_grid(standardised):
    assert_agrees(*standardised, 600, [1, 10, 100, 1e3, 1e4], [0.002, 0.008, 0.032, 0.128, 0.512])


def test_one_versus_rest_agrees_with_libsvm(standardised):
    assert_agrees(*standardised, 500, [1, 100, 1e4], [0.008, 0.128], multiclass="ovr")


@pytest.mark.parametrize("multiclass", ["ovo", "ovr"])
def test_linear_kernel_agrees_with_libsvm(standardised, multiclass):
    assert_agrees(*standardised, 500, [0.1, 1, 10], [1], kernel="linear", multiclass=multiclass)


def test_unscaled_radiances_agree_with_libsvm(radiances):
    assert_agrees(*radiances, 500, [10, 1e4], [1e-8, 1e-6])


def test_an_offset_beyond_float32_changes_nothing(standardised):
    X, y = (part[:400] for part in standardised)
    near, far = (
        TunedSVC(100, 0.05).fit(X + offset, y).predict(X[::-1] * 1.1 + offset) for offset in (0, 1e8)
    )
    assert np.mean(near == far) >= 0.995


@pytest.mark.parametrize("gamma", [1e-9, 1e-3, 0.3, 1e3])
def test_kernel_keeps_its_relative_precision(gamma):
    X = np.random.default_rng(0).normal(size=(70, 7))
    bands, row = as_bands(X, X.mean(axis=0)), np.empty(70, np.float32)
    block = np.zeros((70, 1, 70))
    add_support(block, row, bands, np.arange(70), np.eye(70), bands, gamma)
    block = block[:, 0]
    np.testing.assert_allclose(block, np.expm1(-gamma * cdist(X, X, "sqeuclidean")), rtol=1e-6)


def assert_optimal(X, signs, counts, gamma, Cs, memory_mb=100, tol=1e-3):
    """Solve, and check the Karush-Kuhn-Tucker conditions on a float64 kernel."""
    n, shape = len(X), (len(counts), len(Cs))
    weights, decisions = np.empty((2, *shape, n))
    biases, steps = np.empty(shape), np.empty(shape, np.int64)
    cache = empty_cache(as_bands(X, X.mean(axis=0)), gamma, row_memory(n, memory_mb))
    tols, results = np.full(len(Cs), tol), (weights, decisions, biases, steps)
    solve_problem(cache, new_workspace(n), signs, counts, Cs, tols, 10**6, results)
    assert steps.max() < 10**6
    distances = cdist(X, X, "sqeuclidean")
    kernel = -distances / 2 if gamma == LINEAR else np.expm1(-gamma * distances)
    for fold, c in np.ndindex(shape):
        weight, limit = weights[fold, c], Cs[c] * counts[fold]
        rounding = 3e-7 * (np.abs(weight) @ np.abs(kernel)).max() + 1e-6
        exact = weight @ kernel + biases[fold, c]
        alpha, margin = weight * signs, exact * signs
        np.testing.assert_allclose(decisions[fold, c], exact, atol=rounding)
        assert abs(weight.sum()) <= 1e-8 * Cs[c]
        assert np.all((alpha >= 0) & (alpha <= limit * (1 + 1e-12)))
        assert np.all(margin[alpha < limit] >= 1 - tol - rounding)
        assert np.all(margin[alpha > 0] <= 1 + tol + rounding)


@given(
    seed=st.integers(0, 10**6),
    n=st.integers(2, 300),
    n_bands=st.integers(1, 9),
    gamma=st.sampled_from([LINEAR, 1e-3, 0.1, 10.0]),
    duplicates=st.booleans(),
    memory_mb=st.sampled_from([1e-6, 100]),
)
def test_every_fold_and_c_is_solved_to_optimality(seed, n, n_bands, gamma, duplicates, memory_mb):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(n, n_bands))
    signs = np.where(X[:, 0] + rng.normal(size=n) > rng.uniform(0, 2), 1.0, -1.0)
    counts = rng.choice([0.0, 1.0, 1.0, 1.0, 2.0], size=(3, n))
    signs[:2], counts[:, :2] = (1, -1), 1
    assert_optimal(
        X.round() if duplicates else X, signs, counts, gamma, np.array([0.01, 1, 30, 1e3]), memory_mb
    )


def test_more_free_pixels_than_a_working_set_holds():
    rng = np.random.default_rng(0)
    X, signs = rng.normal(size=(1600, 8)), rng.choice([-1.0, 1.0], 1600)
    assert_optimal(X, signs, np.ones((1, 1600)), 1.0, np.array([10.0]))


def test_a_small_row_cache_bounds_memory_and_changes_nothing(standardised):
    X, y = standardised[0][:3000], standardised[1][:3000] == 11  # the whole kernel takes 34 MB
    roomy = TunedSVC(10, 0.05).fit(X, y)
    tracemalloc.start()
    tight = TunedSVC(10, 0.05, memory_mb=1).fit(X, y)
    decisions = tight.decision_function(standardised[0])
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 12 * 2**20
    np.testing.assert_array_equal(decisions, roomy.decision_function(standardised[0]))


def run_python(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_a_second_process_does_not_compile():
    TunedSVC(1, 1).fit([[0], [1]], [0, 1])
    code = """
from hsbench.models.svm.smo.problems import solve_duels
from hsbench.models.svm.tuned_svc import TunedSVC
TunedSVC(cv=2).fit([[0], [1], [2], [3], [4], [5]], [0, 0, 1, 1, 2, 2])
print(len(solve_duels.stats.cache_hits), len(solve_duels.stats.cache_misses))
"""
    assert run_python(code) == "1 0"


def test_compiles_when_no_folder_can_hold_the_cache():
    code = """
import tempfile, numpy as np
def refuse(*arguments, **options):
    raise PermissionError
tempfile.TemporaryFile = refuse  # how Numba tests a folder; file modes would not stop a root user
from hsbench.models.svm.smo.machines import add_support
bands, block = np.eye(4, 2, dtype="float32"), np.zeros((2, 1, 2))
add_support(block, np.empty(2, "float32"), bands, np.arange(2), np.eye(2), bands, 0.0)
print(add_support.stats.cache_path, block[0, 0, 1])
"""
    assert run_python(code) == "None -1.0"
