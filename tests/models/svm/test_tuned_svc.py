"""TunedSVC as a scikit-learn classifier."""

import numpy as np
import pytest
from sklearn.datasets import make_classification
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import GridSearchCV, LeaveOneOut, ShuffleSplit
from sklearn.multiclass import OneVsRestClassifier
from sklearn.svm import SVC
from sklearn.utils.estimator_checks import check_estimator

from hsbench.errors import HsbenchWarning, InputError
from hsbench.models.svm.folds import make_folds, subsample
from hsbench.models.svm.tuned_svc import TunedSVC

CS, GAMMAS = [100, 1, 10], [0.5, 0.02]
engines = pytest.mark.parametrize("engine", ["smo", "libsvm"])
strategies = pytest.mark.parametrize("multiclass", ["ovo", "ovr"])


def overlapping(n=240, n_classes=4):
    X, y = make_classification(n, 6, n_informative=4, n_classes=n_classes, random_state=0)
    return X, np.array([3, 7, 20, 21])[y]


def reference(multiclass, **options):
    return SVC(**options) if multiclass == "ovo" else OneVsRestClassifier(SVC(**options))


def grid_search(X, y, cv, multiclass="ovo"):
    prefix = "" if multiclass == "ovo" else "estimator__"
    grid = {f"{prefix}C": CS, f"{prefix}gamma": GAMMAS}
    search = GridSearchCV(reference(multiclass), grid, cv=cv).fit(X, y)
    return search.cv_results_["mean_test_score"].reshape(3, 2), tuple(search.best_params_.values())


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
@pytest.mark.parametrize("options", [{}, {"multiclass": "ovr", "kernel": "linear"}, {"engine": "libsvm"}])
def test_estimator_checks(options):
    check_estimator(TunedSVC([1, 10], [0.5], cv=2, **options))


@engines
@pytest.mark.parametrize("cv", [3, ShuffleSplit(12, test_size=0.3, train_size=0.5, random_state=0)])
def test_scores_and_choice_are_those_of_grid_search(engine, cv):
    X, y = overlapping()
    ours = TunedSVC(CS, GAMMAS, cv, engine=engine).fit(X, y)
    scores, best = grid_search(X, y, cv)
    assert ours.scores_ == pytest.approx(scores, abs=0.005 if engine == "smo" else 1e-12)
    assert (ours.C_, ours.gamma_) == best


def test_a_tie_goes_to_the_first_cell_as_given():
    X, y = np.repeat([[0.0], [5.0]], 10, axis=0), np.repeat([0, 1], 10)
    ours = TunedSVC(CS, GAMMAS).fit(X, y)
    assert np.all(ours.scores_ == 1)
    assert (ours.C_, ours.gamma_) == grid_search(X, y, 5)[1] == (100, 0.5)


@engines
@strategies
def test_folds_may_lack_classes_and_repeat_pixels(engine, multiclass):
    X, y = overlapping()
    pixels = np.arange(len(y))
    folds = [
        (pixels[:150][y[:150] != 3], pixels[150:]),
        (pixels[90:][y[90:] < 20], pixels[:80]),
        (np.random.default_rng(0).integers(0, 120, 150), pixels[100:]),
    ]
    ours = TunedSVC(CS, GAMMAS, folds, engine=engine, multiclass=multiclass).fit(X, y)
    assert ours.scores_ == pytest.approx(grid_search(X, y, folds, multiclass)[0], abs=0.005)


@engines
@strategies
def test_a_fold_of_one_class_predicts_it_and_an_empty_fold_is_dropped(engine, multiclass):
    X, y = overlapping()
    held = np.flatnonzero(y > 7)
    folds = [(np.flatnonzero(y == 20), held), ([], held), (held, [])]
    ours = TunedSVC(CS, GAMMAS, folds, engine=engine, multiclass=multiclass).fit(X, y)
    assert ours.scores_ == pytest.approx(np.mean(y[held] == 20))


@strategies
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("sizes", [(1, 2, 30), (1, 1, 2), (3, 3, 3)])
def test_classes_smaller_than_the_fold_count(sizes, multiclass):
    y = np.repeat([0, 1, 2], sizes)
    X = np.random.default_rng(0).normal(size=(len(y), 3)) + 3 * np.eye(3)[y]
    ours, libsvm = (
        TunedSVC(CS, GAMMAS, multiclass=multiclass, engine=e).fit(X, y) for e in ("smo", "libsvm")
    )
    assert ours.scores_ == pytest.approx(libsvm.scores_)


