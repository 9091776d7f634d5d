"""A table of spectra as a scene, with the classes, groups or quantity in its other columns."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from hsbench.errors import InputError
from hsbench.scenes.formats.detection import detect
from hsbench.scenes.formats.table import column_numbers, read_table
from hsbench.scenes.labels.class_labels import Unlabelled, column_groups, column_labels
from hsbench.scenes.reading.file_argument import split_source
from hsbench.scenes.reading.user_files import UncleanedScene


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
    wavelength_unit: str | None = None,
) -> UncleanedScene:
    path, after = split_source(table)
    if detect(path) != "table":
        raise InputError(f"{path} is not a CSV or TSV table. Give it with --cube.")
    if after:
        raise InputError(f"--table takes a file alone. Name its label column with --label-column {after}.")
    options = {
        "--label-column": label_column,
        "--group-column": group_column,
        "--target-column": target_column,
    }
    read = read_table(path, {option: str(name) for option, name in options.items() if name is not None})
    raw = UncleanedScene(
        str(path), (path,), read.spectra[:, None, :], read.metadata, None, False, columns=read.columns
    )
    needed = np.zeros(len(read.spectra), dtype=bool)
    if label_column is not None:
        labels = column_labels(str(path), read.named["--label-column"], unlabelled)
        raw, needed = replace(raw, labels=labels), labels.ids > 0
    if target_column is not None:
        column = read.named["--target-column"]
        target = column_numbers(str(path), column)[:, None]
        raw, needed = replace(raw, target=target, target_name=column.name), np.isfinite(target)
    if group_column is not None:
        raw = replace(raw, groups=column_groups(str(path), read.named["--group-column"], needed))
    return raw
