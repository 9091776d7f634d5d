"""The default engine: what is trained for a search or a final fit, and how exactly."""

from dataclasses import replace

import numpy as np

from hsbench.models.svm.engine import Engine
from hsbench.models.svm.folds import Fold
from hsbench.models.svm.smo.machines import Machines, trimmed
from hsbench.models.svm.smo.multiclass import OneVersusOne, OneVersusRest

FOLDS_AT_ONCE = 10  # their weights and decisions are held together
APPROACH = np.array([0.01, 0.1, 1.0])  # a lone C is reached sooner by way of smaller ones,
APPROACH_SLACK = np.array([100.0, 100.0, 1.0])  # which need only be solved roughly


class SmoEngine(Engine):
    def accuracies(
        self,
        X: np.ndarray,
        y: np.ndarray,
        folds: list[Fold],
        Cs: list[np.ndarray],
        gammas: list[float | None],
    ) -> list[np.ndarray]:
        found = [np.empty((len(ladder), len(folds))) for ladder in Cs]
        # A looser tolerance flips a few borderline pixels, and the more pixels there are the less each counts.
        slack = np.clip(len(y) / 500, 1, 10)
        for first in range(0, len(folds), FOLDS_AT_ONCE):
            batch = folds[first : first + FOLDS_AT_ONCE]
            trainer = self._trainer(X, y, [train for train, _ in batch])
            for ladder, gamma, accuracies in zip(Cs, gammas, found, strict=True):
                trainer.train(ladder, gamma, self._tolerances(X, ladder, gamma, slack))
                self.record(trainer.steps)
                for fold, (_, held) in enumerate(batch):
                    accuracies[:, first + fold] = trainer.hits(fold, held).mean(axis=1)
        return found

    def fit(self, X: np.ndarray, y: np.ndarray, C: float, gamma: float | None) -> Machines:
        trainer, ladder = self._trainer(X, y, [np.arange(len(y))]), C * APPROACH
        trainer.train(ladder, gamma, self._tolerances(X, ladder, gamma, 1) * APPROACH_SLACK)
        self.record(trainer.steps[..., -1])
        machines = trainer.machines(0, slice(-1, None))
        return replace(machines, supports=list(map(trimmed, machines.supports)))

    def _trainer(
        self, X: np.ndarray, y: np.ndarray, training_sets: list[np.ndarray]
    ) -> OneVersusOne | OneVersusRest:
        counts = np.array([np.bincount(train, minlength=len(y)) for train in training_sets], dtype=float)
        return (OneVersusOne if self.one_versus_one else OneVersusRest)(self, X, y, counts)

    def _tolerances(self, X: np.ndarray, Cs: np.ndarray, gamma: float | None, slack: float) -> np.ndarray:
        """At most ``slack`` times tol; less where C is so small that all decisions lie close together."""
        variance = X.var(axis=0).sum()
        typical_kernel = variance if gamma is None else -np.expm1(-2 * gamma * variance)
        return self.tol * np.clip(Cs * typical_kernel, 0.01, slack)
