"""Keeping pixels invalid in an export when nothing in their values says that they are."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from hsbench.arrays import Array, Mask
from hsbench.scenes.export.exported_image import ExportedImage
from hsbench.scenes.scene import Scene, row_strips


def masked_pixels(scene: Scene) -> Mask | None:
    """The invalid pixels that have a value in every band, such as those under an alpha band."""
    if scene.valid is None:
        return None
    masked = ~scene.valid
    for rows in row_strips(scene.cube):
        if masked[rows].any():
            masked[rows] &= ~scene.origin.metadata.missing_in(np.asarray(scene.cube[rows])).any(axis=2)
    return masked if masked.any() else None


def with_one_marker(image: ExportedImage) -> ExportedImage:
    """A file declares one no-data value, so any others become that one."""
    metadata = image.metadata
    if not metadata.other_no_data:
        return image
    usable = (replace(metadata, no_data=marker).no_data_as(image.dtype) for marker in metadata.markers)
    marker = next((marker for marker in usable if marker is not None), None)

    def strips() -> Iterator[Array]:
        for strip in image.strips():
            yield strip if marker is None else np.where(metadata.missing_in(strip), marker, strip)

    return replace(image, strips=strips, metadata=replace(metadata, no_data=marker, other_no_data=()))


def with_mask_as_no_data(image: ExportedImage) -> ExportedImage:
    """For a format without masks: a no-data value in every band of the masked pixels."""
    mask = image.metadata.mask
    if mask is None:
        return image
    dtype, marker = _free_marker(image)

    def strips() -> Iterator[Array]:
        for rows, strip in image.placed_strips():
            marked = strip.astype(dtype)
            marked[mask(rows)] = marker
            yield marked

    metadata = replace(image.metadata, no_data=marker, mask=None)
    return replace(image, dtype=dtype, strips=strips, metadata=metadata)


def _free_marker(image: ExportedImage) -> tuple[np.dtype[Any], float]:
    """A value that no valid pixel has, and a number type that holds it."""
    if (declared := image.metadata.no_data_as(image.dtype)) is not None:
        return image.dtype, declared
    if image.dtype.kind in "iu":
        limits = np.iinfo(image.dtype)
        free = [limits.min, limits.max] if limits.min else [limits.max, 0]
        for rows, strip in image.placed_strips():
            values = strip[~image.metadata.invalid_in(strip, rows)]
            free = [marker for marker in free if not (values == marker).any()]
        if free:
            return image.dtype, free[0]
    return np.promote_types(image.dtype, np.float32), np.nan
