"""The regressors that a config can name, each with its settings."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveInt
from sklearn.neighbors import KNeighborsRegressor
from sklearn.pipeline import Pipeline
from sklearn.tree import DecisionTreeRegressor

from hsbench.errors import warn
from hsbench.models.base import FoldCount, FoldMaker, Grid, Model, Scaling, chosen_by, listed
from hsbench.models.classifiers import CART, KNN, Forest
from hsbench.models.outside import OutsideRegressor, parse_model
from hsbench.models.tuned_svr import TunedSVR

_UNTUNED_COMPONENTS = 2


class PLS(Model):
    """``components`` is used as given; without it, up to ``max_components`` are tried."""

    components: PositiveInt | None = None
    max_components: PositiveInt = 30
    folds: FoldCount = 5

    def _estimator(self, shape: tuple[int, ...], folds: FoldMaker, seed: int) -> Any:
        from hsbench.models.pls.tuned_pls import TunedPLS  # loads Numba, which only workers need

        if self.components:
            return TunedPLS(self.components, cv=[])
        if cv := folds(self.folds):
            return TunedPLS(self.max_components, cv)
        count = min(_UNTUNED_COMPONENTS, self.max_components)
        warn(f"too few training pixels or groups to tune PLS; it has at most {count} components.")
        return TunedPLS(count, cv=[])

    def _summary(self) -> str:
        if self.components:
            return f"PLS regression with {self.components} components, or one a band if that is fewer"
        return f"PLS regression; 1 to {self.max_components} components, {chosen_by(self.folds)}"

    def tuned(self, model: Pipeline) -> dict[str, Any]:
        return {"components": model[-1].n_components_}

    def pinned(self, tuned: dict[str, Any]) -> Self:
        return super().pinned({"components": max(tuned["components"], 1)})  # a constant target needs none


class SVR(Model):
    """``epsilon`` is in standard deviations of the target; ``gamma`` and ``relative_gamma`` are as the SVM's."""

    scaling: Scaling = "standard"
    C: Grid = Field(default=[1.0, 10.0, 100.0, 1000.0])
    gamma: Grid | None = None
    relative_gamma: Grid = Field(default=[0.01, 0.04, 0.16, 0.64, 2.56])
    epsilon: NonNegativeFloat = 0.1
    folds: FoldCount = 5
    tuning_pixels: Annotated[int, Field(ge=10)] = 1000

    @property
    def _is_tuned(self) -> bool:
        return len(self.C) * len(self.gamma or self.relative_gamma) > 1

    def _estimator(self, shape: tuple[int, ...], folds: FoldMaker, seed: int) -> Any:
        tunes = np.random.default_rng(seed).permutation(shape[0]) < self.tuning_pixels
        cv = [(a[tunes[a]], b[tunes[b]]) for a, b in (folds(self.folds) if self._is_tuned else [])]
        cv = [(fitting, held) for fitting, held in cv if len(fitting) and len(held)]
        if self._is_tuned and not cv:
            warn("too few training pixels or groups to tune the SVR; the middle of its grid is used.")
        gammas = self.gamma or [gamma / shape[1] for gamma in self.relative_gamma]
        return TunedSVR(self.C, gammas, self.epsilon, cv)

    def _summary(self) -> str:
        gammas = (
            listed(self.gamma) if self.gamma else f"{listed(self.relative_gamma)} divided by the band count"
        )
        tuning = (
            f"; {chosen_by(self.folds)}, on at most {self.tuning_pixels} of them" if self._is_tuned else ""
        )
        return (
            f"RBF support vector regression of the standardised target; epsilon = {self.epsilon:g}; "
            f"C = {listed(self.C)}; gamma = {gammas}{tuning}"
        )

    def tuned(self, model: Pipeline) -> dict[str, Any]:
        return {"C": model[-1].C_, "gamma": model[-1].gamma_}


class KNNRegression(KNN):
    def _kind(self) -> Any:
        return KNeighborsRegressor

    def _summary(self) -> str:
        return f"the mean of the {super()._summary()}"


class CARTRegression(CART):
    _kind = DecisionTreeRegressor
    _criterion = "squared error"


class ForestRegression(Forest):
    def _estimator(self, shape: tuple[int, ...], folds: FoldMaker, seed: int) -> Any:
        from sklearn.ensemble import RandomForestRegressor

        return RandomForestRegressor(
            self.trees, max_features=1 / 3, max_depth=self.max_depth, random_state=seed
        )

    def _summary(self) -> str:
        return self._trees_trying("a third of the bands")


REGRESSORS: dict[str, type[Model]] = {
    "pls": PLS,
    "svr": SVR,
    "knn": KNNRegression,
    "cart": CARTRegression,
    "forest": ForestRegression,
}


def parse_regressor(written: Any) -> Model:
    return parse_model(written, REGRESSORS, OutsideRegressor)
