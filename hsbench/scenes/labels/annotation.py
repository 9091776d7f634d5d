"""What every kind of label file has in common: what is asked of it, and what it says about pixels."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol

import numpy as np

from hsbench.arrays import Floats, Ints, Mask
from hsbench.errors import InputError, warn
from hsbench.scenes.formats.table import column_numbers, find_column
from hsbench.scenes.labels.class_labels import Labels, Unlabelled, categories, column_groups, column_labels
from hsbench.scenes.labels.quantities import known_values
from hsbench.scenes.metadata.file_metadata import Column
from hsbench.scenes.metadata.georeference import Georeference
from hsbench.text import shorten

_CLASS_COLUMN = re.compile(r"(class(es|ification)?|labels?|category)([ _]?names?)?", re.IGNORECASE)
_SERIAL_COLUMN = re.compile(r"|(object|ogc_?f|f)?_?id|name|index", re.IGNORECASE)


@dataclass(frozen=True)
class LabelRequest:
    """``column`` holds classes, or a quantity. A file for ``one_of_many`` images may label nothing."""

    column: str | None = None
    group_column: str | None = None
    unlabelled: Unlabelled = None
    is_quantity: bool = False
    one_of_many: bool = False

    @property
    def flag(self) -> str:
        return "--target" if self.is_quantity else "--labels"

    @property
    def column_flag(self) -> str:
        return "--target-column" if self.is_quantity else "--label-column"


@dataclass(frozen=True)
class ImageName:
    """``key`` is what the wildcards of its pattern matched."""

    path: Path
    key: str = ""


@dataclass(frozen=True)
class Grid:
    """The pixels that labels must be brought onto."""

    name: ImageName
    size: tuple[int, ...]
    place: Georeference | None = None
    is_image: bool = True
    spectrum_names: Sequence[str] = ()
    reoriented: bool = False

    def __str__(self) -> str:
        return str(self.name.path)


@dataclass(frozen=True, eq=False)
class Annotation:
    """Classes or a quantity, and perhaps groups, for every pixel, or as one column for a list of things."""

    labels: Labels | None = None
    target: Floats | None = None
    target_name: str = ""
    groups: Ints | None = None
    grouped_by: str = "column"
    group_names: Sequence[str] = ()

    @property
    def known(self) -> Mask:
        if self.target is not None:
            return ~np.isnan(self.target)
        assert self.labels is not None
        return self.labels.ids > 0

    def spread(self, owners: Ints) -> "Annotation":
        """Give each pixel the values of the listed thing that owns it; -1 is owned by none."""
        labels = self.labels
        if labels is not None:
            ids = np.append(labels.ids, 0)[owners]
            present = np.flatnonzero(np.bincount(ids.ravel())).tolist()
            labels = Labels(ids, {label: labels.names[label] for label in present if label})
        return replace(
            self,
            labels=labels,
            target=None if self.target is None else np.append(self.target, np.nan)[owners],
            groups=None if self.groups is None else np.append(self.groups, -1)[owners],
        )


class LabelFile(Protocol):
    """A file of labels, open for one image or for several."""

    @property
    def files(self) -> tuple[Path, ...]: ...

    def is_placed_for(self, grid: Grid) -> bool:
        """Whether the file itself says which of its labels are this image's, so that images can share it."""

    def fitting(self, grids: Sequence[Grid]) -> list[Grid]:
        """The readings of a cube whose size the file confirms. Raises if it can serve none."""

    def on(self, grid: Grid) -> Annotation: ...

    def finish(self) -> None:
        """After the last image: say what could not be used, or refuse if that is everything."""


def annotate_rows(source: object, columns: Sequence[Column], request: LabelRequest) -> Annotation:
    """The class or quantity, and the group, of each row of a table of attributes."""
    grouping = None
    if request.group_column is not None:
        grouping = find_column(source, columns, request.group_column, "--group-column")
    if request.column is None:
        column = _only_column(source, [other for other in columns if other is not grouping], request)
    else:
        column = find_column(source, columns, request.column, request.column_flag)
    if request.is_quantity:
        values = known_values(source, column_numbers(source, column), request.unlabelled)
        rows = Annotation(target=values[:, None], target_name=column.name)
    else:
        rows = Annotation(
            column_labels(str(source), column, request.unlabelled, may_be_empty=request.one_of_many)
        )
    if grouping is None:
        return rows
    groups = column_groups(str(source), grouping, rows.known)
    return replace(rows, groups=groups, group_names=categories(grouping.cells)[0])


def _only_column(source: object, columns: Sequence[Column], request: LabelRequest) -> Column:
    """The column that must be meant: the only one, or the only one that is called a class."""
    filled = [column for column in columns if any(column.cells)]
    likely = [column for column in filled if not _SERIAL_COLUMN.fullmatch(column.name)] or filled
    if len(likely) > 1 and not request.is_quantity:
        likely = [column for column in likely if _CLASS_COLUMN.fullmatch(column.name)]
    what = "the quantity" if request.is_quantity else "the classes"
    if len(likely) != 1:
        offered = ", ".join(f"{column.name} ({shorten(max(column.cells[:9]), 20)})" for column in filled[:20])
        if not filled:
            raise InputError(f"{source} has no column that could hold {what}. Add one.")
        raise InputError(
            f"{source} has the columns {offered}. Say which holds {what} with {request.column_flag} NAME."
        )
    if len(filled) > 1:
        warn(
            f"{source}: '{likely[0].name}' is taken for {what}. {request.column_flag} NAME chooses another column."
        )
    return likely[0]
