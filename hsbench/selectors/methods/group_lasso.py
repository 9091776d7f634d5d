"""The group lasso, with a band's coefficients for all targets as one group."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from hsbench.arrays import Floats
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.selection import BOTH_TASKS, Selection, SelectionData
from hsbench.selectors.statistics.training_pixels import standardised

_PATH = np.geomspace(1, 1e-7, 141)[1:]  # as shares of the penalty at which the first band enters
_BISECTIONS = 12
_TOLERANCE = 1e-6
_MOST_STEPS = 100
_ENTERING = 10  # bands that may enter in one step


class GroupLasso(BandSelector):
    """Lowers the penalty of a sparse linear regression until enough bands have coefficients. Uses labels.

    It minimises ‖Y - XB‖² / 2n + penalty × Σ ‖B[band]‖ on standardised bands, where Y has a 0/1 column for each
    class. For a quantity this is the plain lasso.
    """

    about = About(
        citation="Tibshirani, JRSS B 58(1), 267-288, 1996; for bands, Yang and Bao, Group Lasso-Based Band "
        "Selection, IEEE GRSL 14(12), 2438-2442, 2017.",
        verified="a description",
        departures=(
            "The objective is that of scikit-learn's MultiTaskLasso. Yang and Bao's was not checked.",
            "If no penalty admits enough bands, those most correlated with the residual fill the count.",
        ),
    )
    _band_matrices = 1
    tasks = BOTH_TASKS
    random = False

    def select(self, data: SelectionData) -> Selection:
        X, Y = standardised(data.X), data.targets - data.targets.mean(axis=0)
        gram, cross = X.T @ X / len(X), X.T @ Y / len(X)
        largest = np.linalg.norm(cross, axis=1).max() or 1.0
        fit = _fit_with(data.n_bands, gram, cross / largest)
        sizes = fit.freedoms * fit.pulls * largest
        ranking = np.lexsort((-fit.pulls, -sizes))
        details = {"penalty": float(fit.penalty * largest)}
        return Selection(ranking[: data.n_bands], details=details, curves={"coefficient": sizes})


class _Fit(NamedTuple):
    """A ridge regression that penalises each band by 1 / its freedom. At the right freedoms it is the lasso."""

    penalty: float
    freedoms: Floats
    pulls: Floats  # the length of each band's covariances with the residual

    @property
    def size(self) -> int:
        return int(np.count_nonzero(self.freedoms))


def _fit_with(count: int, gram: Floats, cross: Floats) -> _Fit:
    """The first fit along the path that has ``count`` bands, or else the nearest to it."""
    fit = sparser = _Fit(1.0, np.zeros(len(gram)), np.linalg.norm(cross, axis=1))
    for penalty in _PATH:
        sparser, fit = fit, _solved(gram, cross, penalty, fit.freedoms)
        if fit.size >= count:
            break
    for _ in range(_BISECTIONS):
        if fit.size <= count:
            break
        between = _solved(gram, cross, np.sqrt(fit.penalty * sparser.penalty), fit.freedoms)
        sparser, fit = (between, fit) if between.size < count else (sparser, between)
    return fit


def _solved(gram: Floats, cross: Floats, penalty: float, freedoms: Floats) -> _Fit:
    """Newton's method on the freedoms, in which the objective is smooth and convex.

    scikit-learn's coordinate descent does not converge on bands as collinear as a spectrometer's.
    """
    freedoms = freedoms.copy()
    for _ in range(_MOST_STEPS):
        active = np.flatnonzero(freedoms)
        ridged = gram[np.ix_(active, active)] + np.diag(1 / freedoms[active])
        pulls = np.linalg.norm(cross - gram[:, active] @ np.linalg.solve(ridged, cross[active]), axis=1)
        excess = pulls / penalty - 1  # at the optimum, 0 for the active bands and at most 0 for the others
        outside = np.flatnonzero((excess > _TOLERANCE) & (freedoms == 0))
        if not len(outside) and np.all(np.abs(excess[active]) <= _TOLERANCE):
            break
        working = np.concatenate([active, outside[np.argsort(-excess[outside])[:_ENTERING]]])
        better = _newton_step(gram[np.ix_(working, working)], cross[working], penalty, freedoms[working])
        if better is None:
            break
        freedoms[working] = better
    return _Fit(penalty, freedoms, pulls)


def _newton_step(gram: Floats, cross: Floats, penalty: float, freedoms: Floats) -> Floats | None:
    """Freedoms of at least 0 with a lower objective; None once rounding hides any gain."""
    identity = np.eye(len(gram))
    covariances = np.linalg.solve(identity + gram * freedoms, cross)
    gradient = penalty**2 - np.sum(covariances**2, axis=1)
    hessian = np.linalg.solve(identity + gram * freedoms, gram) * (covariances @ covariances.T)
    hessian += hessian.T
    values, vectors = np.linalg.eigh(hessian)
    roots = np.sqrt(np.maximum(values, 1e-12 * values[-1]))
    factor = roots[:, None] * vectors.T
    target = nnls(factor, factor @ freedoms - gradient @ vectors / roots, maxiter=50 * len(gram))[0]
    for share in 0.5 ** np.arange(20):
        trial = (1 - share) * freedoms + share * target
        after = np.linalg.solve(identity + gram * trial, cross)
        # The change in the objective, in a form that does not subtract two nearly equal values of it.
        if (trial - freedoms) @ (penalty**2 - np.sum(covariances * after, axis=1)) < 0:
            return trial
    return None
