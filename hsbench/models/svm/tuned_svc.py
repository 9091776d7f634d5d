"""A support vector classifier that chooses its own C and gamma."""

import warnings
from collections.abc import Sequence
from contextlib import AbstractContextManager
from functools import cache
from numbers import Integral, Real
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import check_random_state
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data
from threadpoolctl import ThreadpoolController

from hsbench.errors import InputError, unknown, warn
from hsbench.models.svm.engine import Engine
from hsbench.models.svm.folds import make_folds, subsample
from hsbench.models.svm.libsvm import LibsvmEngine
from hsbench.models.svm.search import GridSearch
from hsbench.models.svm.smo.training import SmoEngine

DEFAULT_CS = (1.0, 10.0, 100.0, 1000.0, 10000.0)
DEFAULT_GAMMAS = (0.04, 0.16, 0.64, 2.56, 10.24)  # each is divided by the number of features
_ENGINES: dict[str, type[Engine]] = {"smo": SmoEngine, "libsvm": LibsvmEngine}


class TunedSVC(ClassifierMixin, BaseEstimator):
    """An SVM tuned by cross-validation: a fast ``GridSearchCV(SVC())``. It does not scale its input.

    Parameters
    ----------
    Cs : sequence of float, default 1, 10, ..., 10000
    gammas : sequence of float, default (0.04, 0.16, 0.64, 2.56, 10.24) / n_features
        Used as given; the linear kernel ignores them. One C with one gamma skips cross-validation.
    cv : int, splitter or list of (train, validation) indices
        As in scikit-learn. Classes may be smaller than the fold count, or missing from a fold.
    kernel : "rbf" or "linear"
    multiclass : "ovo" or "ovr"
        One machine per pair of classes, or one per class against the rest.
    engine : "smo" or "libsvm"
        The compiled solver, or scikit-learn's ``SVC`` as a reference.
    memory_mb : float
        The most memory that kernel rows may take.
    tuning_pixels : int, optional
        An approximation: tune on a stratified subsample of this size. The final fit uses every pixel.
    halving : bool
        An approximation: drop the worse half of the grid on a quarter of the pixels, and again on a half.
    random_state : int, RandomState or None
        Draws the subsamples of the two approximations; nothing else is random.
    tol : float
        The stopping tolerance, as in ``SVC``.
    max_iter : int
        The most steps for one binary machine. Reaching it gives a ``ConvergenceWarning``.

    Attributes
    ----------
    scores_ : array of shape (len(Cs), len(gammas))
        Mean fold accuracy from 0 to 1; one column for the linear kernel; NaN where a cell was not scored.
    C_, gamma_ : float
        The first best cell of ``scores_``, row by row. ``gamma_`` is None for the linear kernel.
    classes_ : array
    n_iter_ : int
        The most steps that any binary machine took.

    Examples
    --------
    >>> svm = TunedSVC(Cs=[1, 10], gammas=[0.5], cv=2).fit([[0], [1], [8], [9]], ["soil", "soil", "oats", "oats"])
    >>> svm.predict([[0.5], [8.5]]).tolist()
    ['soil', 'oats']
    """

    def __init__(
        self,
        Cs: ArrayLike | None = None,
        gammas: ArrayLike | None = None,
        cv: Any = 5,
        *,
        kernel: str = "rbf",
        multiclass: str = "ovo",
        engine: str = "smo",
        memory_mb: float = 640,
        tuning_pixels: int | None = None,
        halving: bool = False,
        random_state: Any = 0,
        tol: float = 1e-3,
        max_iter: int = 10_000_000,
    ) -> None:
        self.Cs = Cs
        self.gammas = gammas
        self.cv = cv
        self.kernel = kernel
        self.multiclass = multiclass
        self.engine = engine
        self.memory_mb = memory_mb
        self.tuning_pixels = tuning_pixels
        self.halving = halving
        self.random_state = random_state
        self.tol = tol
        self.max_iter = max_iter

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        self._check_options()
        pixels, labels = validate_data(self, X, y, dtype=np.float64, order="C")
        check_classification_targets(labels)
        self.classes_, labels = np.unique(labels, return_inverse=True)
        n_classes = len(self.classes_)
        if n_classes < 2:
            raise InputError(f"an SVM needs two or more classes, got one class: {self.classes_[0]}.")
        Cs = _grid("Cs", self.Cs, DEFAULT_CS)
        gammas: Sequence[float | None] = [None]
        if self.kernel == "rbf":
            gammas = _grid("gammas", self.gammas, np.divide(DEFAULT_GAMMAS, pixels.shape[1])).tolist()
        one_versus_one = self.multiclass == "ovo" or n_classes == 2
        engine = _ENGINES[self.engine](
            n_classes, one_versus_one, float(self.tol), int(self.max_iter), self.memory_mb
        )
        with _one_thread():
            self.scores_ = self._scores(GridSearch(engine, pixels, labels, Cs, gammas))
            row, column = _best_cell(self.scores_)
            self.C_, self.gamma_ = float(Cs[row]), gammas[column]
            while_tuning = engine.unconverged
            self._model = engine.fit(pixels, labels, self.C_, self.gamma_)
        self.n_iter_ = max(engine.most_steps, 1)
        if engine.unconverged:
            warnings.warn(
                f"the SVM did not converge within max_iter={self.max_iter} steps and its numerical precision "
                f"({while_tuning} fits while "
                f"tuning, {engine.unconverged - while_tuning} in the final model). "
                "Scale the bands, lower C or raise max_iter.",
                ConvergenceWarning,
                stacklevel=2,
            )
        return self

    def predict(self, X: ArrayLike) -> np.ndarray:
        pixels = self._checked(X)
        with _one_thread():
            return self.classes_[self._model.predict(pixels)]

    def decision_function(self, X: ArrayLike) -> np.ndarray:
        """A score per pixel and class, as from ``SVC``; for two classes one, positive for ``classes_[1]``."""
        pixels = self._checked(X)
        with _one_thread():
            return self._model.decision_function(pixels)

    def _checked(self, X: ArrayLike) -> np.ndarray:
        check_is_fitted(self, "_model")
        return validate_data(self, X, reset=False)  # keeps its type: a whole scene is not copied

    def _scores(self, search: GridSearch) -> np.ndarray:
        unscored = np.full((len(search.Cs), len(search.gammas)), np.nan)
        if unscored.size == 1:
            return unscored
        folds = make_folds(self.cv, search.X, search.y)
        if not folds:
            warn("too few training pixels to cross-validate the SVM; it uses the middle of its grid.")
            return unscored
        rng = check_random_state(self.random_state)
        size = min(len(search.y), self.tuning_pixels or len(search.y))
        if self.halving:
            return search.halving_scores(folds, size, rng)
        return search.scores(subsample(folds, search.y, size, rng))

    def _check_options(self) -> None:
        choices = {"kernel": ["rbf", "linear"], "multiclass": ["ovo", "ovr"], "engine": list(_ENGINES)}
        for name, valid in choices.items():
            if getattr(self, name) not in valid:
                raise unknown(f"SVM {name}", getattr(self, name), valid)
        kinds: dict[str, Any] = {"memory_mb": Real, "tol": Real, "max_iter": Integral}
        if self.tuning_pixels is not None:
            kinds["tuning_pixels"] = Integral
        for name, kind in kinds.items():
            value = getattr(self, name)
            if not isinstance(value, kind) or not 0 < value < np.inf:
                noun = "whole number" if kind is Integral else "number"
                raise InputError(f"{name} must be a positive {noun}, got {value!r}.")


def _grid(name: str, given: ArrayLike | None, default: ArrayLike) -> np.ndarray:
    try:
        values = np.array(default if given is None else given, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.ndim != 1 or not values.size or not np.all(np.isfinite(values) & (values > 0)):
        raise InputError(f"{name} must be one or more positive numbers, got {given!r}.")
    return values


def _best_cell(scores: np.ndarray) -> tuple[int, int]:
    if np.isnan(scores).all():
        return scores.shape[0] // 2, scores.shape[1] // 2
    return divmod(int(np.nanargmax(scores)), scores.shape[1])


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()  # finding the loaded libraries takes milliseconds


def _one_thread() -> AbstractContextManager[Any]:
    return _thread_pools().limit(limits=1, user_api="blas")
