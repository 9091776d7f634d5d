"""A quantity to predict, as floats with NaN where it is unknown. 0 is a value."""

import numpy as np

from hsbench.arrays import Array, Floats
from hsbench.errors import InputError, warn
from hsbench.scenes.formats.cells import any_number, is_missing
from hsbench.scenes.labels.class_labels import NO_VALUE, Unlabelled, markers_in

_USUAL_MARKS = (-999, -999.9, -9999, -9999.9, -32767, -32768, -99999)
_BEYOND_ANY_MEASUREMENT = 1e30


def known_values(source: object, values: Array, unlabelled: Unlabelled) -> Floats:
    """Without the values that ``--unlabelled`` lists, or else the usual marks for a missing number."""
    gone = ~np.isfinite(values)
    for marker in markers_in(unlabelled):
        if marker.lower() != NO_VALUE and not is_missing(marker):
            if (number := any_number(marker)) is None:
                raise InputError(f"--unlabelled: found '{marker}', but the values of a quantity are numbers.")
            gone |= values == number
    quantity = np.where(gone, np.nan, values.astype(np.float64))
    if unlabelled is None:
        marked = np.isin(quantity.round(3), _USUAL_MARKS) if values.dtype.kind != "u" else np.zeros_like(gone)
        if (quantity[~marked] < _USUAL_MARKS[0] / 2).any():  # among such values, it is one like any other
            marked[:] = False
        marked |= np.abs(quantity) > _BEYOND_ANY_MEASUREMENT
        if marked.any():
            warn(
                f"{source}: {marked.sum():,} value(s) of {quantity[marked][0]:g} are taken as missing. "
                "If they are real, give --unlabelled none."
            )
            quantity[marked] = np.nan
    return quantity


def check_varies(source: object, target: Floats, name: str) -> None:
    known = target[~np.isnan(target)]
    if not known.size:
        raise InputError(
            f"{source}: no valid pixel or spectrum has a value of {name}. Check that they belong together."
        )
    if known.size > 1 and known.min() == known.max():
        raise InputError(f"{source}: {name} is {known[0]:g} everywhere, so there is nothing to predict.")
