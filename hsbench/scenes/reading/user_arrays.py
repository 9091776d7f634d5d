"""A scene that comes as arrays in memory, not as files."""

from pathlib import Path
from typing import Any

import numpy as np

from hsbench.arrays import Array, Floats
from hsbench.errors import InputError
from hsbench.scenes.labels.class_labels import (
    Labels,
    Unlabelled,
    column_groups,
    column_labels,
    find_label_map,
    map_labels,
)
from hsbench.scenes.metadata import wavelengths as units
from hsbench.scenes.metadata.file_metadata import Column, Metadata
from hsbench.scenes.reading.file_argument import open_source
from hsbench.scenes.reading.file_arrays import FileArray, format_shape
from hsbench.scenes.reading.user_files import UncleanedScene

TITLE = "array"


def is_array(value: object) -> bool:
    return value is not None and not isinstance(value, str | Path) and np.iterable(value)


def read_arrays(cube: Any, labels: Any, groups: Any, unlabelled: Unlabelled) -> UncleanedScene:
    """An image as (rows, columns, bands), or spectra as (samples, bands). Masked values count as missing."""
    values = _numbers(cube, "cube")
    if values.ndim not in (2, 3) or not values.size:
        raise InputError(
            f"--cube: found the shape {values.shape}, but an image is (rows, columns, bands) "
            "and spectra are (samples, bands)."
        )
    is_image = values.ndim == 3
    values = values if is_image else values[:, None, :]
    size = values.shape[:2]
    masked: Any = (
        np.ma.getmaskarray(cube).reshape(values.shape).any(axis=2) if np.ma.is_masked(cube) else None
    )
    found = None if labels is None else array_labels(labels, size, unlabelled, is_image)
    codes = None
    if groups is not None:
        needed = np.zeros(size, dtype=bool) if found is None else found.ids > 0
        codes = column_groups(TITLE, _as_column(_per_pixel(groups, size, "groups"), "groups"), needed)
        codes = codes.reshape(size)
    metadata = Metadata(wavelengths=units.from_names([str(name) for name in getattr(cube, "columns", ())]))
    return UncleanedScene(TITLE, (), values, metadata, found, is_image, codes, masked=masked)


def array_labels(labels: Any, size: tuple[int, ...], unlabelled: Unlabelled, is_image: bool) -> Labels:
    """Numbers are read as a label map is, and anything else as a table's column of names."""
    if not is_array(labels):
        return map_labels(find_label_map(open_source(labels), [size]), size, unlabelled, is_image=is_image)
    given = _per_pixel(labels, size, "labels")
    if given.dtype.kind not in "biuf":
        named = column_labels(TITLE, _as_column(given, "labels"), unlabelled)
        return Labels(named.ids.reshape(size), named.names)
    numbers = np.ma.filled(given.astype(float), np.nan) if np.ma.is_masked(given) else np.asarray(given)
    label_map = FileArray(Path("labels"), "", size, numbers.dtype, numbers.__getitem__)
    return map_labels(label_map, size, unlabelled, is_image=is_image)


def checked_wavelengths(wavelengths: Any, n_bands: int) -> Floats:
    given = _numbers(wavelengths, "wavelengths").ravel()
    if len(given) != n_bands:
        raise InputError(
            f"--wavelengths: found {len(given)}, but the data have {n_bands} bands along their last axis. "
            "Give one for each band, dropped ones included."
        )
    centres = units.to_nanometres(given)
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
