"""Forward interval PLS."""

from math import ceil

import numpy as np
from pydantic import PositiveInt

from hsbench.arrays import Ints
from hsbench.selectors.base import About
from hsbench.selectors.methods.pls.base import Calibration, PLSSelector
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData

_FEWEST_INTERVALS = 20
_INTERVALS_CHOSEN = 5


class IPLS(PLSSelector):
    """Cuts the spectrum into equal intervals, and keeps adding the one that lowers the RMSECV most. Uses labels."""

    about = About(
        citation="Nørgaard, Saudland, Wagner, Nielsen, Munck and Engelsen, Applied Spectroscopy 54(3), "
        "413-419, 2000.",
        verified="a description",
        departures=(
            "The count is of bands, not intervals. An interval that would exceed it gives its middle bands.",
            "The authors' example has 20 intervals, of which one may hold more bands than are wanted. Here "
            "they are narrowed until about five are chosen.",
            "For classes, the targets are one-hot columns.",
        ),
    )
    random = False

    width: PositiveInt | None = option(
        default=None,
        help="bands in an interval (default: a fifth of those wanted, at most a twentieth of the spectrum)",
    )

    def select(self, data: SelectionData) -> Selection:
        calibration, total = Calibration(data, self), data.X.shape[1]
        width = self.width or ceil(min(data.n_bands / _INTERVALS_CHOSEN, total / _FEWEST_INTERVALS))
        intervals = np.array_split(np.arange(total), ceil(total / width))
        chosen, curve = np.empty(0, dtype=np.intp), []
        while room := data.n_bands - len(chosen):
            trials = [np.concatenate([chosen, _middle(interval, room)]) for interval in intervals]
            errors = [calibration.error(bands) for bands in trials]
            best = int(np.argmin(errors))
            chosen = trials[best]
            curve.append(errors[best])
            del intervals[best]
        return Selection(chosen, details={"width": width, "rmsecv": curve})


def _middle(interval: Ints, most: int) -> Ints:
    start = max(len(interval) - most, 0) // 2
    return interval[start : start + most]
