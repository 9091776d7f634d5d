"""Numbers that stand for a missing value, such as -9999."""

import numpy as np

from hsbench.arrays import Floats
from hsbench.errors import warn
from hsbench.text import counted, listed

_USUAL_MARKS = (-99, -99.9, -99.99, -999, -999.9, -999.25, -999.99, -9999, -9999.9, -9999.99, -32767, -32768)
_USUAL_POSITIVE_MARKS = (999, 9999, 32767, 65535, 99999, 999999)
_ALWAYS_A_MARK = 1e30


def blank_marks(source: str, values: Floats) -> None:
    """Put NaN, with a warning, for numbers that are far from all the others and look like a mark."""
    finite = np.isfinite(values)
    suspect = finite & ((values <= -99_999) | (values >= _ALWAYS_A_MARK))
    suspect |= np.isin(values, _USUAL_MARKS + _USUAL_POSITIVE_MARKS)
    ordinary = finite & ~suspect
    if not suspect.any() or not ordinary.any():
        return
    lowest, highest = values.min(where=ordinary, initial=0), values.max(where=ordinary, initial=0)
    marks = [float(value) for value in np.unique(values[suspect]) if _stands_apart(value, lowest, highest)]
    if marks:
        marked = np.isin(values, marks)
        values[marked] = np.nan
        warn(
            f"{source} has {listed(f'{mark:g}' for mark in marks)} in {counted(int(marked.sum()), 'cell')}, "
            "taken as missing. If that is a value, give --no-data none."
        )


def _stands_apart(value: float, lowest: float, highest: float) -> bool:
    largest = max(highest, -lowest)
    if value in _USUAL_MARKS:
        # Raw counts dip below zero, and may reach -99 by chance.
        return value < 4 * lowest and (value <= -999 or largest < 500)
    return abs(value) >= _ALWAYS_A_MARK or abs(value) > (100 if value > 0 else 5) * largest
