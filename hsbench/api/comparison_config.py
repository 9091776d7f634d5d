"""The config that the options of ``compare`` stand for."""

from pathlib import Path
from typing import Any

from hsbench.api.arguments import given, scene_specs
from hsbench.band_numbers import may_name_bands, parse_numbers
from hsbench.errors import InputError
from hsbench.experiment.config.scene_spec import SceneSpec
from hsbench.experiment.config.schema import Config
from hsbench.experiment.config.yaml_files import with_absolute_paths
from hsbench.settings import as_list, validated
from hsbench.text import distinct

_GRID_KEYS = (
    "methods",
    "bands",
    "train",
    "train_per_class",
    "classifiers",
    "repeats",
    "split",
    "seed",
    "margin",
)
_SHORTHANDS = ("band_list", "sensor", "models", "train_mask", "test_mask")


def comparison_config(scene: Any, **options: Any) -> Config:
    """The methods beside the controls. Options that are not about the grid describe the data."""
    written = given({key: options.pop(key, None) for key in _GRID_KEYS})
    band_list, sensor, models, train_mask, test_mask = (options.pop(key, None) for key in _SHORTHANDS)
    scenes = scene_specs(scene, options, (*_GRID_KEYS, *_SHORTHANDS))
    if models is not None:
        if "classifiers" in written:
            raise InputError("--models and --classifiers are one option; give only one of them.")
        written["classifiers"] = models
    if band_list is not None:
        written = _with_band_list(written, _listed_bands(band_list, scenes[0]))
    if sensor:
        written["methods"] = [*as_list(written.get("methods", [])), *_sensors(sensor)]
    if "methods" not in written:
        raise InputError("give --methods, such as wlpbs,lpbs (see `hsbench methods`), or --band-list.")
    if train_mask is not None or test_mask is not None:
        written = _with_masks(written, given({"train_mask": train_mask, "test_mask": test_mask}))
    whole = {"name": f"compare-{scenes[0].short_name}", "scenes": scenes, "controls": True, **written}
    return with_absolute_paths(validated(Config, whole, from_flags=True), Path())


def _listed_bands(band_list: Any, scene: SceneSpec) -> list[int]:
    pieces = band_list if isinstance(band_list, list | tuple) else [band_list]
    has_names = any(isinstance(piece, str) and may_name_bands(piece) for piece in pieces)
    return parse_numbers(band_list, "--band-list", scene.load().numbers_by_name if has_names else None)


def _sensors(files: Any) -> list[dict[str, str]]:
    listed = files if isinstance(files, list | tuple) else [files]
    if not all(isinstance(file, str | Path) for file in listed):
        raise InputError("--sensor takes a file of response curves, or several.")
    paths = list(dict.fromkeys(Path(file).expanduser().absolute() for file in listed))
    labels = distinct([f"sensor:{path.stem}" for path in paths])
    return [
        {"name": "sensor", "label": label, "curves": str(path)}
        for label, path in zip(labels, paths, strict=True)
    ]


def _with_band_list(written: dict[str, Any], numbers: list[int]) -> dict[str, Any]:
    fixed = {"name": "fixed", "label": "fixed", "bands": numbers}
    others = [method for method in as_list(written.get("methods", [])) if method != "fixed"]
    return {"bands": len(numbers) or None, **written, "methods": [*others, fixed]}


def _with_masks(written: dict[str, Any], masks: dict[str, Any]) -> dict[str, Any]:
    if written.keys() & {"split", "train", "train_per_class"}:
        raise InputError("--train-mask fixes the split; leave out --split, --train and --train-per-class.")
    for key, mask in masks.items():
        if not isinstance(mask, str | Path):
            raise InputError(f"`{key}` takes a file, not an array. Save the mask with numpy.save first.")
    return written | {"split": {"kind": "masks", **{key: str(mask) for key, mask in masks.items()}}}
