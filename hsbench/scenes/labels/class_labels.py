"""Class labels, from a map of numbers or a column of names, as ids from 1 with 0 for unlabelled."""

import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from hsbench.arrays import Array, Ints
from hsbench.errors import InputError, warn
from hsbench.scenes.export.exported_image import format_number
from hsbench.scenes.formats.cells import any_number, is_missing
from hsbench.scenes.metadata.file_metadata import Column
from hsbench.scenes.reading.cube_layout import WAVELENGTH_NAMES
from hsbench.scenes.reading.file_argument import FileArgument, is_called
from hsbench.scenes.reading.file_arrays import FileArray, format_shape
from hsbench.scenes.reading.limits import MAX_CLASSES

Unlabelled = int | str | None

_LARGEST_KEPT_ID = 65_535
_NO_VALUE = "none"


@dataclass(frozen=True, eq=False)
class Labels:
    ids: Ints
    names: Mapping[int, str]


def find_label_map(source: FileArgument, sizes: Sequence[tuple[int, ...]]) -> FileArray:
    """The array that has one of these (rows, columns), the first being the cube's usual reading."""

    def could_be_labels(array: FileArray, size: tuple[int, ...]) -> bool:
        return fits(array, size) and not is_called(array, rf"{WAVELENGTH_NAMES}|bandnumbers")

    if stored := source.pick("labels", *(partial(could_be_labels, size=size) for size in sizes)):
        return stored
    advice = "Give the label map that belongs to this cube."
    if any(fits(array, sizes[0][::-1]) for array in source.contents.arrays):
        advice = "Rows and columns seem to be swapped: transpose one of the two."
    raise InputError(f"{source.found()}, but the cube has {format_shape(sizes[0][:2])} pixels. {advice}")


def fits(array: FileArray, size: tuple[int, ...]) -> bool:
    return array.long_axes == tuple(length for length in size if length != 1)


def whole_numbers(stored: FileArray, size: tuple[int, ...]) -> tuple[Ints, Array]:
    """The map's values, and where it has none."""
    values = stored.read().reshape(size)
    absent = stored.metadata.missing_in(values)
    values = np.where(absent, 0, values)
    if values.dtype.kind == "f" or values.dtype == np.uint64:
        wrong = (values % 1 != 0) | (np.abs(values).astype(np.float64) > 2**53)
        if wrong.any():
            raise InputError(
                f"{stored} holds values such as {values[wrong][0]:g}, but class labels are whole numbers. "
                "If the map was resampled, use the nearest neighbour."
            )
    return np.ascontiguousarray(values, dtype=np.intp), absent


def map_labels(stored: FileArray, size: tuple[int, ...], unlabelled: Unlabelled, *, is_image: bool) -> Labels:
    values, absent = whole_numbers(stored, size)
    known = stored.metadata.class_names
    if unlabelled is None:
        if is_image and values.min() < 0:
            raise InputError(
                f"{stored} holds the negative label {values.min()}. If that marks unlabelled pixels, "
                f"give --unlabelled {values.min()}; if it is a class, --unlabelled 0 or --unlabelled none."
            )
        if is_image:
            absent |= values == 0
        else:
            _say_zero_is_a_class(stored, bool(((values == 0) & ~absent).any()))
    elif str(unlabelled).lower() != _NO_VALUE:
        marker = any_number(str(unlabelled))
        if marker is None:
            marker = next((value for value, name in known.items() if name == unlabelled), None)
        if marker is None and not is_missing(str(unlabelled)):
            raise InputError(
                f"--unlabelled: '{unlabelled}' is neither a number nor a class name of {stored}."
            )
        if marker and not (values == marker).any() and marker != stored.metadata.no_data:
            warn(f"--unlabelled: {stored} has no label {unlabelled}.")
        absent |= values == marker
    return _number_classes(stored, values, absent, known)


