"""A matrix of spectra that has its classes, groups or quantity in columns of its own."""

from dataclasses import replace

import numpy as np

from hsbench.arrays import Array
from hsbench.errors import InputError, warn
from hsbench.scenes.export.exported_image import format_number
from hsbench.scenes.labels.annotation import Annotation, LabelRequest, annotate_rows
from hsbench.scenes.metadata.file_metadata import Column
from hsbench.scenes.reading.cube_layout import Layout

_MOST_CLASSES = 50


def split_columns(layout: Layout, request: LabelRequest) -> tuple[Layout, Annotation]:
    """The matrix without the columns that the request numbers, and what those say."""
    stored, values = layout.stored, np.asarray(layout.cube())[:, 0]
    if request.column is None:
        raise InputError(f"--group-column on {stored} needs --label-column or --target-column beside it.")
    wanted = {request.column_flag: request.column, "--group-column": request.group_column}
    at = {name: _position(flag, name, layout) for flag, name in wanted.items() if name is not None}
    cells = {
        name: ["" if np.isnan(v) else format_number(v) for v in values[:, own].tolist()]
        for name, own in at.items()
    }
    annotation = annotate_rows(stored, [Column(name, own) for name, own in cells.items()], request)
    if request.is_quantity:
        annotation = replace(annotation, target_name=f"column {at[request.column] + 1}")
    spectra = np.delete(values, list(at.values()), axis=1)
    if not spectra.size:
        raise InputError(f"{stored} has no other columns that could be bands. Is this the right array?")
    bands = np.setdiff1d(np.arange(values.shape[1]), list(at.values()))
    metadata = stored.metadata
    if metadata.wavelengths is not None and len(metadata.wavelengths) == values.shape[1]:
        metadata = metadata.of_bands(bands)
    rest = replace(
        stored, shape=spectra.shape, reader=spectra.__getitem__, bands_last=True, metadata=metadata
    )
    return Layout(rest, 1), annotation


def is_column_number(name: str | None) -> bool:
    return name is not None and (name.removeprefix("-").isdecimal() or name.lower() in ("first", "last"))


def _position(flag: str, name: str, layout: Layout) -> int:
    count = layout.shape[2]
    number = int({"first": 1, "last": count}.get(name.lower(), name)) if is_column_number(name) else 0
    if not 1 <= abs(number) <= count:
        raise InputError(
            f"{flag}: found '{name}', but the columns of {layout.stored} are numbered 1 to {count}."
        )
    return number - 1 if number > 0 else count + number


def class_columns(spectra: Array) -> list[int]:
    """The numbers of the first or last columns that hold a few whole numbers, unlike the bands."""
    rows, count = spectra.shape
    if count < 4 or rows < 6:
        return []
    usual = np.median([len(np.unique(spectra[:, at])) for at in range(0, count, 1 + count // 20)])

    def holds_classes(column: Array) -> bool:
        distinct = np.unique(column[np.isfinite(column)])
        return 1 < len(distinct) <= min(_MOST_CLASSES, usual / 3) and not (distinct % 1).any()

    return [at + 1 for at in (0, 1, count - 2, count - 1) if holds_classes(spectra[:, at])]


def warn_of_class_columns(layout: Layout, spectra: Array) -> None:
    if found := class_columns(spectra):
        warn(
            f"{layout.stored}: column {' and '.join(map(str, found))} holds only a few whole numbers, but is "
            f"taken as a band. If those are the classes, give --label-column {found[-1]}; "
            f"to leave it out, --drop-bands {found[-1]}."
        )
