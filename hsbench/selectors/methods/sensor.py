"""An existing camera, as a method."""

import numpy as np

from hsbench.arrays import Floats
from hsbench.errors import InputError, warn
from hsbench.scenes.band_axis import BandAxis
from hsbench.scenes.filters.curve_files import CurveFile, CurveOption, curve_file
from hsbench.scenes.filters.resampling import LEAST_COVERAGE, resample
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.methods.filter_search.channels import band_axis, channel_selection
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.pixels import Pixels
from hsbench.text import listed

_WELL_COVERED = 0.95
_MOST_NAMED = 30


class Sensor(BandSelector):
    """The channels of an existing camera, simulated from its response curves. Uses no labels.

    Each channel is the mean of the spectrum under its response. One that the data do not cover is left out.
    """

    about = About(citation="Given by the user; see docs/choosing-bands.md.", verified="our own")
    supervised = False
    random = False
    takes_count = False
    sees_every_band = True

    curves: CurveOption = option(
        default=None, help="a table of the channels' response curves, or of their centres and widths"
    )

    def check(self, pixels: Pixels) -> None:
        super().check(pixels)
        self._resampled(band_axis(pixels))

    def select(self, data: SelectionData) -> Selection:
        axis = band_axis(data.pixels)
        file, weights, coverage = self._resampled(axis)
        kept = coverage >= LEAST_COVERAGE
        narrow = np.array([each.fwhm < 0.8 * axis.width_at(each.centre) for each in file.filters])
        remarks = {
            f"left out, as the bands ({axis.describe()}) do not cover them": ~kept,
            "only partly covered, and simulated from that part": kept & (coverage < _WELL_COVERED),
            "narrower than the measured bands, and so simulated as wider than they are": kept & narrow,
        }
        for remark, which in remarks.items():
            if channels := [file.filters[at] for at in np.flatnonzero(which)]:
                warn(f"{file}: these channels are {remark}: {listed(channels, _MOST_NAMED)}.")
        return channel_selection([file.filters[at] for at in np.flatnonzero(kept)], weights[:, kept])

    def _resampled(self, axis: BandAxis) -> tuple[CurveFile, Floats, Floats]:
        if self.curves is None:
            raise InputError("it needs a file of response curves. Give --sensor FILE, or sensor:curves=FILE.")
        file = curve_file(self.curves)
        if not axis.in_nanometres:
            raise InputError(f"{file} needs the bands' wavelengths, which these data do not give.")
        weights, coverage = resample(file.filters, axis)
        if coverage.max() < LEAST_COVERAGE:
            raise InputError(
                f"the bands ({axis.describe()}) cover no channel of {file}: {listed(file.filters)}. "
                "Check the unit of its wavelengths."
            )
        return file, weights, coverage
