"""Turning a scene's name, or users' files, into a Scene."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from hsbench.arrays import Cube, Ints, Mask
from hsbench.band_numbers import format_numbers, parse_numbers
from hsbench.errors import InputError, warn
from hsbench.scenes.catalogue import entries, standard_files
from hsbench.scenes.catalogue.entries import SceneMissing
from hsbench.scenes.cleaning import survey
from hsbench.scenes.labels.class_labels import find_label_map, whole_numbers
from hsbench.scenes.metadata.file_metadata import Origin
from hsbench.scenes.reading.file_argument import open_source
from hsbench.scenes.reading.file_arrays import LazyCube
from hsbench.scenes.reading.spectra_table import read_spectra
from hsbench.scenes.reading.user_arrays import TITLE, array_labels, checked_wavelengths, is_array, read_arrays
from hsbench.scenes.reading.user_files import UncleanedScene, read_cube
from hsbench.scenes.scene import Scene

__all__ = ["SceneMissing", "load_scene", "read_label_map"]

_arguments: WeakKeyDictionary[Scene, tuple[Path, dict[str, Any]]] = WeakKeyDictionary()


def load_scene(
    name: str | None = None,
    *,
    cube: str | Path | ArrayLike | None = None,
    labels: str | Path | ArrayLike | None = None,
    table: str | Path | None = None,
    label_column: str | None = None,
    group_column: str | None = None,
    drop_bands: str | int | Iterable[str | int] | None = (),
    unlabelled: int | str | None = None,
    wavelengths: ArrayLike | None = None,
    groups: ArrayLike | None = None,
    target_column: str | None = None,
) -> Scene:
    """Load a standard scene, an image or a table of spectra. Without arguments, load Indian Pines.

    Pixels with missing values, and bands that are dead or listed as bad, are left out with a warning.

    Parameters
    ----------
    name
        A scene of the catalogue. Nothing is downloaded: one that is not there raises ``SceneMissing``.
    cube, labels
        ``FILE``, ``FILE:variable`` or an array. An array is (rows, columns, bands) for an image and
        (samples, bands) for spectra; its labels are numbers or names. ``labels`` may also replace a standard
        scene's map.
    table, label_column, group_column
        A CSV or TSV file with one spectrum per row, and the names of two of its columns.
    drop_bands
        Band numbers from 1, as the file counts them: ``"104-108,220"`` or ``[1, 2]``.
    unlabelled
        The label that means no class, or ``"none"``. By default 0 in an image, and an empty cell in a table.
    wavelengths
        The centre of every band in nanometres, in place of what a file says.
    groups
        For an array: the group of each pixel or sample, which splits keep whole.

    Returns
    -------
    Scene

    Examples
    --------
    >>> load_scene("indian_pines", drop_bands="1-3").cube.shape
    (145, 145, 197)
    >>> spectra = [[0.1, 0.5], [0.2, 0.4], [0.6, 0.1]]
    >>> dict(load_scene(cube=spectra, labels=["oak", "oak", "ash"], wavelengths=[550, 800]).class_names)
    {1: 'ash', 2: 'oak'}
    """
    arguments = {key: value for key, value in locals().items() if value is not None}
    _check_arguments(name, cube, labels, table, label_column, group_column, groups)
    dropped = parse_numbers(() if drop_bands is None else drop_bands, "--drop-bands")
    label_file: Any = None if is_array(labels) else labels

    def cleaned(raw: UncleanedScene, title: str) -> Scene:
        if is_array(labels) and not is_array(cube):
            raw = replace(raw, labels=array_labels(labels, raw.cube.shape[:2], unlabelled, raw.is_image))
        if wavelengths is not None:
            centres = checked_wavelengths(wavelengths, raw.cube.shape[2])
            raw = replace(raw, metadata=replace(raw.metadata, wavelengths=centres))
        return _clean(raw, title, dropped)

    if table is not None:
        raw = read_spectra(table, label_column, group_column, unlabelled, target_column=target_column)
        scene = cleaned(raw, _own_name(raw))
    elif cube is None:
        known = entries.standard_scene(entries.DEFAULT_SCENE if name is None else name)
        if not isinstance(known, entries.StandardScene):
            scene = standard_files.load_table_or_tiles(known, load_scene, arguments)
            if not holds_arrays(arguments):
                _arguments[scene] = (Path.cwd(), arguments)
            return scene
        raw, notes = standard_files.read_standard(known, label_file, None if is_array(labels) else unlabelled)
        if is_array(labels):
            notes = (*notes, "The labels are the user's own, not the scene's.")
        scene = replace(cleaned(raw, known.name), credit=known.credit, notes=notes)
    elif isinstance(cube, str | Path):
        scene = _recognised(read_cube(cube, label_file, unlabelled), cleaned)
    else:
        scene = cleaned(read_arrays(cube, labels, groups, unlabelled), TITLE)
    if not holds_arrays(arguments):
        _arguments[scene] = (Path.cwd(), arguments)
    return scene


def _recognised(raw: UncleanedScene, cleaned: Callable[[UncleanedScene, str], Scene]) -> Scene:
    """A user's file, with the catalogue's facts if it is a standard scene's."""
    recognised, same_labels = standard_files.recognise(raw)
    if recognised is None:
        return cleaned(raw, _own_name(raw))
    raw = standard_files.with_catalogue_facts(raw, recognised, class_names=same_labels)
    is_itself = same_labels and Path(raw.title).stem.lower() == recognised.name
    scene = cleaned(raw, recognised.name if is_itself else _own_name(raw))
    return replace(scene, credit=recognised.credit, notes=recognised.notes if same_labels else ())


