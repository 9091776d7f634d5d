"""Polygons and points, burnt into a cube's grid. A polygon labels the pixels whose centres it holds."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from hsbench.arrays import Array, Ints
from hsbench.errors import InputError, warn
from hsbench.scenes.formats.gdal_files import gdal_session
from hsbench.scenes.labels import placing
from hsbench.scenes.labels.annotation import Annotation, Grid, ImageName, LabelRequest, annotate_rows
from hsbench.scenes.labels.class_labels import Labels
from hsbench.scenes.labels.shape_files.contents import Shapes
from hsbench.scenes.reading.failures import reading
from hsbench.scenes.reading.file_arrays import format_shape
from hsbench.text import listed

_FAR_OUTSIDE = 100  # image widths; GDAL walks along an edge pixel by pixel, wherever it leads


class ShapeLabels:
    """``rows_of`` gives the shapes of each image, where the file says which they belong to."""

    def __init__(
        self, shapes: Shapes, request: LabelRequest, rows_of: Mapping[ImageName, Sequence[int]] | None = None
    ) -> None:
        if not len(shapes.geometries) and not request.one_of_many:
            raise InputError(f"{shapes} holds no polygons or points. Is this the right file?")
        rows = annotate_rows(shapes, shapes.columns, request) if len(shapes.geometries) else _no_rows(request)
        self._shapes, self._rows_of = shapes, rows_of
        self._geometries, self._features = _separate_fields(shapes.geometries, rows)
        self._rows = rows.spread(self._features[:, None])
        self._converted: dict[str, tuple[Array, Array]] = {}
        self._grids: list[Grid] = []
        self._overlaps, self._has_pixels = np.zeros((2, len(self._features)), dtype=bool)
        self._n_disputed = 0
        # A point is one pixel, unless it lies on several images.
        are_points = (shapely.get_type_id(self._geometries) == shapely.GeometryType.POINT).all()
        self._are_groups = request.one_of_many or not are_points

    @property
    def files(self) -> tuple[Path, ...]:
        return self._shapes.files

    def is_placed_for(self, grid: Grid) -> bool:
        return self._rows_of is not None or not self._in_pixels(grid)

    def fitting(self, grids: Sequence[Grid]) -> list[Grid]:
        shapes, grid = self._shapes, grids[0]
        if not grid.is_image:
            raise InputError(f"{shapes} holds places in an image, but {grid} is a list of spectra.")
        if shapes.system and grid.place is None and not shapes.system_is_implied:
            raise InputError(
                f"{shapes} is in {placing.system_name(shapes.system)}, but {grid} is not georeferenced. "
                "Give a georeferenced cube, or labels in pixel coordinates."
            )
        fitting = [other for other in grids if other.size == shapes.image_size]
        if shapes.image_size and not fitting and not _is_same_picture(shapes.image_size, grid.size):
            swapped = " Rows and columns seem to be swapped." if shapes.image_size[::-1] == grid.size else ""
            raise InputError(
                f"{shapes} was drawn on an image of {format_shape(shapes.image_size)} pixels, but {grid} has "
                f"{format_shape(grid.size)}. Give the labels that belong to this cube.{swapped}"
            )
        return fitting

    def on(self, grid: Grid) -> Annotation:
        self._grids.append(grid)
        geometries, bounds, transform = self._placed(grid)
        corners = placing.moved(transform, np.array([(0.0, 0), (0, 1), (1, 0), (1, 1)]) * grid.size[::-1])
        low, high = corners.min(axis=0), corners.max(axis=0)
        is_near = (bounds[:, :2] <= high).all(axis=1) & (bounds[:, 2:] >= low).all(axis=1)
        is_near &= self._rows.known.ravel()
        if self._rows_of is not None:
            is_near &= np.isin(self._features, self._rows_of.get(grid.name, []))
        self._overlaps |= is_near
        near, margin = np.flatnonzero(is_near), _FAR_OUTSIDE * (high - low)
        with reading(self._shapes.files[0]):
            drawn = geometries[near]
            is_huge = (bounds[near, :2] < low - margin).any(axis=1) | (bounds[near, 2:] > high + margin).any(
                axis=1
            )
            drawn[is_huge] = shapely.clip_by_rect(drawn[is_huge], *(low - margin), *(high + margin))
            owners, groups = self._owners(drawn, near, grid, transform)
        rows = self._rows
        if rows.groups is None and self._are_groups:
            rows = replace(rows, groups=groups, grouped_by="polygon")
        return rows.spread(owners)

    def finish(self) -> None:
        shapes, wanted, unit = self._shapes, self._rows.known.ravel(), self._unit()
        if not wanted.any():
            return
        if not self._overlaps.any():
            system = "pixels" if self._in_pixels(self._grids[0]) else placing.system_name(shapes.system)
            grids = [replace(g, place=None) for g in self._grids[:1]] if system == "pixels" else self._grids
            raise InputError(
                f"{shapes} does not overlap the image: it covers "
                f"{placing.extent(shapely.total_bounds(self._geometries).tolist(), system)}, and "
                f"{placing.extent_of(grids)}. {shapes.advice}"
            )
        if not self._has_pixels.any():
            raise InputError(
                f"{shapes}: none of its {unit} holds the centre of a pixel. Give small plots as points."
            )
        if outside := int((wanted & ~self._overlaps).sum()):
            warn(
                f"{shapes}: {outside:,} of {wanted.sum():,} {unit} lie outside the image{'s' * (len(self._grids) > 1)}."
            )
        if empty := int((self._overlaps & ~self._has_pixels).sum()):
            warn(
                f"{shapes}: {empty:,} of {wanted.sum():,} {unit} label no pixel, as they hold the centre of none."
            )
        if self._n_disputed:
            claims = "classes" if self._rows.labels else "values"
            warn(f"{shapes}: {self._n_disputed:,} pixel(s) are claimed by two {claims} and are left out.")
        if labels := self._rows.labels:
            found = set(labels.ids[self._has_pixels, 0].tolist())
            if lost := [name for label, name in labels.names.items() if label not in found]:
                warn(f"{shapes}: these classes label no pixel: {listed(lost)}.")

    def _unit(self) -> str:
        dimensions = set(shapely.get_dimensions(self._geometries).tolist())
        are_single = (shapely.get_num_geometries(self._geometries) == 1).all()
        return "points" if dimensions == {0} and are_single else "polygons" if dimensions == {2} else "shapes"

    def _in_pixels(self, grid: Grid) -> bool:
        return self._shapes.in_pixels or grid.place is None

    def _placed(self, grid: Grid) -> tuple[Array, Array, Any]:
        """The shapes, their bounds, and the transform from the grid's pixels to their coordinates."""
        from rasterio import Affine

        shapes = self._shapes
        system = "" if grid.place is None or shapes.in_pixels else grid.place.wkt
        if system not in self._converted:
            moved = shapely.transform(
                self._geometries, lambda xy: placing.converted(shapes, xy, shapes.system, system)
            )
            self._converted[system] = moved, shapely.bounds(moved)
        geometries, bounds = self._converted[system]
        if grid.place is not None and not shapes.in_pixels:
            if not shapes.system or not system:
                unsaid, other = (grid, shapes) if shapes.system else (shapes, grid)
                warn(f"{unsaid} states no coordinate system, and is taken to share that of {other}.")
            return geometries, bounds, grid.place.affine
        if shapes.image_size and shapes.image_size != grid.size:
            warn(f"{shapes} was drawn at {format_shape(shapes.image_size)} pixels, and is scaled to {grid}.")
            return geometries, bounds, Affine.scale(*np.divide(shapes.image_size, grid.size)[::-1])
        if shapes.in_pixels:
            return geometries, bounds, Affine.identity()
        # A GIS shows an image without georeferencing below the x axis.
        is_below = bool(len(bounds)) and np.nanmedian(bounds[:, 1] + bounds[:, 3]) < 0
        warn(
            f"{grid} is not georeferenced, so x in {shapes} is taken as the column and "
            f"{'-y' if is_below else 'y'} as the row, from 0 at the top left corner."
        )
        return geometries, bounds, Affine.scale(1, -1 if is_below else 1)

    def _owners(self, drawn: Array, near: Ints, grid: Grid, transform: Any) -> tuple[Ints, Ints]:
        """The shape that labels each pixel, or -1, and the group of each shape."""
        rows = self._rows
        claims = (rows.labels.ids if rows.labels else np.asarray(rows.target)).ravel()
        # Of the shapes over a pixel, the last one drawn stays. Drawn by rising and by falling claim, the two
        # that stay differ in their claim exactly where any two do.
        order = np.lexsort((near, claims[near]))
        highest = _burnt(drawn[order], near[order], grid, transform)
        lowest = _burnt(drawn[order[::-1]], near[order[::-1]], grid, transform)
        shared = highest != lowest
        pairs = np.stack([highest[shared], lowest[shared]])
        is_disputed = claims[pairs[0]] != claims[pairs[1]]
        self._n_disputed += int(is_disputed.sum())
        if shared.any():
            pairs = np.hstack([pairs, _lying_between(drawn, near, highest, grid, transform)])
        self._has_pixels[highest[highest >= 0]] = self._has_pixels[pairs[1]] = True
        self._has_pixels[near[shapely.get_dimensions(drawn) == 0]] = True
        highest[shared] = np.where(is_disputed, -1, highest[shared])
        agreeing = pairs[:, claims[pairs[0]] == claims[pairs[1]]]
        links = coo_array((np.ones(agreeing.shape[1], dtype=bool), tuple(agreeing)), shape=(len(claims),) * 2)
        component = connected_components(links, directed=False)[1] if len(claims) else np.empty(0, np.intp)
        first_member = np.unique(component, return_index=True)[1]
        return highest, first_member[component]


