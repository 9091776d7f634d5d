"""What every selector promises, checked on each of them."""

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import (
    check_estimator,
    check_transformer_get_feature_names_out,
    check_transformer_get_feature_names_out_pandas,
)

from hsbench import InputError, get_selector
from hsbench.errors import HsbenchWarning
from hsbench.scenes.scene import Scene
from hsbench.selectors.registry import BUILT_IN

# These two answer with filters, which need wavelengths or a file of curves; they have tests of their own.
FILTERS = ("filter-search", "sensor")

pytestmark = [
    pytest.mark.parametrize("name", [name for name in BUILT_IN if name not in FILTERS]),
    pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::hsbench.errors.HsbenchWarning"),
]

# Shorter searches: the contract holds whatever their length, and the estimator checks fit dozens of times.
BRIEF = {
    "tmi-csa": {"generations": 3},
    "stmigr-like": {"generations": 3},
    "mimr-csa": {"generations": 3},
    "ig-gwo": {"iterations": 3},
    "gwo": {"iterations": 3},
    "cw": {"epochs": 30},
    "forest": {"trees": 3},
    "ibra-gss": {"thresholds": 10},
    "cars": {"runs": 2, "rounds": 5},
    "mc-uve": {"subsets": 5},
    "random-frog": {"steps": 30},
    # JAX compiles anew for each shape of data, so their own tests check these once trained.
    "bs-net": {"steps": 0},
    "concrete": {"steps": 0},
}


def make(name, n_bands=4, **options):
    if name == "fixed":
        options["bands"] = tuple(range(n_bands))
    return get_selector(name, n_bands=n_bands, **BRIEF.get(name, {}), **options)


def training_mask(labels):
    return (labels > 0) & (np.arange(labels.size).reshape(labels.shape) % 3 == 0)


def fit(selector, cube, labels):
    train = training_mask(labels)
    scene = Scene("toy", cube, labels, np.arange(1, cube.shape[2] + 1))
    return selector.fit(cube[train], labels[train], image=scene)


def answer(selector):
    chosen = selector.selection_
    return [
        None if part is None else part.tolist() for part in (chosen.bands, chosen.weights, chosen.per_class)
    ]


def assert_valid(selector, n_bands, total):
    chosen = selector.selection_
    assert len(set(selector.bands_.tolist())) == len(selector.bands_)
    assert set(selector.bands_.tolist()) <= set(range(total))
    assert chosen.size == (total if type(selector).__name__ == "AllBands" else n_bands)
    if chosen.per_class is not None:
        assert all(len(set(bands)) == n_bands for bands in chosen.per_class.tolist())
    assert np.isfinite(selector.transform(np.ones((2, total)))).all()


@pytest.mark.parametrize("n_bands", [1, 2, 7, 15, 16])
def test_gives_that_many_distinct_bands(name, n_bands, toy):
    assert_valid(fit(make(name, n_bands), *toy), n_bands, 16)


def test_a_seed_repeats_and_matters_only_where_declared(name, toy):
    first = fit(make(name, random_state=3), *toy)
    again = fit(make(name, random_state=3 if first.random else 4), *toy)
    assert answer(first) == answer(again)


def test_an_integer_cube_equals_its_float_copy(name, toy):
    cube, labels = toy
    large = cube.astype(np.uint16) * 20  # squares and differences of these overflow
    assert answer(fit(make(name), large, labels)) == answer(fit(make(name), large.astype(float), labels))


def test_test_labels_change_nothing(name, toy):
    cube, labels = toy
    tested = (labels > 0) & ~training_mask(labels)
    shuffled = labels.copy()
    shuffled[tested] = np.random.default_rng(0).permutation(labels[tested])
    assert answer(fit(make(name), cube, labels)) == answer(fit(make(name), cube, shuffled))


def test_ignores_the_split_if_it_says_so(name, toy):
    cube, labels = toy
    selector = fit(make(name), cube, labels)
    scene = Scene("toy", cube, labels, np.arange(1, 17))
    if selector.supervised:
        with pytest.raises(ValueError, match="requires y"):
            make(name).fit(cube[0], image=scene)
    elif not selector.uses_split:
        assert answer(make(name).fit(cube[0, :2], image=scene)) == answer(selector)
    else:
        assert_valid(make(name).fit(cube[0], image=scene), 4, 16)


def test_a_smaller_count_is_a_prefix_if_it_says_so(name, toy):
    larger, smaller = (fit(make(name, n_bands), *toy) for n_bands in (9, 3))
    assert_valid(smaller, 3, 16)
    if larger.nested:
        spectra = toy[0][0].astype(float)
        np.testing.assert_allclose(larger.selection_.first(3).features(spectra), smaller.transform(spectra))


def test_constant_and_duplicate_bands_are_not_worth_choosing(name, toy):
    cube, labels = toy[0].copy(), toy[1]
    cube[..., 0], cube[..., 9] = 7, cube[..., 8]
    selector = fit(make(name, 6), cube, labels)
    assert_valid(selector, 6, 16)
    if name not in ("all", "fixed"):
        assert not {0, 9} & set(selector.bands_.tolist())
        with pytest.warns(HsbenchWarning, match="only 14 bands"):
            assert_valid(fit(make(name, 15), cube, labels), 15, 16)


def test_fewer_pixels_than_bands_and_dependent_bands(name):
    rng = np.random.default_rng(1)
    X = rng.normal(size=(7, 3)) @ rng.normal(size=(3, 20))
    assert_valid(make(name, 10).fit(X, [0, 0, 0, 1, 1, 1, 2]), 10, 20)


def test_too_many_bands_is_refused(name, toy):
    if name == "all":
        assert_valid(fit(make(name, 17), *toy), 16, 16)
    else:
        with pytest.raises(InputError, match="16"):
            fit(make(name, 17), *toy)


def test_works_in_a_pipeline_on_plain_arrays(name, toy):
    cube, labels = toy
    X, y = cube[labels > 0], labels[labels > 0]
    pipeline = clone(make_pipeline(make(name, 6), KNeighborsClassifier(3))).fit(X[::2], y[::2])
    assert pipeline.score(X[1::2], y[1::2]) > 0.45  # chance is about 0.3


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
def test_passes_the_estimator_checks(name):
    results = check_estimator(make(name, 2), on_fail=None)
    assert [(r["check_name"], r["exception"]) for r in results if r["status"] == "failed"] == []


def test_feature_names_follow_scikit_learn(name):
    check_transformer_get_feature_names_out(name, make(name, 2))
    check_transformer_get_feature_names_out_pandas(name, make(name, 2))


def test_a_continuous_target_is_not_taken_for_classes(name):
    X = np.random.default_rng(0).normal(size=(30, 6))
    if "quantity" in make(name).tasks:
        inferred, told = make(name).fit(X, X[:, 0]), make(name).fit(X, X[:, 0], task="quantity")
        assert_valid(told, 4, 6)
        assert answer(inferred) == answer(told)
    else:
        with pytest.raises(InputError, match="continuous"):
            make(name).fit(X, X[:, 0])
        with pytest.raises(InputError, match="not for a quantity"):
            make(name).fit(X, np.arange(30) % 3, task="quantity")
