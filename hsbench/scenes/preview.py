"""A small summary of what was read, from which a figure shows whether the labels meet the right pixels."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from hsbench.arrays import Array, Floats, Ints, Mask
from hsbench.scenes.scene import Scene, row_strips

_LONGEST_SIDE = 600
_PIXELS_PER_MEAN = 5_000
_TARGET_RANGES = 4
_FALSE_COLOUR_NM = (850, 660, 550)
_WHITE = 255
_GAP = 4


@dataclass(frozen=True, eq=False)
class Preview:
    """Arrays, numbers and text only, so that a run can store it.

    Attributes
    ----------
    picture : (rows, columns, 3) of uint8, or None for a table
    overlay : (rows, columns) of int, or None
        Each picture pixel's place in ``names``, from 1; 0 is unlabelled.
    picture_bands
        The numbers of the bands shown as red, green and blue.
    names, counts, means
        The classes or the target's ranges, their sizes, and their mean spectra as (names, bands).
    """

    picture: Array | None
    overlay: Array | None
    picture_bands: list[int]
    names: list[str]
    counts: list[int]
    means: Floats
    band_numbers: Ints
    wavelengths: Floats | None
    dropped_numbers: list[int]
    dropped_wavelengths: list[float]
    target_name: str = ""
    n_images: int = 1
    n_images_shown: int = 1


def preview_of(scene: Scene) -> Preview:
    """Works with classes, a target or neither, in one pass over the cube for each of picture and means."""
    places, names = _categories(scene)
    members = [np.flatnonzero(places == place) for place in range(1, len(names) + 1)]
    samples = [pixels[:: 1 + len(pixels) // _PIXELS_PER_MEAN] for pixels in members]
    shown_bands = false_colour_bands(scene.wavelengths, scene.n_bands)
    picture = overlay = None
    thumbnails = sum(image.thumbnail is not None for image in scene.images)
    if scene.is_image:
        picture, overlay = _reduced(scene, places, shown_bands)
    elif thumbnails:
        picture, overlay = _contact_sheet(scene, places)
    return Preview(
        picture,
        None if scene.labelled is None else overlay,
        scene.band_numbers[shown_bands].tolist() if scene.is_image else [],
        names,
        [len(pixels) for pixels in members],
        _means(scene, samples),
        scene.band_numbers,
        scene.wavelengths,
        list(scene.dropped_bands),
        [centre for centre in scene.dropped_bands.values() if centre is not None],
        scene.target_name,
        max(1, len(scene.images)),
        thumbnails or max(1, len(scene.images)),
    )


def preview_data(scene: Scene) -> dict[str, Any]:
    """The fields of the scene's preview, for a store. ``Preview(**fields)`` restores it."""
    return dict(vars(preview_of(scene)))


def false_colour_bands(wavelengths: Floats | None, n_bands: int) -> Ints:
    """Near infrared, red and green where the data have them, and else three bands spread over the range."""
    if wavelengths is not None:
        distances = np.abs(wavelengths[:, None] - np.array(_FALSE_COLOUR_NM))
        if distances.min(axis=0).max() < 60:
            return np.asarray(distances.argmin(axis=0))
    return np.round(np.array([0.8, 0.5, 0.2]) * (n_bands - 1)).astype(np.intp)


def _categories(scene: Scene) -> tuple[Array, list[str]]:
    """Each pixel's place, from 1, among the classes or the target's ranges."""
    places = np.zeros(scene.cube.shape[:2], dtype=np.int16)
    if scene.target is not None:
        known = ~np.isnan(scene.target)
        values = scene.target[known]
        inner = np.quantile(values, np.arange(1, _TARGET_RANGES) / _TARGET_RANGES)
        places[known] = np.unique(np.searchsorted(inner, values), return_inverse=True)[1] + 1
        ranges = (values[places[known] == place] for place in range(1, places.max() + 1))
        return places, [" to ".join(dict.fromkeys([f"{r.min():.4g}", f"{r.max():.4g}"])) for r in ranges]
    if scene.labels is None:
        places[slice(None) if scene.valid is None else scene.valid] = 1
        return places, ["all pixels" if scene.is_image or scene.images else "all spectra"]
    known = scene.labels > 0
    ids, position = np.unique(scene.labels[known], return_inverse=True)
    places[known] = position + 1
    return places, [scene.class_names.get(label, str(label)) for label in ids.tolist()]


def _means(scene: Scene, samples: list[Ints]) -> Floats:
    sums = np.zeros((len(samples), scene.n_bands))
    pixels = np.concatenate(samples)
    owners = np.repeat(np.arange(len(samples)), [len(sample) for sample in samples])
    order = np.argsort(pixels)
    for first, stop in pairwise([*range(0, len(order), _PIXELS_PER_MEAN), len(order)]):
        part = order[first:stop]
        np.add.at(sums, owners[part], scene.spectra(pixels[part]))
    return np.asarray(sums / np.bincount(owners)[:, None])


def _reduced(scene: Scene, places: Array, bands: Ints) -> tuple[Array, Array]:
    step = -(-max(places.shape) // _LONGEST_SIDE)
    parts = [
        np.asarray(scene.cube[rows])[-rows.start % step :: step, ::step][:, :, bands]
        for rows in row_strips(scene.cube)
    ]
    values = np.concatenate(parts).astype(np.float32)
    if scene.valid is not None:
        values[~scene.valid[::step, ::step]] = np.nan
    overlay = np.zeros(values.shape[:2], dtype=places.dtype)
    if scene.labelled is not None:
        rows, columns = np.nonzero(places)  # every labelled pixel, or single points would fall between steps
        overlay[rows // step, columns // step] = places[rows, columns]
    return _stretched(values), overlay


def _contact_sheet(scene: Scene, places: Array) -> tuple[Array, Array]:
    """The thumbnails of a scene that lists the pixels of many images."""
    shapes = [image.thumbnail.shape for image in scene.images if image.thumbnail is not None]
    height, width = (max(shape[axis] for shape in shapes) + _GAP for axis in (0, 1))
    across = int(np.ceil(np.sqrt(len(shapes))))
    values = np.full(
        (-(-len(shapes) // across) * height - _GAP, across * width - _GAP, 3), np.nan, np.float32
    )
    overlay = np.zeros(values.shape[:2], dtype=places.dtype)
    first = shown = 0
    for image in scene.images:
        assert image.pixels is not None
        if image.thumbnail is not None:
            top, left = shown // across * height, shown % across * width
            small_rows, small_columns = image.thumbnail.shape[:2]
            values[top : top + small_rows, left : left + small_columns] = image.thumbnail
            rows, columns = np.divmod(image.pixels, image.shape[1])
            overlay[
                top + rows * small_rows // image.shape[0], left + columns * small_columns // image.shape[1]
            ] = places[first : first + len(rows), 0]
            shown += 1
        first += len(image.pixels)
    return _stretched(values), overlay


def _stretched(values: Array) -> Array:
    """Each channel from its 2nd to its 98th percentile, as bytes."""
    usable: Mask = np.asarray(np.isfinite(values).all(axis=2))
    picture = np.full(values.shape, _WHITE, dtype=np.uint8)
    if usable.any():
        low, high = np.percentile(values[usable].astype(float), [2, 98], axis=0)
        shares = np.clip((values[usable] - low) / np.where(high > low, high - low, 1), 0, 1)
        picture[usable] = np.round(245 * shares**0.8)
    return picture
