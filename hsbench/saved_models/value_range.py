"""The values that a model was trained on, to notice data in other units."""

from typing import Self

import numpy as np

from hsbench.arrays import Floats, Mask
from hsbench.saved_models.parts import Part, Vector

_FAR = 4  # times darker or brighter


class ValueRange(Part):
    """Each band's extremes, and how bright the training pixels were: their mean absolute value."""

    lowest: Vector
    highest: Vector
    dark: float
    usual: float
    bright: float

    @classmethod
    def of(cls, X: Floats) -> Self:
        dark, usual, bright = np.percentile(brightness(X), [5, 50, 99])
        return cls(lowest=X.min(axis=0), highest=X.max(axis=0), dark=dark, usual=usual, bright=bright)

    def is_far(self, X: Floats) -> Mask:
        """Which pixels are several times too dark or bright, or in most bands a whole range beyond the range."""
        span, level = self.highest - self.lowest, brightness(X)
        beyond = (self.lowest - span > X) | (self.highest + span < X)
        return (beyond.mean(axis=1) > 0.5) | (level < self.dark / _FAR) | (level > self.bright * _FAR)


def brightness(X: Floats) -> Floats:
    return np.abs(X).mean(axis=1)
