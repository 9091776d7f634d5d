"""Reading the catalogue's scenes, and recognising their files when users name them."""

import hashlib
from dataclasses import replace
from pathlib import Path

import numpy as np

from hsbench.errors import InputError
from hsbench.scenes.catalogue import entries
from hsbench.scenes.catalogue.entries import StandardFile, StandardScene
from hsbench.scenes.labels.class_labels import Labels, Unlabelled
from hsbench.scenes.reading.file_arrays import reading
from hsbench.scenes.reading.user_files import UncleanedScene, read_cube

_SAME_CLASSES_AGREEMENT = 0.9


def is_standard(path: Path, file: StandardFile) -> bool:
    with reading(path):
        if not path.is_file() or path.stat().st_size != file.size:
            return False
        with path.open("rb") as content:
            return hashlib.file_digest(content, "sha256").hexdigest() == file.sha256


def read_standard(
    scene: StandardScene, labels: str | Path | None, unlabelled: Unlabelled
) -> tuple[UncleanedScene, tuple[str, ...]]:
    """The scene, with other labels if given, and what results on it must say."""
    if scene.missing_files:
        raise entries.missing(scene)
    paths = {file: _stored_path(scene, file) for file in (scene.cube, scene.labels)}
    notes = [
        f"{scene.name} was read from a copy of {file.name} that is not the standard file "
        "(its checksum differs), so results are not comparable with published ones."
        for file, path in paths.items()
        if path == file.different_path
    ]
    cube = f"{paths[scene.cube]}:bands-last"
    raw = read_cube(cube, paths[scene.labels], unlabelled if labels is None else None)
    same_classes = True
    if labels is not None:
        usual, raw = raw.labels, read_cube(cube, labels, unlabelled)
        assert usual and raw.labels
        both = (usual.ids > 0) & (raw.labels.ids > 0)
        same_classes = (usual.ids == raw.labels.ids)[both].sum() > _SAME_CLASSES_AGREEMENT * both.sum()
        if not np.array_equal(usual.ids, raw.labels.ids):
            notes.append(
                f"The labels of {scene.name} are those of {Path(labels).name} "
                f"({np.count_nonzero(raw.labels.ids):,} labelled pixels), "
                f"not the standard map ({np.count_nonzero(usual.ids):,})."
            )
    raw = with_catalogue_facts(replace(raw, title=scene.name), scene, class_names=bool(same_classes))
    return raw, (*notes, *scene.notes)


def recognise(raw: UncleanedScene) -> tuple[StandardScene | None, bool]:
    """The scene whose standard cube this is, and whether the labels, if any, are its standard ones too."""
    for scene in entries.SCENES.values():
        if is_standard(raw.files[0], scene.cube):
            return scene, raw.labels is None or is_standard(raw.files[-1], scene.labels)
    return None, False


def with_catalogue_facts(raw: UncleanedScene, scene: StandardScene, *, class_names: bool) -> UncleanedScene:
    labels = raw.labels
    if labels and class_names:
        known = {str(class_id): name for class_id, name in scene.class_names.items()}
        labels = Labels(
            labels.ids, {class_id: known.get(name, name) for class_id, name in labels.names.items()}
        )
    return replace(raw, labels=labels, metadata=replace(raw.metadata, wavelengths=scene.wavelengths))


def _stored_path(scene: StandardScene, file: StandardFile) -> Path:
    if bundled := entries.bundled(file):
        return bundled
    if is_standard(file.path, file):
        return file.path
    if file.different_path.is_file():
        return file.different_path
    raise InputError(
        f"{file.path} is not the standard file: its checksum differs. Replace it with 'hsbench data get "
        f"{scene.name}', or keep it with 'hsbench data add {scene.name} {file.path} --accept-different'."
    )