def _lying_between(drawn: Array, near: Ints, highest: Ints, grid: Grid, transform: Any) -> Ints:
    """Pairs of the top shape and every other, at the pixels where more than two lie."""
    depth = _burnt(drawn, np.ones_like(near), grid, transform, adding=True) + 1
    rows, columns = np.nonzero(depth > 2)
    centres = shapely.points(placing.moved(transform, np.column_stack([columns, rows]) + 0.5))
    shape, pixel = shapely.STRtree(centres).query(drawn, predicate="intersects")
    return np.stack([highest[rows[pixel], columns[pixel]], near[shape]])


def _burnt(geometries: Array, numbers: Ints, grid: Grid, transform: Any, *, adding: bool = False) -> Ints:
    from rasterio.features import MergeAlg, rasterize

    # Part by part and in two dimensions: rasterio skips a whole collection for one odd part.
    parts, owner = shapely.get_parts(geometries, return_index=True)
    pairs = [(part, int(n)) for part, n in zip(parts, numbers[owner], strict=True) if not part.is_empty]
    if not pairs:
        return np.full(grid.size, -1, dtype=np.intp)
    how = MergeAlg.add if adding else MergeAlg.replace
    with gdal_session():
        return np.asarray(
            rasterize(pairs, grid.size, fill=-1, transform=transform, dtype="int32", merge_alg=how)
        )


