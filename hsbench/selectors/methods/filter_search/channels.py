"""Between a selector's bands and the channels of filters."""

import numpy as np

from hsbench.arrays import Floats
from hsbench.scenes.band_axis import BandAxis
from hsbench.scenes.filters.responses import Filter
from hsbench.selectors.selection import Selection
from hsbench.selectors.statistics.pixels import Pixels


def band_axis(pixels: Pixels) -> BandAxis:
    numbers = pixels.columns + 1 if pixels.band_numbers is None else pixels.band_numbers
    return BandAxis.of(pixels.wavelengths, numbers, pixels.widths)


def channel_selection(filters: list[Filter], weights: Floats) -> Selection:
    """The selection whose features are these filters' channels, given their (bands, filters) weights."""
    bands = np.flatnonzero(weights.any(axis=1))
    return Selection(bands, weights[bands], details={"filters": [each.to_dict() for each in filters]})
