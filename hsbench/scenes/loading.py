"""Turning a scene's name, or users' files, into a Scene."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from hsbench.arrays import Cube, Ints, Mask
from hsbench.band_numbers import format_numbers, parse_numbers
from hsbench.errors import InputError, warn
from hsbench.scenes import catalogue, standard
from hsbench.scenes.catalogue import SceneMissing
from hsbench.scenes.cleaning import survey
from hsbench.scenes.labels import find_label_map, whole_numbers
from hsbench.scenes.metadata import Origin
from hsbench.scenes.raw import RawScene, read_cube, read_spectra
from hsbench.scenes.scene import Scene
from hsbench.scenes.sources import open_source
from hsbench.scenes.stored import LazyCube

__all__ = ["SceneMissing", "load_scene", "read_label_map"]


def load_scene(
    name: str | None = None,
    *,
    cube: str | Path | None = None,
    labels: str | Path | None = None,
    table: str | Path | None = None,
    label_column: str | None = None,
    group_column: str | None = None,
    drop_bands: str | int | Iterable[str | int] | None = (),
    unlabelled: int | str | None = None,
) -> Scene:
    """Load a standard scene, an image or a table of spectra. Without arguments, load Indian Pines.

    Pixels with missing values, and bands that are dead or listed as bad, are left out with a warning.

    Parameters
    ----------
    name
        A scene of the catalogue. Nothing is downloaded: one that is not there raises ``SceneMissing``.
    cube, labels
        ``FILE`` or ``FILE:variable``. ``labels`` may also replace a standard scene's map.
    table, label_column, group_column
        A CSV or TSV file with one spectrum per row, and the names of two of its columns.
    drop_bands
        Band numbers from 1, as the file counts them: ``"104-108,220"`` or ``[1, 2]``.
    unlabelled
        The label that means no class, or ``"none"``. By default 0 in an image, and an empty cell in a table.

    Examples
    --------
    >>> load_scene("indian_pines", drop_bands="1-3").cube.shape
    (145, 145, 197)
    """
    _check_arguments(name, cube, labels, table, label_column, group_column)
    dropped = parse_numbers(() if drop_bands is None else drop_bands, "--drop-bands")
    if table is not None:
        raw = read_spectra(table, label_column, group_column, unlabelled)
        return _clean(raw, _own_name(raw), dropped)
    if cube is None:
        known = catalogue.standard_scene(catalogue.DEFAULT_SCENE if name is None else name)
        raw, notes = standard.read_standard(known, labels, unlabelled)
        return replace(_clean(raw, known.name, dropped), credit=known.credit, notes=notes)
    raw = read_cube(cube, labels, unlabelled)
    recognised, same_labels = standard.recognise(raw)
    if recognised is None:
        return _clean(raw, _own_name(raw), dropped)
    raw = standard.with_catalogue_facts(raw, recognised, class_names=same_labels)
    is_itself = same_labels and Path(raw.title).stem.lower() == recognised.name
    scene = _clean(raw, recognised.name if is_itself else _own_name(raw), dropped)
    return replace(scene, credit=recognised.credit, notes=recognised.notes if same_labels else ())


def read_label_map(source: str | Path, shape: tuple[int, ...]) -> Ints:
    """The whole numbers in ``FILE[:variable]`` for a cube of this shape, with 0 for NaN and no-data."""
    size = tuple(shape[:2])
    return whole_numbers(find_label_map(open_source(source), [size]), size)[0]


def _check_arguments(
    name: object, cube: object, labels: object, table: object, label_column: object, group_column: object
) -> None:
    inputs = {"--scene": name, "--cube": cube, "--table": table}
    given = [option for option, value in inputs.items() if value is not None]
    if len(given) > 1:
        raise InputError(f"{' and '.join(given)} each name the data. Give only one of them.")
    for option, value in {**inputs, "--labels": labels}.items():
        if value is not None and not (isinstance(value, str | Path) and str(value).strip()):
            found = "empty text" if isinstance(value, str) else type(value).__name__
            raise InputError(f"{option} must be a {'name' if value is name else 'path'}, not {found}.")
    if table is None and (label_column is not None or group_column is not None):
        raise InputError(
            "--label-column and --group-column go with --table. For an image, give --labels FILE."
        )
    if table is not None and labels is not None:
        raise InputError("--labels goes with an image. For a table, give --label-column NAME.")


def _own_name(raw: RawScene) -> str:
    """The file's stem, marked if results could otherwise pass for those of a standard scene."""
    stem = Path(raw.title).stem
    return f"{stem}_file" if catalogue.spelled(stem) in catalogue.SCENES else stem


def _clean(raw: RawScene, name: str, dropped: list[int]) -> Scene:
    bands, valid = _usable(raw, dropped)
    ids, class_names = None, {}
    if raw.labels is not None:
        ids = raw.labels.ids if valid is None else np.where(valid, raw.labels.ids, 0)
        present = set(np.unique(ids).tolist())
        class_names = {class_id: text for class_id, text in raw.labels.names.items() if class_id in present}
        if not class_names:
            raise InputError(
                f"{raw.title} has no values at any labelled pixel. Check that the labels belong to it."
            )
        if lost := [text for class_id, text in raw.labels.names.items() if class_id not in present]:
            warn(f"{raw.title}: these classes have no valid pixels and are left out: {', '.join(lost)}.")
    metadata = raw.metadata.of_bands(bands)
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
    )


def _usable(raw: RawScene, dropped: list[int]) -> tuple[Ints, Mask | None]:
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
    unit = "pixels" if raw.is_image else "spectra"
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
        labelled = "" if raw.labels is None else f" ({np.count_nonzero(raw.labels.ids[~valid]):,} labelled)"
        warn(
            f"{raw.title}: {np.count_nonzero(~valid):,} of {valid.size:,} {unit}{labelled} are left out for "
            f"NaN, infinite{', masked' if raw.masked is not None else ''} or no-data values."
        )
    return found.live, valid


def _only(cube: Cube, bands: Ints) -> Cube:
    if len(bands) == cube.shape[2]:
        return cube
    return cube.only(bands) if isinstance(cube, LazyCube) else np.take(np.asarray(cube), bands, axis=2)
