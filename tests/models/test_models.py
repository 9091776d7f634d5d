"""The built-in classifiers and regressors against scikit-learn, and models from outside."""

import pickle

import numpy as np
import pytest
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.cross_decomposition import PLSRegression
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import RandomForestClassifier, RandomForestRegressor
from sklearn.linear_model import Ridge
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.neighbors import KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler, scale
from sklearn.svm import SVC, SVR
from sklearn.tree import DecisionTreeRegressor

from hsbench.errors import HsbenchWarning, InputError
from hsbench.models.classifiers import parse_classifier
from hsbench.models.regressors import parse_regressor

rng = np.random.default_rng(0)
X, NEW = np.cumsum(rng.normal(size=(2, 60, 8)), axis=2)
QUANTITY = 50 + 9 * (X[:, 2] - X[:, 3]) + 4 * rng.normal(size=60)
CLASSES = np.array([2, 5, 9])[np.digitize(QUANTITY, [46, 55])]
FOLDS = list(KFold(5).split(X))


def fitted(model, y, X=X, folds=FOLDS):
    return model.build(X.shape, lambda count: folds, 7).fit(X, y)


@pytest.mark.parametrize(
    ("written", "peer"),
    [
        ("pls:components=3", PLSRegression(3, scale=False)),
        (
            "pls",
            GridSearchCV(
                PLSRegression(scale=False), {"n_components": range(1, 9)}, scoring="neg_mean_squared_error"
            ),
        ),
        ("knn", KNeighborsRegressor(7)),
        ("cart", DecisionTreeRegressor(random_state=7)),
        ("forest:trees=5", RandomForestRegressor(5, max_features=1 / 3, random_state=7)),
        ("sklearn.linear_model:Ridge:alpha=30", Ridge(30)),
    ],
)
def test_regressors_are_scikit_learns(written, peer):
    ours = fitted(parse_regressor(written), QUANTITY)
    np.testing.assert_allclose(ours.predict(NEW), peer.fit(X, QUANTITY).predict(NEW))


def test_svr_is_tuned_as_by_a_grid_search_in_any_unit():
    model = parse_regressor("svr:C=1,30:gamma=0.01,1")
    grid = {"C": [1, 30], "gamma": [0.01, 1]}
    peer = GridSearchCV(SVR(), grid, scoring="neg_mean_squared_error").fit(scale(X), scale(QUANTITY))
    ours = fitted(model, QUANTITY * 1e-6)
    assert model.tuned(ours) == peer.best_params_
    expected = peer.predict(scale(X)) * QUANTITY.std() + QUANTITY.mean()
    np.testing.assert_allclose(ours.predict(X) * 1e6, expected, atol=0.05)


@pytest.mark.parametrize("samples", [60, 7])
def test_lda_is_scikit_learns(samples):
    X_few, y = X[:samples] + 40, np.arange(samples) % 3
    ours = fitted(parse_classifier("lda:shrinkage=0.05:scaling=none"), y, X_few).decision_function(NEW + 40)
    peer = LinearDiscriminantAnalysis("lsqr", 0.05).fit(X_few, y).decision_function(NEW + 40)
    np.testing.assert_allclose(ours - ours[:, :1], peer - peer[:, :1], atol=1e-6)


def test_lda_is_tuned_as_by_a_grid_search():
    model = parse_classifier("lda:shrinkage=0.001,0.6,1")
    peer = GridSearchCV(LinearDiscriminantAnalysis("lsqr"), {"shrinkage": [0.001, 0.6, 1]}, cv=FOLDS)
    assert model.tuned(fitted(model, CLASSES)) == peer.fit(scale(X), CLASSES).best_params_


@pytest.mark.parametrize("model", [parse_classifier("lda"), parse_regressor("pls"), parse_regressor("svr")])
def test_without_folds_a_model_says_it_is_untuned(model):
    with pytest.warns(HsbenchWarning, match="too few"):
        assert np.isfinite(fitted(model, np.array([1, 2]), X[:2], folds=[]).predict(NEW)).all()


@pytest.mark.parametrize(
    "written",
    ["forest:trees=5", "sklearn.ensemble:RandomForestClassifier:n_estimators=5", RandomForestClassifier(5)],
)
def test_a_forest_follows_the_seed_however_it_is_named(written):
    model = pickle.loads(pickle.dumps(parse_classifier(written).loaded()))
    expected = RandomForestClassifier(5, random_state=7).fit(X, CLASSES).predict(NEW)
    assert fitted(model, CLASSES).predict(NEW).tolist() == expected.tolist()


def test_a_search_from_outside_uses_the_splits_folds():
    model = parse_classifier(make_pipeline(StandardScaler(), GridSearchCV(SVC(), {"C": np.array([9])})))
    pipeline = fitted(model, CLASSES, folds=FOLDS[:2])
    assert pipeline[-1][-1].n_splits_ == 2
    assert model.tuned(pipeline) == {"C": 9}


def test_a_file_is_pinned_when_loaded_and_an_edit_changes_its_identity(tmp_path):
    file = tmp_path / "mine.py"
    text = "from sklearn.dummy import DummyClassifier as D\nmodel = D(strategy='constant', constant={})"
    file.write_text(text.format(5))
    first = parse_classifier(f"{file}:model").loaded()
    file.write_text(text.format(9))
    second = parse_classifier(f"{file}:model").loaded()
    assert first.identity() != second.identity()
    assert [fitted(model, CLASSES).predict(NEW)[0] for model in (first, second)] == [5, 9]


def test_an_objects_identity_is_its_settings_and_code():
    def constant(answer):
        class Constant(ClassifierMixin, BaseEstimator):
            def fit(self, X, y):
                return self

            def predict(self, X):
                return np.full(len(X), answer)

        return Constant

    def identity(given):
        return parse_classifier(given).loaded().identity()

    assert identity(SVC(C=2)) == identity(SVC(C=2).fit(X, CLASSES)) != identity(SVC(C=3))
    assert identity(constant(1)) == identity(constant(1)) != identity(constant(2))


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("sklearn.svm:SVX", "Did you mean|Choose from: .*SVC"),
        ("sklearn.svm:SVR", "not a scikit-learn classifier"),
        ("sklearn.svm:SVC:kernal=rbf", "Did you mean 'kernel'"),
        ("sklearn.svm:SVC:C=-1", "'C' parameter"),
        ("sklearn.multiclass:OneVsRestClassifier", "needs 'estimator'"),
        ("nowhere:Model", "no module 'nowhere'"),
        ("nowhere.py:model", "cannot read the classifier file"),
        ("python:SVC", "passed from Python"),
        ("pls", "unknown classifier 'pls'"),
        (StandardScaler(), "not a scikit-learn classifier"),
    ],
)
def test_a_wrong_model_is_explained_before_any_work(written, message):
    with pytest.raises(InputError, match=message):
        parse_classifier(written).loaded()


@pytest.mark.parametrize(
    ("model", "y"),
    [(parse_classifier(name), CLASSES) for name in ("lda", "knn", "svm:engine=libsvm:C=1,10")]
    + [(parse_regressor(name), QUANTITY) for name in ("pls", "svr:C=1,10")],
)
def test_a_pinned_model_predicts_the_same_without_folds(model, y):
    first = fitted(model, y)
    again = model.pinned(model.tuned(first)).build(X.shape, None, 7).fit(X, y)
    np.testing.assert_allclose(again.predict(NEW), first.predict(NEW))
