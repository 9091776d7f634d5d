"""How binary machines add up to one classifier. A machine's decision is positive for its first class."""

import numpy as np


def winners(decisions: np.ndarray, n_classes: int, one_versus_one: bool) -> np.ndarray:
    """The predicted class for decisions of shape (machines, ...). The earliest class wins a tie."""
    return (_votes(decisions, n_classes) if one_versus_one else decisions).argmax(axis=0)


def class_scores(decisions: np.ndarray, n_classes: int, one_versus_one: bool) -> np.ndarray:
    """Decisions of shape (machines, pixels) as scikit-learn's ``decision_function`` presents them."""
    if n_classes == 2:
        return -decisions[0]
    if not one_versus_one:
        return decisions.T
    first, second = np.triu_indices(n_classes, 1)
    identity = np.eye(n_classes)
    margins = (identity[first] - identity[second]).T @ decisions
    return (_votes(decisions, n_classes) + margins / (3 * (np.abs(margins) + 1))).T


def _votes(decisions: np.ndarray, n_classes: int) -> np.ndarray:
    votes = np.zeros((n_classes, *decisions.shape[1:]), dtype=np.int16)
    first_wins = decisions > 0
    start = 0
    for first in range(n_classes - 1):
        duels = first_wins[start : start + n_classes - 1 - first]
        votes[first] += duels.sum(axis=0, dtype=np.int16)
        votes[first + 1 :] += ~duels
        start += len(duels)
    return votes
