"""A table with a row for each image, or for each spectrum of a library."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

import numpy as np

from hsbench.arrays import Ints
from hsbench.errors import InputError, warn
from hsbench.scenes.labels.annotation import Annotation, Grid, ImageName, LabelRequest, annotate_rows
from hsbench.scenes.metadata.file_metadata import Column
from hsbench.text import listed

RowsOf = dict[ImageName, list[int]]

_DATA_SUFFIX = [[".bil"], [".bip"], [".bsq"], [".img"], [".raw"], [".dat"]]  # as in leaf.bil.hdr


class ImageTable:
    """Gives every pixel of an image the class of that image's row."""

    def __init__(
        self, path: Path, columns: Sequence[Column], names: Column, rows_of: RowsOf, request: LabelRequest
    ) -> None:
        self.files = (path,)
        if orphans := [image.path for image, rows in rows_of.items() if not rows]:
            raise InputError(
                f"{path} has no row for {listed(orphans)} in its column '{names.name}'. Add one for each."
            )
        image_of: dict[int, ImageName] = {}
        for image, rows in rows_of.items():
            if len(rows) > 1:
                raise InputError(f"{path} has {len(rows)} rows for {image.path}. Keep one.")
            if (other := image_of.setdefault(rows[0], image)) != image:
                raise InputError(
                    f"{path}: '{names.cells[rows[0]]}' could be {other.path} or {image.path}. Write its folder too."
                )
        if unused := [cell for row, cell in enumerate(names.cells) if row not in image_of]:
            warn(f"{path} has rows for images that were not given: {listed(unused)}.")
        self._row_of = {image: row for row, image in image_of.items()}
        self._rows = annotate_rows(path, _without(columns, names, request), request)

    def is_placed_for(self, grid: Grid) -> bool:
        return True

    def fitting(self, grids: Sequence[Grid]) -> list[Grid]:
        return []

    def on(self, grid: Grid) -> Annotation:
        return self._rows.spread(np.full(grid.size, self._row_of[grid.name]))

    def finish(self) -> None:
        pass


class SpectrumTable:
    """Rows meet spectra by the names that a library gives them, and else by their order."""

    def __init__(self, path: Path, columns: Sequence[Column], request: LabelRequest) -> None:
        self.files = (path,)
        self._path, self._columns, self._request = path, columns, request

    def is_placed_for(self, grid: Grid) -> bool:
        return bool(grid.spectrum_names)

    def fitting(self, grids: Sequence[Grid]) -> list[Grid]:
        return [grid for grid in grids if len(self._columns_for(grid)[0].cells) == grid.size[0]]

    def on(self, grid: Grid) -> Annotation:
        columns, wanted = self._columns_for(grid), [_plain(name) for name in grid.spectrum_names]
        found = [len(set(wanted) & set(map(_plain, column.cells))) for column in columns]
        if 2 * max(found) > len(set(wanted)):
            names = columns[found.index(max(found))]
            rows = annotate_rows(self._path, _without(columns, names, self._request), self._request)
            return rows.spread(self._rows_by_name(names, wanted, grid)[:, None])
        if len(columns[0].cells) != grid.size[0]:
            raise InputError(
                f"{self._path} has {len(columns[0].cells):,} rows, but {grid} has {grid.size[0]:,} spectra. "
                "Give a row for each, in their order, under a header."
            )
        if wanted:
            warn(
                f"{self._path} has no column with the names of the spectra in {grid}, so its rows are taken in order."
            )
        return annotate_rows(self._path, columns, self._request)

    def finish(self) -> None:
        pass

    def _columns_for(self, grid: Grid) -> Sequence[Column]:
        """A bare list of names has lost its first entry to the header."""
        first, *others = self._columns
        if not others and len(first.cells) == grid.size[0] - 1 and first.name in first.cells:
            return [replace(first, name="1", cells=[first.name, *first.cells])]
        return self._columns

    def _rows_by_name(self, names: Column, wanted: list[str], grid: Grid) -> Ints:
        written = [_plain(cell) for cell in names.cells]
        if written == wanted:
            return np.arange(len(wanted))
        row_of: dict[str, int] = {}
        for row, name in enumerate(written):
            if row_of.setdefault(name, row) != row and name in wanted:
                raise InputError(
                    f"{self._path} has several rows for '{names.cells[row]}', and is not in the order of {grid}. "
                    "Give each spectrum a name of its own, or a row in its order."
                )
        if missing := [
            own for own, name in zip(grid.spectrum_names, wanted, strict=True) if name not in row_of
        ]:
            warn(
                f"{self._path} has no row for {len(missing):,} spectra, which are unlabelled: {listed(missing)}."
            )
        return np.array([row_of.get(name, -1) for name in wanted], dtype=np.intp)


