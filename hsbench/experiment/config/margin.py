"""The margin: the largest difference between two methods that counts as none."""

from typing import Any

from hsbench.errors import InputError

DEFAULT_MARGIN = 1.0


def checked_margin(written: Any) -> float:
    try:
        margin = float(str(written).strip().removesuffix("%"))
    except ValueError:
        margin = -1
    if not 0 <= margin <= 100:
        raise InputError(
            f"found {written!s:.40}, but it takes a number from 0 to 100: points of accuracy, "
            "or for a quantity a percentage of the RMSE."
        )
    return margin
