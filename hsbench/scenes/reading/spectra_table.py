"""A table of spectra as a scene, with the classes, groups or quantity in its other columns."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from hsbench.arrays import Floats
from hsbench.errors import InputError
from hsbench.scenes.formats.cells import any_number
from hsbench.scenes.formats.detection import detect
from hsbench.scenes.formats.table import Table, column_numbers, read_table
from hsbench.scenes.formats.table.missing_marks import blank_marks
from hsbench.scenes.labels.class_labels import Unlabelled, column_groups, column_labels
from hsbench.scenes.reading.file_argument import split_source
from hsbench.scenes.reading.replicates import warn_of_replicates
from hsbench.scenes.reading.uncleaned import UncleanedScene


def read_spectra(
    table: str | Path,
    label_column: str | None = None,
    group_column: str | None = None,
    unlabelled: Unlabelled = None,
    *,
    target_column: str | None = None,
    band_columns: str | Sequence[str] | None = None,
    spectra_in: str | None = None,
    no_data: float | str | None = None,
    for_training: bool = True,
) -> UncleanedScene:
    """Read ``FILE[:sheet]``. Marks for missing values are guessed only if ``no_data`` is not given."""
    path, sheet = split_source(table)
    if detect(path) != "table":
        raise InputError(f"{path} is not a CSV or TSV table, nor a workbook. Give it with --cube.")
    options = {
        "--label-column": label_column,
        "--group-column": group_column,
        "--target-column": target_column,
    }
    read = read_table(
        path,
        {option: str(name) for option, name in options.items() if name is not None},
        sheet=sheet,
        band_columns=band_columns,
        spectra_in=spectra_in,
        guess_marks=no_data is None,
    )
    title, cube = str(path), read.spectra[:, None, :]
    raw = UncleanedScene(
        title, (path,), cube, read.metadata, None, False, columns=read.columns, band_order=read.band_order
    )
    classes = np.zeros(len(cube), dtype=np.intp)
    if label_column is not None:
        labels = column_labels(title, read.named["--label-column"], unlabelled)
        raw, classes = replace(raw, labels=labels), labels.ids[:, 0]
    if target_column is not None:
        target = _target(title, read, no_data)
        raw = replace(raw, target=target[:, None], target_name=read.named["--target-column"].name)
        classes = np.isfinite(target).astype(np.intp)
    if group_column is not None:
        return replace(raw, groups=column_groups(title, read.named["--group-column"], classes > 0))
    if for_training:
        others = [column for column in read.columns if column not in read.named.values()]
        warn_of_replicates(title, read.spectra, classes, others)
    return raw


def _target(title: str, read: Table, no_data: float | str | None) -> Floats:
    column = read.named["--target-column"]
    target = column_numbers(title, column, read.decimal_mark)
    if no_data is None:
        blank_marks(f"{title}, column '{column.name}',", target)
    elif mark := any_number(str(no_data)):  # 0 may blank a band, but is always a measurement of the target.
        target[target == mark] = np.nan
    return target
