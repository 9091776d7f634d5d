import numpy as np
import pytest
from scipy.optimize import minimize
from sklearn.preprocessing import scale
from sklearn.svm import SVC

from hsbench.selectors.registry import get_selector


def numerical_band_weights(X, signs):
    w = SVC(kernel="linear").fit(X, signs).coef_[0]

    def loss(v):
        return len(X) / 10 * np.sum((v - 1) ** 2) - signs @ (X * v) @ w

    return minimize(loss, np.ones(X.shape[1])).x


@pytest.mark.parametrize("scaling", ["standard", "none"])
def test_bands_follow_a_numerical_maximisation_of_the_margin(toy, scaling):
    cube, labels = toy
    X, y = cube[labels > 0].astype(float), labels[labels > 0]
    scaled = scale(X) if scaling == "standard" else X / X.max()
    weights = np.array(
        [numerical_band_weights(scaled, np.where(y == label, 1, -1)) for label in (1, 2, 5, 9)]
    )

    selector = get_selector("max-margin", 3, scaling=scaling).fit(X, y)
    assert selector.selection_.per_class.tolist() == np.argsort(-weights)[:, :3].tolist()
    assert set(selector.bands_) == set(selector.selection_.per_class.flat)

    shared = get_selector("max-margin", 3, scaling=scaling, shared=True).fit(X, y)
    assert shared.selection_.per_class is None
    assert shared.bands_.tolist() == np.argsort(-weights.sum(axis=0))[:3].tolist()


@pytest.mark.parametrize("options", [{}, {"max_pixels": 100}, {"C": "tuned"}])
def test_each_class_finds_the_band_that_marks_it(options):
    y = np.repeat([0, 1, 2, 3], [150, 100, 100, 4])
    X = np.random.default_rng(0).normal(size=(len(y), 9))
    X[np.arange(len(y)), 2 * y + 1] += 8
    assert get_selector("max-margin", 1, **options).fit(X, y).selection_.per_class.tolist() == [
        [1],
        [3],
        [5],
        [7],
    ]
