"""A saved model predicts what the estimators that it was made from predict."""

from dataclasses import replace

import numpy as np
import pytest

from hsbench.models.classifiers import CLASSIFIERS, parse_classifier
from hsbench.models.per_class import PerClassClassifier
from hsbench.models.regressors import REGRESSORS, parse_regressor
from hsbench.saved_models.model_file import read_model
from hsbench.seeds import seed_of
from hsbench.selectors.selection import Selection
from tests.saved_models.trained import BANDS, saved, toy_scene, training_of

SMALLER = {"forest": "forest:trees=9", "svm": "svm:C=1,100:relative_gamma=1", "svr": "svr:C=10"}
PER_CLASS = np.array([[1, 4], [4, 9], [0, 15], [2, 9]])
WEIGHTS = np.random.default_rng(0).normal(size=(5, 2))


def both_predictions(scene, parse, name, selection):
    name, split, seed = SMALLER.get(name, name), training_of(scene), seed_of(0, "saved model")

    def build(shape):
        return parse(name).build(shape, lambda count: split.folds(count, np.random.default_rng(seed)), seed)

    spectra = scene.spectra(np.arange(24 * 24))
    X = spectra[:, np.sort(selection.bands)] if selection.weights is None else selection.features(spectra)
    estimator = build(X[split.train].shape)
    if selection.per_class is not None:
        estimator, X = PerClassClassifier(build, selection.per_class), spectra
    model = read_model(saved(scene, name, selection))
    ours = model.predict(model.features(spectra[:, model.bands.numbers - 1]))
    return ours, estimator.fit(X[split.train], split.y_train).predict(X)


@pytest.mark.parametrize(
    "name", [*CLASSIFIERS, "svm:C=5:kernel=linear:multiclass=ovr", "knn:scaling=min-max"]
)
@pytest.mark.parametrize(
    "selection",
    [
        BANDS,
        Selection(np.unique(PER_CLASS), per_class=PER_CLASS),
        Selection(np.array([9, 1, 3, 4, 12]), WEIGHTS, np.array([5.0, -7.0])),
    ],
    ids=["bands", "per class", "derived"],
)
def test_classes(toy, workspace, name, selection):
    ours, theirs = both_predictions(toy_scene(toy), parse_classifier, name, selection)
    assert np.array_equal(ours, theirs) and len(np.unique(ours)) > 2


@pytest.mark.parametrize("name", REGRESSORS)
def test_a_quantity(toy, workspace, name):
    scene = replace(toy_scene(toy), labels=None, target=np.sqrt(toy[0][:, :, 7] * 1.0), target_name="fat")
    ours, theirs = both_predictions(scene, parse_regressor, name, BANDS)
    np.testing.assert_allclose(ours, theirs, rtol=1e-10)
    assert ours.std() > 0.5
