"""Finding the cube in a file, and bringing its axes into the order rows, columns, bands."""

from dataclasses import dataclass, replace
from math import prod

import numpy as np

from hsbench.arrays import Array, Cube, Floats, Mask
from hsbench.errors import InputError, warn
from hsbench.scenes.metadata.file_metadata import Metadata
from hsbench.scenes.metadata.wavelengths import WAVELENGTH_NAMES, SpectralAxis, unit_in
from hsbench.scenes.reading.file_argument import FileArgument
from hsbench.scenes.reading.file_arrays import FileArray, LazyCube, format_shape, working_type
from hsbench.scenes.reading.limits import MAX_BANDS, check_cube_size

LARGEST_CUBE_IN_MEMORY = 256 * 2**20


@dataclass(frozen=True)
class Layout:
    """One way to see a stored array as a cube: which axis holds the bands, and how the pixels lie."""

    stored: FileArray
    band_axis: int
    image_size: tuple[int, int] | None = None

    @property
    def lengths(self) -> tuple[int, ...]:
        return (
            self.stored.shape
            if self.stored.bands_last or len(self.stored.shape) <= 3
            else self.stored.long_axes
        )

    @property
    def is_image(self) -> bool:
        return len(self.lengths) == 3 or self.image_size is not None

    @property
    def shape(self) -> tuple[int, int, int]:
        others = [length for axis, length in enumerate(self.lengths) if axis != self.band_axis]
        rows, columns = self.image_size or (*others, 1)[:2]
        return rows, columns, self.lengths[self.band_axis]

    def cube(self) -> Cube:
        stored = self.stored
        check_cube_size(stored, self.shape)
        axes = (*(axis for axis in range(len(self.lengths)) if axis != self.band_axis), self.band_axis)
        if len(stored.shape) == 3 and stored.grain and stored.n_bytes > LARGEST_CUBE_IN_MEMORY:
            return LazyCube(stored, axes)
        values = stored.read().reshape(self.lengths).transpose(axes)
        if self.image_size:  # The pixels run down the columns, as MATLAB's reshape leaves them.
            values = values.reshape(self.shape[1], self.shape[0], -1).transpose(1, 0, 2)
        return np.ascontiguousarray(values.reshape(self.shape), dtype=working_type(stored.dtype))


def possible_layouts(source: FileArgument) -> list[Layout]:
    """The ways to read the source's cube, the usual one first."""
    image_size = _image_size(source)
    stored = source.pick(
        "cube",
        lambda array: array is source.contents.cube,
        lambda array: len(array.long_axes) == 3,
        lambda array: (
            len(array.shape) == 2
            and image_size is not None
            and prod(image_size) in array.shape
            and min(array.shape) > 1
        ),
        lambda array: len(array.shape) == 3 and (array.bands_last or array.shape[2] > 1),
        lambda array: len(array.shape) == len(array.long_axes) == 2,
    )
    if stored is None:
        raise InputError(f"{source.found()}, but a cube is rows×columns×bands. Is this the right file?")
    lengths = Layout(stored, 0).lengths
    axes = [len(lengths) - 1, *range(len(lengths) - 1)]
    if stored.bands_last and stored.has_named_axes:
        axes = axes[:1]
    elif stored.bands_last or source.band_axis is not None:
        axes = [(-1 if source.band_axis is None else source.band_axis) % len(lengths)]
    if len(lengths) == 2 and image_size is not None:
        images = [
            Layout(stored, axis, image_size) for axis in sorted(axes) if lengths[1 - axis] == prod(image_size)
        ]
        if images:
            return images[:1]
    return [Layout(stored, axis) for axis in axes]


