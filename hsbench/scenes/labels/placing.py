"""Bringing coordinates and maps from their own coordinate system onto a cube's grid."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hsbench.arrays import Array, Floats, Ints, Mask
from hsbench.errors import InputError
from hsbench.scenes.formats.gdal_files import gdal_session
from hsbench.scenes.labels.annotation import Grid
from hsbench.scenes.metadata.georeference import Georeference

Bounds = tuple[float, float, float, float]
Window = tuple[slice, slice]

_SAME_GRID_PIXELS = 0.05
_ANY_PLANE = "EPSG:3857"  # stands in where neither side names its system, as nothing is then converted


def real_place(place: Georeference | None) -> Georeference | None:
    """None for the unit grid at the origin, which programs write for an image that lies nowhere."""
    if place is None or place.wkt:
        return place
    left, x_column, x_row, top, y_column, y_row = place.transform
    is_unit_grid = (x_column, x_row, y_column, abs(y_row)) == (1, 0, 0, 1) and max(abs(left), abs(top)) <= 1
    return None if is_unit_grid else place


def as_crs(written: str) -> Any:
    """rasterio's system for an EPSG code or WKT. Other text is never looked up as a file or an address."""
    from rasterio.crs import CRS

    with gdal_session():
        code = written.upper().removeprefix("EPSG:")
        return CRS.from_epsg(int(code)) if code.isdecimal() else CRS.from_wkt(written)


def moved(affine: Any, points: Array) -> Floats:
    """(n, 2) points under rasterio's transform."""
    matrix = np.reshape(affine[:6], (2, 3))
    return np.asarray(points @ matrix[:, :2].T + matrix[:, 2])


def converted(source: object, points: Floats, system: str, wanted: str) -> Floats:
    """(n, 2) coordinates in another system. Where either is unknown, the two are taken to be the same."""
    if not system or not wanted or system == wanted or not len(points):
        return points
    from rasterio.warp import transform

    try:
        with gdal_session():
            return np.column_stack(transform(as_crs(system), as_crs(wanted), points[:, 0], points[:, 1]))
    except Exception as error:  # GDAL's errors have no common public base
        raise InputError(
            f"{source}: coordinates such as ({points[0, 0]:.9g}, {points[0, 1]:.9g}) in {system_name(system)} "
            f"cannot be converted to {system_name(wanted)} ({error}). Check the coordinate system, "
            "and that x comes before y."
        ) from error


def system_name(system: str) -> str:
    if not system:
        return "no stated coordinate system"
    try:
        with gdal_session():
            code = as_crs(system).to_epsg()
    except ValueError:
        code = None
    return f"EPSG:{code}" if code else (system.split('"')[1] if '"' in system else system)[:60]


def extent(bounds: Sequence[float], system: str) -> str:
    left, bottom, right, top = bounds
    return f"x {left:.9g} to {right:.9g}, y {bottom:.9g} to {top:.9g} ({system})"


def extent_of(grids: Sequence[Grid]) -> str:
    """Where the images lie, as the end of a sentence."""
    first = grids[0]
    if first.place is None:
        return f"{first} covers {extent((0, 0, first.size[1], first.size[0]), 'pixels')}"
    boxes = np.array([g.place.bounds(g.size) for g in grids if g.place and g.place.wkt == first.place.wkt])
    subject = f"{first} covers" if len(grids) == 1 else f"the {len(grids):,} images cover"
    return f"{subject} {extent([*boxes[:, :2].min(axis=0), *boxes[:, 2:].max(axis=0)], system_name(first.place.wkt))}"


def outline_on(source: object, grid: Grid, place: Georeference) -> Floats:
    """A lattice over the grid, corners included, as (rows, columns, 2) pixel coordinates of ``place``."""
    assert grid.place is not None
    columns, rows = np.meshgrid(np.linspace(0, grid.size[1], 9), np.linspace(0, grid.size[0], 9))
    points = moved(grid.place.affine, np.column_stack([columns.ravel(), rows.ravel()]))
    return moved(~place.affine, converted(source, points, grid.place.wkt, place.wkt)).reshape(9, 9, 2)


