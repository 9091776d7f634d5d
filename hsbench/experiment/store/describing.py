"""Describing a plan in the store, with all that a report will need when the data are not at hand."""

import platform
from dataclasses import fields
from importlib.metadata import version
from typing import Any

import numpy as np

import hsbench
from hsbench.experiment.config.schema import MethodSpec
from hsbench.experiment.config.yaml_files import config_text
from hsbench.experiment.planning.method_recipe import Method
from hsbench.experiment.planning.plan import Plan
from hsbench.experiment.store.database import Store
from hsbench.experiment.store.packing import Packed
from hsbench.experiment.store.records import ClassifierRecord, MethodRecord, SceneRecord, SplitRecord
from hsbench.scenes.preview import preview_data
from hsbench.scenes.scene import Scene

_CHANNEL_METHODS = ("filter-search", "sensor")


def describe_plan(plan: Plan, store: Store) -> None:
    versions = {"hsbench": hsbench.__version__, "python": platform.python_version()}
    description = {
        "title": plan.config.name,
        "paper": plan.config.paper,
        "task": plan.task.name,
        "margin": plan.config.margin,
        "config_text": config_text(plan.config),
        "versions": versions | {name: version(name) for name in ("numpy", "scipy", "scikit-learn", "numba")},
        "scenes": {title: scene_record(title, scene) for title, scene in plan.scenes.items()},
        "splits": [[place, _packed_split(drawn.record)] for place, drawn in plan.splits.items()],
        "methods": {spec.label: _method_record(spec, method) for spec, method in plan.methods},
        "classifiers": {
            label: ClassifierRecord(classifier.describe(), classifier.approximations())
            for label, classifier in plan.classifiers.items()
        },
    }
    store.put("meta", "run", description)
    store.list_cells([(*c.setting, c.repeat, c.method, c.n_bands, c.selection_key) for c in plan.cells])


def scene_record(title: str, scene: Scene) -> SceneRecord:
    preview = preview_data(scene)  # its means are of the classes in rising order, or of the target's ranges
    labels = range(1, len(preview["names"]) + 1)
    if scene.labels is not None:
        labels = np.unique(scene.labels[scene.labels > 0]).tolist()
    return SceneRecord(
        title,
        scene.checksum,
        scene.is_image,
        scene.band_numbers,
        scene.wavelengths,
        dict(zip(labels, preview["names"], strict=True)),
        preview["means"],
        scene.credit,
        scene.notes,
        scene.warnings,
        preview,
        scene.target_name,
    )


def _packed_split(record: SplitRecord) -> dict[str, Any]:
    """Pixels are stored as the steps between their positions, which are small and compress well."""
    entries = {field.name: getattr(record, field.name) for field in fields(record) if field.name != "task"}
    for side in ("train_pixels", "test_pixels"):
        entries[side] = [Packed.of(np.diff(pixels, prepend=0)) for pixels in entries[side]]
    return entries


def _method_record(spec: MethodSpec, method: Method) -> MethodRecord:
    selector = method.build()
    return MethodRecord(
        method.short_name,
        selector.about.citation,
        selector.supervised,
        sees_test_labels=spec.use_test_labels and selector.supervised,
        channels=method.name in _CHANNEL_METHODS,
    )
