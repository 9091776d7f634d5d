"""Variable importance in projection."""

import numpy as np

from hsbench.selectors.base import About, best_first
from hsbench.selectors.methods.pls.base import Calibration, PLSSelector
from hsbench.selectors.selection import Selection, SelectionData


class VIP(PLSSelector):
    """Ranks bands by their weight in the PLS components, each counted by what it explains. Uses labels."""

    about = About(
        citation="Chong and Jun, Chemometrics and Intelligent Laboratory Systems 78, 103-112, 2005.",
        verified="a description",
        departures=(
            "The band count is given, in place of keeping every band with a VIP above 1.",
            "For classes, the targets are one-hot columns.",
        ),
    )
    random = False
    nested = True

    def select(self, data: SelectionData) -> Selection:
        calibration = Calibration(data, self)
        fit = calibration.fit()
        explained = np.sum(fit.loadings**2, axis=1) * fit.score_squares
        vip = np.sqrt(data.X.shape[1] * explained @ fit.weights**2 / (explained.sum() or 1.0))
        details = {"components": calibration.n_components}
        return Selection(best_first(vip, data.n_bands), details=details, curves={"vip": vip})
