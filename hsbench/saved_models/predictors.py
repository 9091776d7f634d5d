"""Each built-in classifier and regressor, once trained, as arrays and the arithmetic that applies them.

`outputs` has a column for each class, of which the highest wins, or one column for a quantity.
"""

from abc import abstractmethod
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveInt

from hsbench.arrays import Floats, Ints
from hsbench.saved_models.parts import Matrix, Part, Positions, SingleMatrix, Vector, are_below, require

_VALUES_AT_ONCE = 2**20


class _Predictor(Part):
    @abstractmethod
    def check(self, n_features: int, n_outputs: int) -> None:
        """Raise ValueError unless the arrays fit each other and these sizes."""

    @abstractmethod
    def outputs(self, X: Floats) -> Floats: ...

    def winners(self, X: Floats) -> Ints:
        return self.outputs(X).argmax(axis=1)

    def confidence(self, X: Floats) -> Floats:
        """Of two classes, in the second: a value that compares between predictors of one kind."""
        return self.outputs(X)[:, 1]


class Linear(_Predictor):
    """LDA and PLS."""

    kind: Literal["linear"] = "linear"
    coefficients: Matrix  # (outputs, features)
    intercepts: Vector

    def check(self, n_features: int, n_outputs: int) -> None:
        shapes = self.coefficients.shape, self.intercepts.shape
        require(shapes == ((n_outputs, n_features), (n_outputs,)), "the coefficients")

    def outputs(self, X: Floats) -> Floats:
        return X @ self.coefficients.T + self.intercepts

    def confidence(self, X: Floats) -> Floats:
        return np.diff(self.outputs(X))[:, 0]


class SupportBlock(Part):
    vectors: SingleMatrix  # (features padded with zeros, vectors), less the centre
    machines: Positions
    weights: Matrix  # (machines, vectors)


class SupportVectorClassifier(_Predictor):
    """The solver's own machines, so that a saved SVM decides exactly as the trained one."""

    kind: Literal["svm"] = "svm"
    n_classes: Annotated[int, Field(ge=2)]
    one_versus_one: bool
    gamma: NonNegativeFloat  # 0 for the linear kernel
    centre: Vector
    blocks: tuple[SupportBlock, ...]
    biases: Vector

    def check(self, n_features: int, n_outputs: int) -> None:
        n_machines = n_outputs * (n_outputs - 1) // 2 if self.one_versus_one else n_outputs
        sizes = self.n_classes, len(self.biases), len(self.centre)
        require(sizes == (n_outputs, n_machines, n_features), "the machines")
        for block in self.blocks:
            n_padded, n_vectors = block.vectors.shape
            require(n_padded == n_features + -n_features % 4, "the support vectors")
            require(block.weights.shape == (len(block.machines), n_vectors), "the support vectors' weights")
            require(len(block.machines) and are_below(block.machines, n_machines), "the machines")

    @cached_property
    def _machines(self) -> Any:
        from hsbench.models.svm.smo.machines import Machines, Support  # loads Numba

        supports = [Support(block.vectors, block.machines, block.weights) for block in self.blocks]
        return Machines(
            self.n_classes, self.one_versus_one, self.gamma, self.centre, supports, self.biases[:, None]
        )

    def outputs(self, X: Floats) -> Floats:
        scores = self._machines.decision_function(X)
        return np.column_stack([-scores, scores]) if self.n_classes == 2 else scores

    def winners(self, X: Floats) -> Ints:
        return np.concatenate([self._machines.predict(part) for part in _parts(X, len(self.biases))])


class SupportVectorRegressor(_Predictor):
    kind: Literal["svr"] = "svr"
    gamma: NonNegativeFloat
    vectors: Matrix  # (vectors, features)
    weights: Vector
    intercept: float

    def check(self, n_features: int, n_outputs: int) -> None:
        require(
            self.vectors.shape == (len(self.weights), n_features) and n_outputs == 1, "the support vectors"
        )

    def outputs(self, X: Floats) -> Floats:
        centre = self.vectors.mean(axis=0) if len(self.vectors) else 0.0
        vectors = self.vectors - centre
        lengths, sums = np.square(vectors).sum(axis=1), []
        for part in _parts(X - centre, len(vectors)):
            kernel = part @ (2 * vectors.T) - lengths - np.square(part).sum(axis=1, keepdims=True)
            sums.append(np.exp(self.gamma * np.minimum(kernel, 0)) @ self.weights)
        return np.concatenate(sums)[:, None] + self.intercept


class Neighbours(_Predictor):
    """The mean, over the nearest training pixels, of their rows of ``answers``."""

    kind: Literal["knn"] = "knn"
    neighbours: PositiveInt
    pixels: Matrix
    answer_of_pixel: Positions
    answers: Matrix

    def check(self, n_features: int, n_outputs: int) -> None:
        require(self.pixels.shape == (len(self.answer_of_pixel), n_features), "the training pixels")
        require(self.neighbours <= len(self.pixels), "the neighbours")
        fits = self.answers.shape[1] == n_outputs and are_below(self.answer_of_pixel, len(self.answers))
        require(fits, "the neighbours' answers")

    @cached_property
    def _search(self) -> Any:
        from sklearn.neighbors import NearestNeighbors

        return NearestNeighbors(n_neighbors=self.neighbours, algorithm="brute").fit(self.pixels)

    def outputs(self, X: Floats) -> Floats:
        parts = _parts(X, self.neighbours * self.answers.shape[1])
        nearest = (self._search.kneighbors(part, return_distance=False) for part in parts)
        return np.concatenate([self.answers[self.answer_of_pixel[each]].mean(axis=1) for each in nearest])


class Trees(_Predictor):
    """The nodes of all trees, end to end. A leaf has the feature -1, and its row of ``answers`` as ``lower``."""

    kind: Literal["trees"] = "trees"
    roots: Positions
    features: Positions
    thresholds: Vector
    lower: Positions
    upper: Positions
    answers: Matrix

    def check(self, n_features: int, n_outputs: int) -> None:
        count = len(self.features)
        require(len(self.thresholds) == len(self.lower) == len(self.upper) == count, "the nodes")
        require(len(self.roots) and are_below(self.roots, count), "the roots")
        require(len(np.unique(self.roots)) == len(self.roots), "the roots")
        require(are_below(self.features + 1, n_features + 1), "the nodes' features")
        forks = np.flatnonzero(self.features >= 0)
        for children in (self.lower[forks], self.upper[forks]):
            require((children > forks).all() and are_below(children, count), "the branches")  # so no loops
        leaves = self.lower[self.features < 0]
        require(self.answers.shape[1] == n_outputs and are_below(leaves, len(self.answers)), "the leaves")

    def outputs(self, X: Floats) -> Floats:
        from hsbench.saved_models.tree_walk import add_answers  # loads Numba

        sums = np.zeros((len(X), self.answers.shape[1]))
        pixels = np.ascontiguousarray(X, dtype=np.float32)  # as scikit-learn compares them
        add_answers(
            sums, pixels, self.roots, self.features, self.thresholds, self.lower, self.upper, self.answers
        )
        return sums / len(self.roots)


Predictor = Annotated[
    Linear | SupportVectorClassifier | SupportVectorRegressor | Neighbours | Trees,
    Field(discriminator="kind"),
]


def _parts(X: Floats, values_per_pixel: int) -> list[Floats]:
    step = max(1, _VALUES_AT_ONCE // max(1, values_per_pixel))
    return [X[first : first + step] for first in range(0, len(X), step)]