def is_same_grid(outline: Floats, grid: Grid, size: Sequence[int]) -> bool:
    own = np.stack(np.meshgrid(np.linspace(0, size[1], 9), np.linspace(0, size[0], 9)), axis=2)
    return tuple(size) == tuple(grid.size) and bool(np.abs(outline - own).max() < _SAME_GRID_PIXELS)


def window_under(outline: Floats, size: Sequence[int]) -> Window | None:
    """The rows and columns of a map that the outline covers; None if it covers none."""
    points = outline.reshape(-1, 2)[:, ::-1]
    low, high = points.min(axis=0), points.max(axis=0)
    if (
        not np.isfinite(points).all()
        or (high <= _SAME_GRID_PIXELS).any()
        or (low >= np.array(size) - _SAME_GRID_PIXELS).any()
    ):
        return None
    first, stop = np.maximum(np.floor(low) - 1, 0), np.minimum(np.ceil(high) + 1, size)
    return slice(int(first[0]), int(stop[0])), slice(int(first[1]), int(stop[1]))


class Regridder:
    """Resamples a window of a map onto a grid: the nearest value, or what a finer map says over each pixel."""

    def __init__(self, place: Georeference, window: Window, outline: Floats, grid: Grid) -> None:
        self._place, self._window, self._grid = place, window, grid
        across = np.hypot(*(outline[0, -1] - outline[0, 0])) / grid.size[1]
        down = np.hypot(*(outline[-1, 0] - outline[0, 0])) / grid.size[0]
        self.is_finer = bool(across * down > 2)
        # GDAL averages only over what the map covers, so a rim makes the uncovered part count as unlabelled.
        longest = max(side.stop - side.start for side in window)
        self._rim = int(min(np.ceil(max(across, down)), 2 * longest)) + 1 if self.is_finer else 0

    def classes(self, values: Ints, absent: Mask) -> tuple[Ints, Mask, int]:
        """The class that covers most of each pixel, where none does, and how many pixels are shared so."""
        present = np.unique(values[~absent])
        if not self.is_finer:
            codes = np.where(absent, 0, np.searchsorted(present, values) + 1)
            chosen, n_shared = self._warped(codes.astype(np.int32), "nearest"), 0
        else:
            chosen, covered = np.zeros(self._grid.size, dtype=np.int32), np.zeros(self._grid.size)
            for code, value in enumerate(present, start=1):
                share = self._warped(((values == value) & ~absent).view(np.uint8), "average")
                chosen[share > 0.5 + 1e-6] = code
                covered += share
            n_shared = int(np.count_nonzero((chosen == 0) & (covered > 1e-3)))
        return np.append(0, present)[chosen], chosen == 0, n_shared

    def quantity(self, values: Floats) -> Floats:
        """The mean over each pixel, if at least half of it is known."""
        how, known = "average" if self.is_finer else "nearest", ~np.isnan(values)
        share = self._warped(known.astype(np.float64), how)
        total = self._warped(np.where(known, values, 0.0), how)
        return np.asarray(np.divide(total, share, out=np.full(share.shape, np.nan), where=share > 0.5 - 1e-6))

    def _warped(self, values: Array, how: str) -> Array:
        from rasterio import Affine
        from rasterio.warp import Resampling, reproject

        wanted, (rows, columns) = self._grid.place, self._window
        assert wanted is not None
        own = self._place.affine
        [(left, top)] = moved(own, np.array([[columns.start, rows.start]], dtype=float) - self._rim)
        both_known = self._place.wkt and wanted.wkt
        result = np.zeros(self._grid.size, dtype=np.float64 if how == "average" else values.dtype)
        with gdal_session():
            reproject(
                np.pad(values, self._rim),
                result,
                src_transform=Affine(own.a, own.b, left, own.d, own.e, top),
                src_crs=self._place.crs if both_known else _ANY_PLANE,
                dst_transform=wanted.affine,
                dst_crs=wanted.crs if both_known else _ANY_PLANE,
                resampling=Resampling[how],
            )
        return result
