"""Class labels, from a map of numbers or a column of names, as ids from 1 with 0 for unlabelled."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from hsbench.arrays import Array, Ints, Mask
from hsbench.errors import InputError, warn
from hsbench.scenes.export.exported_image import format_number
from hsbench.scenes.formats.cells import any_number, is_missing
from hsbench.scenes.metadata.file_metadata import Column
from hsbench.scenes.reading.cube_layout import WAVELENGTH_NAMES
from hsbench.scenes.reading.file_argument import FileArgument, is_called
from hsbench.scenes.reading.file_arrays import FileArray, format_shape
from hsbench.scenes.reading.limits import MAX_CLASSES

Unlabelled = float | str | Sequence[float | str] | None

NO_VALUE = "none"
_LARGEST_KEPT_ID = 65_535
_USUAL_IGNORE_LABELS = (255, 65_535)
_MOST_NUMBERED_CLASSES = 50
_TERMINAL_CODES = re.compile(r"\x1b\[[\d;]*[A-Za-z]|[\x00-\x08\x0e-\x1b\x7f]")
_MEANS_NO_CLASS = re.compile(
    r"|0|(class)?0+|un(classifi|label+|assign|defin|mark)ed.*|unknown|(back|bg).*|no(t?(data|class|label).*|ne)?"
    r"|null|void|mask(ed)?(pixels)?|ignored?|empty|nan?|black|unklassifiziert|nonclass.*|未分类|背景"
)


@dataclass(frozen=True, eq=False)
class Labels:
    """``colours`` are those that a picture's palette gives the classes."""

    ids: Ints
    names: Mapping[int, str]
    colours: Mapping[int, str] = field(default_factory=dict)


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


def whole_numbers(source: object, values: Array, absent: Mask) -> Ints:
    """A map's values, with 0 where it has none."""
    values = np.where(absent, 0, values)
    if values.dtype.kind == "f" or values.dtype == np.uint64:
        wrong = (values % 1 != 0) | (np.abs(values).astype(np.float64) > 2**53)
        if wrong.any():
            raise InputError(
                f"{source} holds values such as {values[wrong][0]:g}, but class labels are whole numbers. "
                "If the map was resampled, use the nearest neighbour. To predict a quantity, give it as --target."
            )
    return np.ascontiguousarray(values, dtype=np.intp)


def map_labels(stored: FileArray, size: tuple[int, ...], unlabelled: Unlabelled, *, is_image: bool) -> Labels:
    """The classes of a map that has the cube's own size."""
    values = stored.read().reshape(size)
    absent = stored.metadata.missing_in(values)
    values, known = whole_numbers(stored, values, absent), stored.metadata.class_names
    absent |= unlabelled_in(stored, values, absent, known, unlabelled, is_image=is_image)
    return number_classes(stored, values, absent, known)


def markers_in(unlabelled: Unlabelled, names: Collection[str] = ()) -> list[str]:
    """The labels that ``--unlabelled`` lists. A comma separates them, unless it is part of a class name."""
    if unlabelled is None:
        return []
    if not isinstance(unlabelled, str) and np.iterable(unlabelled):
        return [marker for part in unlabelled for marker in markers_in(part, names)]  # type: ignore[union-attr]
    text = " ".join(unicodedata.normalize("NFC", str(unlabelled)).split())
    return [text] if text in names else [_canonical(part.strip()) for part in re.split("[,;]", text)]