def column_labels(source: str, column: Column, unlabelled: Unlabelled) -> Labels:
    """Whole numbers keep their value as id where they can; names are numbered in alphabetical order."""
    source = f"{source}, column '{column.name}',"
    names, codes = _categories(column.cells)
    dropped = [is_missing(name) for name in names]
    if blank := int(np.take(dropped, codes).sum()):
        warn(f"{source} is empty in {blank:,} row(s), which count as unlabelled.")
    if unlabelled is None:
        _say_zero_is_a_class(source, "0" in names)
    else:
        marker = _canonical(str(unlabelled))
        if marker not in names and marker.lower() != _NO_VALUE:
            warn(f"--unlabelled: {source} has no label '{unlabelled}'.")
        dropped = [gone or name == marker for gone, name in zip(dropped, names, strict=True)]
    classes = [name for name, gone in zip(names, dropped, strict=True) if not gone]
    _warn_of_case(source, classes)
    numbers = [any_number(name) for name in classes]
    absent = np.take(dropped, codes)[:, None]
    if all(number is not None and number % 1 == 0 and abs(number) < 2**53 for number in numbers):
        values = [
            0 if gone else int(any_number(name) or 0) for name, gone in zip(names, dropped, strict=True)
        ]
        return _number_classes(source, np.take(values, codes)[:, None], absent, {})
    if None not in numbers and 2 * len(classes) > len(codes):
        raise InputError(
            f"{source} holds measurements such as {classes[0]}, not classes. Choose another column."
        )
    ids = np.cumsum(np.logical_not(dropped))
    return _number_classes(source, ids[codes][:, None], absent, dict(enumerate(classes, start=1)))


def column_groups(source: str, column: Column, needed: Array) -> Ints:
    """Group codes from 0; every ``needed`` row must have a group."""
    names, codes = _categories(column.cells)
    blank = np.take([is_missing(name) for name in names], codes) & needed.ravel()
    if blank.any():
        raise InputError(
            f"{source}: the group column '{column.name}' is empty for {blank.sum():,} labelled spectra, "
            f"the first being number {blank.argmax() + 1}. Give each a group."
        )
    _warn_of_case(f"{source}, column '{column.name}',", names)
    return codes[:, None]


def _categories(cells: Sequence[str]) -> tuple[list[str], Ints]:
    canonical = {cell: _canonical(cell) for cell in set(cells)}
    names = sorted(set(canonical.values()), key=lambda name: (name.casefold(), name))
    codes = {name: code for code, name in enumerate(names)}
    return names, np.array([codes[canonical[cell]] for cell in cells], dtype=np.intp)


def _canonical(cell: str) -> str:
    """One spelling for 3 and 3.0, and for text that differs only in spaces or in how accents are coded."""
    whole, mark, decimals = cell.replace(",", ".").replace("−", "-").partition(".")
    if whole.removeprefix("-").isdecimal() and len(whole) < 16 and (not mark or decimals in ("0", "00")):
        return format_number(int(whole))
    return " ".join(unicodedata.normalize("NFC", cell).split())


def _warn_of_case(source: str, names: Sequence[str]) -> None:
    spellings = Counter(name.casefold() for name in names)
    if alike := [name for name in names if spellings[name.casefold()] > 1]:
        warn(f"{source} has '{alike[0]}' and '{alike[1]}', which are kept apart despite their likeness.")


def _say_zero_is_a_class(source: object, has_zero: bool) -> None:
    if has_zero:
        warn(f"{source} has the label 0, taken as a class. If it means unlabelled, give --unlabelled 0.")


def _number_classes(source: object, values: Ints, absent: Array, known: Mapping[int, str]) -> Labels:
    present = np.unique(values[~absent])
    if not present.size:
        raise InputError(f"{source} has no labelled pixels. Check the file and --unlabelled.")
    if len(present) > MAX_CLASSES:
        raise InputError(
            f"{source} has {len(present):,} different labels; the limit is {MAX_CLASSES:,} classes. "
            "Check that it holds classes and not measurements or identifiers."
        )
    ids = present
    if present[0] < 1 or present[-1] > _LARGEST_KEPT_ID:
        ids, values = np.arange(1, len(present) + 1), np.searchsorted(present, values) + 1
    names = {new: known.get(old) or str(old) for new, old in zip(ids.tolist(), present.tolist(), strict=True)}
    return Labels(np.where(absent, 0, values).astype(np.intp, copy=False), names)
