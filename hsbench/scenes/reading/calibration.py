"""A camera's counts as reflectance: (counts - dark) / (white - dark)."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from hsbench.arrays import Array, Cube, Ints
from hsbench.band_numbers import format_numbers
from hsbench.errors import InputError, warn
from hsbench.scenes.formats.detection import detect
from hsbench.scenes.metadata.file_metadata import SCALE_FACTOR, Metadata
from hsbench.scenes.reading import cube_layout
from hsbench.scenes.reading.file_argument import open_source, split_source
from hsbench.scenes.reading.file_arrays import LazyCube, format_shape
from hsbench.scenes.reading.same_bands import check_same_bands
from hsbench.scenes.reading.uncleaned import UncleanedScene
from hsbench.scenes.scene import row_strips

_LINE_SCAN = ":line-scan"


@dataclass(frozen=True, eq=False)
class Reference:
    """Frames of a white panel, or with the shutter closed. ``is_line_scan`` if the user says so."""

    title: str
    files: tuple[Path, ...]
    frames: Cube
    metadata: Metadata
    is_line_scan: bool = False

    def check_suits(self, title: str, shape: tuple[int, ...], metadata: Metadata) -> None:
        check_same_bands(self.title, self.frames.shape[2], self.metadata, title, shape[2], metadata)
        rows, columns = self.frames.shape[:2]
        if columns not in (1, shape[1]) and rows != shape[0]:
            raise InputError(
                f"{self.title} has {format_shape((rows, columns))} pixels and {title} {format_shape(shape[:2])}. "
                "A reference has the image's width, or is one spectrum. Record both with the same binning."
            )

    def levels(self, size: tuple[int, ...]) -> Array:
        """Counts that broadcast over an image of this size."""
        rows, columns = self.frames.shape[:2]
        if (rows, columns) == size and rows > 1 and columns > 1 and not self.is_line_scan:
            warn(
                f"{self.title} has the size of the image, so it is applied pixel by pixel. To average it "
                f"along the scan, give {self.title}{_LINE_SCAN}."
            )
            return self._as_floats(slice(None))
        if columns in (1, size[1]):
            totals = [self._totals(strip, axis=0) for strip in row_strips(self.frames)]
            total, count = np.sum(totals, axis=0)
        else:
            warn(
                f"{self.title} has the height of the image and not its width, so it is averaged along its rows."
            )
            total, count = np.concatenate(
                [self._totals(strip, axis=1) for strip in row_strips(self.frames)], axis=1
            )
        return np.asarray(total / np.where(count, count, np.nan), dtype=np.float32)

    def _as_floats(self, rows: slice) -> Array:
        return _with_nan(np.asarray(self.frames[rows]), self.metadata)

    def _totals(self, rows: slice, axis: int) -> Array:
        values = self._as_floats(rows)
        sums = np.nansum(values, axis=axis, keepdims=True, dtype=np.float64)
        return np.stack([sums, (~np.isnan(values)).sum(axis=axis, keepdims=True)])


def open_reference(flag: str, given: Any, n_bands: int) -> Reference:
    """From ``FILE[:variable][:line-scan]``, or an array of one spectrum, one line or several lines."""
    if not isinstance(given, str | Path):
        try:
            values = np.array(given, dtype=np.float32, ndmin=3)
        except (TypeError, ValueError) as error:
            raise InputError(f"{flag}: it must hold numbers only, in a regular shape ({error}).") from None
        if values.ndim > 3 or not values.size:
            raise InputError(f"{flag}: found the shape {values.shape}, but it is (lines, columns, bands).")
        return Reference(flag, (), values, Metadata())
    written = str(given).removesuffix(_LINE_SCAN)
    is_line_scan, path = written != str(given), split_source(written)[0]
    if detect(path) == "table":
        raise InputError(
            f"{flag}: {path} is a table. Give the reference as the camera recorded it, or as .npy."
        )
    source = open_source(written)
    if not any(len(array.long_axes) > 1 for array in source.contents.arrays):
        spectrum = source.pick("reference", lambda array: array.long_axes == (n_bands,))
        if spectrum is not None:
            return Reference(
                written, source.contents.files, spectrum.read().reshape(1, 1, -1), spectrum.metadata
            )
    layouts = cube_layout.possible_layouts(source)
    layout = next((layout for layout in layouts if layout.shape[2] == n_bands), layouts[0])
    frames = layout.cube()
    if not layout.is_image and not layout.stored.bands_last:  # a matrix is one line, already averaged
        frames = np.asarray(frames).transpose(1, 0, 2)
    return Reference(
        written, source.contents.files, frames, cube_layout.metadata_of(source, layout), is_line_scan
    )


@dataclass(frozen=True, eq=False)
class CalibratedCube:
    """Calibrates the rows that are asked for. ``span`` is white - dark, NaN where that is not above 0."""

    counts: Cube
    metadata: Metadata
    dark: Array
    span: Array
    ndim = 3

    @property
    def shape(self) -> tuple[int, ...]:
        return self.counts.shape

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype(np.float32)

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, index: Any, /) -> Any:
        rows, *others = index if isinstance(index, tuple) else (index,)
        if rows is Ellipsis:
            return self[:][index]
        dark, span = (np.broadcast_to(levels, self.shape)[rows] for levels in (self.dark, self.span))
        values = (_with_nan(np.asarray(self.counts[rows]), self.metadata) - dark) / span
        return values[(slice(None), *others) if values.ndim == 3 else tuple(others)]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        values = np.empty(self.shape, dtype or self.dtype)
        for rows in row_strips(self):
            values[rows] = self[rows]
        return values

    def only(self, bands: Ints) -> "CalibratedCube":
        counts = self.counts.only(bands) if isinstance(self.counts, LazyCube) else self.counts[:, :, bands]
        return CalibratedCube(counts, self.metadata, self.dark[:, :, bands], self.span[:, :, bands])


def calibrated(raw: UncleanedScene, white: Reference | None, dark: Reference | None) -> UncleanedScene:
    """Without a white reference, only the dark counts are taken off."""
    references = [reference for reference in (white, dark) if reference is not None]
    if not references:
        return raw
    for reference in references:
        reference.check_suits(raw.title, raw.cube.shape, raw.metadata)
    size, ones = raw.cube.shape[:2], np.ones((1, 1, raw.cube.shape[2]), dtype=np.float32)
    black = 0 * ones if dark is None else dark.levels(size)
    span = ones if white is None else _usable_span(white.title, white.levels(size) - black)
    markers = Metadata(no_data=raw.metadata.no_data, other_no_data=raw.metadata.other_no_data)
    cube = CalibratedCube(raw.cube, markers, black, span)
    fields = {key: text for key, text in raw.metadata.envi_fields.items() if key != SCALE_FACTOR}
    return replace(
        raw,
        cube=np.asarray(cube) if isinstance(raw.cube, np.ndarray) else cube,
        metadata=replace(
            raw.metadata, no_data=None, other_no_data=(), gains=None, offsets=None, envi_fields=fields
        ),
        files=tuple(dict.fromkeys(raw.files + tuple(file for each in references for file in each.files))),
    )


def _usable_span(title: str, span: Array) -> Array:
    dead = ~(span > 0)
    if dead.mean() > 0.5:
        raise InputError(f"{title} is no brighter than the dark reference. Are --white and --dark swapped?")
    if dead.any():
        bands = format_numbers(np.flatnonzero(dead.any(axis=(0, 1))) + 1)
        warn(
            f"{title} is no brighter than the dark reference at {dead.sum():,} sensor element(s), which give no "
            f"value. To keep their pixels, leave out those bands with --drop-bands {bands}."
        )
    return np.where(dead, np.float32(np.nan), span)


def _with_nan(counts: Array, metadata: Metadata) -> Array:
    values = counts.astype(np.float32)
    values[metadata.missing_in(counts)] = np.nan
    return values
