"""Swap search, hsbench's own method."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np
from pydantic import NonNegativeFloat

from hsbench.arrays import Floats, Ints, Mask
from hsbench.errors import InputError, warn
from hsbench.models.svm.tuned_svc import TunedSVC
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.methods.swap_search.constraints import Constraints, checked_constraints
from hsbench.selectors.methods.swap_search.separability import ClassStatistics, GaussianError, PairwiseError
from hsbench.selectors.methods.swap_search.swapping import swapped_bands
from hsbench.selectors.options import BandIndices, option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.moments import informative_bands
from hsbench.selectors.statistics.pixels import Pixels

_ERRORS = {
    "blend": (GaussianError, PairwiseError),
    "gaussian": (GaussianError,),
    "pairwise": (PairwiseError,),
}
_SWAP_TRIALS = 40  # or one for each band of a larger set
_FEW_BANDS = 8  # up to here, local optima differ enough to be worth more searches
_NOISE_PENALTY = 0.1
_FULL_PENALTY_BANDS = 12
_LAST_RESORT = 1e12  # the penalty on a constant or duplicate band
_JUDGED_PIXELS = 1500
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
        classes = ClassStatistics(data.X[:, columns], data.y, data.n_bands)
        searches = _Searches(classes, constraints.only(columns), useless)
        if self.criterion == "auto" and classes.sizes.max() >= _FOLDS:
            criterion, bands = searches.best()
        else:
            criterion = "blend" if self.criterion == "auto" else self.criterion
            bands = searches.run(criterion)
        return Selection(columns[list(bands)], details={"criterion": criterion})

    def _constraints(self, pixels: Pixels) -> Constraints:
        return checked_constraints(
            pixels.n_bands,
            pixels.wavelengths,
            int(self.n_bands),
            self.require,
            self.wavelength_range,
            self.min_spacing,
        )


@dataclass(frozen=True)
class _Searches:
    classes: ClassStatistics
    constraints: Constraints
    useless: Mask

    def run(self, criterion: str, swaps: bool = True, offset: float | None = None) -> tuple[int, ...]:
        """One search. With an ``offset`` from 0 to 1 it starts from evenly spaced bands."""
        count = self.constraints.count
        movable = count - len(self.constraints.required)
        penalty = np.where(self.useless, _LAST_RESORT, 0.0)
        if criterion == "blend":
            # An RBF kernel cannot play down a noisy band as a Gaussian does, which tells as the set grows.
            weight = _NOISE_PENALTY * min(1, count / _FULL_PENALTY_BANDS)
            penalty = penalty + weight * np.sqrt(self.classes.noise)
        start = [] if offset is None else [(i + offset) * len(penalty) / movable for i in range(movable)]
        errors = [error(self.classes) for error in _ERRORS[criterion]]
        trials = max(_SWAP_TRIALS, movable) if swaps else 0
        return tuple(swapped_bands(errors, penalty, self.constraints, trials, start))

    def best(self) -> tuple[str, tuple[int, ...]]:
        """The criterion and the set that an SVM prefers, giving the blend the benefit of the doubt."""
        rows = self.classes.sample(_JUDGED_PIXELS)
        X, y = self.classes.X[rows], self.classes.y[rows]
        accuracy = cache(lambda bands: _svm_accuracy(X[:, bands], y))
        few = self.constraints.count <= _FEW_BANDS

        offsets = (None, 0.25, 0.75) if few else (None,)
        winner = "blend", max((self.run("blend", offset=offset) for offset in offsets), key=accuracy)
        bar = accuracy(winner[1])
        bar += np.sqrt(bar * (1 - bar) / len(y))
        for criterion, swaps in (("pairwise", True), ("gaussian", few)):
            if bar < 1 and accuracy(bands := self.run(criterion, swaps)) > bar:
                winner, bar = (criterion, bands), accuracy(bands)
        return winner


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
