"""Filter search, hsbench's own method."""

from dataclasses import replace

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat

from hsbench.errors import InputError, warn
from hsbench.scenes.band_axis import BandAxis
from hsbench.scenes.filters.curve_files import CurveOption, curve_file
from hsbench.scenes.filters.responses import Filter, Shape
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.methods.filter_search.candidates import Candidates, Span, designed, usable
from hsbench.selectors.methods.filter_search.channels import band_axis, channel_selection
from hsbench.selectors.methods.swap_search.constraints import Constraints, checked_constraints
from hsbench.selectors.methods.swap_search.selector import band_noise, best_columns
from hsbench.selectors.options import option
from hsbench.selectors.selection import BOTH_TASKS, Selection, SelectionData
from hsbench.selectors.statistics.pixels import Pixels
from hsbench.text import counted, listed


class FilterSearch(BandSelector):
    """Chooses optical filters by centre and width, with the search of swap-search. Uses labels.

    Each candidate's channel is simulated as a weighted mean of the measured bands. The candidates are a grid
    of centres and widths, or a supplier's list.
    """

    about = About(citation="hsbench's own method; see docs/choosing-bands.md.", verified="our own")
    random = False
    tasks = BOTH_TASKS

    widths: tuple[PositiveFloat, PositiveFloat] | PositiveFloat | None = option(
        default=None, help="the least and greatest width at half maximum; by default 10-160 nm, or 1-16 bands"
    )
    shape: Shape = option(default="gaussian", help="the response of a designed filter")
    filters: CurveOption = option(
        default=None, help="a table of filters to choose from: centres and widths, or measured curves"
    )
    wavelength_range: tuple[float, float] | None = option(
        default=None, help="every filter's passband at half maximum lies between these wavelengths, in nm"
    )
    min_spacing: NonNegativeFloat = option(default=0.0, help="the least distance between two centres, in nm")

    def check(self, pixels: Pixels) -> None:
        super().check(pixels)
        self._candidates(band_axis(pixels), int(self.n_bands))

    def select(self, data: SelectionData) -> Selection:
        axis = band_axis(data.pixels)
        candidates = self._candidates(axis, data.n_bands)
        self._warn_of(candidates, axis)
        weights = candidates.weights
        # Overlapping filters share their noise, so it is estimated on the bands and averaged as they are.
        noise = band_noise(data.X, data.y, data.task) @ weights**2
        constraints = self._constraints(candidates, data.n_bands)
        criterion, found = best_columns(data.X @ weights, data.y, data.task, constraints, noise=noise)
        chosen = sorted(found)
        selection = channel_selection([candidates.filters[at] for at in chosen], weights[:, chosen])
        return replace(selection, details={"criterion": criterion, **selection.details})

    def _constraints(self, candidates: Candidates, count: int) -> Constraints:
        centres = candidates.centres
        return checked_constraints(len(centres), centres, count, (), None, self.min_spacing)

    def _candidates(self, axis: BandAxis, count: int) -> Candidates:
        """The candidates, or an InputError if ``count`` of them cannot meet the options."""
        if not axis.in_nanometres:
            for name in ("filters", "wavelength_range", "min_spacing"):
                if getattr(self, name):
                    raise InputError(
                        f"option '{name}' needs the bands' wavelengths, which these data do not give; "
                        "use data that have them, or leave the option out."
                    )
        widths, limits = _span("widths", self.widths), _span("wavelength_range", self.wavelength_range)
        if self.filters is None:
            candidates = designed(axis, widths, self.shape, limits)
        else:
            candidates = usable(self._on_offer(), axis, widths, limits)

        room = self._constraints(candidates, 1).capacity() if candidates.filters else 0
        if room < count:
            raise self._too_few(count, room, candidates, axis)
        return candidates

    def _on_offer(self) -> list[Filter]:
        """The supplier's filters; where the list gives no shape but the user does, with that one."""
        return [
            each.model_copy(update={"shape": self.shape}) if each.shape == "gaussian" else each
            for each in curve_file(self.filters).filters
        ]

    def _too_few(self, count: int, room: int, candidates: Candidates, axis: BandAxis) -> InputError:
        limits = [
            f"'{name}' ({'-'.join(f'{value:g}' for value in np.ravel(getattr(self, name)))})"
            for name in ("widths", "wavelength_range", "min_spacing")
            if getattr(self, name)
        ]
        source = "" if self.filters is None else f" of {curve_file(self.filters)}"
        unusable = "".join(f" {len(some)} are {why}." for why, some in candidates.left_out.items())
        return InputError(
            f"{counted(count, 'filter')} to choose, but only {room}{source} can be used together on bands at "
            f"{axis.describe()}.{unusable * bool(source)} Ask for fewer"
            + (f", or relax {listed(limits)}." if limits else ".")
        )

    def _warn_of(self, candidates: Candidates, axis: BandAxis) -> None:
        if not axis.in_nanometres:
            warn("these data have no wavelengths, so the filters' centres and widths are counted in bands.")
        if self.filters is not None:
            for why, some in candidates.left_out.items():
                warn(f"{curve_file(self.filters)}: left out as {why}: {listed(some)}.")


def _span(name: str, value: Span | float | None) -> Span | None:
    if value is None:
        return None
    low, high = np.broadcast_to(np.asarray(value, dtype=float), 2).tolist()
    if low > high:
        raise InputError(f"option '{name}' is {low:g} to {high:g}; give the lower end first.")
    return low, high
