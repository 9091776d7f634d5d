"""The solver's two entries: one binary problem on all the pixels, or one for each pair of classes."""

from typing import NamedTuple

import numpy as np

from hsbench.models.svm.smo.jit import compiled, inlined, internal
from hsbench.models.svm.smo.kernel import RowCache
from hsbench.models.svm.smo.solver import Workspace, solve_grid


@compiled
def solve_problem(
    cache: RowCache,
    space: Workspace,
    signs: np.ndarray,
    counts: np.ndarray,
    Cs: np.ndarray,
    tols: np.ndarray,
    max_iter: int,
    results: tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray],
) -> None:
    """``solve_grid`` for a caller in Python."""
    solve_grid(cache, space, signs, counts, Cs, tols, max_iter, results)


class Duels(NamedTuple):
    """What ``solve_duels`` finds. A class's rivals are the other classes, in order."""

    weights: np.ndarray  # (folds, rivals, Cs, pixels)
    unbeaten: np.ndarray  # (folds, Cs, pixels): whether the pixel's own class wins all its duels there
    biases: np.ndarray  # (machines, folds, Cs)
    steps: np.ndarray


class DuelMemory(NamedTuple):
    """Flat arrays, of which each pair of classes uses the start."""

    bands: np.ndarray
    counts: np.ndarray
    signs: np.ndarray
    weights: np.ndarray
    decisions: np.ndarray


def new_duel_memory(n_bands: int, n_folds: int, n_Cs: int, n_pixels: int) -> DuelMemory:
    sizes = n_folds, 1, n_folds * n_Cs, n_folds * n_Cs
    return DuelMemory(np.empty(n_bands * n_pixels, np.float32), *(np.empty(n * n_pixels) for n in sizes))


@compiled
def solve_duels(
    whole: RowCache,
    space: Workspace,
    memory: DuelMemory,
    starts: np.ndarray,
    counts: np.ndarray,
    Cs: np.ndarray,
    tols: np.ndarray,
    max_iter: int,
    found: Duels,
) -> None:
    """Solve every pair of classes. Pixels are sorted by class, and ``starts`` has each class's first and the end."""
    machine, grid = 0, (len(counts), len(Cs))
    for a in range(len(starts) - 1):
        for b in range(a + 1, len(starts) - 1):
            split = starts[a + 1] - starts[a]
            n = split + starts[b + 1] - starts[b]
            if n:
                signs = memory.signs[:n]
                for t in range(n):
                    signs[t] = 1.0 if t < split else -1.0
                bands = _side_by_side(whole.bands, starts[a], starts[b], split, n, memory.bands)
                own_counts = _side_by_side(counts, starts[a], starts[b], split, n, memory.counts)
                weights = memory.weights[: grid[0] * grid[1] * n].reshape((grid[0], grid[1], n))
                decisions = memory.decisions[: weights.size].reshape(weights.shape)
                results = weights, decisions, found.biases[machine], found.steps[machine]
                solve_grid(_emptied(whole, bands), space, signs, own_counts, Cs, tols, max_iter, results)
                for fold in range(grid[0]):
                    for c in range(grid[1]):
                        own, decided = weights[fold, c], decisions[fold, c]
                        _copy(own[:split], found.weights[fold, b - 1, c, starts[a] :])
                        _copy(own[split:], found.weights[fold, a, c, starts[b] :])
                        _note_defeats(decided[:split], True, found.unbeaten[fold, c, starts[a] :])
                        _note_defeats(decided[split:], False, found.unbeaten[fold, c, starts[b] :])
            machine += 1


@internal
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for t in range(len(source)):
        target[t] = source[t]


@internal
def _note_defeats(decisions: np.ndarray, is_first_class: bool, unbeaten: np.ndarray) -> None:
    for t in range(len(decisions)):
        unbeaten[t] &= (decisions[t] > 0) == is_first_class


@inlined
def _side_by_side(
    values: np.ndarray, first: int, second: int, split: int, n: int, memory: np.ndarray
) -> np.ndarray:
    """``split`` columns from ``first`` on, then others from ``second`` on, ``n`` in all."""
    both = memory[: len(values) * n].reshape((len(values), n))
    for row in range(len(values)):
        _copy(values[row, first : first + split], both[row])
        _copy(values[row, second : second + n - split], both[row, split:])
    return both


@inlined
def _emptied(whole: RowCache, bands: np.ndarray) -> RowCache:
    """A cache for these fewer pixels, in the memory of the ``whole`` one."""
    n = bands.shape[1]
    slots = min(n, whole.rows.size // n)
    rows = whole.rows.reshape(whole.rows.size)[: slots * n].reshape((slots, n))
    for t in range(n):
        whole.slot_of[t] = -1
    whole.counters[0] = 0
    return RowCache(
        bands, whole.gamma, rows, whole.slot_of[:n], whole.pixel_in, whole.last_used, whole.counters
    )
