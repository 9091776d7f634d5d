"""Steps in order, on the bands of one scene: what they give, and which measured bands they read for it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, NonNegativeInt

from hsbench.arrays import Array, Floats, Ints
from hsbench.errors import InputError
from hsbench.scenes.band_axis import BandAxis
from hsbench.scenes.preprocessing.steps import Operation, Step, parse_steps
from hsbench.scenes.reading.limits import MAX_BANDS
from hsbench.settings import Settings, validated


class _Stored(Settings):
    steps: str
    positions: Annotated[tuple[float, ...], Field(min_length=1, max_length=MAX_BANDS)]
    in_nanometres: bool
    band_numbers: tuple[Annotated[int, Field(ge=0, le=10**9)], ...] | None
    bands: Annotated[tuple[NonNegativeInt, ...], Field(min_length=1, max_length=MAX_BANDS)]


@dataclass(frozen=True, eq=False)
class Preprocessing:
    """Called on the measured bands ``reads``, it gives the preprocessed ``bands``; NaN where undefined."""

    steps: tuple[Step, ...]
    axis: BandAxis
    bands: tuple[int, ...]

    def giving(self, bands: Ints) -> Self:
        """The same steps for only these of the scene's bands, in this order."""
        return replace(self, bands=tuple(map(int, bands)))

    @property
    def reads(self) -> Ints:
        """The positions of the measured bands that are needed, rising."""
        return self._operations[0].reads

    def __call__(self, measured: Array) -> Floats:
        values = np.asarray(measured, dtype=np.float64)
        with np.errstate(invalid="ignore", over="ignore"):
            for operation in self._operations:
                values = operation.apply(values)
        return values[:, np.unique(self.bands, return_inverse=True)[1]]

    def __str__(self) -> str:
        return ",".join(map(str, self.steps))

    def __getstate__(self) -> dict[str, Any]:
        return {"steps": self.steps, "axis": self.axis, "bands": self.bands}  # operations hold closures

    def to_dict(self) -> dict[str, Any]:
        axis = self.axis
        return {
            "steps": str(self),
            "positions": list(axis.positions),
            "in_nanometres": axis.in_nanometres,
            "band_numbers": axis.band_numbers and list(axis.band_numbers),
            "bands": list(self.bands),
        }

    @classmethod
    def from_dict(cls, entries: Any) -> Self:
        stored = validated(_Stored, entries)
        steps, total = parse_steps(stored.steps), len(stored.positions)
        numbers_fit = stored.band_numbers is None or len(stored.band_numbers) == total
        if not steps or max(stored.bands) >= total or not numbers_fit:
            raise InputError("the preprocessing does not fit its bands.")
        return cls(steps, BandAxis(stored.positions, stored.in_nanometres, stored.band_numbers), stored.bands)

    @cached_property
    def _operations(self) -> list[Operation]:
        """From the last step back, since each must give what the next one reads."""
        operations: list[Operation] = []
        wanted = np.unique(self.bands)
        for step in reversed(self.steps):
            operations.insert(0, step.giving(wanted, self.axis))
            wanted = operations[0].reads
        return operations
