"""The data that a saved model is applied to, one image or table at a time."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hsbench.errors import InputError, unknown, warn
from hsbench.saved_models.band_matching import NewBands
from hsbench.scenes.catalogue import entries
from hsbench.scenes.formats.detection import detect
from hsbench.scenes.labels.class_labels import Labels
from hsbench.scenes.loading import each_image, load_scene, scene_keywords
from hsbench.scenes.preprocessing.scene_steps import as_measured
from hsbench.scenes.reading.file_argument import split_source
from hsbench.scenes.reading.uncleaned import UncleanedScene
from hsbench.scenes.scene import Scene

Input = tuple[UncleanedScene, NewBands]

_SET_BY_THE_MODEL = {"preprocess": "repeats its own preprocessing", "drop_bands": "reads only its own bands"}


def each_input(scene: Any, keywords: Mapping[str, Any]) -> Iterator[Input]:
    """Files are neither surveyed nor cleaned: a band that is constant here is still one of the model's."""
    data = _checked(keywords)
    if scene is not None and (others := [key for key in ("cube", "table") if key in data]):
        raise InputError(f"--scene and --{others[0]} each name the data. Give only one of them.")
    if isinstance(scene, Scene):
        if data:
            raise InputError(f"`{next(iter(data))}` cannot change a loaded scene. Give it to load_scene.")
        yield _of_scene(scene)
    elif isinstance(scene, str) and _is_name(scene):
        yield _of_scene(load_scene(scene, **data))
    else:
        if scene is not None:
            data["table" if _is_table(scene) else "cube"] = scene
        if "cube" not in data and "table" not in data:
            raise InputError("there is nothing to predict. Give --cube FILE, --table FILE or --scene NAME.")
        for raw in each_image(**data):
            yield raw, _bands_of(raw, np.arange(raw.cube.shape[2]) + 1, raw.cube.shape[2])


def _checked(keywords: Mapping[str, Any]) -> dict[str, Any]:
    for key in keywords:
        if key not in scene_keywords():
            raise unknown("keyword", key, ["out", "progress", *scene_keywords()])
    data = {key: value for key, value in keywords.items() if value is not None}
    for key, reason in _SET_BY_THE_MODEL.items():
        if data.pop(key, None) is not None:
            warn(f"--{key.replace('_', '-')} is not needed, as the model {reason}.")
    return data


def _is_name(text: str) -> bool:
    is_like_a_path = any(sign in text for sign in "./\\*") or Path(text).is_file()
    return entries.spelled(text) in entries.SCENES or not is_like_a_path


def _is_table(scene: Any) -> bool:
    if not isinstance(scene, str | Path):
        return False
    path = split_source(scene)[0]
    return path.is_file() and detect(path) == "table"


def _of_scene(scene: Scene) -> Input:
    """A set of images is loaded as only its labelled pixels, so it gives no map."""
    scene = as_measured(scene)
    metadata = replace(
        scene.origin.metadata, wavelengths=scene.wavelengths, band_names=scene.band_names, mask=None
    )
    raw = UncleanedScene(
        scene.name,
        scene.origin.files,
        scene.cube,
        metadata,
        None if scene.labels is None else Labels(scene.labels, scene.class_names),
        scene.is_image,
        columns=scene.origin.columns,
        masked=None if scene.valid is None else ~scene.valid,
        target=scene.target,
        images=scene.images,
    )
    return raw, _bands_of(raw, scene.band_numbers, max([int(scene.band_numbers.max()), *scene.dropped_bands]))


def _bands_of(raw: UncleanedScene, numbers: Any, in_file: int) -> NewBands:
    metadata = raw.metadata
    return NewBands(
        raw.title, numbers, in_file, metadata.wavelengths, metadata.band_names, metadata.bad_bands
    )