def test_one_pixel_per_class_takes_the_middle_of_the_grid():
    with pytest.warns(HsbenchWarning, match="too few training pixels"):
        ours = TunedSVC().fit(np.eye(4), list("abcd"))
    assert (ours.C_, ours.gamma_) == (100, 0.64 / 4)
    assert ours.predict(np.eye(4)).tolist() == list("abcd")


@strategies
@pytest.mark.parametrize("n_classes", [2, 4])
@pytest.mark.parametrize(("kernel", "C"), [("rbf", 10), ("rbf", 1e-3), ("linear", 1)])
def test_decision_function_is_that_of_svc(multiclass, n_classes, kernel, C):
    X, y = overlapping(n_classes=n_classes)
    ours = TunedSVC(C, 0.1, kernel=kernel, multiclass=multiclass, tol=1e-6).fit(X, y)
    theirs = reference(multiclass, C=C, gamma=0.1, kernel=kernel, tol=1e-8).fit(X, y)
    np.testing.assert_allclose(ours.decision_function(X), theirs.decision_function(X), atol=1e-3)


def test_a_single_cell_is_not_cross_validated_and_equals_the_tuned_model():
    X, y = overlapping()
    tuned = TunedSVC(CS, GAMMAS).fit(X, y)
    fixed = TunedSVC([tuned.C_], [tuned.gamma_], cv="never looked at").fit(X, y)
    assert np.isnan(fixed.scores_).all()
    np.testing.assert_array_equal(fixed.decision_function(X), tuned.decision_function(X))


def test_the_linear_kernel_has_no_gamma():
    ours = TunedSVC(CS, GAMMAS, LeaveOneOut(), kernel="linear").fit(*overlapping(25))
    assert ours.scores_.shape == (3, 1)
    assert ours.gamma_ is None


@engines
def test_non_convergence_is_reported_once(engine):
    with pytest.warns(ConvergenceWarning, match="did not converge within max_iter=5") as caught:
        ours = TunedSVC(CS, GAMMAS, engine=engine, max_iter=5).fit(*overlapping())
    assert len(caught) == 1
    assert ours.n_iter_ == 5


def test_subsample_is_stratified_and_keeps_rare_classes():
    y = np.repeat([0, 1, 2], [600, 300, 3])
    folds = subsample(make_folds(3, y[:, np.newaxis], y), y, 92, np.random.RandomState(0))
    assert np.bincount(y[np.concatenate([held for _, held in folds])]).tolist() == [60, 30, 2]


def test_tuning_pixels_scores_a_subsample_but_fits_everything():
    X, y = overlapping()
    ours = TunedSVC(CS, GAMMAS, tuning_pixels=100).fit(X, y)
    labels = np.unique(y, return_inverse=True)[1]
    folds = subsample(make_folds(5, X, labels), labels, 100, np.random.RandomState(0))
    assert ours.scores_ == pytest.approx(grid_search(X, y, folds)[0])
    assert np.all(ours.predict(X) == SVC(C=ours.C_, gamma=ours.gamma_).fit(X, y).predict(X))


def test_halving_scores_only_its_finalists_on_all_pixels():
    X, y = overlapping()
    halved, full = TunedSVC(halving=True).fit(X, y), TunedSVC().fit(X, y)
    finalists = ~np.isnan(halved.scores_)
    assert finalists.sum() == 7
    assert halved.scores_[finalists] == pytest.approx(full.scores_[finalists], abs=0.005)
    assert halved.scores_[finalists].max() > np.median(full.scores_)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kernel": "rfb"}, "Did you mean 'rbf'"),
        ({"multiclass": "all"}, "unknown SVM multiclass"),
        ({"engine": "fast"}, "smo, libsvm"),
        ({"Cs": []}, "Cs must be"),
        ({"Cs": [1, -1]}, "Cs must be"),
        ({"gammas": "scale"}, "gammas must be"),
        ({"gammas": [np.nan]}, "gammas must be"),
        ({"cv": 1}, "at least 2 folds"),
        ({"cv": [([0, 999], [1])]}, "indices of the 240 training pixels"),
        ({"memory_mb": 0}, "memory_mb must be a positive number"),
        ({"tuning_pixels": 0.5}, "tuning_pixels must be a positive whole number"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        TunedSVC(**options).fit(*overlapping())


def test_one_class_is_refused():
    with pytest.raises(InputError, match="two or more classes"):
        TunedSVC().fit([[0], [1]], [4, 4])
