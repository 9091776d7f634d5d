"""What a file says about its values, kept so that an export can say the same."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from hsbench.arrays import Array, Floats, Ints, Mask
from hsbench.scenes.metadata.georeference import Georeference
from hsbench.scenes.metadata.wavelengths import SpectralAxis

SCALE_FACTOR = "reflectance scale factor"
ENVI_CONTROL_POINTS = ("geo points", "rpc info")


@dataclass(frozen=True, eq=False)
class Metadata:
    """What is known about an array beyond its values.

    Attributes
    ----------
    wavelengths, widths
        In nanometres.
    gains, offsets
        Carried along, never applied.
    no_data, other_no_data
        Values that mark a gap in any band. An export declares the first.
    mask
        For a range of rows, the pixels that the file rules out, whatever their values.
    axis
        The wavelengths as the file writes them, so that they can be read in another unit.
    palette
        The red, green and blue of each value of a palette image.
    control_points
        For an image without a grid: rasterio's keywords for its ground control points or RPCs.
    reoriented
        Whether the image was turned over, or its rows and columns swapped, to put north at the top.
    spectrum_names
        In a spectral library, the name of each spectrum.
    """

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
    other_no_data: tuple[float, ...] = ()
    mask: Callable[[slice], Mask] | None = None
    axis: SpectralAxis | None = None
    palette: Mapping[int, tuple[int, int, int]] = field(default_factory=dict)
    control_points: dict[str, Any] = field(default_factory=dict)
    reoriented: bool = False
    spectrum_names: Sequence[str] = ()

    @property
    def markers(self) -> tuple[float, ...]:
        """Every no-data value."""
        return self.other_no_data if self.no_data is None else (self.no_data, *self.other_no_data)

    def missing_in(self, values: Array) -> Mask:
        """Where the values are NaN, infinite or a no-data value."""
        is_float = values.dtype.kind == "f"
        missing = ~np.isfinite(values) if is_float else np.zeros(values.shape, dtype=bool)
        for marker in self.markers:
            if is_float and _is_lowest_float32(marker) and values.itemsize > 2:
                missing |= values <= -3.4e38
            elif (typed := _as_type(marker, values.dtype)) is not None:
                missing |= values == typed
        return missing

    def invalid_in(self, values: Array, rows: slice) -> Mask:
        """Which pixels of these rows, as (rows, columns, bands), are masked or lack a value."""
        incomplete = np.asarray(self.missing_in(values).any(axis=2))
        return incomplete if self.mask is None else incomplete | self.mask(rows)

    def no_data_as(self, dtype: np.dtype[Any]) -> float | None:
        """The no-data value, if this number type can hold it."""
        return None if self.no_data is None else _as_type(self.no_data, dtype)

    def with_axis(self, axis: SpectralAxis | None) -> "Metadata":
        if axis is None:
            return self
        return replace(self, axis=axis, wavelengths=axis.centres(), widths=axis.band_widths())

    def completed_by(self, other: "Metadata") -> "Metadata":
        """With the other's word on whatever this leaves unsaid."""
        unsaid = [item.name for item in fields(self) if _is_unsaid(getattr(self, item.name))]
        completed = replace(self, **{name: getattr(other, name) for name in unsaid})
        return completed.with_axis(other.axis) if self.wavelengths is None else completed

    def of_pixels(self) -> "Metadata":
        """Without what it says about single bands."""
        per_band = dict.fromkeys(("wavelengths", "widths", "gains", "offsets", "band_names", "axis"))
        return replace(self, bad_bands=(), **per_band)  # type: ignore[arg-type]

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
            axis=None,
        )


def _is_unsaid(value: object) -> bool:
    return value is None or (isinstance(value, list | tuple | dict) and not value)


def _is_lowest_float32(marker: float) -> bool:
    """Headers round this usual marker to a few digits."""
    return -3.41e38 < marker <= -3.4e38


def _as_type(marker: float, dtype: np.dtype[Any]) -> float | None:
    if dtype.kind == "f":
        if dtype.itemsize == 4 and _is_lowest_float32(marker):
            marker = max(marker, float(np.finfo(np.float32).min))
        with np.errstate(over="ignore"):
            return float(dtype.type(marker))
    low, high = (0, 1) if dtype.kind == "b" else (np.iinfo(dtype).min, np.iinfo(dtype).max)
    return int(marker) if low <= marker <= high and marker % 1 == 0 else None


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
