"""How a selector learns its task and groups, and what it refuses."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.feature_selection import RFE, SelectKBest, f_regression
from sklearn.linear_model import Ridge, RidgeClassifier

from hsbench import BandSelector, HsbenchWarning, InputError, get_selector
from hsbench.selectors.adapters import as_selector
from hsbench.selectors.base import fit_selector
from hsbench.selectors.selection import SelectionData
from hsbench.selectors.statistics.training_pixels import folds

X = np.random.default_rng(0).normal(size=(60, 5))
DAYS = np.round(100 + 30 * X[:, 3])


class Witness(BandSelector):
    tasks = ("classes", "quantity")

    def select(self, data):
        self.seen_ = data
        return np.arange(data.n_bands)


def seen(y, **context):
    return Witness(n_bands=1).fit(X, y, **context).seen_


def test_a_quantity_arrives_as_it_is_and_classes_coded():
    assert seen(DAYS, task="quantity").y.tolist() == DAYS.tolist()
    assert seen(X[:, 0].astype(object)).y.tolist() == X[:, 0].tolist()
    assert seen(["b", "a"] * 30).targets[:2].tolist() == [[0, 1], [1, 0]]


def test_many_whole_numbers_are_classes_with_a_warning():
    with pytest.warns(HsbenchWarning, match="task='quantity'"):
        assert seen(DAYS).task == "classes"


@pytest.mark.parametrize(
    ("y", "context", "message"),
    [
        (["a", "b"] * 30, {"task": "quantity"}, "more than numbers"),
        (np.full(60, 0.5), {}, "varies"),
        (X[:, 0], {"task": "classes"}, "continuous"),
        (X[:, 0], {"task": "regression"}, "unknown task"),
        (X[:, 0], {"groups": [1, 2]}, "each of the 60"),
    ],
)
def test_bad_targets_are_explained(y, context, message):
    with pytest.raises(InputError, match=message):
        seen(y, **context)


def test_a_plug_in_with_its_own_fit_gets_only_the_keywords_it_takes():
    class Older(Witness):
        def fit(self, X, y=None, image=None):
            return super().fit(X, y, image)

    fitted = fit_selector(Older(n_bands=1), X, DAYS > 100, image=X[:9], task="classes", groups=DAYS)
    assert fitted.seen_.pixels.n_pixels == 9


@pytest.mark.parametrize("original", [SelectKBest(f_regression), RFE(Ridge())])
def test_a_scikit_learn_selector_that_regresses_serves_a_quantity(original):
    assert as_selector(original, "mine")(n_bands=1).fit(X, DAYS, task="quantity").bands_.tolist() == [3]


def test_one_that_classifies_does_not():
    for selector in (
        get_selector("sklearn.feature_selection:SelectKBest"),
        as_selector(RFE(RidgeClassifier()), "x")(),
    ):
        with pytest.raises(InputError, match="not for a quantity"):
            selector.check_task("quantity")


@given(st.integers(2, 60), st.integers(2, 10), st.booleans())
def test_folds_hold_out_every_pixel_once_and_part_no_group(n_groups, count, shuffle):
    groups = np.arange(60) % n_groups
    made = folds(
        SelectionData(X, DAYS, None, 1, np.random.default_rng(0), "quantity", groups), count, shuffle
    )
    assert sorted(np.concatenate([held for _, held in made])) == list(range(60))
    assert len(made) == min(count, n_groups)
    assert not any(set(groups[fitting]) & set(groups[held]) for fitting, held in made)
