"""Finding the bands and pixels that hold no usable values."""

from dataclasses import dataclass

import numpy as np

from hsbench.arrays import Cube, Ints, Mask
from hsbench.scenes.metadata.file_metadata import Metadata
from hsbench.scenes.scene import row_strips


@dataclass(frozen=True, eq=False)
class Survey:
    """Positions in the cube of the bands by fate, and the pixels with a value in every band that has data."""

    live: Ints
    constant: Ints
    without_data: Ints
    valid: Mask | None


def survey(cube: Cube, bands: Ints, metadata: Metadata) -> Survey:
    """Look at these bands. One that most pixels lack is given up, rather than those pixels."""
    valid, varies, gaps = _scan(cube, bands, metadata)
    without_data = bands[gaps > 0.5]
    if without_data.size:
        bands = bands[gaps <= 0.5]
        valid, varies, _ = _scan(cube, bands, metadata)
    return Survey(bands[varies], bands[~varies], without_data, None if valid.all() else valid)


def _scan(cube: Cube, bands: Ints, metadata: Metadata) -> tuple[Mask, Mask, np.ndarray]:
    """The complete pixels, the bands that vary over them, and the share of pixels that each band lacks."""
    valid = np.ones(cube.shape[:2], dtype=bool)
    varies, gaps = np.zeros(len(bands), dtype=bool), np.zeros(len(bands))
    can_have_gaps = cube.dtype.kind == "f" or metadata.no_data is not None
    reference, empty_pixels = None, 0
    for rows in row_strips(cube):
        if varies.all() and not can_have_gaps:
            break
        spectra = np.asarray(cube[rows]).reshape(-1, cube.shape[2])
        if len(bands) < cube.shape[2]:
            spectra = spectra[:, bands]
        if can_have_gaps and (missing := metadata.missing_in(spectra)).any():
            incomplete, empty = missing.any(axis=1), missing.all(axis=1)
            valid[rows] = ~incomplete.reshape(-1, cube.shape[1])
            gaps += missing[incomplete & ~empty].sum(axis=0)
            empty_pixels += int(empty.sum())
            spectra = spectra[~incomplete]
        if len(spectra) and not varies.all():
            reference = spectra[0].copy() if reference is None else reference
            varies |= (spectra != reference).any(axis=0)
    return valid, varies, gaps / max(1, valid.size - empty_pixels)
