"""Reading the catalogue's scenes, and recognising their files when users name them."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hsbench.errors import HsbenchWarning, InputError
from hsbench.scenes.catalogue import entries
from hsbench.scenes.catalogue.data_files import StandardFile, is_standard
from hsbench.scenes.catalogue.kinds import Entry, StandardScene, StandardTable, StandardTiles
from hsbench.scenes.catalogue.stand_in import StandIn
from hsbench.scenes.labels.annotation import LabelRequest
from hsbench.scenes.labels.class_labels import Labels
from hsbench.scenes.reading.uncleaned import UncleanedScene
from hsbench.scenes.reading.user_files import annotate, read_cube
from hsbench.scenes.scene import Scene

NOT_STANDARD = "not the standard file"
_SAME_CLASSES_AGREEMENT = 0.9


def read_standard(
    scene: StandardScene, truth: Any, request: LabelRequest
) -> tuple[UncleanedScene, tuple[str, ...]]:
    """The scene, with other labels or a target if given, and what results on it must say."""
    paths, notes = _stored_files(scene)
    unlabelled = request.unlabelled if truth is None else None
    raw = read_cube(f"{paths[scene.cube]}:bands-last", paths[scene.labels], unlabelled)
    same_classes = True
    if truth is not None:
        usual, raw = raw.labels, annotate(raw, truth, request)
        assert usual
        if raw.labels is None or not isinstance(truth, str | Path):
            what = "target is" if raw.labels is None else "labels are"
            notes.append(f"The {what} the user's own, not the scene's.")
        elif not np.array_equal(usual.ids, raw.labels.ids):
            notes.append(
                f"The labels of {scene.name} are those of {Path(truth).name} "
                f"({np.count_nonzero(raw.labels.ids):,} labelled pixels), "
                f"not the standard map ({np.count_nonzero(usual.ids):,})."
            )
        if raw.labels is not None:
            both = (usual.ids > 0) & (raw.labels.ids > 0)
            same_classes = (usual.ids == raw.labels.ids)[both].sum() > _SAME_CLASSES_AGREEMENT * both.sum()
    elif request.column is not None or request.group_column is not None:
        raise InputError(f"{scene.name} has no columns. Give the file that has them as {request.flag} FILE.")
    raw = with_catalogue_facts(replace(raw, title=scene.name), scene, class_names=bool(same_classes))
    return raw, (*notes, *scene.notes)


def load_table_or_tiles(entry: Entry, load_scene: Callable[..., Scene], given: Mapping[str, Any]) -> Scene:
    """Load the entry's files as a user's would be. ``given`` are the user's arguments of ``load_scene``."""
    paths, notes = _stored_files(entry)
    if given.get("labels") is not None:
        raise InputError(f"--labels cannot replace the labels of {entry.name}. Leave it out.")
    others = {key: value for key, value in given.items() if key != "name"}
    if isinstance(entry, StandardTiles):
        cubes, labels = ([paths[file] for file in files] for files in (entry.cubes, entry.labels))
        scene = load_scene(cube=cubes, labels=labels, **others)
    elif isinstance(entry, StandIn):
        real = load_scene(entry.real.name)
        scene = load_scene(cube=entry.with_water_bands(np.asarray(real.cube)), labels=real.labels, **others)
    else:
        assert isinstance(entry, StandardTable)
        scene = _load_table(entry, paths[entry.table], load_scene, others)
    names = {
        class_id: entry.class_names.get(class_id, text) if text == str(class_id) else text
        for class_id, text in scene.class_names.items()
    }
    return replace(
        scene, name=entry.name, class_names=names, credit=entry.credit, notes=(*notes, *entry.notes)
    )


def _load_table(
    entry: StandardTable, path: Path, load_scene: Callable[..., Scene], given: dict[str, Any]
) -> Scene:
    """The entry settles all that a reader could doubt in its standard file, so that gives no warnings."""
    is_settled = path == entry.table.path and not given.keys() & {"label_column", "target_column"}
    with warnings.catch_warnings():
        if is_settled:
            warnings.simplefilter("ignore", HsbenchWarning)
        scene = load_scene(**entry.arguments(path) | given)
    if entry.groups and scene.groups is None:
        codes = np.unique(np.array(entry.groups(scene)), return_inverse=True)[1]
        scene = replace(scene, groups=codes[:, None])
    return replace(scene, warnings=()) if is_settled else scene


def recognise(raw: UncleanedScene) -> tuple[StandardScene | None, bool]:
    """The scene whose standard cube this is, and whether the labels, if any, are its standard ones too."""
    for scene in entries.SCENES.values():
        if isinstance(scene, StandardScene) and is_standard(raw.files[0], scene.cube):
            return scene, raw.labels is None or is_standard(raw.files[-1], scene.labels)
    return None, False


def with_catalogue_facts(raw: UncleanedScene, scene: StandardScene, *, class_names: bool) -> UncleanedScene:
    labels = raw.labels
    if labels and class_names:
        known = {str(class_id): name for class_id, name in scene.class_names.items()}
        labels = Labels(
            labels.ids, {class_id: known.get(name, name) for class_id, name in labels.names.items()}
        )
    return replace(
        raw, labels=labels, metadata=replace(raw.metadata, wavelengths=scene.wavelengths, axis=None)
    )


def _stored_files(entry: Entry) -> tuple[dict[StandardFile, Path], list[str]]:
    """Where each file is, and a note on each that is not the standard one."""
    if entry.missing_files:
        raise entries.missing(entry)
    paths = {file: _stored_path(entry, file) for file in entry.files}
    notes = [
        f"{entry.name} was read from a copy of {file.name} that is {NOT_STANDARD} "
        "(its checksum differs), so results are not comparable with published ones."
        for file, path in paths.items()
        if path == file.different_path
    ]
    return paths, notes


def _stored_path(scene: Entry, file: StandardFile) -> Path:
    if file.bundled:
        return file.bundled
    if is_standard(file.path, file):
        return file.path
    if file.different_path.is_file():
        return file.different_path
    raise InputError(
        f"{file.path} is not the standard file: its checksum differs. Replace it with 'hsbench data get "
        f"{scene.name}', or keep it with 'hsbench data add {scene.name} {file.path} --accept-different'."
    )
