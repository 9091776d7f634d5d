"""Whether two files have the same bands."""

import numpy as np

from hsbench.errors import InputError
from hsbench.scenes.metadata.file_metadata import Metadata

_SAME_NM = 0.5
_ADVICE = "Give files with the same bands, or resample one to the other's."


def check_same_bands(
    title: str, count: int, own: Metadata, other_title: str, other_count: int, other: Metadata
) -> None:
    """Centres may differ by rounding: half a nanometre, or a quarter of the spacing if that is less."""
    if count != other_count:
        raise InputError(f"{title} has {count:,} bands, but {other_title} has {other_count:,}. {_ADVICE}")
    if own.wavelengths is not None and other.wavelengths is not None:
        spacing = np.median(np.abs(np.diff(other.wavelengths))) if count > 1 else np.inf
        differs = np.abs(own.wavelengths - other.wavelengths) > min(_SAME_NM, spacing / 4) + 1e-6
        if differs.any():
            band = int(differs.argmax())
            raise InputError(
                f"{title} has band {band + 1} at {own.wavelengths[band]:g} nm, but {other_title} at "
                f"{other.wavelengths[band]:g} nm. {_ADVICE}"
            )
        return
    names, others = list(own.band_names or ()), list(other.band_names or ())
    if names != others and set(names) & set(others):  # wholly different names may just hold the file's own
        band = next(at for at, name in enumerate(names) if name != others[at])
        raise InputError(
            f"{title} calls band {band + 1} '{names[band]}', but {other_title} '{others[band]}'. {_ADVICE}"
        )
