"""A scene that comes as arrays in memory, not as files."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hsbench.arrays import Array, Floats
from hsbench.errors import InputError
from hsbench.scenes.formats.table import column_numbers
from hsbench.scenes.labels.annotation import Annotation, LabelRequest
from hsbench.scenes.labels.class_labels import (
    Labels,
    categories,
    column_groups,
    column_labels,
    map_labels,
    warn_if_continuous,
)
from hsbench.scenes.labels.quantities import known_values
from hsbench.scenes.metadata import wavelengths as units
from hsbench.scenes.metadata.file_metadata import Column, Metadata
from hsbench.scenes.reading.file_arrays import FileArray, format_shape
from hsbench.scenes.reading.uncleaned import UncleanedScene

TITLE = "array"


def is_list_of_images(cube: Any) -> bool:
    return isinstance(cube, list | tuple) and all(getattr(item, "ndim", 0) == 3 for item in cube)


def read_array(cube: Any, title: str = TITLE) -> UncleanedScene:
    """An image as (rows, columns, bands), or spectra as (samples, bands). Masked values count as missing."""
    values = _numbers(cube, "cube")
    if values.ndim not in (2, 3) or not values.size:
        raise InputError(
            f"--cube: found the shape {values.shape}, but an image is (rows, columns, bands) "
            "and spectra are (samples, bands)."
        )
    is_image = values.ndim == 3
    values = values if is_image else values[:, None, :]
    masked: Any = (
        np.ma.getmaskarray(cube).reshape(values.shape).any(axis=2) if np.ma.is_masked(cube) else None
    )
    names = [str(name) for name in getattr(cube, "columns", ())]
    is_named = any(not name.isdecimal() for name in names)
    metadata = Metadata(band_names=names if is_named else None).with_axis(
        units.axis_from_names(names) if names else None
    )
    return UncleanedScene(title, (), values, metadata, None, is_image, masked=masked)


def with_groups(raw: UncleanedScene, groups: Any) -> UncleanedScene:
    if groups is None:
        return raw
    size = raw.cube.shape[:2]
    needed = np.zeros(size, dtype=bool) if raw.labelled is None else raw.labelled
    column = _as_column(_per_pixel(groups, size, "groups"), "groups")
    codes = column_groups(raw.title, column, needed).reshape(size)
    return replace(raw, groups=codes, grouped_by="column", group_names=categories(column.cells)[0])


def array_annotation(truth: Any, size: tuple[int, ...], request: LabelRequest, is_image: bool) -> Annotation:
    """Numbers are read as a label map is, and anything else as a table's column of names."""
    if request.column is not None or request.group_column is not None:
        flag = "--group-column" if request.column is None else request.column_flag
        raise InputError(f"{flag} names a column of a file, but {request.flag} is an array. Leave it out.")
    keyword = request.flag.removeprefix("--")
    given = _per_pixel(truth, size, keyword)
    if given.dtype.kind in "biuf":
        numbers = np.ma.filled(given.astype(float), np.nan) if np.ma.is_masked(given) else np.asarray(given)
    elif request.is_quantity:
        numbers = column_numbers(TITLE, _as_column(given, keyword)).reshape(size)
    else:
        named = column_labels(TITLE, _as_column(given, keyword), request.unlabelled)
        return Annotation(Labels(named.ids.reshape(size), named.names))
    if request.is_quantity:
        name = getattr(truth, "name", None)  # of a pandas column
        values = known_values(keyword, numbers, request.unlabelled)
        return Annotation(target=values, target_name=name if isinstance(name, str) else keyword)
    label_map = FileArray(Path(keyword), "", size, numbers.dtype, numbers.__getitem__)
    labels = map_labels(label_map, size, request.unlabelled, is_image=is_image)
    warn_if_continuous(keyword, labels)
    return Annotation(labels)


def checked_wavelengths(wavelengths: Any, n_bands: int, *, as_written: bool = False) -> Floats:
    """In nanometres, unless their unit is stated and yet to be applied."""
    given = _numbers(wavelengths, "wavelengths").ravel()
    if len(given) != n_bands:
        raise InputError(
            f"--wavelengths: found {len(given)}, but the data have {n_bands} bands along their last axis. "
            "Give one for each band, dropped ones included."
        )
    centres = given.astype(float) if as_written else units.to_nanometres(given)
    if centres is None:
        raise InputError(
            f"--wavelengths: found values from {given.min():g} to {given.max():g}, which are neither "
            "nanometres nor micrometres. Give nanometres."
        )
    return centres


def _numbers(given: Any, keyword: str) -> Array:
    try:
        values = np.asarray(given)
        values = values if values.dtype.kind in "iufc" else values.astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(f"--{keyword}: it must hold numbers only, in a regular shape ({error}).") from None
    if values.dtype.kind == "c":
        raise InputError(f"--{keyword}: found complex numbers. Give their magnitude or real part.")
    return values


def _per_pixel(given: Any, size: tuple[int, ...], keyword: str) -> np.ma.MaskedArray:
    try:
        values = np.ma.asarray(given if np.ma.isMaskedArray(given) else np.asarray(given))
    except ValueError:
        raise InputError(f"--{keyword}: its rows differ in length. Give one value for each pixel.") from None
    if values.squeeze().shape != tuple(length for length in size if length != 1):
        swapped = " Rows and columns seem to be swapped." if values.shape == size[::-1] else ""
        expected = f"{size[0]} spectra" if size[1] == 1 else f"{format_shape(size)} pixels"
        raise InputError(
            f"--{keyword}: found the shape {values.shape}, but the cube has {expected}. "
            f"Give one value for each.{swapped}"
        )
    return values.reshape(size)


def _as_column(values: np.ma.MaskedArray, name: str) -> Column:
    texts = (
        cell.decode(errors="replace") if isinstance(cell, bytes) else cell for cell in values.ravel().tolist()
    )
    return Column(name, ["" if cell is None or str(cell) == "<NA>" else str(cell).strip() for cell in texts])