def choose_layout(source: FileArgument, layouts: list[Layout], *, labels_fit: bool) -> Layout:
    """Settle the band axis by the wavelengths or a map in the same file, or else by the values."""
    stated = layouts[0].stored.bands_last or source.band_axis is not None or layouts[0].is_image
    if len(layouts) == 1 and (labels_fit or stated):
        return layouts[0]
    maps = {array.long_axes for array in source.contents.arrays if len(array.long_axes) == 2}
    for evidence in (
        lambda layout: metadata_of(source, layout).wavelengths is not None,
        lambda layout: layout.is_image and layout.shape[:2] in maps,
    ):
        supported = list(filter(evidence, layouts))
        if len(supported) == 1:
            return supported[0]
    usual, stored = layouts[0], layouts[0].stored
    if not usual.is_image and not labels_fit:
        raise InputError(
            f"{stored} is {format_shape(stored.shape)}, but a cube is rows×columns×bands. If it is a list of "
            f"spectra, give {stored}:bands-last (one per row) or {stored}:bands-first (one per column)."
        )
    first = next((layout for layout in layouts if layout.band_axis == 0), usual)
    if len(stored.shape) == 3 and first is not usual and _looks_bands_first(stored):
        if stored.shape[0] != stored.shape[1] == stored.shape[2]:
            warn(f"{stored} is read as bands×rows×columns. If that is wrong, give {stored}:bands-last.")
            return first
        warn(
            f"{stored} ({format_shape(stored.shape)}) is read as rows×columns×bands, but its bands may come "
            f"first. Settle it with {stored}:bands-first or {stored}:bands-last."
        )
    return usual


def _looks_bands_first(stored: FileArray) -> bool:
    """Bands differ in their mean far more than image rows or columns do."""
    if stored.shape[0] > max(stored.shape[2], 500 * (stored.shape[1] == stored.shape[2])):
        return False
    steps = tuple(slice(None, None, 1 + length // 48) for length in stored.shape)
    with np.errstate(all="ignore"):
        sample = np.nan_to_num(stored.read(steps).astype(np.float64), posinf=0, neginf=0)
        first, last = (np.median(sample, axis=others).var() for others in ((1, 2), (0, 1)))
        return bool(first > 4 * last and first > sample.var() / 10)


def metadata_of(source: FileArgument, layout: Layout) -> Metadata:
    """The cube's own metadata, completed from arrays beside it."""
    metadata, bands = layout.stored.metadata, layout.shape[2]

    def beside(pattern: str) -> FileArray | None:
        lists = (array for array in source.by_name(pattern) if len(array.long_axes) < 2)
        return next((array for array in lists if prod(array.shape) == bands <= MAX_BANDS), None)

    if metadata.axis is not None and len(metadata.axis.values) != bands:
        metadata = replace(metadata, axis=None, wavelengths=None, widths=None)
    if metadata.wavelengths is None and (centres := beside(WAVELENGTH_NAMES)):
        widths = beside("fwhms?")
        unit = centres.unit or unit_in(centres.name)
        metadata = metadata.with_axis(
            SpectralAxis(centres.read().ravel(), unit, widths.read().ravel() if widths else None)
        )
    if not metadata.bad_bands and (good := beside("bbl|goodwavelengths")):
        metadata = replace(metadata, bad_bands=np.flatnonzero(good.read() == 0).tolist())
    if metadata.no_data is None:
        metadata = replace(metadata, no_data=_scalar(source, r"nodata(value)?|dataignorevalue"))
    return replace(
        metadata, gains=_per_band(metadata.gains, bands), offsets=_per_band(metadata.offsets, bands)
    )


def _per_band(values: Floats | None, bands: int) -> Floats | None:
    """An attribute may give one value for all the bands."""
    return np.resize(values, bands) if values is not None and len(values) in (1, bands) else None


def filled_pixels(source: FileArgument, cube: Cube) -> Mask | None:
    """The pixels that a mask beside the cube rules out, if they are mere filling: one spectrum repeated."""
    for array in source.by_name(r".*(mask|valid).*"):
        if array.long_axes == cube.shape[:2] and isinstance(cube, np.ndarray):
            outside = array.read().reshape(cube.shape[:2]) == 0
            spectra: Array = cube[outside]
            if len(spectra) > 1 and (spectra == spectra[0]).all():
                return np.asarray(outside)
    return None


def _image_size(source: FileArgument) -> tuple[int, int] | None:
    rows, columns = _scalar(source, r"n(rows?|lines?)"), _scalar(source, r"n(cols?|columns?)")
    if rows and columns and rows >= 1 and columns >= 1 and rows % 1 == columns % 1 == 0:
        return int(rows), int(columns)
    return None


def _scalar(source: FileArgument, pattern: str) -> float | None:
    return next((array.read().item() for array in source.by_name(pattern) if not array.long_axes), None)
