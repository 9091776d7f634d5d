"""What the names in a table tell: which are alike, which title a spectral axis, which run like one."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from hsbench.errors import InputError, unknown
from hsbench.scenes.formats.cells import any_number, is_gap
from hsbench.scenes.metadata import wavelengths

_NUMBER = r"\d{1,9}(?:[.,]\d+)?(?:e[+-]\d\d)?"
_UNITS = {
    "cm-1": r"wave ?numbers?|wellenzahl|nombre d.onde|波数|cm ?\^?[-−]1|1/cm|wn",
    "um": r"μm|um|micromet(?:er|re)s?|microns?",
    "nm": r"nm|nanomet(?:er|re)s?",
}
_WAVELENGTH = (
    r"wave ?len(?:gth|ght)?s?|wave|wv?l|wv|lambda|λ|wellenlänge|longueur d.onde|longitud de onda"
    r"|comprimento de onda|lunghezza d.onda|golflengte|длина волны|波长|波長|파장"
)
_AROUND = r"[\W_]*"
_UNIT = "|".join(_UNITS.values())
_AXIS_TITLE = re.compile(
    rf"{_AROUND}(?:(?:band|cent(?:er|re|ral)|x) ?)*{_AROUND}(?:{_WAVELENGTH}|{_UNIT})"
    rf"(?:{_AROUND}(?:in )?(?:{_UNIT}))?{_AROUND}"
)
_BAND_TITLE = re.compile(r"(?:band|channel|波段)s?(?: ?(?:no\.?|number|name|index|id|#))?")
_PROPERTY_TITLE = re.compile(r"(?:fwhm|band ?width|units?|frequency|energy|raman shift|bbl|gain|offset)\b.*")
_BAND_NAME = re.compile(
    rf"(?:(?:sr )?b|band|ch|channel|wv?l|wave(?:length)?|nir|nm|x) ?{_NUMBER}a?|\D{{0,12}}{_NUMBER} ?(?:{_UNIT})"
)
_NEVER_BANDS = re.compile(
    r"|unnamed.*|(.*[ _.:])?(id|no|nr|number|index)|#|row|col|column|[xyz]|lat|latitude|lon|long|longitude"
    r"|easting|northing|class|label|target|group|sample|plot|year|date|time|rep|replicate"
)


def name_key(name: str) -> str:
    """A name without regard to letter case, spacing and full-width letters."""
    return re.sub(r"[\s_]+|-(?!1)", " ", unicodedata.normalize("NFKC", name)).strip().casefold()


def titles_wavelengths(cell: str) -> bool:
    """As ``Wavelength (nm)`` and ``wavenumber`` do."""
    return len(cell) < 60 and _AXIS_TITLE.fullmatch(name_key(cell)) is not None


def titles_bands(cell: str) -> bool:
    return _BAND_TITLE.fullmatch(name_key(cell)) is not None


def titles_band_property(cell: str) -> bool:
    return _PROPERTY_TITLE.fullmatch(name_key(cell)) is not None


def titles_no_spectrum(cell: str) -> bool:
    return titles_wavelengths(cell) or titles_bands(cell) or titles_band_property(cell)


def unit_in(title: str) -> str:
    """The unit that an axis's title states, or an empty text."""
    key = name_key(title) if titles_wavelengths(title) else ""
    return next((unit for unit, words in _UNITS.items() if re.search(rf"(?<![a-z])(?:{words})", key)), "")


def is_band_name(cell: str) -> bool:
    """As ``B12``, ``X450`` and ``450 nm`` are, and a sample's ``S12`` is not."""
    return len(cell) < 60 and _BAND_NAME.fullmatch(name_key(cell)) is not None


def is_never_band(name: str) -> bool:
    return _NEVER_BANDS.fullmatch(name.lower()) is not None


def is_text(cell: str) -> bool:
    return not is_gap(cell) and any_number(cell) is None


def numbers_in(cells: Iterable[str]) -> list[float]:
    return [number for number in map(any_number, cells) if number is not None and abs(number) < 1e30]


def holds_numbers(cells: Sequence[str]) -> bool:
    present = [cell for cell in cells if not is_gap(cell)]
    return 2 * sum(any_number(cell) is not None for cell in present) > len(present)


def is_ordered(numbers: Sequence[float]) -> bool:
    """Whether they rise, or fall, but for a few steps back as where two detectors overlap."""
    steps = np.diff(numbers)
    return len(steps) > 0 and bool(max(np.mean(steps > 0), np.mean(steps < 0)) >= 0.85)


def is_even(numbers: Sequence[float]) -> bool:
    """Whether they, or their reciprocals, go in nearly equal steps."""
    if len(numbers) < 3:
        return False
    with np.errstate(all="ignore"):
        axes = (np.diff(numbers), np.diff(1 / np.array(numbers)))
        return any(np.mean(np.abs(steps / np.median(steps) - 1) < 0.2) > 0.8 for steps in axes)


def is_counter(numbers: Sequence[float]) -> bool:
    return len(numbers) > 2 and numbers[0] % 1 == 0 and bool(np.all(np.diff(numbers) == 1))


def could_be_wavelengths(numbers: Sequence[float]) -> bool:
    return is_ordered(numbers) and wavelengths.to_nanometres(numbers) is not None


def families(names: Sequence[str], among: Iterable[int]) -> list[list[int]]:
    """The positions of names that differ only in their numbers, such as 400, 410 or B1, B2, B8A."""
    found = defaultdict(list)
    for at in among:
        if pattern := wavelengths.name_pattern(unicodedata.normalize("NFKC", names[at][:200])):
            found[re.sub(r"^(b|band)(_?)#a$", r"\1\2#", pattern)].append(at)
    return list(found.values())


def family_numbers(names: Sequence[str]) -> list[float]:
    """The number that tells each name from the others: 400 in ``detector1_400``."""
    written = [re.findall(_NUMBER, unicodedata.normalize("NFKC", name[:200]).lower()) for name in names]
    telling = max(zip(*written, strict=False), key=lambda numbers: len(set(numbers)), default=())
    return [float(number.replace(",", ".")) for number in telling]


def position_of(source: object, names: Sequence[str], name: str, option: str) -> int:
    """The position of the column of this name, whatever its letter case and spacing."""
    name = unicodedata.normalize("NFC", str(name))
    found = [at for at, other in enumerate(names) if other == name]
    found = found or [at for at, other in enumerate(names) if name_key(other) == name_key(name)]
    if len(found) > 1:
        raise InputError(f"{option}: {source} has {len(found)} columns called '{name}'. Rename all but one.")
    if found:
        return found[0]
    if name.isdecimal() and len(name) < 8 and 0 < int(name) <= len(names) and not names[int(name) - 1]:
        return int(name) - 1
    bands = {at for family in families(names, range(len(names))) if len(family) > 2 for at in family}
    if choices := [other for at, other in enumerate(names) if other and at not in bands]:
        raise InputError(f"{option}: {source}: {unknown('column', name, choices[:40])}")
    raise InputError(f"{option}: {source} has no column '{name}'; its columns are {quoted(names)}.")


def quoted(names: Sequence[str], most: int = 12) -> str:
    shown = ", ".join(f"'{name[:40]}'" for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
