"""Splitting a multiclass problem into binary ones for the solver."""

from itertools import combinations

import numpy as np

from hsbench.models.svm.engine import Engine
from hsbench.models.svm.smo.kernel import LINEAR, RowCache, as_bands, empty_cache, row_memory
from hsbench.models.svm.smo.machines import Machines, Support, supports
from hsbench.models.svm.smo.solver import new_workspace, solve_grid


class _Trainer:
    """Trains every machine on every fold, one gamma at a time. ``counts`` has a row of pixel counts per fold."""

    def __init__(self, engine: Engine, X: np.ndarray, y: np.ndarray, counts: np.ndarray) -> None:
        self.engine, self.X, self.y, self.counts = engine, X, y, counts
        self.centre = X.mean(axis=0)
        self.bands = as_bands(X, self.centre)
        self.memory, self.space = row_memory(len(y), engine.memory_mb), new_workspace(len(y))

    def _begin(self, n_machines: int, Cs: np.ndarray, gamma: float | None, tols: np.ndarray) -> None:
        self.Cs, self.tols, self.gamma = Cs, tols, LINEAR if gamma is None else gamma
        self.biases = np.full((n_machines, len(self.counts), len(Cs)), -np.inf)
        self.steps = np.zeros(self.biases.shape, np.int64)

    def _solve(self, machine: int, cache: RowCache, signs: np.ndarray, counts: np.ndarray) -> np.ndarray:
        """The machine's weights and decisions, each of shape (folds, Cs, pixels)."""
        found = np.empty((2, len(counts), len(self.Cs), len(signs)))
        results = found[0], found[1], self.biases[machine], self.steps[machine]
        solve_grid(cache, self.space, signs, counts, self.Cs, self.tols, self.engine.max_iter, results)
        return found

    def _machines(self, blocks: list[Support], biases: np.ndarray) -> Machines:
        return Machines(
            self.engine.n_classes, self.engine.one_versus_one, self.gamma, self.centre, blocks, biases
        )


class OneVersusRest(_Trainer):
    """One machine per class, all on one kernel."""

    def train(self, Cs: np.ndarray, gamma: float | None, tols: np.ndarray) -> None:
        n_classes = self.engine.n_classes
        self._begin(n_classes, Cs, gamma, tols)
        cache = empty_cache(self.bands, self.gamma, self.memory)
        signs = np.where(self.y == np.arange(n_classes)[:, np.newaxis], 1.0, -1.0)
        found = [self._solve(label, cache, signs[label], self.counts) for label in range(n_classes)]
        self.weights, self.decisions = np.stack(found, axis=2)

    def hits(self, fold: int, pixels: np.ndarray) -> np.ndarray:
        """Whether each C classifies each of these pixels correctly."""
        return self.decisions[fold][..., pixels].argmax(axis=0) == self.y[pixels]

    def machines(self, fold: int, Cs: slice) -> Machines:
        blocks = supports(self.bands, np.arange(self.engine.n_classes), self.weights[fold, :, Cs])
        return self._machines(list(blocks), self.biases[:, fold, Cs])


class OneVersusOne(_Trainer):
    """One machine per pair of classes, each on a kernel of its own pixels."""

    def train(self, Cs: np.ndarray, gamma: float | None, tols: np.ndarray) -> None:
        n_classes, n_folds = self.engine.n_classes, len(self.counts)
        self._begin(n_classes * (n_classes - 1) // 2, Cs, gamma, tols)
        self.members = [np.flatnonzero(self.y == label) for label in range(n_classes)]
        self.class_weights = [np.zeros((n_folds, n_classes - 1, len(Cs), len(own))) for own in self.members]
        self.served = np.empty((n_classes, n_classes - 1), np.intp)
        unbeaten = [np.ones((n_folds, len(Cs), len(own)), bool) for own in self.members]
        for machine, (a, b) in enumerate(combinations(range(n_classes), 2)):
            self.served[a, b - 1] = self.served[b, a] = machine
            pixels, split = np.concatenate([self.members[a], self.members[b]]), len(self.members[a])
            if pixels.size:
                cache = empty_cache(self.bands.take(pixels, axis=1), self.gamma, self.memory)
                signs = np.where(self.y[pixels] == a, 1.0, -1.0)
                weights, decisions = self._solve(machine, cache, signs, self.counts.take(pixels, axis=1))
                self.class_weights[a][:, b - 1], self.class_weights[b][:, a] = (
                    weights[..., :split],
                    weights[..., split:],
                )
                unbeaten[a] &= decisions[..., :split] > 0
                unbeaten[b] &= decisions[..., split:] <= 0
        self.unbeaten = np.empty((n_folds, len(Cs), len(self.y)), bool)
        self.unbeaten[..., np.concatenate(self.members)] = np.concatenate(unbeaten, axis=2)

    def hits(self, fold: int, pixels: np.ndarray) -> np.ndarray:
        """Whether each C classifies each of these pixels correctly."""
        hits = self.unbeaten[fold][:, pixels]  # a class that wins all its duels has won the vote
        doubtful = ~hits.all(axis=0)
        if doubtful.any():
            pixels = pixels[doubtful]
            hits[:, doubtful] = (
                self.machines(fold, slice(None)).predict_per_C(self.X[pixels]) == self.y[pixels]
            )
        return hits

    def machines(self, fold: int, Cs: slice) -> Machines:
        blocks = [
            block
            for own, served, weights in zip(self.members, self.served, self.class_weights, strict=True)
            for block in supports(self.bands[:, own], served, weights[fold, :, Cs])
        ]
        return self._machines(blocks, self.biases[:, fold, Cs])
