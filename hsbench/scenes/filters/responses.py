"""A filter: how much light it passes at each wavelength."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, model_validator

from hsbench.arrays import Floats
from hsbench.errors import InputError
from hsbench.settings import Settings, validated

MOST_POINTS = 100_000
_GAUSSIAN_REACH = 1.5  # widths from the centre; 0.04% of the light lies beyond

Shape = Literal["gaussian", "flat"]
_Position = Annotated[float, Field(ge=-1e9, le=1e9)]


class Filter(Settings):
    """A response with its centre and its full width at half maximum, in nanometres or else in bands.

    A measured one is linear between its ``wavelengths``, and zero beyond them.
    """

    centre: _Position
    fwhm: Annotated[float, Field(ge=1e-6, le=1e9)]
    shape: Shape | Literal["measured"] = "gaussian"
    name: str = ""
    wavelengths: Annotated[tuple[_Position, ...], Field(max_length=MOST_POINTS)] = ()
    response: Annotated[
        tuple[Annotated[NonNegativeFloat, Field(le=1)], ...], Field(max_length=MOST_POINTS)
    ] = ()

    @model_validator(mode="after")
    def _curve_is_whole(self) -> Self:
        if self.shape == "measured" and not (
            len(self.wavelengths) == len(self.response) > 1
            and (np.diff(self.wavelengths) > 0).all()
            and max(self.response) > 0
        ):
            raise InputError("a measured curve needs rising wavelengths, each with a response, not all 0.")
        return self

    @classmethod
    def measured(cls, name: str, wavelengths: Floats, response: Floats) -> Self:
        """From a curve on rising wavelengths. Centre and width come from its outermost half-peak points."""
        response = np.maximum(response, 0) / response.max()
        passing = np.flatnonzero(response)
        kept = slice(max(passing[0] - 1, 0), passing[-1] + 2)
        wavelengths, response = wavelengths[kept], response[kept]
        low, high = _half_peak(wavelengths, response), _half_peak(wavelengths[::-1], response[::-1])
        return cls(
            centre=round((low + high) / 2, 2),
            fwhm=max(round(high - low, 2), 0.01),
            shape="measured",
            name=name,
            wavelengths=tuple(wavelengths.tolist()),
            response=tuple(response.tolist()),
        )

    @classmethod
    def from_dict(cls, entries: Any) -> Self:
        return validated(cls, entries)

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude=None if self.wavelengths else {"wavelengths", "response"})

    @property
    def reach(self) -> tuple[float, float]:
        """Outside these two wavelengths it passes nothing."""
        if self.shape == "measured":
            return self.wavelengths[0], self.wavelengths[-1]
        half = self.fwhm * (_GAUSSIAN_REACH if self.shape == "gaussian" else 0.5)
        return self.centre - half, self.centre + half

    def at(self, wavelengths: Floats) -> Floats:
        """The response, with a peak of 1."""
        if self.shape == "measured":
            return np.interp(wavelengths, self.wavelengths, self.response, left=0, right=0)
        inside = (wavelengths >= self.reach[0]) & (wavelengths <= self.reach[1])
        if self.shape == "flat":
            return inside.astype(np.float64)
        return inside * 0.5 ** ((2 * (wavelengths - self.centre) / self.fwhm) ** 2)

    def moved(self, shift: float) -> Self:
        wavelengths = tuple(wavelength + shift for wavelength in self.wavelengths)
        return self.model_copy(update={"centre": self.centre + shift, "wavelengths": wavelengths})

    def __str__(self) -> str:
        return f"{self.name} ({self.centre:g} nm)" if self.name else f"{self.centre:g} nm"


def filters_of(details: Mapping[str, Any]) -> list[Filter]:
    """The filters in a selection's details, one for each of its features; none for other methods."""
    written = details.get("filters")
    if not isinstance(written, list) or not all(
        isinstance(each, dict) and "fwhm" in each for each in written
    ):
        return []  # a plug-in may use the word for something else
    return [Filter.from_dict(each) for each in written]


def _half_peak(wavelengths: Floats, response: Floats) -> float:
    """Where the response first reaches a half."""
    first = int(np.argmax(response >= 0.5))
    rise = slice(max(first - 1, 0), first + 1)
    return float(np.interp(0.5, response[rise], wavelengths[rise]))
