"""Telling what kind of label file a name stands for."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from hsbench.errors import InputError, warn
from hsbench.scenes.formats.detection import detect
from hsbench.scenes.formats.table import read_columns
from hsbench.scenes.labels.annotation import ImageName, LabelFile, LabelRequest
from hsbench.scenes.labels.label_maps import LabelMap
from hsbench.scenes.labels.row_tables import ImageTable, SpectrumTable, image_column
from hsbench.scenes.reading.file_argument import FileArgument, open_source, split_source
from hsbench.text import listed

_RASTER_SUFFIXES = (".mat", ".npy", ".hdr", ".tif", ".tiff", ".png")


def open_labels(
    written: str | Path,
    request: LabelRequest,
    images: Sequence[ImageName],
    *,
    is_image: bool = True,
    cube: FileArgument | None = None,
) -> LabelFile:
    """The labels of these images. ``cube`` is a file that is open already, and may hold them too."""
    path, after = split_source(written)
    if cube is not None and path == cube.path:
        return LabelMap(replace(cube, variable=after), request)
    if path.suffix.lower() in _RASTER_SUFFIXES:
        return LabelMap(open_source(written), request)
    # Imported late, to spare those with a raster the loading of shapely.
    from hsbench.scenes.labels.shape_files import points, read_shapes
    from hsbench.scenes.labels.shapes import ShapeLabels

    if (shapes := read_shapes(path, after)) is not None:
        return ShapeLabels(shapes, request)
    if detect(path) != "table":
        return LabelMap(open_source(written), request)
    sheet, first_pixel = points.split_counting(after)
    columns = read_columns(
        path, sheet, expected=[name for name in (request.column, request.group_column) if name]
    )
    if not is_image:
        return SpectrumTable(path, columns, request)
    coordinates = points.coordinate_columns(columns)
    others = [column for column in columns if coordinates is None or column not in coordinates.columns]
    names, rows_of = image_column(others, images) or (None, None)
    if names is not None and rows_of is not None:
        is_row_per_image = len(set(names.cells)) == len(names.cells)
        if coordinates is None or (is_row_per_image and coordinates.kind == "degrees"):
            if coordinates is not None:
                warn(f"{path} has one row for each image, so it labels whole images and not points.")
            return ImageTable(path, columns, names, rows_of, request)
        others.remove(names)
    if coordinates is None:
        raise InputError(
            f"{path} has the columns {listed([column.name for column in columns])}, but none names "
            f"{images[0].path.name}, and none gives places. For points, call two columns x and y, "
            "longitude and latitude, or row and column; for whole images, add a column of file names."
        )
    return ShapeLabels(points.read_points(path, coordinates, others, first_pixel), request, rows_of)
