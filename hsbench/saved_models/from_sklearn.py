"""From a trained pipeline to the arrays that a model file holds."""

from typing import Any

import numpy as np
from sklearn.base import is_classifier
from sklearn.ensemble import RandomForestClassifier, RandomForestRegressor
from sklearn.neighbors import KNeighborsClassifier, KNeighborsRegressor
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import MinMaxScaler, StandardScaler
from sklearn.tree import BaseDecisionTree

from hsbench.arrays import Array, Floats, Ints
from hsbench.models.svm.tuned_svc import TunedSVC
from hsbench.models.tuned_svr import TunedSVR
from hsbench.saved_models import predictors
from hsbench.saved_models.contents import Member, Scaler


def member_of(pipeline: Pipeline, columns: Ints, X: Floats, y: Array) -> Member:
    """``pipeline`` was fitted on ``X``, which holds these ``columns`` of the features, and on ``y``."""
    scaler = _scaler(pipeline[0])
    predictor = _predictor(pipeline[-1], X if scaler is None else scaler(X), y)
    return Member(columns=columns, scaler=scaler, predictor=predictor)


def _scaler(fitted: Any) -> Scaler | None:
    if isinstance(fitted, StandardScaler):
        return Scaler(kind="standard", shift=fitted.mean_, scale=fitted.scale_)
    if isinstance(fitted, MinMaxScaler):
        return Scaler(kind="min-max", shift=fitted.min_, scale=fitted.scale_)
    return None


def _predictor(fitted: Any, X: Floats, y: Array) -> predictors.Predictor:
    if isinstance(fitted, TunedSVC):
        return _machines(fitted._model)
    if isinstance(fitted, TunedSVR):
        svr = fitted.svr_
        return predictors.SupportVectorRegressor(
            gamma=fitted.gamma_,
            vectors=svr.support_vectors_,
            weights=svr.dual_coef_[0] * fitted.scale_,
            intercept=svr.intercept_[0] * fitted.scale_ + fitted.centre_,
        )
    if isinstance(fitted, KNeighborsClassifier | KNeighborsRegressor):
        values, codes = np.unique(y, return_inverse=True)
        answers = np.eye(len(values)) if is_classifier(fitted) else values[:, None]
        return predictors.Neighbours(
            neighbours=fitted.n_neighbors, pixels=X, answer_of_pixel=codes, answers=answers
        )
    if isinstance(fitted, RandomForestClassifier | RandomForestRegressor | BaseDecisionTree):
        return _trees([each.tree_ for each in getattr(fitted, "estimators_", [fitted])])
    return predictors.Linear(
        coefficients=np.atleast_2d(fitted.coef_), intercepts=np.atleast_1d(fitted.intercept_)
    )


def _machines(machines: Any) -> predictors.SupportVectorClassifier:
    return predictors.SupportVectorClassifier(
        n_classes=machines.n_classes,
        one_versus_one=machines.one_versus_one,
        gamma=machines.gamma,
        centre=machines.centre,
        blocks=tuple(
            predictors.SupportBlock(vectors=block.bands, machines=block.machines, weights=block.weights)
            for block in machines.supports
        ),
        biases=machines.biases[:, -1],
    )


def _trees(trees: list[Any]) -> predictors.Trees:
    sizes = [tree.node_count for tree in trees]
    roots = np.cumsum([0, *sizes[:-1]])

    def of_nodes(name: str) -> Array:
        return np.concatenate([getattr(tree, name) for tree in trees])

    is_leaf = of_nodes("children_left") < 0
    lower, upper = (of_nodes(side) + roots.repeat(sizes) for side in ("children_left", "children_right"))
    at_leaves = np.concatenate([tree.value[tree.children_left < 0, 0] for tree in trees])
    answers, rows = np.unique(at_leaves, axis=0, return_inverse=True)
    lower[is_leaf], upper[is_leaf] = rows.ravel(), 0
    return predictors.Trees(
        roots=roots,
        features=np.where(is_leaf, -1, of_nodes("feature")),
        thresholds=of_nodes("threshold"),
        lower=lower,
        upper=upper,
        answers=answers,
    )
