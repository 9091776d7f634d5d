"""From the keywords of the Python functions to the specs that a config holds."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any

import numpy as np

from hsbench.errors import InputError, unknown
from hsbench.experiment.config.scene_spec import SceneSpec
from hsbench.experiment.running.runner import Workers
from hsbench.scenes.catalogue.entries import DEFAULT_SCENE
from hsbench.scenes.loading import holds_arrays, load_scene, scene_keywords
from hsbench.scenes.scene import Scene
from hsbench.settings import validated


def given(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords that have a value, with arrays, ranges and NumPy's numbers as plain Python values."""
    return {key: _plain(value) for key, value in keywords.items() if value is not None}


def _plain(value: Any) -> Any:
    if isinstance(value, range | tuple | list):
        return [_plain(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def scene_specs(scene: Any, data: Mapping[str, Any], other_keywords: tuple[str, ...] = ()) -> list[SceneSpec]:
    """``scene`` is a name, a Scene, a list of them, or None; ``data`` holds keywords of ``load_scene``."""
    for key in data:
        if key not in scene_keywords():
            raise unknown("keyword", key, [*other_keywords, *scene_keywords()])
    data = {key: value for key, value in data.items() if value is not None}
    scenes = list(scene) if isinstance(scene, list | tuple) else [scene]
    if not scenes:
        raise InputError("--scene: the list is empty. Give a name or a Scene.")
    return [_scene_spec(each, data) for each in scenes]


def _scene_spec(scene: Any, data: Mapping[str, Any]) -> SceneSpec:
    if isinstance(scene, Scene):
        if data:
            raise InputError(f"`{next(iter(data))}` cannot change a loaded scene. Give it to load_scene.")
        return SceneSpec.of_scene(scene)
    if not isinstance(scene, str | None):
        raise InputError(
            f"--scene: found {type(scene).__name__}, but it takes a name or a Scene. "
            "Give an image, as a file or an array, as --cube with --labels beside it."
        )
    sources = [f"--{key}" for key in ("cube", "table") if key in data]
    if sources and scene is not None:
        raise InputError(f"--scene and {sources[0]} each name the data. Give only one of them.")
    name = DEFAULT_SCENE if scene is None and not sources else scene
    if holds_arrays(data):
        return SceneSpec.of_scene(load_scene(name, **data))
    return validated(SceneSpec, given({"name": name, **data}), from_flags=True)


def checked_workers(jobs: Any = None, scheduler: str | None = None, debug: bool = False) -> Workers:
    if jobs == -1:  # scikit-learn's way to ask for every core
        jobs = None
    if jobs is not None and (not isinstance(jobs, Integral) or int(jobs) < 1):
        raise InputError(f"--jobs: found {jobs!r}, but it takes a whole number of at least 1.")
    return Workers(None if jobs is None else int(jobs), scheduler, debug)
