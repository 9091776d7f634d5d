"""The default engine: splits a multiclass problem into binary ones and hands them to the solver."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from hsbench.classifiers.engine import Engine
from hsbench.classifiers.folds import Fold
from hsbench.classifiers.smo.kernel import LINEAR, as_bands, empty_cache, row_memory
from hsbench.classifiers.smo.machines import Machines, supports
from hsbench.classifiers.smo.solver import solve_grid, workspace

TUNING_SLACK = (
    10  # cross-validation needs only the sign of each decision, so it stops at this multiple of tol
)


class SmoEngine(Engine):
    def accuracies(
        self, X: np.ndarray, y: np.ndarray, folds: list[Fold], Cs: np.ndarray, gamma: float | None
    ) -> np.ndarray:
        counts = np.array([np.bincount(train, minlength=len(y)) for train, _ in folds], dtype=float)
        models = self._train(X, y, counts, Cs, gamma, self.tol * TUNING_SLACK)
        hits = [
            model.predict_per_C(X[held]) == y[held] for model, (_, held) in zip(models, folds, strict=True)
        ]
        return np.column_stack([hit.mean(axis=1) for hit in hits])

    def fit(self, X: np.ndarray, y: np.ndarray, C: float, gamma: float | None) -> Machines:
        return next(self._train(X, y, np.ones((1, len(y))), np.array([C]), gamma, self.tol))

    def _train(
        self,
        X: np.ndarray,
        y: np.ndarray,
        counts: np.ndarray,
        Cs: np.ndarray,
        gamma: float | None,
        tol: float,
    ) -> Iterator[Machines]:
        """One classifier per row of ``counts``, which says how often each pixel is in that training set."""
        gamma = LINEAR if gamma is None else gamma
        order = np.argsort(y, kind="stable")
        centre = X.mean(axis=0)
        bands, y, counts = as_bands(X[order], centre), y[order], counts.take(order, axis=1)
        k, n = self.n_classes, len(y)
        n_machines = k * (k - 1) // 2 if self.one_versus_one else k
        biases = np.empty((n_machines, len(counts), len(Cs)))
        memory, work = row_memory(n, self.memory_mb), workspace(n)
        if self.one_versus_one:
            edges = np.searchsorted(y, np.arange(k + 1))
            spans = [slice(*edges[c : c + 2]) for c in range(k)]
            members = [np.arange(n)[s] for s in spans]
            weights = np.zeros((len(counts), k - 1, len(Cs), n))
            served = np.empty((k, k - 1), np.intp)
            for machine, (a, b) in enumerate(combinations(range(k), 2)):
                pixels = np.concatenate([members[a], members[b]])
                served[a, b - 1] = served[b, a] = machine
                if not len(pixels):
                    biases[machine] = -np.inf
                    continue
                cache = empty_cache(bands.take(pixels, axis=1), gamma, memory)
                found = np.empty((len(counts), len(Cs), len(pixels)))
                signs = np.where(y[pixels] == a, 1.0, -1.0)
                self.unconverged += solve_grid(
                    cache,
                    work,
                    signs,
                    counts.take(pixels, axis=1),
                    Cs,
                    tol,
                    self.max_iter,
                    found,
                    biases[machine],
                )
                weights[:, b - 1, :, spans[a]] = found[..., : len(members[a])]
                weights[:, a, :, spans[b]] = found[..., len(members[a]) :]
        else:
            spans, served = [slice(None)], np.arange(k)[None]
            weights = np.zeros((len(counts), k, len(Cs), n))
            cache = empty_cache(bands, gamma, memory)
            found = np.empty((len(counts), len(Cs), n))
            for a in range(k):
                self.unconverged += solve_grid(
                    cache, work, np.where(y == a, 1.0, -1.0), counts, Cs, tol, self.max_iter, found, biases[a]
                )
                weights[:, a] = found
        for fold in range(len(counts)):
            blocks = [
                s
                for span, machines in zip(spans, served, strict=True)
                for s in supports(bands[:, span], machines, weights[fold, ..., span])
            ]
            yield Machines(k, self.one_versus_one, gamma, centre, blocks, biases[:, fold])
