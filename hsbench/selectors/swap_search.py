"""Swap search, hsbench's own method."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from pydantic import NonNegativeFloat

from hsbench.arrays import Floats, Ints, Mask
from hsbench.classifiers.svm import TunedSVC
from hsbench.errors import InputError, warn
from hsbench.selectors.band_constraints import Constraints, checked_constraints
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.moments import informative_bands
from hsbench.selectors.options import BandIndices, option
from hsbench.selectors.pixels import Pixels
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.separability import ClassStatistics, Criterion, GaussianError, PairwiseError

_SWAP_TRIALS = 40  # or one for each band of a larger set
_NOISE_PENALTY = 0.1
_FULL_PENALTY_BANDS = 12
_LAST_RESORT = 1e12
_JUDGED_PIXELS = 1000
_FOLDS = 3


class SwapSearch(BandSelector):
    """Forward selection, then swaps, on fast estimates of the classification error. Uses labels.

    The search minimises a blend of two errors, one from a Gaussian per class and one from pairs of classes
    under the pooled covariance, with a penalty on noisy bands. Each error also gets a search to itself, whose
    set wins if an SVM, cross-validated on the training pixels, prefers it by more than a standard error.
    """

    about = About(citation="hsbench's own method; see docs/swap-search.md.", verified="our own")
    random = False
    sees_every_band = True  # the constraints may call for a constant or duplicate band

    criterion: Literal["auto", "blend", "gaussian", "pairwise"] = option(
        default="auto", help="the error to minimise; auto tries all three and cross-validates an SVM"
    )
    require: BandIndices = option(default=(), help="bands that are always included; they count in the total")
    wavelength_range: tuple[float, float] | None = option(
        default=None, help="the lowest and highest wavelength to choose from, in nm"
    )
    min_spacing: NonNegativeFloat = option(default=0.0, help="the least distance between two bands, in nm")

    def check(self, pixels: Pixels) -> None:
        super().check(pixels)
        self._constraints(pixels)

    def select(self, data: SelectionData) -> Selection:
        constraints = self._constraints(data.pixels)
        columns, useless = _columns_to_search(data.pixels, constraints)
        constraints = constraints.only(columns)
        classes = ClassStatistics(data.X[:, columns], data.y, data.n_bands)

        def bands_by(name: str) -> list[int]:
            kinds = {"gaussian": [GaussianError], "pairwise": [PairwiseError]}.get(
                name, [GaussianError, PairwiseError]
            )
            penalty = _LAST_RESORT * useless
            if name == "blend":
                # An RBF kernel cannot play down a noisy band as a Gaussian does. A few bands can afford it.
                weight = _NOISE_PENALTY * min(1, data.n_bands / _FULL_PENALTY_BANDS)
                penalty = penalty + weight * np.sqrt(classes.noise)
            return swap_search([kind(classes) for kind in kinds], penalty, constraints)

        winner: str = "blend" if self.criterion == "auto" else self.criterion
        sets = {winner: bands_by(winner)}
        if self.criterion == "auto" and classes.sizes.max() >= _FOLDS:
            rows = classes.sample(_JUDGED_PIXELS)
            X, y = classes.X[rows], classes.y[rows]
            best = _svm_accuracy(X[:, sets[winner]], y)
            best += np.sqrt(best * (1 - best) / len(y))
            for name in ("pairwise", "gaussian") if best < 1 else ():
                sets[name] = bands_by(name)
                if sets[name] != sets[winner] and (accuracy := _svm_accuracy(X[:, sets[name]], y)) > best:
                    winner, best = name, accuracy
        return Selection(columns[sets[winner]], details={"criterion": winner})

    def _constraints(self, pixels: Pixels) -> Constraints:
        return checked_constraints(
            pixels.n_bands,
            pixels.wavelengths,
            int(self.n_bands),
            self.require,
            self.wavelength_range,
            self.min_spacing,
        )


def swap_search(criteria: Sequence[Criterion], penalty: Floats, constraints: Constraints) -> list[int]:
    """Fill a set greedily, then keep exchanging its oldest band for the best one until none changes.

    A band costs its ``penalty`` plus the mean log error of the ``criteria``. The result is in rising order.
    """
    chosen: list[int] = []

    def add(band: int) -> None:
        chosen.append(band)
        for criterion in criteria:
            criterion.regression.add(band)

    def best_band() -> int:
        costs = penalty + np.mean([criterion.log_errors() for criterion in criteria], axis=0)
        candidates = np.flatnonzero(constraints.candidates(chosen))
        return int(candidates[np.argmin(costs[candidates])])

    for band in constraints.required:
        add(band)
    while len(chosen) < constraints.count:
        add(best_band())

    movable = constraints.count - len(constraints.required)
    settled = 1
    for _ in range(max(_SWAP_TRIALS, movable)):
        if settled >= movable:
            break
        oldest = chosen.pop(len(constraints.required))
        for criterion in criteria:
            criterion.regression.remove(oldest)
        add(best_band())
        settled = settled + 1 if chosen[-1] == oldest else 1
    return sorted(chosen)


def _columns_to_search(pixels: Pixels, constraints: Constraints) -> tuple[Ints, Mask]:
    """The allowed bands, and which of them are constant or copies; those stay only if the set needs them."""
    allowed = np.flatnonzero(constraints.allowed)
    useful = allowed[informative_bands(pixels.only(allowed))]
    if not len(useful):
        raise InputError(f"every band is constant over the {pixels.n_pixels} sample(s); none can be chosen.")
    columns = np.union1d(useful, constraints.required).astype(np.intp)
    if (capacity := constraints.only(columns).capacity()) < constraints.count:
        warn(f"only {capacity} bands are neither constant nor copies; the others add nothing.")
        columns = allowed
    return columns, ~np.isin(columns, useful)


def _svm_accuracy(X: Floats, y: Ints) -> float:
    """The best cross-validated accuracy of a smooth and a flexible RBF SVM."""
    svm = TunedSVC(Cs=[100], gammas=np.array([0.16, 0.64]) / X.shape[1], cv=_FOLDS, tol=1e-2)
    return float(svm.fit(X, y).scores_.max())