def unlabelled_in(
    source: object,
    values: Ints,
    absent: Mask,
    known: Mapping[int, str],
    unlabelled: Unlabelled,
    *,
    is_image: bool,
    is_whole_map: bool = True,
) -> Mask:
    """Where a map's values mean no class. Part of a data set need not hold every such value."""
    if unlabelled is None:
        return _unlabelled_by_default(source, values, absent, known, is_image)
    marked = np.zeros(values.shape, dtype=bool)
    value_called = {name: value for value, name in known.items()}
    for marker in markers_in(unlabelled, value_called):
        if marker not in value_called and (marker.lower() == NO_VALUE or is_missing(marker)):
            continue
        value = any_number(marker) if any_number(marker) is not None else value_called.get(marker)
        if value is None and (is_whole_map or not known):
            raise InputError(f"--unlabelled: '{marker}' is neither a number nor a class name of {source}.")
        matches = values == value
        if value and is_whole_map and not matches.any() and not absent.any():
            warn(f"--unlabelled: {source} has no label {marker}.")
        marked |= matches
    zeros = (values == 0) & ~absent & ~marked
    if is_image and marked.any() and zeros.mean() > 0.5 and 0 not in known:
        warn(
            f"{source}: 0 is now a class, and has most of the pixels. If it is unlabelled too, "
            f"give --unlabelled {','.join(['0', *markers_in(unlabelled)])}."
        )
    return marked


def _unlabelled_by_default(
    source: object, values: Ints, absent: Mask, known: Mapping[int, str], is_image: bool
) -> Mask:
    zeros: Mask = (values == 0) & ~absent
    if not is_image:
        _say_zero_is_a_class(source, bool(zeros.any()))
        return np.zeros_like(zeros)
    if values.min() < 0:
        raise InputError(
            f"{source} holds the negative label {values.min()}. If that marks unlabelled pixels, "
            f"give --unlabelled {values.min()}; if it is a class, --unlabelled 0 or --unlabelled none."
        )
    if zeros.any() and not _MEANS_NO_CLASS.fullmatch(re.sub(r"[\W_]", "", known.get(0, "").casefold())):
        warn(
            f"{source} calls its class 0 '{known[0]}', but those {zeros.sum():,} pixels are taken as "
            "unlabelled. If they are a class, give --unlabelled none."
        )
    highest = int(values.max())
    may_be_a_mark = highest in _USUAL_IGNORE_LABELS and highest not in known
    if may_be_a_mark and 0 < values[values < highest].max(initial=0) < _MOST_NUMBERED_CLASSES:
        warn(
            f"{source} has the label {highest}, taken as a class. If it marks pixels to ignore, "
            f"give --unlabelled 0,{highest}."
        )
    return zeros


def column_labels(
    source: str, column: Column, unlabelled: Unlabelled, *, may_be_empty: bool = False
) -> Labels:
    """Whole numbers keep their value as id where they can; names are numbered in alphabetical order."""
    source = f"{source}, column '{column.name}',"
    names, codes = categories(column.cells)
    dropped = np.array([is_missing(name) for name in names], dtype=bool)
    if blank := int(dropped[codes].sum()):
        warn(f"{source} is empty in {blank:,} row(s), which count as unlabelled.")
    if unlabelled is None:
        _say_zero_is_a_class(source, "0" in names)
    for marker in markers_in(unlabelled, names):
        if marker in names:
            dropped[names.index(marker)] = True
        elif marker.lower() != NO_VALUE and not may_be_empty:
            warn(f"--unlabelled: {source} has no label '{marker}'.")
    classes = [name for name, gone in zip(names, dropped, strict=True) if not gone]
    warn_of_likeness(source, classes)
    numbers = [any_number(name) for name in classes]
    absent = dropped[codes][:, None]
    are_whole = all(number is not None and number % 1 == 0 and abs(number) < 2**53 for number in numbers)
    if None not in numbers:
        _point_to_target(source, classes, int((~absent).sum()), are_whole)
    if are_whole:
        values = np.zeros(len(names), dtype=np.intp)
        values[~dropped] = np.array(numbers)
        return number_classes(source, values[codes][:, None], absent, {}, may_be_empty=may_be_empty)
    ids = np.cumsum(~dropped)
    return number_classes(source, ids[codes][:, None], absent, dict(enumerate(classes, start=1)))


