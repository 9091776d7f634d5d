"""What ``TunedSVC`` asks of a solver. Classes are numbered from 0, and gamma is None for a linear kernel."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from hsbench.models.svm.folds import Fold


class Model(Protocol):
    def predict(self, X: np.ndarray) -> np.ndarray: ...

    def decision_function(self, X: np.ndarray) -> np.ndarray: ...


@dataclass
class Engine(ABC):
    n_classes: int
    one_versus_one: bool
    tol: float
    max_iter: int
    memory_mb: float
    most_steps: int = 0
    unconverged: int = 0

    def record(self, steps: np.ndarray) -> None:
        """Take note of how many steps some binary machines took."""
        self.most_steps = max(self.most_steps, int(steps.max()))
        self.unconverged += int(np.count_nonzero(steps >= self.max_iter))

    @abstractmethod
    def accuracies(
        self,
        X: np.ndarray,
        y: np.ndarray,
        folds: list[Fold],
        Cs: list[np.ndarray],
        gammas: list[float | None],
    ) -> list[np.ndarray]:
        """For each gamma and its own increasing Cs, the validation accuracies, of shape (Cs, folds)."""

    @abstractmethod
    def fit(self, X: np.ndarray, y: np.ndarray, C: float, gamma: float | None) -> Model:
        """Train on every pixel."""