def image_column(columns: Sequence[Column], images: Sequence[ImageName]) -> tuple[Column, RowsOf] | None:
    """The column that names most of the images, and its rows for each. It may hold paths, file names with
    or without a suffix, or failing those the parts that a pattern's wildcard matched."""
    for find_rows in (_rows_by_file, _rows_by_key):
        matches = [(column, find_rows(column, images)) for column in columns]
        counts = [sum(map(bool, rows_of.values())) for _, rows_of in matches]
        if any(counts):
            return matches[counts.index(max(counts))]
    return None


def _rows_by_file(column: Column, images: Sequence[ImageName]) -> RowsOf:
    paths = [PurePosixPath(_folded(cell).replace("\\", "/")) for cell in column.cells]
    by_name: dict[str, list[int]] = {}
    by_stem: dict[str, list[int]] = {}
    for row, path in enumerate(paths):
        by_name.setdefault(path.name, []).append(row)
        if path.suffix[1:2].isalpha():
            by_stem.setdefault(path.stem, []).append(row)
    rows_of = {}
    for image in images:
        own = PurePosixPath(_folded(image.path.absolute().as_posix()))
        names = (
            own.name,
            own.stem,
            PurePosixPath(own.stem).stem if own.suffixes[-2:-1] in _DATA_SUFFIX else own.stem,
        )
        rows = next((table[name] for table in (by_name, by_stem) for name in names if name in table), [])
        shared = [_shared_folders(paths[row], own) for row in rows]
        rows_of[image] = [row for row, count in zip(rows, shared, strict=True) if count == max(shared)]
    return rows_of


def _folded(name: str) -> str:
    """File systems differ in letter case, and in how they code accents."""
    return unicodedata.normalize("NFC", name).casefold()


def _shared_folders(first: PurePosixPath, second: PurePosixPath) -> int:
    pairs = list(zip(first.parent.parts[::-1], second.parent.parts[::-1], strict=False))
    return next((count for count, (one, other) in enumerate(pairs) if one != other), len(pairs))


def _rows_by_key(column: Column, images: Sequence[ImageName]) -> RowsOf:
    """Only in a column whose every row differs, or a column of class numbers would pass for image numbers."""
    keys = [cell.casefold().lstrip("0") or "0" for cell in column.cells]
    row_of = {key: [row] for row, key in enumerate(keys)} if len(set(keys)) == len(keys) else {}
    return {
        image: row_of.get(image.key.casefold().lstrip("0") or "0", []) if image.key else []
        for image in images
    }


def _without(columns: Sequence[Column], names: Column, request: LabelRequest) -> list[Column]:
    """The column of names is no candidate for the classes, unless the user names columns."""
    return [
        column for column in columns if column is not names or request.column is not None or len(columns) == 1
    ]


def _plain(name: str) -> str:
    """An ENVI header cannot hold a name's commas, which programs replace in their own ways."""
    return " ".join(re.sub("[,;-]", " ", unicodedata.normalize("NFC", name)).split())
