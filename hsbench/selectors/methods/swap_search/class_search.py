"""The searches for classes, and the choice between their sets."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from hsbench.arrays import Floats, Ints
from hsbench.models.svm.tuned_svc import TunedSVC
from hsbench.selectors.methods.swap_search.constraints import Constraints
from hsbench.selectors.methods.swap_search.separability import ClassStatistics, GaussianError, PairwiseError
from hsbench.selectors.methods.swap_search.swapping import evenly_spaced, swapped_bands

_ERRORS = {
    "blend": (GaussianError, PairwiseError),
    "gaussian": (GaussianError,),
    "pairwise": (PairwiseError,),
}
_SWAP_TRIALS = 40  # or one for each band of a larger set
_FEW_BANDS = 8  # up to here, local optima differ enough to be worth more searches
_NOISE_PENALTY = 0.1
_FULL_PENALTY_BANDS = 12
_JUDGED_PIXELS = 1500
_FOLDS = 3


def bands_for_classes(
    X: Floats,
    y: Ints,
    constraints: Constraints,
    penalty: Floats,
    criterion: str,
    noise: Floats | None,
    floor: float,
) -> tuple[str, tuple[int, ...]]:
    classes = ClassStatistics(X, y, constraints.count, noise, floor)
    searches = _Searches(classes, constraints, penalty)
    if criterion == "auto" and classes.sizes.max() >= _FOLDS:
        return searches.best()
    criterion = "blend" if criterion == "auto" else criterion
    return criterion, searches.run(criterion)


@dataclass(frozen=True)
class _Searches:
    classes: ClassStatistics
    constraints: Constraints
    penalty: Floats

    def run(self, criterion: str, swaps: bool = True, offset: float | None = None) -> tuple[int, ...]:
        """One search. With an ``offset`` from 0 to 1 it starts from evenly spaced bands."""
        count = self.constraints.count
        movable = count - len(self.constraints.required)
        penalty = self.penalty
        if criterion == "blend":
            # An RBF kernel cannot play down a noisy band as a Gaussian does, which tells as the set grows.
            weight = _NOISE_PENALTY * min(1, count / _FULL_PENALTY_BANDS)
            penalty = penalty + weight * np.sqrt(self.classes.noise)
        start = evenly_spaced(self.constraints, offset)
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


def _svm_accuracy(X: Floats, y: Ints) -> float:
    """The best cross-validated accuracy of a smooth and a flexible RBF SVM."""
    svm = TunedSVC(Cs=[100], gammas=np.array([0.16, 0.64]) / X.shape[1], cv=_FOLDS, tol=1e-2)
    return float(svm.fit(X, y).scores_.max())
