"""Finding a model's bands in new data: by wavelength, else by name, else by number."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hsbench.arrays import Floats, Ints
from hsbench.band_numbers import format_numbers
from hsbench.errors import InputError
from hsbench.saved_models.contents import Bands, Contents
from hsbench.saved_models.value_range import ValueRange
from hsbench.scenes.filters.resampling import filter_weights
from hsbench.text import listed

_TOLERANCE_NM = (0.5, 10.0)  # half the training bands' spacing, within these bounds
_SAME_NM = 0.1


@dataclass(frozen=True, eq=False)
class NewBands:
    """The bands of the data to predict. ``numbers`` are those in its file, which has ``in_file`` bands."""

    title: str
    numbers: Ints
    in_file: int
    wavelengths: Floats | None
    names: Sequence[str] | None
    bad: Sequence[int] = ()


@dataclass(frozen=True, eq=False)
class Match:
    """Which bands to read, and how their values become the model's features.

    ``expected`` is about the features if ``is_resampled``, and otherwise about the bands that are read.
    """

    positions: Ints
    features: Callable[[Floats], Floats]
    expected: ValueRange
    how: str
    doubts: tuple[str, ...] = ()
    is_resampled: bool = False


def match_bands(model: Contents, new: NewBands) -> Match:
    match = _exported_features(model, new) or _measured_bands(model, new)
    if bad := np.intersect1d(match.positions, new.bad).astype(np.intp).tolist():
        doubt = f"The model reads bands that the file lists as bad: {format_numbers(new.numbers[bad])}."
        return replace(match, doubts=(*match.doubts, doubt))
    return match


def _measured_bands(model: Contents, new: NewBands) -> Match:
    bands = model.bands

    def match(positions: Ints, how: str, *doubts: str) -> Match:
        return Match(positions, model.features, bands.values, how, doubts)

    if bands.wavelengths is not None and new.wavelengths is not None:
        positions, distances = _nearest(bands.wavelengths, bands.numbers, new)
        is_same = distances.max() <= _SAME_NM and not np.isin(positions, new.bad).any()
        if model.filters and model.steps is None and not is_same:
            return _resampled(model, new)
        return match(positions, "by wavelength", *_checked_distances(bands, new, distances))
    if (named := _by_name(bands, new)) is not None:
        return match(named, "by name")
    lacking = "the data give" if bands.wavelengths is not None else "the model has"
    doubt = (
        f"Bands are matched by number, as {lacking} no wavelengths. Check that they are the training data's."
    )
    if bands.wavelengths is None and new.wavelengths is None:
        doubt = "Bands are matched by number, for want of wavelengths or names. Check that they are the same."
    if (channels := _unnamed_features(model, new)) is not None:
        return replace(channels, doubts=(doubt,))
    return match(_by_number(bands, new), "by number", doubt)


def _nearest(wanted: Floats, numbers: Ints, new: NewBands) -> tuple[Ints, Floats]:
    """A different band for each wavelength, the closest pairs first; infinitely far where none is left."""
    assert new.wavelengths is not None
    free = new.wavelengths.astype(float)
    positions, distances = np.zeros(len(wanted), np.intp), np.full(len(wanted), np.inf)
    closeness = [np.abs(free - wavelength).min() for wavelength in wanted]
    for band in np.lexsort((numbers, closeness)):
        apart = np.abs(free - wanted[band])
        # Where two detectors measure one wavelength, the band's number tells which is meant.
        equals = np.flatnonzero(apart == apart.min())
        at = next(iter(equals[new.numbers[equals] == numbers[band]]), equals[0])
        positions[band], distances[band], free[at] = at, apart[at], np.inf
    return positions, distances


def _checked_distances(bands: Bands, new: NewBands, distances: Floats) -> list[str]:
    assert bands.wavelengths is not None and new.wavelengths is not None
    tolerance = float(np.clip(bands.spacing / 2, *_TOLERANCE_NM))
    if (missing := np.flatnonzero(distances > tolerance)).size:
        absent = (f"{bands.wavelengths[band]:g} nm (band {bands.numbers[band]})" for band in missing)
        raise InputError(
            f"{new.title} lacks {len(missing)} of the model's {len(distances)} bands: it has none within "
            f"{tolerance:.2g} nm of {listed(absent, 12)}. Its {len(new.numbers)} bands lie from "
            f"{new.wavelengths.min():g} to {new.wavelengths.max():g} nm. Train the model on bands that it has."
        )
    if distances.max() <= max(_SAME_NM, tolerance / 10):
        return []
    return [f"The bands lie up to {distances.max():.2g} nm from the model's, which may cost accuracy."]


def _resampled(model: Contents, new: NewBands) -> Match:
    """The model's filters on another camera's bands."""
    assert model.derived is not None and new.wavelengths is not None
    centres = np.array([each.centre for each in model.filters])
    if len(new.numbers) == len(centres):
        positions, distances = _nearest(centres, np.arange(len(centres)) + 1, new)
        if all(distance <= each.fwhm / 4 for distance, each in zip(distances, model.filters, strict=True)):
            moved = f"The channels lie up to {distances.max():.2g} nm from the filters' centres."
            doubts = (moved,) if distances.max() > _TOLERANCE_NM[0] else ()
            return replace(
                _as_features(model, positions, "by wavelength, as the filters' channels"), doubts=doubts
            )
    good = np.setdiff1d(np.arange(len(new.numbers)), new.bad).astype(np.intp)
    try:
        weights = filter_weights(model.filters, new.wavelengths[good] if good.size else new.wavelengths)
    except InputError as error:
        raise InputError(f"{new.title}: {error}") from None
    used = np.flatnonzero(weights.any(axis=1))
    how = "by integrating the filters over their wavelengths"
    positions = good[used] if good.size else used
    return Match(positions, lambda X: X @ weights[used], model.derived.values, how, is_resampled=True)


def _as_features(model: Contents, positions: Ints, how: str) -> Match:
    assert model.derived is not None
    return Match(positions, lambda X: X, model.derived.values, how)


def _holds_only_features(model: Contents, new: NewBands) -> bool:
    """Whether the data have as many bands as ``--export`` writes for derived features."""
    derived = model.derived
    return (
        derived is not None
        and model.steps is None
        and len(new.numbers) == new.in_file == len(derived.offsets)
    )


def _exported_features(model: Contents, new: NewBands) -> Match | None:
    """Exported filters that have wavelengths are matched by them instead, since names do not tell which filters."""
    if not _holds_only_features(model, new) or new.names is None:
        return None
    exported = [re.fullmatch(r"(?:Feature|Filter) (\d+)", name) for name in new.names]
    if [match and int(match[1]) for match in exported] != list(range(1, new.in_file + 1)):
        return None
    return _as_features(model, np.arange(new.in_file), "by name, as exported features")


def _unnamed_features(model: Contents, new: NewBands) -> Match | None:
    if _holds_only_features(model, new) and new.in_file not in (
        model.bands.in_file,
        len(model.bands.numbers),
    ):
        return _as_features(model, np.arange(new.in_file), "by number, as exported features")
    return None


def _by_name(bands: Bands, new: NewBands) -> Ints | None:
    """None if names cannot tell: one side has none, they have none in common, or they only count the bands."""
    if new.names is None:
        return None
    wanted = [_key(name) for name in bands.names or [f"Band {number}" for number in bands.numbers]]
    given = [_key(name) for name in new.names]
    position = {name: at for at, name in enumerate(given)}
    only_count = all(
        re.fullmatch(rf"(band)?0*{number}", name) for number, name in zip(new.numbers, given, strict=True)
    )
    if only_count or len(position) < len(given) or len(set(wanted)) < len(wanted):
        return None
    missing = [band for band, name in enumerate(wanted) if name not in position]
    if not missing:
        return np.array([position[name] for name in wanted])
    blanked = {re.sub(r"\d+", "#", name) for name in given}
    if not any(re.sub(r"\d+", "#", name) in blanked for name in wanted):
        return None
    names = (f"'{bands.names[band]}'" if bands.names else f"band {bands.numbers[band]}" for band in missing)
    raise InputError(
        f"{new.title} lacks {len(missing)} of the model's {len(wanted)} bands: {listed(names, 12)}. "
        "Give data that have them, or train the model without them."
    )


def _key(name: str) -> str:
    return re.sub(r"[\s_,{}]+", "", name).casefold()


def _by_number(bands: Bands, new: NewBands) -> Ints:
    """In data with all the training file's bands, with those that were kept of them, or with the model's alone."""
    layouts = {
        len(bands.numbers): np.sort(bands.numbers),
        len(bands.kept_numbers): bands.kept_numbers,
        bands.in_file: np.arange(1, bands.in_file + 1),
    }
    if new.in_file not in layouts:
        raise InputError(
            f"{new.title} has {new.in_file} bands, and no wavelengths or names that match them to the model's. "
            f"The model needs bands {format_numbers(bands.numbers)} of {bands.in_file}: give all {bands.in_file}, "
            f"or only those {len(bands.numbers)}."
        )
    position = {int(number): at for at, number in enumerate(layouts[new.in_file][new.numbers - 1])}
    if missing := [number for number in bands.numbers.tolist() if number not in position]:
        raise InputError(
            f"{new.title} lacks the model's band{'s' * (len(missing) > 1)} {format_numbers(missing)}. "
            "Give data that have them, or train the model without them."
        )
    return np.array([position[number] for number in bands.numbers.tolist()])
