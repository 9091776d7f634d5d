"""A scene: spectra, their labels, and what is known about the bands."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from hsbench.arrays import Array, Cube, Floats, Ints, Mask
from hsbench.scenes.metadata.file_metadata import Origin

_VALUES_PER_STRIP = 2**21


@dataclass(frozen=True, eq=False)
class SourceImage:
    """One of several images that form a scene.

    Attributes
    ----------
    shape : (rows, columns)
    corner : (row, column), or None
        Where it starts in a scene that lays its images side by side.
    pixels : (n,) of int, or None
        In a scene that lists pixels instead, the row-major positions of those from this image.
    thumbnail : (rows, columns, 3), or None
        Three bands at every few pixels, kept for the preview of such a list.
    """

    name: str
    shape: tuple[int, int]
    corner: tuple[int, int] | None = None
    pixels: Ints | None = None
    thumbnail: Array | None = None

    @property
    def window(self) -> tuple[slice, slice]:
        """Its rows and columns in the scene."""
        top, left = self.corner or (0, 0)
        return slice(top, top + self.shape[0]), slice(left, left + self.shape[1])


@dataclass(frozen=True, eq=False)
class Scene:
    """An image, several images, or a table of spectra.

    Attributes
    ----------
    cube : (rows, columns, bands)
        The kept bands, in the file's number type. A table has one column.
    labels : (rows, columns) of int, or None
        Class ids; 0 is unlabelled, and so is every pixel that is not ``valid``.
    band_numbers : (bands,) of int
        The 1-based number that each kept band has in the input file. They rise, unless the columns
        of a table had to be brought into the order of their names.
    wavelengths : (bands,) in nanometres, or None
    class_names : mapping from class id to name
    valid : (rows, columns) of bool, or None
        False for NaN, infinite and no-data pixels; None when there are none.
    is_image : bool
        False for a table, whose rows are not neighbours.
    groups : (rows, columns) of int, or None
        What a split should keep whole, coded from 0; -1 where a pixel is in no group.
    grouped_by : str
        Where the groups come from: ``"column"`` if the user named them, ``"polygon"`` or ``"image"``.
    target : (rows, columns) of float, or None
        A quantity to predict, NaN where it is unknown or the pixel is not ``valid``. ``labels`` is then None.
    target_name : str
    band_names : tuple of str, or None
        What the file calls each kept band.
    dropped_bands : mapping from band number to wavelength or None
        The file's bands that were left out.
    images : tuple of SourceImage
        Empty unless there are several. A few lie side by side, with invalid pixels between them;
        of many, the scene lists the labelled pixels as a table does.
    warnings : tuple of str
        Everything that was warned of while the data were read.
    preprocessing, measured_cube
        The steps that were applied to every spectrum, and the cube before them; None without any.
    notes : tuple of str
        What every result on this scene must say, such as that its file is not the standard one.
    origin : Origin
        The input files and what they say beyond the values, for exports.

    Examples
    --------
    >>> import hsbench
    >>> scene = hsbench.load_scene("indian_pines")
    >>> scene.cube[scene.labels > 0].shape, scene.class_names[1]
    ((10249, 200), 'Alfalfa')
    """

    name: str
    cube: Cube
    labels: Ints | None
    band_numbers: Ints
    wavelengths: Floats | None = None
    class_names: Mapping[int, str] = field(default_factory=dict)
    valid: Mask | None = None
    is_image: bool = True
    groups: Ints | None = None
    credit: str = ""
    notes: tuple[str, ...] = ()
    origin: Origin = field(default_factory=Origin)
    grouped_by: str = "column"
    target: Floats | None = None
    target_name: str = ""
    band_names: tuple[str, ...] | None = None
    dropped_bands: Mapping[int, float | None] = field(default_factory=dict)
    images: tuple[SourceImage, ...] = ()
    warnings: tuple[str, ...] = ()
    preprocessing: Any = None
    measured_cube: Cube | None = None

    @property
    def n_bands(self) -> int:
        return self.cube.shape[2]

    @property
    def labelled(self) -> Mask | None:
        """Where the class or the target is known; None if the scene has neither."""
        if self.target is not None:
            return ~np.isnan(self.target)
        return None if self.labels is None else self.labels > 0

    @property
    def numbers_by_name(self) -> dict[str, int]:
        """The number of each named band, in the order of the bands."""
        return dict(zip(self.band_names or (), self.band_numbers.tolist(), strict=False))

    def spectra(self, pixels: Ints) -> Floats:
        """The spectra of the pixels at these row-major positions, as floats."""
        rows, columns = np.divmod(pixels, self.cube.shape[1])
        spectra = np.empty((len(pixels), self.n_bands))
        for strip in row_strips(self.cube):
            inside = (rows >= strip.start) & (rows < strip.stop)
            if inside.any():
                spectra[inside] = np.asarray(self.cube[strip])[rows[inside] - strip.start, columns[inside]]
        return spectra

    @cached_property
    def checksum(self) -> str:
        """SHA-256 of everything a result depends on, whatever format or number type the file has."""
        digest = hashlib.sha256(repr((tuple(map(int, self.cube.shape)), self.is_image)).encode())
        for strip in row_strips(self.cube):
            digest.update(_canonical_bytes(self.cube[strip]))
        for part in (self.labels, self.band_numbers, self.wavelengths, self.valid, self.groups):
            digest.update(b"absent" if part is None else _canonical_bytes(part))
        if self.target is not None:
            digest.update(b"target" + _canonical_bytes(np.nan_to_num(self.target, nan=np.inf)))
        return digest.hexdigest()


def row_strips(cube: Cube) -> Iterator[slice]:
    """Row ranges that each fit in a few megabytes, whatever the size of the cube."""
    rows, columns, bands = cube.shape
    step = max(1, _VALUES_PER_STRIP // max(1, columns * bands))
    return (slice(first, min(first + step, rows)) for first in range(0, rows, step))


def _canonical_bytes(values: Array) -> bytes:
    return np.ascontiguousarray(values, dtype="<f8").tobytes()
