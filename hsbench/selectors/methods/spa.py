"""The successive projections algorithm."""

import numpy as np
from scipy.linalg import qr

from hsbench.arrays import Floats, Ints
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.options import option
from hsbench.selectors.selection import BOTH_TASKS, Selection, SelectionData
from hsbench.selectors.statistics.moments import regularised

_RIDGE = 1e-10


class SPA(BandSelector):
    """Successive projections: the chain of least collinear bands that predicts best. Uses labels.

    From every starting band, a chain keeps adding the band with the longest component orthogonal to those it
    holds. The chain with the smallest leave-one-out error (PRESS) in a linear regression wins.
    """

    about = About(
        citation="Araújo, Saldanha, Galvão, Yoneyama, Chame and Visani, Chemometrics and Intelligent "
        "Laboratory Systems 57(2), 65-73, 2001.",
        verified="a description",
        departures=(
            "A regression method: for classes, the targets are one-hot columns, with their errors summed.",
            "The band count is given, so the choice of chain length and the F-test pruning are left out.",
            "A ridge of 1e-10 of the mean variance covers collinear bands and fewer pixels than bands.",
        ),
    )
    _band_matrices = 3
    tasks = BOTH_TASKS
    random = False

    standardise: bool = option(default=False, help="scale each band to unit variance first")

    def select(self, data: SelectionData) -> Selection:
        X = data.X - data.X.mean(axis=0)
        deviation = X.std(axis=0)
        X /= np.where(deviation > 0, deviation, 1) if self.standardise else deviation.max() or 1
        targets = data.targets - data.targets.mean(axis=0)

        scatter = regularised(X.T @ X, _RIDGE)
        ridge = _RIDGE * np.trace(scatter) / len(scatter)
        chains = [projection_chain(scatter, start, data.n_bands) for start in range(len(scatter))]
        sets = [tuple(np.sort(chain)) for chain in chains]
        by_set = {bands: _press(X[:, bands], targets, ridge) for bands in set(sets)}
        errors = np.array([by_set[bands] for bands in sets])
        return Selection(chains[np.argmin(errors)], curves={"press_by_start": errors})


def projection_chain(scatter: Floats, start: int, count: int) -> Ints:
    """The first ``count`` pivots of a Cholesky factorisation that is made to begin at ``start``."""
    chain = np.full(count, start)
    factor = np.zeros((count, len(scatter)))
    residual = np.diag(scatter).copy()
    for step in range(count - 1):
        band = chain[step]
        factor[step] = (scatter[band] - factor[:step, band] @ factor[:step]) / np.sqrt(residual[band])
        residual -= factor[step] ** 2
        residual[band] = -np.inf
        chain[step + 1] = np.argmax(residual)
    return chain


def _press(X: Floats, targets: Floats, ridge: float) -> float:
    """The summed squared leave-one-out errors of a regression with intercept; both inputs are centred."""
    stacked = np.vstack([X, np.sqrt(ridge) * np.eye(X.shape[1])])
    basis = qr(stacked, mode="economic", check_finite=False)[0][: len(X)]
    leverage = 1 / len(X) + np.einsum("ij,ij->i", basis, basis)
    errors = targets - basis @ (basis.T @ targets)
    return float(np.sum((errors / np.maximum(1 - leverage, 1e-15)[:, None]) ** 2))
