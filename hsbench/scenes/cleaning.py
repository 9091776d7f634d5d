"""Finding the bands and pixels that hold no usable values."""

from dataclasses import dataclass, replace

import numpy as np

from hsbench.arrays import Array, Cube, Ints, Mask
from hsbench.errors import InputError, warn
from hsbench.scenes.metadata import undeclared_fill
from hsbench.scenes.metadata.file_metadata import Metadata
from hsbench.scenes.scene import row_strips


@dataclass(frozen=True, eq=False)
class Survey:
    """Positions in the cube of the bands by fate, and the pixels with a value in every band that has data."""

    live: Ints
    constant: Ints
    without_data: Ints
    valid: Mask | None


def settle_no_data(
    cube: Cube, metadata: Metadata, no_data: float | str | None, title: str, *, is_image: bool = True
) -> Metadata:
    """Apply ``--no-data``: a value joins the file's own, and ``none`` sets that aside.

    Without the option, look for a fill that the file does not declare. The file's mask always holds.
    """
    if no_data is None:
        return _with_undeclared_fill(cube, metadata, title) if is_image else metadata
    text = str(no_data).strip().lower().replace("−", "-")
    if text == "none":
        return replace(metadata, no_data=None, other_no_data=())
    try:
        value = int(text) if text.lstrip("-").isdecimal() and len(text) < 22 else float(text)
    except ValueError:
        raise InputError(f"--no-data: found '{no_data}', but it takes a number or none.") from None
    stated = replace(metadata, no_data=value, other_no_data=metadata.markers)
    if stated.no_data_as(cube.dtype) is None and np.isfinite(float(value)):
        raise InputError(f"--no-data: {title} holds {cube.dtype.name} values, so none can be {text}.")
    return stated


def _with_undeclared_fill(cube: Cube, metadata: Metadata, title: str) -> Metadata:
    sample = undeclared_fill.sampled_strips(cube)
    way_out = "If they are data, give --no-data none."
    if (value := undeclared_fill.impossible_value(sample, metadata)) is not None:
        warn(
            f"{title}: values of {value:g} are taken for no-data, though it does not declare them. {way_out}"
        )
        first, *others = (*metadata.markers, value)
        metadata = replace(metadata, no_data=first, other_no_data=tuple(others))
    if (spectrum := undeclared_fill.impossible_spectrum(sample, metadata)) is None:
        return metadata
    filled = undeclared_fill.pixels_equal_to(cube, spectrum)
    if filled.all():
        return metadata
    values = np.unique(spectrum[np.isfinite(spectrum)])
    found = (
        f"are {values[0]:g} in every band" if len(values) == 1 else "hold one spectrum that is never above 0"
    )
    warn(f"{title}: {filled.sum():,} pixels, reaching the edge, {found} and are taken for no-data. {way_out}")
    if metadata.mask is not None:
        filled |= metadata.mask(slice(None))
    return replace(metadata, mask=filled.__getitem__)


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
    valid = np.ones(cube.shape[:2], dtype=bool) if metadata.mask is None else ~metadata.mask(slice(None))
    varies, gaps = np.zeros(len(bands), dtype=bool), np.zeros(len(bands))
    can_have_gaps = cube.dtype.kind == "f" or bool(metadata.markers)
    reference, with_data = None, int(valid.sum())
    for rows in row_strips(cube):
        if varies.all() and not can_have_gaps:
            break
        values, kept = np.asarray(cube[rows]), valid[rows]
        if len(bands) < cube.shape[2]:
            values = values[:, :, bands]
        if can_have_gaps and _may_have_gaps(values, metadata):
            missing = metadata.missing_in(values)
            incomplete, empty = missing.any(axis=2) & kept, missing.all(axis=2) & kept
            gaps += missing[incomplete & ~empty].sum(axis=0)
            with_data -= int(empty.sum())
            kept &= ~incomplete
        if kept.any() and not varies.all():
            spectra = values[:, :, ~varies][kept]
            reference = values[kept][0] if reference is None else reference
            varies[~varies] = (spectra != reference[~varies]).any(axis=0)
    return valid, varies, gaps / max(1, with_data)


def _may_have_gaps(values: Array, metadata: Metadata) -> bool:
    """A quick look at the extremes, which spares most strips the slow one at every value."""
    if not values.size:
        return False
    ends = np.array([values.min(), values.max()])
    low, high = ends.tolist()
    return bool(metadata.missing_in(ends).any()) or any(low < marker < high for marker in metadata.markers)
