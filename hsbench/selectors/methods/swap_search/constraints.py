"""Which band sets a camera could be built with: required bands, a wavelength range and a spacing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from hsbench.arrays import Floats, Ints, Mask
from hsbench.errors import InputError

_SLACK = 1e-4  # nm; wavelengths stored in single precision or micrometres miss round values by less


@dataclass(frozen=True, eq=False)
class Constraints:
    """Sets of ``count`` bands among ``allowed`` that hold ``required`` and lie ``spacing`` apart."""

    count: int
    required: list[int]
    allowed: Mask
    wavelengths: Floats
    spacing: float

    def only(self, bands: Ints) -> "Constraints":
        """The constraints on these bands alone, which rise and include the required ones."""
        required = np.searchsorted(bands, self.required).tolist()
        return replace(
            self, required=required, allowed=self.allowed[bands], wavelengths=self.wavelengths[bands]
        )

    def capacity(self) -> int:
        """The size of the largest set."""
        return len(self.required) + len(self._packed(self.wavelengths[self._free(self.required)]))

    def candidates(self, chosen: list[int]) -> Mask:
        """The bands that can join ``chosen`` and still leave room for a full set."""
        free = self._free(chosen)
        if self.spacing > 0:
            at = self.wavelengths[free]
            below, above = (
                np.sum(side[:, None] - self._packed(side) >= self.spacing, axis=1) for side in (at, -at)
            )
            free[free] = len(chosen) + below + 1 + above >= self.count
        return free

    def _free(self, chosen: list[int]) -> Mask:
        gaps = np.abs(self.wavelengths[:, None] - self.wavelengths[chosen])
        free = self.allowed & (gaps >= self.spacing).all(axis=1)
        free[chosen] = False
        return free

    def _packed(self, wavelengths: Floats) -> Floats:
        """Always taking the lowest wavelength that fits packs the most bands below any limit."""
        packed: list[float] = []
        for wavelength in np.sort(wavelengths).tolist():
            if not packed or wavelength - packed[-1] >= self.spacing:
                packed.append(wavelength)
        return np.array(packed)


def checked_constraints(
    total: int,
    wavelengths: Floats | None,
    count: int,
    require: Sequence[int],
    limits: tuple[float, float] | None,
    spacing: float,
) -> Constraints:
    """The constraints on ``total`` bands, or an InputError if no set meets them."""
    required = sorted({int(band) for band in require})
    if required and required[-1] >= total:
        raise InputError(f"option 'require' holds index {required[-1]}, past the data (n_features={total}).")
    if len(required) > count:
        raise InputError(
            f"option 'require' lists {len(required)} bands, but only {count} are to be chosen; "
            "required bands count toward that number, so raise it."
        )
    if limits is None and not spacing:
        return Constraints(count, required, np.ones(total, dtype=bool), np.zeros(total), 0.0)
    if wavelengths is None or not np.isfinite(wavelengths).all():
        raise InputError(
            f"option '{'min_spacing' if limits is None else 'wavelength_range'}' needs the bands' "
            "wavelengths, which these data do not give; use data that have them, or leave the option out."
        )

    wavelengths = np.asarray(wavelengths, dtype=np.float64)
    low, high = (wavelengths.min(), wavelengths.max()) if limits is None else limits
    if low > high:
        raise InputError(f"option 'wavelength_range' is {low:g} to {high:g} nm; give the lower end first.")
    allowed = (wavelengths >= low - _SLACK) & (wavelengths <= high + _SLACK)
    constraints = Constraints(count, required, allowed, wavelengths, max(spacing - _SLACK, spacing / 2))
    _check_required(constraints, low, high, spacing)
    if (capacity := constraints.capacity()) < count:
        apart = f" at least {spacing:g} nm apart" if spacing else ""
        beside = ", the required ones included" if required else ""
        raise InputError(
            f"{count} bands are to be chosen, but {low:g} to {high:g} nm holds only {capacity}{apart}"
            f"{beside} (the data span {wavelengths.min():g} to {wavelengths.max():g} nm); ask for fewer "
            "bands, or relax 'wavelength_range' or 'min_spacing'."
        )
    return constraints


def _check_required(constraints: Constraints, low: float, high: float, spacing: float) -> None:
    for band in constraints.required:
        if not constraints.allowed[band]:
            raise InputError(
                f"the required band at {constraints.wavelengths[band]:g} nm is outside 'wavelength_range' "
                f"({low:g} to {high:g} nm); widen the range or do not require it."
            )
    for first, second in combinations(constraints.wavelengths[constraints.required], 2):
        if abs(first - second) < constraints.spacing:
            raise InputError(
                f"the required bands at {first:g} and {second:g} nm are closer than 'min_spacing' "
                f"({spacing:g} nm); lower the spacing or require only one of them."
            )
