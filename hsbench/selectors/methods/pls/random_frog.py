"""Random frog: a random walk among band sets of changing size."""

import numpy as np
from pydantic import PositiveInt

from hsbench.arrays import Ints
from hsbench.selectors.base import About, best_first
from hsbench.selectors.methods.pls.base import FOR_CLASSES, Calibration, PLSSelector, coefficient_sizes
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData

_SMALLEST = 2
_SIZE_SPREAD = 0.3
_TRIED_PER_PLACE = 3
_CHANCE_IF_WORSE = 0.1


class RandomFrog(PLSSelector):
    """Ranks bands by the share of a random walk that they spend in its band set. Uses labels.

    Each step grows or shrinks the set by its PLS coefficients, and is mostly taken only if the RMSECV falls.
    """

    about = About(
        citation="Li, Xu and Liang, Analytica Chimica Acta 740, 20-26, 2012.",
        verified="a description",
        departures=("It has five folds, as auswahl does; libPLS has three.", FOR_CLASSES),
    )
    nested = True

    steps: PositiveInt = option(default=10_000, help="steps of the walk")
    start: PositiveInt = option(default=2, help="bands in the first, random set")

    def select(self, data: SelectionData) -> Selection:
        calibration, total, rng = Calibration(data, self), data.X.shape[1], data.rng
        bands = np.sort(rng.permutation(total)[: self.start])
        error, visits = calibration.error(bands), np.zeros(total)
        for _ in range(self.steps):
            size = min(max(round(len(bands) * (1 + _SIZE_SPREAD * rng.normal())), _SMALLEST), total)
            if size != len(bands):
                trial = _resized(bands, size, calibration, rng)
                trial_error = calibration.error(trial)
                if trial_error <= error or rng.random() < _CHANCE_IF_WORSE * error / trial_error:
                    bands, error = trial, trial_error
            visits[bands] += 1
        shares = visits / self.steps
        return Selection(best_first(shares, data.n_bands), curves={"probability": shares})


def _resized(bands: Ints, size: int, calibration: Calibration, rng: np.random.Generator) -> Ints:
    if size > len(bands):
        others = np.delete(np.arange(calibration.X.shape[1]), bands)
        bands = np.concatenate([bands, rng.permutation(others)[: _TRIED_PER_PLACE * (size - len(bands))]])
    return np.sort(bands[best_first(coefficient_sizes(calibration.fit(bands)), size)])