def _separate_fields(geometries: Array, rows: Annotation) -> tuple[Array, Ints]:
    """The shapes, and the row of each. A class that was dissolved into one shape falls into its polygons."""
    features = np.flatnonzero(~shapely.is_missing(geometries) & ~shapely.is_empty(geometries))
    if rows.labels is None:
        return geometries[features], features
    ids = rows.labels.ids.ravel()[features]
    is_dissolved = (np.bincount(ids)[ids] == 1) & (shapely.get_dimensions(geometries[features]) == 2)
    parts, owner = shapely.get_parts(geometries[features[is_dissolved]], return_index=True)
    whole = features[~is_dissolved]
    return np.concatenate([geometries[whole], parts]), np.concatenate([whole, features[is_dissolved][owner]])


def _no_rows(request: LabelRequest) -> Annotation:
    if request.is_quantity:
        return Annotation(target=np.empty((0, 1)))
    return Annotation(Labels(np.empty((0, 1), dtype=np.intp), {}))


def _is_same_picture(drawn_on: tuple[int, ...], size: tuple[int, ...]) -> bool:
    """Whether one is the other, enlarged or reduced a whole number of times."""
    factors = np.maximum(drawn_on, size) / np.minimum(drawn_on, size)
    is_one_way = (drawn_on[0] > size[0]) == (drawn_on[1] > size[1])
    return bool(is_one_way and factors[0] == factors[1] and factors[0] % 1 == 0)
