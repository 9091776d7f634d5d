"""The steps, and how they are written: ``snv,savgol:window=11:derivative=1``."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from hsbench.arrays import Floats, Ints
from hsbench.errors import InputError, unknown
from hsbench.scenes.band_axis import BandAxis
from hsbench.settings import Settings, Whole, name_and_options, validated

_MOST_STEPS = 10


@dataclass(frozen=True, eq=False)
class Operation:
    """A step, set up for certain bands: ``apply`` turns the bands ``reads``, which rise, into those."""

    reads: Ints
    apply: Callable[[Floats], Floats]


class Step(Settings):
    name: ClassVar[str]

    @abstractmethod
    def giving(self, bands: Ints, axis: BandAxis) -> Operation:
        """The operation whose result is these rising bands."""

    @abstractmethod
    def reading(self) -> str:
        """Which other bands it reads, in words; empty if none."""

    def __str__(self) -> str:
        return ":".join([self.name, *(f"{key}={value}" for key, value in self)])


class Absorbance(Step):
    """log10(1 / reflectance), which is undefined from 0 down."""

    name = "absorbance"

    def giving(self, bands: Ints, axis: BandAxis) -> Operation:
        return Operation(bands, lambda X: -np.log10(np.where(X > 0, X, np.nan)))

    def reading(self) -> str:
        return ""


class StandardNormalVariate(Step):
    """Each spectrum less its mean, over its standard deviation (Barnes, Dhanoa and Lister, 1989)."""

    name = "snv"

    def giving(self, bands: Ints, axis: BandAxis) -> Operation:
        def standardise(X: Floats) -> Floats:
            varies = np.ptp(X, axis=1, keepdims=True) > 0
            deviation = np.where(varies, X.std(axis=1, ddof=1, keepdims=True), np.nan)
            return (X[:, bands] - X.mean(axis=1, keepdims=True)) / deviation

        return Operation(np.arange(len(axis.positions)), standardise)

    def reading(self) -> str:
        return "every band"


class SavitzkyGolay(Step):
    """The value or a derivative of a polynomial fitted to a window of bands (Savitzky and Golay, 1964).

    The fit is over the bands' true positions, and derivatives are per median step between bands. At the end
    of an unbroken stretch the window stays inside it, as in SciPy's mode ``interp``.
    """

    name = "savgol"

    window: Annotated[Whole, Field(ge=3, le=1001)] = 11
    order: Annotated[Whole, Field(ge=0, le=6)] = 2
    derivative: Annotated[Whole, Field(ge=0, le=4)] = 0

    @classmethod
    def _expand(cls, written: Any) -> Any:
        scipy_names = {"window_length": "window", "polyorder": "order", "deriv": "derivative"}
        return {scipy_names.get(key, key): value for key, value in written.items()}

    @model_validator(mode="after")
    def _can_be_fitted(self) -> Self:
        if self.window % 2 == 0:
            raise InputError(f"the window is {self.window} bands, but it must be odd to have a middle.")
        if self.order >= self.window:
            raise InputError(f"a polynomial of order {self.order} needs a window of more than {self.window}.")
        if self.derivative > self.order:
            raise InputError(f"derivative {self.derivative} needs order={self.derivative} or more.")
        return self

    def giving(self, bands: Ints, axis: BandAxis) -> Operation:
        from scipy.sparse import csc_array

        positions = np.array(axis.positions)
        by_position = np.argsort(positions, kind="stable")
        rank = np.argsort(by_position)
        stretches = axis.stretch_of_place[axis.place_of_band[by_position]]
        step = float(np.median(np.diff(axis.places))) if axis.in_nanometres and len(axis.places) > 1 else 1.0
        windows, coefficients = [], []
        for band in bands:
            first, end = np.searchsorted(stretches, stretches[rank[band]] + np.array([0, 1]))
            start = max(first, min(rank[band] - self.window // 2, end - self.window))
            windows.append(by_position[start : min(start + self.window, end)])
            coefficients.append(self._coefficients((positions[windows[-1]] - positions[band]) / step))
        reads, rows = np.unique(np.concatenate(windows), return_inverse=True)
        starts = np.cumsum([0, *map(len, windows)])
        # Sparse, so that a missing value spoils only the windows that hold it.
        weights = csc_array((np.concatenate(coefficients), rows, starts), shape=(len(reads), len(bands)))
        return Operation(reads, lambda X: X @ weights)

    def _coefficients(self, offsets: Floats) -> Floats:
        """A stretch too short for the order gets a lower one; too short for the derivative, it gives 0."""
        order = min(self.order, len(set(offsets.tolist())) - 1)
        if order < self.derivative:
            return np.zeros(len(offsets))
        scale = np.abs(offsets).max() or 1.0
        fit = np.linalg.pinv(np.vander(offsets / scale, order + 1, increasing=True))
        return fit[self.derivative] * np.prod(np.arange(1, self.derivative + 1)) / scale**self.derivative

    def reading(self) -> str:
        return f"a window of {self.window} bands"


STEPS: dict[str, type[Step]] = {
    kind.name: kind for kind in (Absorbance, StandardNormalVariate, SavitzkyGolay)
}


def parse_steps(written: Any) -> tuple[Step, ...]:
    """Steps from comma-separated text, or from a list of texts and mappings. ``none`` is no step."""
    if isinstance(written, list | tuple):
        steps = tuple(step for part in written for step in parse_steps(part))
    elif isinstance(written, str):
        parts = [part for part in written.split(",") if part.strip().lower() not in ("", "none")]
        steps = tuple(map(_parse_step, parts))
    else:
        steps = () if written is None else (_parse_step(written),)
    if len(steps) > _MOST_STEPS:
        raise InputError(f"found {len(steps)} steps, but at most {_MOST_STEPS} are allowed.")
    return steps


def steps_text(written: Any) -> str | None:
    """The steps as one text with every option spelled out; None if there are none."""
    return ",".join(map(str, parse_steps(written))) or None


def _parse_step(written: Any) -> Step:
    entries = name_and_options(written)
    if not isinstance(entries, dict) or "name" not in entries or {"=", ":"} & set(str(entries["name"])):
        raise InputError(
            f"found {written!r:.60}, but a step is written as in savgol:window=11:derivative=1, "
            "with colons between its options and commas between steps."
        )
    name = str(entries["name"]).strip().lower()
    if name not in STEPS:
        raise unknown("step", name, STEPS)
    try:
        return validated(STEPS[name], {key: value for key, value in entries.items() if key != "name"})
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
