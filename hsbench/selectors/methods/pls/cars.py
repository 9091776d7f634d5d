"""Competitive adaptive reweighted sampling."""

from typing import Annotated

import numpy as np
from pydantic import Field, PositiveInt

from hsbench.arrays import Ints
from hsbench.selectors.base import About
from hsbench.selectors.methods.pls.base import FOR_CLASSES, Calibration, PLSSelector, coefficient_sizes
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData

_SHARE_FITTED = 0.9


class CARS(PLSSelector):
    """Drops the bands with small PLS coefficients round by round, fast at first and then slowly. Uses labels.

    ``details_`` holds the ``sizes`` and ``rmsecv`` of the winning run's rounds. As published, CARS would keep
    the round with the least error, which has ``best_size`` bands.
    """

    about = About(
        citation="Li, Liang, Xu and Cao, Analytica Chimica Acta 648(1), 77-84, 2009.",
        verified="a description",
        departures=(
            "CARS decides its own band count. To meet a given one, each run offers the bands that survived "
            "longest, and the run whose offer has the least RMSECV wins.",
            FOR_CLASSES,
        ),
    )

    rounds: Annotated[int, Field(ge=2)] = option(default=50, help="rounds from all bands down to two")
    runs: PositiveInt = option(default=20, help="independent runs")
    sampling: bool = option(
        default=True, help="draw samples and bands at random; false is the single fixed run of newer libPLS"
    )

    @property
    def random(self) -> bool:
        return self.sampling

    @property
    def nested(self) -> bool:
        return not self.sampling or self.runs == 1

    def select(self, data: SelectionData) -> Selection:
        calibration = Calibration(data, self)
        runs = [self._run(calibration, data.rng) for _ in range(self.runs if self.sampling else 1)]
        # In band order, so that runs which offer the same bands tie exactly.
        ranking, sizes = min(runs, key=lambda run: calibration.error(np.sort(run[0][: data.n_bands])))
        errors = [calibration.error(ranking[:size]) for size in sizes]
        details = {"sizes": sizes, "rmsecv": errors, "best_size": sizes[int(np.argmin(errors))]}
        return Selection(ranking[: data.n_bands], details=details)

    def _run(self, calibration: Calibration, rng: np.random.Generator) -> tuple[Ints, list[int]]:
        """Every band, those that survived longest first, and the number alive after each round."""
        total = alive = calibration.X.shape[1]
        ranking, sizes = np.arange(total), []
        for quota in np.rint(np.geomspace(total, min(2, total), self.rounds)).astype(int).tolist():
            bands = ranking[:alive]
            fit = (
                calibration.fit_on_share(_SHARE_FITTED, rng, bands)
                if self.sampling
                else calibration.fit(bands)
            )
            weights = coefficient_sizes(fit)
            survives = np.argsort(np.argsort(-weights, kind="stable")) < quota
            if self.sampling and weights.any():
                chances = weights * survives
                survives = rng.multinomial(total, chances / chances.sum()) > 0
            ranking[:alive] = bands[np.lexsort((-weights, ~survives))]
            alive = int(survives.sum())
            sizes.append(alive)
        return ranking, sizes
