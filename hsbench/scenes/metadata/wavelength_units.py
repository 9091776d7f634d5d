"""The unit of a spectral axis: the user's word for it, or else a warning wherever it is in doubt."""

from dataclasses import replace

import numpy as np

from hsbench.errors import InputError, warn
from hsbench.scenes.metadata.file_metadata import Metadata
from hsbench.scenes.metadata.wavelengths import SpectralAxis

UNITS = ("nm", "um", "cm-1")

_END_OF_SHORT_WAVE_INFRARED = 2600
_OPTICAL_NANOMETRES = (100, 100_000)


def settle_unit(metadata: Metadata, unit: str | None, title: str) -> Metadata:
    """The metadata with its wavelengths read in ``unit``, or with a warning if their unit is a guess."""
    axis = metadata.axis
    if axis is None and metadata.wavelengths is not None:
        axis = SpectralAxis(metadata.wavelengths, "nm")
    if unit is not None:
        return _in_unit(metadata, axis, unit, title)
    if axis is None or metadata.wavelengths is None:
        return metadata
    span, (shortest, longest) = f"from {axis.values[0]:g} to {axis.values[-1]:g}", _OPTICAL_NANOMETRES
    if axis.has_unit:
        if metadata.wavelengths.max() < shortest or metadata.wavelengths.min() > longest:
            warn(
                f"{title} gives its bands as {span} {axis.unit}, far from visible and infrared light. If that "
                "unit is wrong, give --wavelength-unit nm or --wavelength-unit um."
            )
        return metadata
    # Imaging spectrometers end near 2,500 nm and count upwards; Fourier-transform ones count downwards.
    is_falling, is_beyond = axis.values[0] > axis.values[-1], axis.values.max() > _END_OF_SHORT_WAVE_INFRARED
    if axis.values.min() > shortest and (is_falling or is_beyond):
        assumed, other = ("cm-1", "nm") if is_falling and is_beyond else ("nm", "cm-1")
        warn(
            f"{title}: the bands run {span} without a unit, and {assumed} is assumed. "
            f"If that is wrong, give --wavelength-unit {other}."
        )
        return metadata.with_axis(replace(axis, unit=assumed))
    return metadata


def _in_unit(metadata: Metadata, axis: SpectralAxis | None, unit: str, title: str) -> Metadata:
    stated = SpectralAxis(np.empty(0), str(unit), None) if axis is None else replace(axis, unit=str(unit))
    if not stated.has_unit:
        raise InputError(f"--wavelength-unit: found '{unit}', but it takes {', '.join(UNITS)}.")
    if stated.centres() is None:
        found = "gives no wavelengths" if axis is None else "has wavelengths that are not all above 0"
        raise InputError(f"--wavelength-unit does not apply: {title} {found}. Leave the option out.")
    return metadata.with_axis(stated)
