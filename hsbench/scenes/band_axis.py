"""Where the measured bands lie in the spectrum, how wide they are, and where there are gaps."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hsbench.arrays import Floats, Ints, Mask

_NEARBY_STEPS = 5  # on either side
_GAP = 1.75  # times the usual step; one missing band makes it 2


@dataclass(frozen=True)
class BandAxis:
    """The position of each band: in nanometres, or counted in bands where the data have no wavelengths.

    Bands may come in any order and share a position. ``places`` are the distinct positions, rising.
    """

    positions: tuple[float, ...]
    in_nanometres: bool = True
    band_numbers: tuple[int, ...] | None = None
    stated_widths: tuple[float, ...] | None = None

    @classmethod
    def of(cls, wavelengths: Floats | None, band_numbers: Ints, widths: Floats | None = None) -> Self:
        numbers = tuple(band_numbers.tolist())
        if wavelengths is not None and np.isfinite(wavelengths).all():
            stated = None if widths is None else tuple(np.nan_to_num(widths).tolist())
            return cls(tuple(map(float, wavelengths)), True, numbers, stated)
        # Columns that were put in the order of their names are neighbours, whatever their numbers.
        counted = numbers if (np.diff(band_numbers) > 0).all() else range(1, len(numbers) + 1)
        return cls(tuple(map(float, counted)), False)

    @property
    def unit(self) -> str:
        return "nm" if self.in_nanometres else "bands"

    @cached_property
    def places(self) -> Floats:
        return np.unique(self.positions)

    @cached_property
    def place_of_band(self) -> Ints:
        return np.searchsorted(self.places, self.positions)

    @cached_property
    def spacing(self) -> Floats:
        """The usual distance between bands around each place."""
        if len(self.places) == 1 or not self.in_nanometres:
            return np.ones(len(self.places))
        steps = np.where(self.gaps, self._nearby_steps(0.5), np.diff(self.places))
        steps = np.where(self.gaps, steps, np.maximum(steps, self._nearby_steps(0.5)))
        return np.maximum(np.append(steps, steps[-1]), np.append(steps[0], steps))

    @cached_property
    def widths(self) -> Floats:
        """How wide the bands at each place are: as the file says, and no less than their spacing."""
        widths = self.spacing.copy()
        if self.stated_widths is not None:
            np.maximum.at(widths, self.place_of_band, self.stated_widths)
        return widths

    @cached_property
    def gaps(self) -> Mask:
        """For each step from one place to the next, whether bands are missing there."""
        steps = np.diff(self.places)
        if not self.in_nanometres or not len(steps):
            return steps > 1
        # The upper quartile, since the steps are uneven where detectors overlap or wavelengths are rounded.
        gaps = steps > _GAP * self._nearby_steps(0.75)
        if len(steps) > 2:  # an end has steps on one side only, and on a wavenumber axis those grow fast
            gaps[[0, -1]] &= gaps[[1, -2]] | (steps[[0, -1]] > _GAP * steps[[1, -2]])
        return gaps | (self._after_dropped_bands() & (steps > _GAP * self._nearby_steps(0.25)))

    @cached_property
    def stretch_of_place(self) -> Ints:
        """The unbroken stretches of the spectrum, numbered from 0."""
        return np.append(0, np.cumsum(self.gaps))

    @cached_property
    def covered(self) -> Floats:
        """(stretches, 2): each stretch's ends, which lie half a step beyond its outermost bands."""
        first = np.flatnonzero(np.append(True, self.gaps))
        last = np.flatnonzero(np.append(self.gaps, True))
        reach = self.spacing / 2
        ends = np.column_stack([self.places[first] - reach[first], self.places[last] + reach[last]])
        return np.maximum.accumulate(ends.ravel()).reshape(-1, 2)

    def width_at(self, position: float) -> float:
        return float(self.widths[np.abs(self.places - position).argmin()])

    def describe(self) -> str:
        """The stretches, as in ``400 to 1340 and 1460 to 1790 nm``."""
        stretches = np.split(self.places, np.flatnonzero(self.gaps) + 1)
        if len(stretches) > 4:
            return f"{self.places[0]:g} to {self.places[-1]:g} {self.unit}, with {len(stretches) - 1} gaps"
        return f"{', '.join(f'{part[0]:g} to {part[-1]:g}' for part in stretches)} {self.unit}"

    def _nearby_steps(self, quantile: float) -> Floats:
        """For each step, a quantile of those around it."""
        steps = np.diff(self.places)
        padded = np.pad(steps, _NEARBY_STEPS, constant_values=np.nan)
        nearby = np.sort(sliding_window_view(padded, 2 * _NEARBY_STEPS + 1), axis=1)
        rank = (quantile * (np.isfinite(nearby).sum(axis=1) - 1)).astype(np.intp)
        return nearby[np.arange(len(steps)), rank]

    def _after_dropped_bands(self) -> Mask:
        """The steps between two bands that the file has other bands between, all of them dropped."""
        dropped = np.zeros(len(self.places) - 1, dtype=bool)
        if self.band_numbers is not None:
            places = self.place_of_band[np.argsort(self.band_numbers)]
            skips = (np.diff(np.sort(self.band_numbers)) > 1) & (np.abs(np.diff(places)) == 1)
            dropped[np.minimum(places[:-1], places[1:])[skips]] = True
        return dropped
