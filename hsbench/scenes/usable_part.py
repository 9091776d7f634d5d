"""From the data as read to a Scene: leaving out bands and pixels, and saying which."""

from typing import Any

import numpy as np

from hsbench.arrays import Cube, Ints, Mask
from hsbench.band_numbers import format_numbers, parse_numbers
from hsbench.errors import InputError, warn
from hsbench.scenes.cleaning import survey
from hsbench.scenes.labels.quantities import check_varies
from hsbench.scenes.metadata.file_metadata import Origin
from hsbench.scenes.reading.uncleaned import UncleanedScene
from hsbench.scenes.scene import Scene


def usable_part(raw: UncleanedScene, name: str, drop_bands: Any) -> Scene:
    order = np.arange(raw.cube.shape[2]) if raw.band_order is None else raw.band_order
    names = raw.metadata.band_names
    numbers_by_name = {} if names is None else {names[band]: band + 1 for band in order.tolist()}
    bands, valid = _usable(
        raw, parse_numbers(() if drop_bands is None else drop_bands, "--drop-bands", numbers_by_name)
    )
    bands = order[np.isin(order, bands)]
    ids, class_names = _valid_labels(raw, valid)
    target = raw.target if raw.target is None or valid is None else np.where(valid, raw.target, np.nan)
    if target is not None:
        check_varies(raw.title, target, raw.target_name)
    metadata, centres = raw.metadata.of_bands(bands), raw.metadata.wavelengths
    left_out = np.setdiff1d(order, bands).tolist()
    return Scene(
        name,
        _only(raw.cube, bands),
        ids,
        bands + 1,
        metadata.wavelengths,
        class_names,
        valid,
        raw.is_image,
        raw.groups,
        origin=Origin(tuple(file.absolute() for file in raw.files), metadata, raw.columns),
        grouped_by=raw.grouped_by,
        target=target,
        target_name=raw.target_name,
        band_names=None if metadata.band_names is None else tuple(metadata.band_names),
        dropped_bands={band + 1: None if centres is None else float(centres[band]) for band in left_out},
        images=raw.images,
    )


def _valid_labels(raw: UncleanedScene, valid: Mask | None) -> tuple[Ints | None, dict[int, str]]:
    if raw.labels is None:
        return None, {}
    if not raw.labels.names:
        raise InputError(f"{raw.title} has no labelled pixels. Check the labels and --unlabelled.")
    ids = raw.labels.ids if valid is None else np.where(valid, raw.labels.ids, 0)
    present = set(np.unique(ids).tolist())
    class_names = {class_id: text for class_id, text in raw.labels.names.items() if class_id in present}
    if not class_names:
        raise InputError(
            f"{raw.title} has no values at any labelled pixel. Check that the labels belong to it."
        )
    if lost := [text for class_id, text in raw.labels.names.items() if class_id not in present]:
        warn(f"{raw.title}: these classes have no valid pixels and are left out: {', '.join(lost)}.")
    return ids, class_names


def _usable(raw: UncleanedScene, dropped: list[int]) -> tuple[Ints, Mask | None]:
    """The bands and the pixels to keep, with a warning for those that the user did not ask to lose."""
    count = raw.cube.shape[2]
    if beyond := [number for number in dropped if number > count]:
        raise InputError(f"--drop-bands: {raw.title} has bands 1 to {count}, so no {format_numbers(beyond)}.")
    wanted = np.setdiff1d(np.arange(count), np.array(dropped, dtype=np.intp) - 1)
    if not wanted.size:
        raise InputError(f"--drop-bands leaves none of the {count} bands of {raw.title}. Drop fewer.")
    is_bad = np.isin(wanted, raw.metadata.bad_bands)
    found = survey(raw.cube, wanted[~is_bad], raw.metadata)
    valid = found.valid
    if raw.masked is not None:
        valid = ~raw.masked if valid is None else valid & ~raw.masked
    unit = "pixels" if raw.is_image or raw.images else "spectra"
    if valid is not None and not valid.any():
        raise InputError(
            f"{raw.title}: all {unit} have NaN, infinite or no-data values. See 'hsbench data info'."
        )
    fates = {"listed as bad": wanted[is_bad], "without data": found.without_data, "constant": found.constant}
    reasons = "; ".join(f"{fate}: {format_numbers(bands + 1)}" for fate, bands in fates.items() if bands.size)
    if not found.live.size:
        raise InputError(f"{raw.title} has no usable band ({reasons}). See 'hsbench data info'.")
    if reasons:
        warn(f"{raw.title}: {len(wanted) - len(found.live)} of {count} bands are left out ({reasons}).")
    if valid is not None:
        labelled = "" if raw.labelled is None else f" ({np.count_nonzero(raw.labelled[~valid]):,} labelled)"
        warn(
            f"{raw.title}: {np.count_nonzero(~valid):,} of {valid.size:,} {unit}{labelled} are left out for "
            f"NaN, infinite{', masked' if raw.masked is not None or raw.metadata.mask else ''} or no-data values."
        )
    return found.live, valid


def _only(cube: Cube, bands: Ints) -> Cube:
    if np.array_equal(bands, np.arange(cube.shape[2])):
        return cube
    return cube.only(bands) if hasattr(cube, "only") else np.take(np.asarray(cube), bands, axis=2)
