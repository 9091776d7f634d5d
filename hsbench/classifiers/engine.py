"""What ``TunedSVC`` asks of a solver. Classes are numbered from 0, and gamma is None for a linear kernel."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from hsbench.classifiers.folds import Fold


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
    unconverged: int = 0  # fits that stopped at max_iter so far

    @abstractmethod
    def accuracies(
        self, X: np.ndarray, y: np.ndarray, folds: list[Fold], Cs: np.ndarray, gamma: float | None
    ) -> np.ndarray:
        """Validation accuracy, of shape (Cs, folds). ``Cs`` is increasing."""

    @abstractmethod
    def fit(self, X: np.ndarray, y: np.ndarray, C: float, gamma: float | None) -> Model:
        """Train on every pixel."""