def scene_keywords() -> list[str]:
    return [key for key in inspect.signature(load_scene).parameters if key != "name"]


def holds_arrays(arguments: Mapping[str, Any]) -> bool:
    """Whether these arguments of ``load_scene`` hold data, which a config cannot."""
    return any(is_array(arguments.get(key)) for key in ("cube", "labels", "wavelengths", "groups"))


def arguments_of(scene: Scene) -> Mapping[str, Any] | None:
    """The arguments that would load this scene again from the working folder; None if there are none."""
    folder, arguments = _arguments.get(scene, (None, None))
    return arguments if folder == Path.cwd() else None


def read_label_map(source: str | Path, shape: tuple[int, ...]) -> Ints:
    """The whole numbers in ``FILE[:variable]`` for a cube of this shape, with 0 for NaN and no-data."""
    size = tuple(shape[:2])
    return whole_numbers(find_label_map(open_source(source), [size]), size)[0]


def _check_arguments(
    name: object,
    cube: object,
    labels: object,
    table: object,
    label_column: object,
    group_column: object,
    groups: object,
) -> None:
    inputs = {"--scene": name, "--cube": cube, "--table": table}
    given = [option for option, value in inputs.items() if value is not None]
    if len(given) > 1:
        raise InputError(f"{' and '.join(given)} each name the data. Give only one of them.")
    for option, value in {**inputs, "--labels": labels}.items():
        if is_array(value) and option in ("--cube", "--labels"):
            continue
        if value is not None and not (isinstance(value, str | Path) and str(value).strip()):
            found = "empty text" if isinstance(value, str) else type(value).__name__
            raise InputError(f"{option} must be a {'name' if value is name else 'path'}, not {found}.")
    if groups is not None and not is_array(cube):
        raise InputError(
            "--groups goes with a cube given as an array. For a table, give --group-column NAME."
        )
    if table is None and (label_column is not None or group_column is not None):
        raise InputError(
            "--label-column and --group-column go with --table. For an image, give --labels FILE."
        )
    if table is not None and labels is not None:
        raise InputError("--labels goes with an image. For a table, give --label-column NAME.")


def _own_name(raw: UncleanedScene) -> str:
    """The file's stem, marked if results could otherwise pass for those of a standard scene."""
    stem = Path(raw.title).stem
    return f"{stem}_file" if entries.spelled(stem) in entries.SCENES else stem


def _clean(raw: UncleanedScene, name: str, dropped: list[int]) -> Scene:
    bands, valid = _usable(raw, dropped)
    if raw.band_order is not None:
        bands = raw.band_order[np.isin(raw.band_order, bands)]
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
    metadata, centres = raw.metadata.of_bands(bands), raw.metadata.wavelengths
    left_out = np.setdiff1d(np.arange(raw.cube.shape[2]), bands).tolist()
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
        target=raw.target if raw.target is None or valid is None else np.where(valid, raw.target, np.nan),
        target_name=raw.target_name,
        band_names=None if metadata.band_names is None else tuple(metadata.band_names),
        dropped_bands={band + 1: None if centres is None else float(centres[band]) for band in left_out},
    )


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
    if np.array_equal(bands, np.arange(cube.shape[2])):
        return cube
    return cube.only(bands) if isinstance(cube, LazyCube) else np.take(np.asarray(cube), bands, axis=2)