def _point_to_target(source: str, classes: Sequence[str], n_rows: int, are_whole: bool) -> None:
    """Speak up if a column of numbers looks like measurements."""
    pointer = "To predict a quantity, give the column as --target-column."
    if not are_whole and 2 * len(classes) > n_rows:
        raise InputError(f"{source} holds measurements such as {classes[0]}, not classes. {pointer}")
    if len(classes) > MAX_CLASSES:
        raise InputError(
            f"{source} has {len(classes):,} different numbers; the limit is {MAX_CLASSES:,} classes. {pointer}"
        )
    are_thin = len(classes) >= 10 and n_rows < 6 * len(classes)
    if are_thin or len(classes) > (_MOST_NUMBERED_CLASSES // 2 if are_whole else 5):
        warn(
            f"{source} has {len(classes):,} different numbers in {n_rows:,} rows, each now a class. {pointer}"
        )


def column_groups(source: str, column: Column, needed: Array) -> Ints:
    """Group codes from 0; every ``needed`` row must have a group."""
    names, codes = categories(column.cells)
    blank = np.array([is_missing(name) for name in names], dtype=bool)[codes] & needed.ravel()
    if blank.any():
        raise InputError(
            f"{source}: the group column '{column.name}' is empty for {blank.sum():,} labelled spectra, "
            f"the first being number {blank.argmax() + 1}. Give each a group."
        )
    warn_of_likeness(f"{source}, column '{column.name}',", names)
    return codes[:, None]


def categories(cells: Sequence[str]) -> tuple[list[str], Ints]:
    canonical = {cell: _canonical(cell) for cell in set(cells)}
    names = sorted(set(canonical.values()), key=lambda name: (name.casefold(), name))
    codes = {name: code for code, name in enumerate(names)}
    return names, np.array([codes[canonical[cell]] for cell in cells], dtype=np.intp)


def _canonical(cell: str) -> str:
    """One spelling for 3 and 3.0, and for text that differs only in spaces or in how accents are coded."""
    whole, mark, decimals = cell.replace(",", ".").replace("−", "-").partition(".")
    if whole.removeprefix("-").isdecimal() and len(whole) < 16 and (not mark or decimals in ("0", "00")):
        return format_number(int(whole))
    return " ".join(unicodedata.normalize("NFC", _TERMINAL_CODES.sub("", cell)).split())


def warn_of_likeness(source: str, names: Sequence[str]) -> None:
    """Names that differ only in letter case, a final stop or full-width letters may be slips."""
    spellings: dict[str, list[str]] = {}
    for name in names:
        plain = unicodedata.normalize("NFKC", name).casefold().rstrip(".。 ")
        spellings.setdefault(plain, []).append(f"'{name}'")
    if alike := [" and ".join(written[:4]) for written in spellings.values() if len(written) > 1]:
        warn(f"{source} has {'; '.join(alike[:5])}, which are kept apart despite their likeness.")


def _say_zero_is_a_class(source: object, has_zero: bool) -> None:
    if has_zero:
        warn(f"{source} has the label 0, taken as a class. If it means unlabelled, give --unlabelled 0.")


def number_classes(
    source: object, values: Ints, absent: Array, known: Mapping[int, str], *, may_be_empty: bool = False
) -> Labels:
    present = np.unique(values[~absent])
    if not present.size and not may_be_empty:
        raise InputError(f"{source} has no labelled pixels. Check the file and --unlabelled.")
    if len(present) > MAX_CLASSES:
        raise InputError(
            f"{source} has {len(present):,} different labels; the limit is {MAX_CLASSES:,} classes. "
            "Check that it holds classes and not identifiers. A quantity goes with --target or --target-column."
        )
    ids = present
    if present.size and (present[0] < 1 or present[-1] > _LARGEST_KEPT_ID):
        ids, values = np.arange(1, len(present) + 1), np.searchsorted(present, values) + 1
    names = {new: known.get(old) or str(old) for new, old in zip(ids.tolist(), present.tolist(), strict=True)}
    return Labels(np.where(absent, 0, values).astype(np.intp, copy=False), names)


def warn_if_continuous(source: object, labels: Labels) -> None:
    """For a map whose classes have no names."""
    count = len(labels.names)
    if count > _MOST_NUMBERED_CLASSES or (count >= 10 and np.count_nonzero(labels.ids) < 3 * count):
        warn(
            f"{source} has {count:,} different numbers, each now a class. If it was smoothed or resampled, "
            "save it again without that. To predict a quantity, give it as --target."
        )
