"""Band centres in nanometres, from whatever unit and spelling a file uses."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from hsbench.arrays import Floats

_NANOMETRES_IN = {
    r"nm|nanomet(er|re)s?": 1.0,
    r"[uµμ]m|micromet(er|re)s?|microns?": 1e3,
    r"mm|millimet(er|re)s?": 1e6,
    r"cm|centimet(er|re)s?": 1e7,
    r"m|met(er|re)s?": 1e9,
    r"angstroms?": 0.1,
}
_NANOMETRES_TIMES = {r"wavenumbers?|cm\^?-1|1/cm": 1e7, r"ghz": 299_792_458.0, r"mhz": 299_792_458e3}
_LOWEST_WAVELENGTH_AS_BAND_NAME = 350  # "Band 200" is a band's number; "B550" is its wavelength.
_UNIT = r"nm|nanomet(?:er|re)s?|[uµμ]m|micromet(?:er|re)s?|microns?|cm\^?-1"
_NUMBER = r"\d{1,9}(?:[.,]\d+)?(?:e[+-]\d\d)?"


def to_nanometres(values: ArrayLike, unit: str = "") -> Floats | None:
    """None when the values are band numbers. Without a known unit, their size tells it."""
    # Through text, so that the float32 400.02 does not become 400.019989.
    centres = np.asarray(values).ravel().astype(str).astype(np.float64)
    unit = unit.strip().lower()
    if unit == "index" or not (centres.size and np.all((centres > 0) & (centres < 1e12))):
        return None
    for spelling, factor in _NANOMETRES_IN.items():
        if re.fullmatch(spelling, unit):
            return np.round(centres * factor, 6)
    for spelling, product in _NANOMETRES_TIMES.items():
        if re.fullmatch(spelling, unit):
            return np.round(product / centres, 6)
    if centres.min() >= 150:
        return np.round(centres, 6)
    if centres.min() >= 0.15 and centres.max() <= 30 and np.any(centres % 1):
        return np.round(centres * 1e3, 6)
    return None


def widths_in_nanometres(
    widths: Floats | None, written: Floats | None, centres: Floats | None
) -> Floats | None:
    """Band widths, which share the unit of the centres as ``written``."""
    if widths is None or written is None or centres is None:
        return None
    return np.round(widths * centres / written, 6)


def from_names(names: Sequence[str]) -> Floats | None:
    """Wavelengths in band names such as ``450.5``, ``X450.5``, ``0,45 µm`` or ``band 1 (450.5 nm)``."""
    numbered = [re.fullmatch(r"(?:b|band|ch|channel|v)[ _]?(\d{1,9})", name.lower()) for name in names]
    if any(match and int(match[1]) < _LOWEST_WAVELENGTH_AS_BAND_NAME for match in numbered):
        return None
    with_unit = [re.search(rf"({_NUMBER})[ _(\[]*({_UNIT})\b", name[:200].lower()) for name in names]
    bare = [re.search(rf"({_NUMBER})()", name[:200].lower()) for name in names]
    for matches in (with_unit, bare):
        found = [match for match in matches if match]
        if len(found) == len(names) and len({match[2] for match in found}) == 1:
            return to_nanometres([float(match[1].replace(",", ".")) for match in found], found[0][2])
    return None


def name_pattern(name: str) -> str | None:
    """A name with its numbers blanked, which all the band columns of a table share; None without numbers."""
    pattern, count = re.subn(_NUMBER, "#", name.lower().replace(" ", ""))
    return re.sub(r"#(\.#)+", "#", pattern) if count else None
