"""Monte Carlo uninformative variable elimination."""

from typing import Annotated

import numpy as np
from pydantic import Field

from hsbench.selectors.base import About, best_first
from hsbench.selectors.methods.pls.base import FOR_CLASSES, Calibration, PLSSelector, Share
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData


class MCUVE(PLSSelector):
    """Ranks bands by how steady their PLS coefficient is over random subsets of the samples. Uses labels."""

    about = About(
        citation="Cai, Li and Shao, Chemometrics and Intelligent Laboratory Systems 90(2), 188-194, 2008.",
        verified="a description",
        departures=("It draws 500 subsets; libPLS draws 1,000 and auswahl 100.", FOR_CLASSES),
    )
    nested = True

    subsets: Annotated[int, Field(ge=2)] = option(default=500, help="random subsets, each with its own fit")
    share: Share = option(default=0.75, help="share of the samples in each subset")

    def select(self, data: SelectionData) -> Selection:
        calibration = Calibration(data, self)
        fits = (calibration.fit_on_share(self.share, data.rng) for _ in range(self.subsets))
        coefficients = np.array([fit.coefficients() for fit in fits])
        size = np.linalg.norm(coefficients.mean(axis=0), axis=1)
        spread = np.linalg.norm(coefficients.std(axis=0, ddof=1), axis=1)
        reliability = size / np.where(spread > 0, spread, 1.0)
        details = {"components": calibration.n_components}
        return Selection(
            best_first(reliability, data.n_bands), details=details, curves={"reliability": reliability}
        )
