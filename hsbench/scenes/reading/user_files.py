"""One image, or one list of spectra, with its labels and references: first opened, and then read."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from hsbench.arrays import Array
from hsbench.errors import InputError, warn
from hsbench.scenes.cleaning import settle_no_data
from hsbench.scenes.labels.annotation import Annotation, Grid, ImageName, LabelFile, LabelRequest
from hsbench.scenes.labels.class_labels import Unlabelled
from hsbench.scenes.labels.label_files import open_labels
from hsbench.scenes.labels.label_maps import LabelMap
from hsbench.scenes.labels.placing import real_place
from hsbench.scenes.metadata.file_metadata import Metadata
from hsbench.scenes.metadata.wavelength_units import settle_unit
from hsbench.scenes.metadata.wavelengths import SpectralAxis
from hsbench.scenes.reading import cube_layout, matrix_columns
from hsbench.scenes.reading.calibration import Reference, calibrated
from hsbench.scenes.reading.cube_layout import Layout
from hsbench.scenes.reading.file_argument import FileArgument, open_source
from hsbench.scenes.reading.request import DataRequest
from hsbench.scenes.reading.uncleaned import UncleanedScene
from hsbench.scenes.reading.user_arrays import array_annotation, checked_wavelengths


@dataclass(frozen=True, eq=False)
class OpenedImage:
    """What its header says. ``read`` gives the values and their labels."""

    title: str
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    is_image: bool
    metadata: Metadata
    read: Callable[[], UncleanedScene]


def open_image(
    source: FileArgument, name: ImageName, request: LabelRequest, labels: LabelFile | None
) -> OpenedImage:
    """Without a file of labels, the request's columns are looked for in the cube's own."""
    layouts, in_matrix = cube_layout.possible_layouts(source), None
    if labels is None and (request.column is not None or request.group_column is not None):
        if layouts[0].is_image or not matrix_columns.is_column_number(request.column or request.group_column):
            labels = _labels_beside(source, name, request, layouts[0])
        else:
            layout, in_matrix = matrix_columns.split_columns(layouts[0], request)
            layouts = [layout]
    grids = [_grid(name, each.shape, each.is_image, each.stored.metadata) for each in layouts]
    sizes = [] if labels is None else [grid.size for grid in labels.fitting(grids)]
    fitting = [each for each in layouts if each.shape[:2] in sizes]
    if not fitting and len(layouts) > 1 and not layouts[0].is_image:
        fitting = [each for each in layouts if matrix_columns.class_columns(_spectra(each))][:1]
    layout = cube_layout.choose_layout(source, fitting or layouts, labels_fit=bool(fitting))
    metadata, title = cube_layout.metadata_of(source, layout), str(source.path)

    def read() -> UncleanedScene:
        annotation = in_matrix or Annotation()
        if labels is not None:
            annotation = labels.on(_grid(name, layout.shape, layout.is_image, metadata))
        values = layout.cube()
        if not layout.is_image and metadata.wavelengths is None and request.group_column is None:
            matrix_columns.warn_of_class_columns(layout, np.asarray(values)[:, 0])
        masked = cube_layout.filled_pixels(source, values)
        raw = UncleanedScene(
            title, source.contents.files, values, metadata, None, layout.is_image, masked=masked
        )
        return raw.annotated(annotation, () if labels is None else labels.files)

    return OpenedImage(title, layout.shape, layout.stored.dtype, layout.is_image, metadata, read)


def read_cube(cube: str | Path, labels: str | Path, unlabelled: Unlabelled) -> UncleanedScene:
    """A cube and its label map, with nothing guessed."""
    source, request = open_source(cube), LabelRequest(unlabelled=unlabelled)
    return open_image(source, ImageName(source.path), request, LabelMap(open_source(labels), request)).read()


def annotate(raw: UncleanedScene, truth: Any, request: LabelRequest) -> UncleanedScene:
    """Values that are read already, with the labels or the target in a file or an array."""
    if not isinstance(truth, str | Path):
        return raw.annotated(array_annotation(truth, raw.cube.shape[:2], request, raw.is_image))
    grid = grid_of(raw.title, raw.cube.shape, raw.is_image, raw.metadata)
    labels = open_labels(truth, request, [grid.name], is_image=raw.is_image)
    labels.fitting([grid])
    annotation = labels.on(grid)
    labels.finish()
    return raw.annotated(annotation, labels.files)


def grid_of(title: str, shape: tuple[int, ...], is_image: bool, metadata: Metadata) -> Grid:
    return _grid(ImageName(Path(title)), shape, is_image, metadata)


def with_wavelengths(metadata: Metadata, n_bands: int, request: DataRequest, title: str) -> Metadata:
    """The user's wavelengths or unit in place of the file's."""
    if request.wavelengths is None:
        return settle_unit(metadata, request.wavelength_unit, title)
    centres = checked_wavelengths(
        request.wavelengths, n_bands, as_written=request.wavelength_unit is not None
    )
    if request.wavelength_unit is None:
        return replace(metadata, wavelengths=centres, axis=None)
    return settle_unit(replace(metadata, axis=SpectralAxis(centres, "")), request.wavelength_unit, title)


def settled(
    raw: UncleanedScene,
    request: DataRequest,
    white: Reference | None = None,
    dark: Reference | None = None,
    *,
    is_standard: bool = False,
) -> UncleanedScene:
    """With its no-data values and wavelengths decided, and calibrated. Nothing is guessed of a standard scene."""
    metadata = raw.metadata
    if request.no_data is not None or not is_standard:
        metadata = settle_no_data(raw.cube, metadata, request.no_data, raw.title, is_image=raw.is_image)
    raw = calibrated(replace(raw, metadata=metadata), white, dark)
    return replace(raw, metadata=with_wavelengths(raw.metadata, raw.cube.shape[2], request, raw.title))


def _grid(name: ImageName, shape: tuple[int, ...], is_image: bool, metadata: Metadata) -> Grid:
    place = real_place(metadata.georeference) if is_image else None
    return Grid(name, tuple(shape[:2]), place, is_image, metadata.spectrum_names, metadata.reoriented)


def _spectra(layout: Layout) -> Array:
    values = layout.stored.read().reshape(layout.lengths)
    return values.T if layout.band_axis == 0 else values


def _labels_beside(source: FileArgument, name: ImageName, request: LabelRequest, layout: Layout) -> LabelFile:
    """A column's name without a file of labels: a variable of the cube's file, or a library's own CSV."""
    variables = {array.name.lower() for array in source.contents.arrays if array is not layout.stored}
    if request.column and request.column.lower() in variables and request.group_column is None:
        return LabelMap(replace(source, variable=request.column), replace(request, column=None))
    table = source.path.with_suffix(".csv")
    if not layout.is_image and table.is_file():
        warn(f"{request.column_flag} is looked up in {table}, which lies beside {source.path}.")
        return open_labels(table, request, [name], is_image=False)
    flag = "--group-column" if request.column is None else request.column_flag
    matrix = "" if layout.is_image else f", or give the number of a column of {layout.stored}"
    raise InputError(
        f"{flag} names a column, and {source.path} has none of that name. Give the polygons, points or table "
        f"that has it as {request.flag} FILE{matrix}."
    )
