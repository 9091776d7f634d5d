"""Reading the ``y`` and ``groups`` that a selector is fitted with."""

from typing import Any

import numpy as np

from hsbench.arrays import Array, Floats, Ints
from hsbench.errors import InputError, warn
from hsbench.selectors.selection import TaskName

_FEWEST_TO_JUDGE = 20


def inferred_task(y: Array, served: tuple[TaskName, ...], method: str | None) -> TaskName:
    """The only task served, or else the one that ``y`` looks like. A named method warns when in doubt."""
    if len(served) == 1:
        return served[0]
    if len(_fractions(y)):
        return "quantity"
    if method and y.dtype.kind in "iuf" and len(np.unique(y)) > max(_FEWEST_TO_JUDGE, len(y) / 4):
        warn(
            f"{method} takes the {len(np.unique(y))} whole numbers in y for classes. "
            "If they are a quantity, call fit with task='quantity'."
        )
    return "classes"


def coded_classes(y: Array, method: str) -> Ints:
    if len(fractions := _fractions(y)):
        raise InputError(
            f"Unknown label type: continuous. {method} needs classes, but y holds values such "
            f"as {fractions[0]:g}. Give whole numbers or names."
        )
    return np.unique(y, return_inverse=True)[1]


def quantity_values(y: Array, method: str) -> Floats:
    try:
        values = y.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{method} needs a quantity, but y holds more than numbers ({error}).") from None
    if not np.isfinite(values).all():
        raise InputError(f"{method} needs a quantity for every sample; leave out those where y is missing.")
    if values.min() == values.max():
        raise InputError(
            f"{method} needs a quantity that varies, but y is {values[0]:g} in all {len(y)} sample(s)."
        )
    return values


def coded_groups(groups: Any, n_samples: int) -> Ints | None:
    if groups is None:
        return None
    if np.shape(groups) != (n_samples,):
        raise InputError(
            f"groups has the shape {np.shape(groups)}; give one for each of the {n_samples} samples."
        )
    return np.unique(groups, return_inverse=True)[1]


def _fractions(y: Array) -> Floats:
    if y.dtype.kind == "O":  # as from a DataFrame of mixed columns
        y = np.array([value for value in y if isinstance(value, float)])
    return y[y % 1 != 0] if y.dtype.kind == "f" else np.empty(0)
