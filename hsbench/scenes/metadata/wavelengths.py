"""Band centres in nanometres, from whatever unit and spelling a file uses."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hsbench.arrays import Floats

# An array's name, in lower case and without underscores.
WAVELENGTH_NAMES = (
    r"(band|cent(er|re|ral)|radiation)?(wave(length|number)?s?|wls?|wvls?|lambdas?)(nm|um|cm1)?"
    r"|bandcent(er|re)s"
)
_PER_CENTIMETRE = r"wave[ _]?numbers?|cm ?(?:\^|\*\*)?[({]?[-−–⁻][1¹][)}]?|1 ?/ ?cm|/cm"
_NANOMETRES_IN = {
    r"nm|nanomet(er|re)s?": 1.0,
    r"[uµμ]m|micromet(er|re)s?|microns?": 1e3,
    r"mm|millimet(er|re)s?": 1e6,
    r"cm|centimet(er|re)s?": 1e7,
    r"m|met(er|re)s?": 1e9,
    r"angstroms?": 0.1,
}
_NANOMETRES_TIMES = {_PER_CENTIMETRE: 1e7, r"ghz": 299_792_458.0, r"mhz": 299_792_458e3}
_LOWEST_WAVELENGTH_AS_BAND_NAME = 350  # "Band 200" is a band's number; "B550" is its wavelength.
_UNIT = rf"nm|nanomet(?:er|re)s?|[uµμ]m|micromet(?:er|re)s?|microns?|{_PER_CENTIMETRE}"
_NUMBER = r"\d{1,9}(?:[.,]\d+)?(?:e[+-]\d\d)?"


@dataclass(frozen=True, eq=False)
class SpectralAxis:
    """Band centres and widths as a file writes them, and its word for their unit, if any."""

    values: Floats
    unit: str = ""
    widths: Floats | None = None

    @property
    def has_unit(self) -> bool:
        spellings = (*_NANOMETRES_IN, *_NANOMETRES_TIMES)
        return any(re.fullmatch(spelling, _bare_unit(self.unit)) for spelling in spellings)

    def centres(self) -> Floats | None:
        return to_nanometres(self.values, self.unit)

    def band_widths(self) -> Floats | None:
        centres = self.centres()
        if centres is None or self.widths is None or len(self.widths) != len(centres):
            return None
        return np.round(as_written(self.widths) * centres / as_written(self.values), 6)


def as_written(values: ArrayLike) -> Floats:
    """Through text, so that the float32 400.02 does not become 400.019989."""
    return np.asarray(values).ravel().astype(str).astype(np.float64)


def to_nanometres(values: ArrayLike, unit: str = "") -> Floats | None:
    """None when the values are band numbers. Without a known unit, their size tells it."""
    centres, unit = as_written(values), _bare_unit(unit)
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


def unit_in(title: str) -> str:
    """The unit in an axis's title, such as ``Wavenumbers (cm-1)`` or ``wavelength_nm``; empty if none."""
    found = re.findall(rf"(?<![a-z])(?:{_UNIT})(?![a-z])", title[:200].lower())
    return found[-1] if found else ""


def _bare_unit(unit: str) -> str:
    return unit_in(unit) or unit.strip().lower()


def axis_from_names(names: Sequence[str]) -> SpectralAxis | None:
    """The numbers in band names such as ``450.5``, ``X450.5``, ``0,45 µm`` or ``band 1 (450.5 nm)``."""
    numbered = [re.fullmatch(r"(?:b|band|ch|channel|v)[ _]?(\d{1,9})", name.lower()) for name in names]
    if any(match and int(match[1]) < _LOWEST_WAVELENGTH_AS_BAND_NAME for match in numbered):
        return None
    with_unit = [re.search(rf"({_NUMBER})[ _(\[]*({_UNIT})(?![a-z])", name[:200].lower()) for name in names]
    bare = [re.search(rf"({_NUMBER})()", name[:200].lower()) for name in names]
    for matches in (with_unit, bare):
        found = [match for match in matches if match]
        if len(found) == len(names) and len({match[2] for match in found}) == 1:
            values = np.array([float(match[1].replace(",", ".")) for match in found])
            return SpectralAxis(values, found[0][2] or unit_in(names[0]))
    return None


def from_names(names: Sequence[str]) -> Floats | None:
    """The wavelengths in band names."""
    axis = axis_from_names(names)
    return None if axis is None else axis.centres()


def name_pattern(name: str) -> str | None:
    """A name with its numbers blanked, which all the band columns of a table share; None without numbers."""
    pattern, count = re.subn(_NUMBER, "#", name.lower().replace(" ", ""))
    return re.sub(r"#(\.#)+", "#", pattern) if count else None
