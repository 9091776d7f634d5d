"""Scores for classes, in percent, from a confusion matrix whose rows are the true classes; and scores for a
quantity, from a few sums over its errors."""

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
    """Cohen's kappa; NaN where one class is all that is true or predicted, so that chance agreement is complete."""
    shares = confusion / confusion.sum()
    chance = shares.sum(axis=0) @ shares.sum(axis=1)
    return float(100 * (np.trace(shares) - chance) / (1 - chance)) if chance < 1 else np.nan


def error_sums(measured: Floats, predicted: Floats) -> Floats:
    """The count, the sum of errors and of their squares, and the measured values' squared deviations and IQR."""
    errors = predicted - measured
    lower, upper = np.percentile(measured, [25, 75])
    deviations = np.square(measured - measured.mean()).sum() if np.ptp(measured) else 0.0
    return np.array([len(errors), errors.sum(), np.square(errors).sum(), deviations, upper - lower])


def rmse(sums: Floats) -> float:
    count, _, squared_errors, _, _ = sums
    return float(np.sqrt(squared_errors / count))


def r2(sums: Floats) -> float:
    """One minus the squared error over that of the test pixels' own mean; NaN if they all have one value."""
    _, _, squared_errors, deviations, _ = sums
    return float(1 - squared_errors / deviations) if deviations else np.nan


def bias(sums: Floats) -> float:
    """Positive where predictions are too high."""
    count, errors, _, _, _ = sums
    return float(errors / count)


def rpiq(sums: Floats) -> float:
    """The ratio of performance to interquartile distance; NaN without any error."""
    *_, interquartile_range = sums
    return float(interquartile_range / rmse(sums)) if rmse(sums) else np.nan


METRICS = {"oa": overall_accuracy, "aa": average_accuracy, "kappa": kappa}
