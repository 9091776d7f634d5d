"""What a file of shapes holds, and how much it may."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from hsbench.arrays import Array
from hsbench.errors import InputError
from hsbench.scenes.formats.text import decode
from hsbench.scenes.metadata.file_metadata import Column
from hsbench.scenes.reading.failures import damaged
from hsbench.scenes.reading.limits import format_size

MAX_SHAPES = 1_000_000
MAX_SHAPE_FILE_BYTES = 256 * 2**20
_LARGEST_COORDINATE = 1e12


@dataclass(frozen=True, eq=False)
class Shapes:
    """shapely's geometries with their attributes.

    Attributes
    ----------
    system
        An EPSG code or WKT; empty if the file states none.
    system_is_implied
        Whether that is only the format's default, which programs that write pixels pay no heed to.
    in_pixels
        Whether x and y are columns and rows, with (0, 0) at the top left corner of the first pixel.
    image_size
        The rows and columns of the image that the shapes were drawn on, if the file says.
    advice
        What to do if they miss the image.
    """

    files: tuple[Path, ...]
    geometries: Array
    columns: Sequence[Column]
    system: str = ""
    system_is_implied: bool = False
    in_pixels: bool = False
    image_size: tuple[int, int] | None = None
    advice: str = "Give the labels that belong to it, or correct their coordinate system."

    def __post_init__(self) -> None:
        check_count(self.files[0], len(self.geometries))
        coordinates = shapely.get_coordinates(self.geometries)
        if not (np.abs(coordinates) < _LARGEST_COORDINATE).all():
            raise damaged(self.files[0], "some coordinates are not numbers, or impossibly large")

    def __str__(self) -> str:
        return str(self.files[0])


def check_count(path: Path, count: int) -> None:
    if count > MAX_SHAPES:
        raise InputError(f"{path} holds {count:,} shapes; the limit is {MAX_SHAPES:,}. Clip it to the image.")


def check_size(path: Path) -> None:
    if path.stat().st_size > MAX_SHAPE_FILE_BYTES:
        raise InputError(
            f"{path} is over {format_size(MAX_SHAPE_FILE_BYTES)}, the limit for a file of shapes. "
            "Clip it to the image, or give the labels as a raster."
        )


def read_text(path: Path) -> str:
    check_size(path)
    return decode(path.read_bytes())


def as_geometries(geometries: Sequence[Any]) -> Array:
    array = np.empty(len(geometries), dtype=object)
    array[:] = geometries
    return array


def as_column(name: str, values: Iterable[Any]) -> Column:
    """Attributes as the text that a table would hold."""

    def cell(value: Any) -> str:
        if isinstance(value, dict):
            value = value.get("name")  # as QuPath writes a class
        return "" if value is None or str(value) in ("nan", "NaT") else str(value).strip()

    return Column(str(name), [cell(value) for value in values])
