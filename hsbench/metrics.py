"""Scores in percent, all from a confusion matrix whose rows are the true classes."""

import numpy as np

from hsbench.arrays import Floats, Ints


def confusion_matrix(truth: Ints, predicted: Ints, classes: Ints) -> Ints:
    """Counts of (true, predicted) pairs, in the order of ``classes``, which must be sorted."""
    pairs = np.searchsorted(classes, truth) * len(classes) + np.searchsorted(classes, predicted)
    return np.bincount(pairs, minlength=len(classes) ** 2).reshape(len(classes), len(classes))


def overall_accuracy(confusion: Ints) -> float:
    return float(100 * np.trace(confusion) / confusion.sum())


def class_accuracies(confusion: Ints) -> Floats:
    """The recall of each class; NaN for a class without test pixels."""
    sizes = confusion.sum(axis=1)
    return np.divide(100 * np.diag(confusion), sizes, out=np.full(len(sizes), np.nan), where=sizes > 0)


def average_accuracy(confusion: Ints) -> float:
    return float(np.nanmean(class_accuracies(confusion)))


def kappa(confusion: Ints) -> float:
    """Cohen's kappa; 0 where chance agreement is already complete."""
    shares = confusion / confusion.sum()
    chance = shares.sum(axis=0) @ shares.sum(axis=1)
    return float(100 * (np.trace(shares) - chance) / (1 - chance)) if chance < 1 else 0.0


METRICS = {"oa": overall_accuracy, "aa": average_accuracy, "kappa": kappa}
