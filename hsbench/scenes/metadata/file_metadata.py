"""What a file says about its values, kept so that an export can say the same."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from hsbench.arrays import Array, Floats, Ints, Mask
from hsbench.scenes.metadata.georeference import Georeference


@dataclass(frozen=True, eq=False)
class Metadata:
    """Wavelengths and widths are in nanometres. Gains and offsets are carried along, never applied."""

    wavelengths: Floats | None = None
    widths: Floats | None = None
    gains: Floats | None = None
    offsets: Floats | None = None
    band_names: Sequence[str] | None = None
    bad_bands: Sequence[int] = ()
    no_data: float | None = None
    class_names: Mapping[int, str] = field(default_factory=dict)
    georeference: Georeference | None = None
    envi_fields: Mapping[str, str] = field(default_factory=dict)

    def missing_in(self, values: Array) -> Mask:
        """Where the values are NaN, infinite or the no-data value."""
        if values.dtype.kind != "f":
            return np.zeros(values.shape, dtype=bool) if self.no_data is None else values == self.no_data
        missing = ~np.isfinite(values)
        if self.no_data is not None:
            with np.errstate(over="ignore"):
                marker = values.dtype.type(self.no_data)
            # Headers round the usual marker, the lowest float32, to a few digits.
            missing |= (
                values <= -3.4e38
                if -3.41e38 < self.no_data <= -3.4e38 and values.itemsize > 2
                else values == marker
            )
        return missing

    def of_bands(self, bands: Ints) -> "Metadata":
        def picked(values: Floats | None) -> Floats | None:
            return None if values is None else values[bands]

        return replace(
            self,
            wavelengths=picked(self.wavelengths),
            widths=picked(self.widths),
            gains=picked(self.gains),
            offsets=picked(self.offsets),
            band_names=None if self.band_names is None else [self.band_names[band] for band in bands],
            bad_bands=(),
        )


@dataclass(frozen=True, eq=False)
class Column:
    """A column of a table that is not a band."""

    name: str
    cells: Sequence[str]
    before_bands: bool = True


@dataclass(frozen=True, eq=False)
class Origin:
    """The files that a scene was read from, their metadata for its bands, and a table's other columns."""

    files: tuple[Path, ...] = ()
    metadata: Metadata = field(default_factory=Metadata)
    columns: Sequence[Column] = ()
