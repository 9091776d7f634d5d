"""A method's test predictions, pooled over its repeats."""

import numpy as np

from hsbench.analysis.series import Series
from hsbench.arrays import Floats
from hsbench.experiment.store.records import SplitRecord


def confusion_shares(series: Series) -> Floats:
    """The percentage of each true class (row) that went to each class; NaN for a class without test pixels."""
    counts = np.sum([cell.confusion for cell in series.cells], axis=0)
    sizes = counts.sum(axis=1, keepdims=True)
    return np.divide(100 * counts, sizes, out=np.full(counts.shape, np.nan), where=sizes > 0)


def measured_and_predicted(split: SplitRecord, series: Series) -> tuple[Floats, Floats]:
    """One pair for each time that a pixel was tested."""
    pixels = np.concatenate([split.test_pixels[cell.repeat - 1] for cell in series.cells])
    return split.truth.flat[pixels], np.concatenate([np.asarray(c.test_predictions) for c in series.cells])
