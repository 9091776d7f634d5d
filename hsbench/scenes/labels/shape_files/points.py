"""A table of points, as rows and columns, map coordinates or degrees; or of shapes as WKT."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely

from hsbench.arrays import Floats
from hsbench.errors import warn
from hsbench.scenes.formats.table import column_numbers
from hsbench.scenes.labels.shape_files.contents import Shapes, check_count
from hsbench.scenes.metadata.file_metadata import Column
from hsbench.scenes.reading.failures import reading

# The names of x and of y, from the most telling. Field trials have rows and columns too, so a map comes first.
_NAMES = (
    (
        "map",
        r".*easting|(map|utm|point)(x|e)|xcoord(inate)?",
        r".*northing?|(map|utm|point)(y|n)|ycoord(inate)?",
    ),
    ("degrees", r"(decimal)?(lon|lng|long|longitude)", r"(decimal)?(lat|latitude)"),
    (
        "pixels",
        r"(pixel|image)?(col|column)s?|(pixel|file|image)x|xpixel",
        r"(pixel|image)?rows?|(pixel|file|image)y|ypixel",
    ),
    ("map", r"x|east", r"y|north"),
    ("pixels", r"sample", r"line"),
)
_COUNTING = {"from-0": 0, "from-1": 1}
_ADVICE = (
    "x and y are read in the image's coordinate system. For degrees, call the columns longitude and latitude; "
    "for pixels, row and column."
)


@dataclass(frozen=True)
class Coordinates:
    """``kind`` is pixels, map, degrees or wkt."""

    kind: str
    columns: tuple[Column, ...]


def split_counting(after: str) -> tuple[str, int | None]:
    """What follows a file's colon, as a sheet and the number of the first row and column."""
    sheet, _, last = after.rpartition(":")
    return (sheet, _COUNTING[last.lower()]) if last.lower() in _COUNTING else (after, None)


def coordinate_columns(columns: Sequence[Column]) -> Coordinates | None:
    def called(pattern: str) -> Column | None:
        plain = (re.sub(r"[(\[].*|[\W_]", "", column.name.lower()) for column in columns)
        return next((c for c, name in zip(columns, plain, strict=True) if re.fullmatch(pattern, name)), None)

    if shapes := called(r"wkt(geom)?|geom(etry)?"):
        return Coordinates("wkt", (shapes,))
    for kind, *patterns in _NAMES:
        x, y = map(called, patterns)
        if x and y:
            return Coordinates(kind, (x, y))
    return None


def read_points(
    path: Path, coordinates: Coordinates, others: Sequence[Column], first_pixel: int | None
) -> Shapes:
    check_count(path, len(coordinates.columns[0].cells))
    if coordinates.kind == "wkt":
        with reading(path):
            shapes = shapely.from_wkt([cell or None for cell in coordinates.columns[0].cells])
        return Shapes((path,), shapes, others)
    places = np.column_stack([column_numbers(path, column) for column in coordinates.columns])
    known = np.isfinite(places).all(axis=1)
    if not known.all():
        warn(f"{path}: {np.count_nonzero(~known):,} row(s) have no coordinates and are passed over.")
        others = [replace(column, cells=np.where(known, column.cells, "").tolist()) for column in others]
    if in_pixels := coordinates.kind == "pixels" or first_pixel is not None:
        places = (
            np.floor(places)
            + 0.5
            - (_first_pixel(path, places[known]) if first_pixel is None else first_pixel)
        )
    points = np.full(len(places), None)
    points[known] = shapely.points(places[known])
    if in_pixels:
        return Shapes((path,), points, others, in_pixels=True)
    if coordinates.kind == "degrees":
        return Shapes((path,), points, others, "EPSG:4326")
    return Shapes((path,), points, others, advice=_ADVICE)


def _first_pixel(path: Path, places: Floats) -> int:
    if places.size and places.min() >= 1:
        warn(f"{path}: rows and columns are taken to count from 0. If they count from 1, give {path}:from-1.")
    return 0
