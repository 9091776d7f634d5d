"""Splitting a multiclass problem into binary ones for the solver."""

from itertools import pairwise

import numpy as np

from hsbench.models.svm.engine import Engine
from hsbench.models.svm.smo.kernel import LINEAR, as_bands, empty_cache, row_memory
from hsbench.models.svm.smo.machines import Machines, Support, support
from hsbench.models.svm.smo.problems import Duels, new_duel_memory, solve_duels, solve_problem
from hsbench.models.svm.smo.solver import new_workspace


class _Trainer:
    """Trains every machine on every fold, one gamma at a time. ``counts`` has a row of pixel counts per fold."""

    def __init__(self, engine: Engine, X: np.ndarray, y: np.ndarray, counts: np.ndarray) -> None:
        self.engine, self.X, self.y, self.counts = engine, X, y, counts
        self.centre = X.mean(axis=0)
        self.bands = as_bands(X, self.centre)
        self.memory, self.space = row_memory(len(y), engine.memory_mb), new_workspace(len(y))

    def _begin(self, n_machines: int, Cs: np.ndarray, gamma: float | None) -> None:
        self.gamma = LINEAR if gamma is None else gamma
        self.biases = np.full((n_machines, len(self.counts), len(Cs)), -np.inf)
        self.steps = np.zeros(self.biases.shape, np.int64)

    def _machines(self, blocks: list[Support], biases: np.ndarray) -> Machines:
        return Machines(
            self.engine.n_classes, self.engine.one_versus_one, self.gamma, self.centre, blocks, biases
        )


class OneVersusRest(_Trainer):
    """One machine per class, all on one kernel."""

    def train(self, Cs: np.ndarray, gamma: float | None, tols: np.ndarray) -> None:
        n_classes = self.engine.n_classes
        self._begin(n_classes, Cs, gamma)
        cache = empty_cache(self.bands, self.gamma, self.memory)
        self.weights, self.decisions = np.empty((2, n_classes, len(self.counts), len(Cs), len(self.y)))
        for label in range(n_classes):
            signs = np.where(self.y == label, 1.0, -1.0)
            results = self.weights[label], self.decisions[label], self.biases[label], self.steps[label]
            solve_problem(cache, self.space, signs, self.counts, Cs, tols, self.engine.max_iter, results)

    def hits(self, fold: int, pixels: np.ndarray) -> np.ndarray:
        """Whether each C classifies each of these pixels correctly."""
        return self.decisions[:, fold][..., pixels].argmax(axis=0) == self.y[pixels]

    def machines(self, fold: int, Cs: slice) -> Machines:
        block = support(self.bands, np.arange(self.engine.n_classes), self.weights[:, fold, Cs])
        return self._machines([block], self.biases[:, fold, Cs])


class OneVersusOne(_Trainer):
    """One machine per pair of classes, each on a kernel of its own pixels."""

    def __init__(self, engine: Engine, X: np.ndarray, y: np.ndarray, counts: np.ndarray) -> None:
        super().__init__(engine, X, y, counts)
        by_class = np.argsort(y, kind="stable")
        self.place = np.argsort(by_class)
        self.bands, self.counts = self.bands.take(by_class, axis=1), counts.take(by_class, axis=1)
        self.starts = np.searchsorted(y[by_class], np.arange(engine.n_classes + 1))
        self.served = _machines_of_each_class(engine.n_classes)

    def train(self, Cs: np.ndarray, gamma: float | None, tols: np.ndarray) -> None:
        n_classes, (n_folds, n) = self.engine.n_classes, self.counts.shape
        self._begin(n_classes * (n_classes - 1) // 2, Cs, gamma)
        weights, unbeaten = (
            np.empty((n_folds, n_classes - 1, len(Cs), n)),
            np.ones((n_folds, len(Cs), n), bool),
        )
        self.found = Duels(weights, unbeaten, self.biases, self.steps)
        cache = empty_cache(self.bands, self.gamma, self.memory)
        memory, limit = new_duel_memory(len(self.bands), n_folds, len(Cs), n), self.engine.max_iter
        solve_duels(cache, self.space, memory, self.starts, self.counts, Cs, tols, limit, self.found)

    def hits(self, fold: int, pixels: np.ndarray) -> np.ndarray:
        """Whether each C classifies each of these pixels correctly."""
        hits = self.found.unbeaten[fold][:, self.place[pixels]]  # to win all its duels is to win the vote
        doubtful = ~hits.all(axis=0)
        if doubtful.any():
            pixels = pixels[doubtful]
            hits[:, doubtful] = (
                self.machines(fold, slice(None)).predict_per_C(self.X[pixels]) == self.y[pixels]
            )
        return hits

    def machines(self, fold: int, Cs: slice) -> Machines:
        blocks = [
            support(self.bands[:, first:end], served, self.found.weights[fold, :, Cs, first:end])
            for (first, end), served in zip(pairwise(self.starts), self.served, strict=True)
        ]
        return self._machines(blocks, self.biases[:, fold, Cs])


def _machines_of_each_class(n_classes: int) -> np.ndarray:
    """A row for each class, with the machine of its duel with each rival."""
    machine = np.zeros((n_classes, n_classes), np.intp)
    machine[np.triu_indices(n_classes, 1)] = np.arange(n_classes * (n_classes - 1) // 2)
    return (machine + machine.T)[~np.eye(n_classes, dtype=bool)].reshape(n_classes, -1)
