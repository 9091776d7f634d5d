"""The pixels of several images as one list, reading one image at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import prod
from pathlib import Path

import numpy as np

from hsbench.arrays import Array, Ints, Mask
from hsbench.errors import InputError, warn
from hsbench.scenes.image_sets import mosaic
from hsbench.scenes.image_sets.merging import Part, merged_annotation
from hsbench.scenes.image_sets.opening import ImageSet
from hsbench.scenes.labels.annotation import Annotation
from hsbench.scenes.metadata.file_metadata import Metadata
from hsbench.scenes.preview import false_colour_bands
from hsbench.scenes.reading.limits import MAX_BYTES_READ_WHOLE, format_size
from hsbench.scenes.reading.uncleaned import UncleanedScene
from hsbench.scenes.scene import SourceImage, row_strips
from hsbench.text import listed

MOST_UNLABELLED_BYTES = 64 * 2**20
MOST_WHOLE_IMAGE_BYTES = 512 * 2**20
_THUMBNAILS = 9
_THUMBNAIL_SIDE = 160
_OTHER_UNITS_RATIO = 50


@dataclass(frozen=True, eq=False)
class _Taken:
    """What is kept of one image."""

    image: SourceImage
    masked: Mask
    part: Part
    files: tuple[Path, ...]
    brightness: float


def gather(images: ImageSet, name: str) -> UncleanedScene:
    """Every pixel if the images can be laid side by side, and else the labelled ones, as one column."""
    corners = mosaic.corners(images.images)
    shown = set() if corners else set(np.linspace(0, len(images.images) - 1, _THUMBNAILS).round().astype(int))
    quota = None if corners else _quota(images)
    taken, spectra, metadata, held = [], [], None, 0
    bad_bands: set[int] = set()
    for at, raw in enumerate(images.read()):
        pixels = np.arange(prod(raw.cube.shape[:2])) if corners else _wanted_pixels(raw, quota, seed=at)
        held += len(pixels) * raw.cube.shape[2] * raw.cube.dtype.itemsize
        if held > MAX_BYTES_READ_WHOLE:
            raise InputError(
                f"The labelled pixels of the images up to {raw.title} take over "
                f"{format_size(MAX_BYTES_READ_WHOLE)}, the limit. Give fewer images, or smaller regions."
            )
        values, thumbnail = _read_pixels(raw, pixels, with_thumbnail=at in shown and raw.is_image)
        image = SourceImage(
            raw.title,
            (raw.cube.shape[0], raw.cube.shape[1]),
            corners[at] if corners else None,
            pixels,
            thumbnail,
        )
        masked = _masked(raw, pixels)
        taken.append(_Taken(image, masked, _part(raw, pixels), raw.files, _brightness(values[~masked])))
        spectra.append(values)
        bad_bands.update(raw.metadata.bad_bands)
        if metadata is None or (metadata.wavelengths is None and raw.metadata.wavelengths is not None):
            metadata = _about_bands(raw.metadata)
    assert metadata is not None
    _warn_of_other_units(taken)
    title, masked = (
        f"{name} ({len(taken):,} images)",
        np.concatenate([each.masked for each in taken])[:, None],
    )
    annotation = merged_annotation([each.part for each in taken], is_one_file=len(images.label_files) == 1)
    if not len(masked):
        raise InputError(f"{title} has no labelled pixels. Check the labels and --unlabelled.")
    return UncleanedScene(
        title,
        tuple(dict.fromkeys(file for each in taken for file in each.files)),
        _joined(spectra)[:, None, :],
        replace(metadata, bad_bands=sorted(bad_bands)),
        None,
        False,
        masked=masked if masked.any() else None,
        images=tuple(each.image for each in taken),
    ).annotated(annotation)


def _quota(images: ImageSet) -> int | None:
    """The most pixels to take from an image, where no labels single any out."""
    if images.request.truth is not None and not images.labels_every_pixel:
        return None
    if not all(image.is_image for image in images.images):
        return None
    budget = MOST_WHOLE_IMAGE_BYTES if images.labels_every_pixel else MOST_UNLABELLED_BYTES
    pixel_bytes = images.images[0].shape[2] * 4 + 32  # with its position, class and group
    quota = max(1, budget // pixel_bytes // len(images.images))
    sizes = [prod(image.shape[:2]) for image in images.images]
    if max(sizes) <= quota:
        return None
    warn(
        f"The {len(sizes):,} images have {sum(sizes):,} pixels, so at most {quota:,} are drawn at random from "
        "each. To choose the pixels yourself, give a mask for each image."
    )
    return quota


def _wanted_pixels(raw: UncleanedScene, quota: int | None, seed: int) -> Ints:
    pixels = np.arange(prod(raw.cube.shape[:2])) if raw.labelled is None else np.flatnonzero(raw.labelled)
    if quota is None or len(pixels) <= quota:
        return pixels
    return np.sort(np.random.default_rng(seed).choice(pixels, quota, replace=False))


def _read_pixels(raw: UncleanedScene, pixels: Ints, *, with_thumbnail: bool) -> tuple[Array, Array | None]:
    """Their spectra, with NaN for the image's own no-data values, and three bands of the whole image."""
    cube, width = raw.cube, raw.cube.shape[1]
    step = -(-max(cube.shape[:2]) // _THUMBNAIL_SIDE)
    good = np.setdiff1d(np.arange(cube.shape[2]), np.array(raw.metadata.bad_bands, dtype=np.intp))
    good = good if good.size else np.arange(cube.shape[2])
    shown = good[false_colour_bands(raw.metadata.of_bands(good).wavelengths, len(good))]
    spectra, small = np.empty((len(pixels), cube.shape[2]), cube.dtype), []
    for rows in row_strips(cube):
        first, stop = np.searchsorted(pixels, [rows.start * width, rows.stop * width])
        if first < stop or with_thumbnail:
            strip = np.asarray(cube[rows])
            spectra[first:stop] = strip.reshape(-1, cube.shape[2])[pixels[first:stop] - rows.start * width]
            if with_thumbnail:
                small.append(strip[-rows.start % step :: step, ::step][:, :, shown])
    thumbnail = _with_nan(np.concatenate(small), raw.metadata).astype(np.float32) if small else None
    return _with_nan(spectra, raw.metadata), thumbnail


def _with_nan(values: Array, metadata: Metadata) -> Array:
    if not metadata.markers or not (missing := metadata.missing_in(values)).any():
        return values
    return np.where(missing, np.nan, values.astype(np.result_type(values.dtype, np.float32)))


def _masked(raw: UncleanedScene, pixels: Ints) -> Mask:
    masked = np.zeros(len(pixels), dtype=bool)
    for mask in (raw.masked, raw.metadata.mask(slice(None)) if raw.metadata.mask and len(pixels) else None):
        if mask is not None:
            masked |= mask.ravel()[pixels]
    return masked


def _part(raw: UncleanedScene, pixels: Ints) -> Part:
    def picked(values: Array | None) -> Array | None:
        return None if values is None else values.ravel()[pixels]

    labels = raw.labels and replace(raw.labels, ids=raw.labels.ids.ravel()[pixels])
    own = Annotation(
        labels, picked(raw.target), raw.target_name, picked(raw.groups), raw.grouped_by, raw.group_names
    )
    return Part(raw.title, len(pixels), own)


def _about_bands(metadata: Metadata) -> Metadata:
    return Metadata(
        metadata.wavelengths, metadata.widths, metadata.gains, metadata.offsets, metadata.band_names
    )


def _brightness(spectra: Array) -> float:
    sample = np.abs(spectra[:: 1 + len(spectra) // 50].astype(np.float64))
    sample = sample[sample > 0]
    return float(np.median(sample)) if sample.size else np.nan


def _warn_of_other_units(taken: Sequence[_Taken]) -> None:
    measured = sorted((each.brightness, each.image.name) for each in taken if np.isfinite(each.brightness))
    if measured and measured[-1][0] > _OTHER_UNITS_RATIO * measured[0][0]:
        (low, dark), (high, bright) = measured[0], measured[-1]
        warn(
            f"Values are around {low:.3g} in {dark} but {high:.3g} in {bright}. "
            "Check that all images have the same units."
        )


def _joined(parts: list[Array]) -> Array:
    """Empties the list as it goes, so that the values are never held twice."""
    dtype = np.result_type(*{part.dtype for part in parts})
    whole = np.empty((sum(map(len, parts)), parts[0].shape[1]), dtype)
    stop = len(whole)
    while parts:
        part = parts.pop()
        whole[stop - len(part) : stop] = part
        stop -= len(part)
    return whole


def warn_of_unused_images(images: Sequence[SourceImage], usable: Mask) -> None:
    """``usable`` marks the listed pixels that are valid and, if there are labels, labelled."""
    ends = np.cumsum([len(image.pixels if image.pixels is not None else ()) for image in images])
    parts = np.split(usable.ravel(), ends[:-1])
    if unused := [image.name for image, part in zip(images, parts, strict=True) if not part.any()]:
        warn(f"{len(unused):,} of {len(images):,} images have no valid, labelled pixel: {listed(unused, 3)}.")
