"""A few small images side by side, so that maps, blocks and neighbours work as in one.

Invalid pixels lie between them, so no pixel of one is a neighbour of another's.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil, sqrt
from typing import Any

import numpy as np

from hsbench.arrays import Array
from hsbench.scenes.reading.user_files import OpenedImage
from hsbench.scenes.scene import Scene

MOST_IMAGES = 64
MOST_BYTES = 128 * 2**20
GAP = 4


def corners(images: Sequence[OpenedImage]) -> list[tuple[int, int]]:
    """Where each image starts, row by row in a rough square; none if they are too many or too large."""
    if len(images) > MOST_IMAGES or not all(image.is_image for image in images):
        return []
    area = sum((image.shape[0] + GAP) * (image.shape[1] + GAP) for image in images)
    found, top, left, bottom, right = [], 0, 0, 0, 0
    for image in images:
        if left >= ceil(sqrt(area)):
            top, left = bottom + GAP, 0
        found.append((top, left))
        bottom, right = max(bottom, top + image.shape[0]), max(right, left + image.shape[1])
        left += image.shape[1] + GAP
    pixel_bytes = images[0].shape[2] * max(4, *(image.dtype.itemsize for image in images))
    return found if bottom * right * pixel_bytes <= MOST_BYTES else []


def laid_out(scene: Scene) -> Scene:
    """A scene that lists every pixel of its images, as one image."""
    size = tuple(max(image.window[axis].stop for image in scene.images) for axis in (0, 1))

    def spread(listed: Any, between: Any) -> Array:
        whole, first = np.full((*size, *listed.shape[2:]), between, dtype=listed.dtype), 0
        for image in scene.images:
            stop = first + image.shape[0] * image.shape[1]
            whole[image.window] = listed[first:stop].reshape(*image.shape, *listed.shape[2:])
            first = stop
        return whole

    valid = np.ones(scene.cube.shape[:2], dtype=bool) if scene.valid is None else scene.valid
    return replace(
        scene,
        cube=spread(scene.cube, 0),
        valid=spread(valid, False),
        labels=None if scene.labels is None else spread(scene.labels, 0),
        target=None if scene.target is None else spread(scene.target, np.nan),
        groups=spread(scene.groups, -1),
        is_image=True,
        images=tuple(replace(image, pixels=None) for image in scene.images),
    )
