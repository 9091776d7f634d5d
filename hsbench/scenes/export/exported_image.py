"""What an export writes, in the same terms for every format."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np

from hsbench.arrays import Array, Ints
from hsbench.scenes.metadata.file_metadata import SCALE_FACTOR, Column, Metadata


@dataclass(frozen=True, eq=False)
class ExportedImage:
    """A reduced scene, whose values come as (rows, columns, bands) strips from top to bottom."""

    shape: tuple[int, int, int]
    dtype: np.dtype[Any]
    strips: Callable[[], Iterator[Array]]
    names: Sequence[str]
    metadata: Metadata
    band_numbers: Ints | None
    is_image: bool
    labels: Ints | None
    class_names: dict[int, str]
    columns: Sequence[Column]

    @property
    def array_shape(self) -> tuple[int, ...]:
        return self.shape if self.is_image else (self.shape[0], self.shape[2])

    def placed_strips(self) -> Iterator[tuple[slice, Array]]:
        """Each strip with the rows that it covers."""
        first = 0
        for strip in self.strips():
            yield slice(first, first + len(strip)), strip
            first += len(strip)

    def write_values(self, file: BinaryIO, dtype: np.dtype[Any]) -> None:
        """Append the values pixel by pixel."""
        for strip in self.strips():
            file.write(strip.astype(dtype).tobytes())

    def holds(self, *wanted: str) -> list[str]:
        """Those of the named things that this image has, for a format that would lose them."""
        present = {
            "wavelengths": self.metadata.wavelengths is not None,
            "no-data value": self.metadata.no_data is not None and not np.isnan(self.metadata.no_data),
            "georeferencing": bool(self.metadata.georeference or self.metadata.control_points),
            "scale factors": self.metadata.gains is not None
            or self.metadata.offsets is not None
            or SCALE_FACTOR in self.metadata.envi_fields,
            "other columns": bool(self.columns),
        }
        return [name for name in wanted if present[name]]


def format_number(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(value if isinstance(value, int) else float(value)).removesuffix(".0")
