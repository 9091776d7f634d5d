"""PLS from X'X and X'Y: Dayal and MacGregor, Journal of Chemometrics 11(1), 73-85, 1997.

A subset of the bands is a submatrix, and one fit holds every smaller number of components.
"""

from typing import NamedTuple

import numpy as np

from hsbench.arrays import Floats, Ints
from hsbench.models.pls.kernel import components, held_errors

_WIDEST_GRAM = 4  # bands per sample, beyond which the samples are cheaper to use than X'X


class Products(NamedTuple):
    """Centred data as PLS needs them. ``spread`` is X'X if ``is_gram``, and otherwise X' itself."""

    spread: Floats
    is_gram: bool
    cross: Floats  # Y'X
    total: float  # the sum of squares of Y

    @classmethod
    def of(cls, X: Floats, Y: Floats, reused: bool = False) -> "Products":
        """X'X pays for itself only if it is ``reused`` for many fits."""
        is_gram = reused and X.shape[1] <= _WIDEST_GRAM * len(X)
        spread = np.ascontiguousarray(X.T @ X if is_gram else X.T)
        return cls(spread, is_gram, np.ascontiguousarray(Y.T @ X), float(np.sum(Y**2)))


class Components(NamedTuple):
    """A row for each component; the rows after the data are exhausted are 0."""

    weights: Floats  # unit vectors over the bands
    rotations: Floats  # X @ rotation gives the component's scores
    loadings: Floats  # the targets' slopes on the scores
    score_squares: Floats

    def coefficients(self) -> Floats:
        """(bands, targets)."""
        return self.rotations.T @ self.loadings


def fit_pls(products: Products, count: int, bands: Ints | None = None) -> Components:
    bands = np.arange(len(products.spread)) if bands is None else bands
    return Components(*components(products.spread, products.is_gram, products.cross, bands, count))


def centred_pls(X: Floats, Y: Floats, count: int) -> Components:
    """PLS of (samples, targets) on (samples, bands), both centred here."""
    return fit_pls(Products.of(X - X.mean(axis=0), Y - Y.mean(axis=0)), count)


def squared_errors(fit: Components, held: Products, bands: Ints) -> Floats:
    """The summed squared error on ``held`` with 1, 2, ... components."""
    return held_errors(fit.rotations, fit.loadings, *held, bands)
