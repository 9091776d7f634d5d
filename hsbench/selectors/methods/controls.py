"""The controls: selections that look at no data, which a method has to beat."""

import numpy as np

from hsbench.arrays import Ints
from hsbench.errors import InputError
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.options import BandIndices, option
from hsbench.selectors.selection import SelectionData
from hsbench.selectors.statistics.pixels import Pixels

_CONTROL = About(citation="A control, from no paper.", verified="our own")


class AllBands(BandSelector):
    """Every band: the accuracy without selection. Uses no labels."""

    about = _CONTROL
    supervised = random = takes_count = False
    sees_every_band = True

    def select(self, data: SelectionData) -> Ints:
        return np.arange(data.pixels.n_bands)


class UniformBands(BandSelector):
    """Evenly spaced bands from the first to the last (UBS). Uses no labels."""

    about = About(
        citation="Usually credited to Chang and Wang, IEEE TGRS, 2006.",
        verified="authors' bands",
        departures=("Positions are rounded down, as the ONR authors do; other papers round to nearest.",),
    )
    supervised = random = False

    def select(self, data: SelectionData) -> Ints:
        last = data.pixels.n_bands - 1
        if data.n_bands == 1:
            return np.array([last // 2])
        return np.arange(data.n_bands) * last // (data.n_bands - 1)


class RandomBands(BandSelector):
    """Bands drawn at random, afresh for each repeat. Uses no labels."""

    about = _CONTROL
    supervised = False
    nested = True

    def select(self, data: SelectionData) -> Ints:
        return data.rng.permutation(data.pixels.n_bands)[: data.n_bands]


class FixedBands(BandSelector):
    """The bands that you list, such as a paper's or a camera's. Uses no labels."""

    about = _CONTROL
    supervised = random = takes_count = False
    sees_every_band = True

    bands: BandIndices = option(default=(), help="the bands to keep")

    def check(self, pixels: Pixels) -> None:
        super().check(pixels)
        if not len(self.bands):
            raise InputError("option 'bands' is empty; list the bands to keep, as in --band-list 16,20,21.")
        if len(set(self.bands)) < len(self.bands):
            raise InputError("option 'bands' lists a band twice; give each once.")
        if max(self.bands) >= pixels.n_bands:
            raise InputError(
                f"option 'bands' holds index {max(self.bands)}, past the data (n_features={pixels.n_bands})."
            )

    def select(self, data: SelectionData) -> Ints:
        return np.array(self.bands, dtype=np.intp)
