"""Each tested metric as a mean over the test pixels, so that a difference can be traced to single pixels."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hsbench.arrays import Array, Floats, Ints
from hsbench.tasks import QUANTITY


@dataclass(frozen=True)
class PixelScore:
    """``values(truth, predicted, classes)`` has a number for each test pixel of one repeat.

    Their mean is the metric; with ``by_class``, the mean of their class means is. With ``squared``, it is the
    metric's square. ``step`` is the least by which two methods can differ on a pixel.
    """

    values: Callable[[Array, Array, Ints], Floats]
    by_class: bool = False
    squared: bool = False
    step: float = 100.0


def _right(truth: Array, predicted: Array, classes: Ints) -> Floats:
    return 100.0 * (truth == predicted)


def _kappa(truth: Array, predicted: Array, classes: Ints) -> Floats:
    """Kappa, plus each pixel's first-order influence on it (Fleiss, Cohen and Everitt, 1969)."""
    true, given = np.searchsorted(classes, truth), np.searchsorted(classes, predicted)
    true_shares, given_shares = (np.bincount(ids, minlength=len(classes)) / len(ids) for ids in (true, given))
    chance, right = true_shares @ given_shares, true == given
    if chance >= 1:
        return np.zeros(len(true))
    kappa = (right.mean() - chance) / (1 - chance)
    influence = (right - (1 - kappa) * (given_shares[true] + true_shares[given])) / (1 - chance)
    return 100 * (kappa + influence - influence.mean())


def _squared_error(truth: Array, predicted: Array, classes: Ints) -> Floats:
    return QUANTITY.losses(truth, predicted)


PIXEL_SCORES = {
    "oa": PixelScore(_right),
    "aa": PixelScore(_right, by_class=True),
    "kappa": PixelScore(_kappa),
    "rmse": PixelScore(_squared_error, squared=True, step=0.0),
}
# On the same test pixels these order two methods as the squared error does, and so they share its test.
FOLLOWERS = {"r2": "rmse", "rpiq": "rmse"}
