"""Describing a plan in the store, and reading the store back as a Run."""

import platform
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

import hsbench
from hsbench.arrays import Ints
from hsbench.errors import InputError
from hsbench.experiment.config.schema import MethodSpec
from hsbench.experiment.config.yaml_files import config_text
from hsbench.experiment.planning.method_recipe import Method
from hsbench.experiment.planning.plan import Plan
from hsbench.experiment.running.jobs import Scored, Selected
from hsbench.experiment.store.database import Store, open_store
from hsbench.experiment.store.records import (
    Cell,
    ClassifierRecord,
    Failure,
    MethodRecord,
    Run,
    SceneRecord,
    Setting,
    SplitRecord,
)
from hsbench.scenes.scene import Scene
from hsbench.selectors.selection import Selection

_PIXELS_PER_MEAN = 20_000


def describe_plan(plan: Plan, store: Store) -> None:
    versions = {"hsbench": hsbench.__version__, "python": platform.python_version()}
    description = {
        "title": plan.config.name,
        "paper": plan.config.paper,
        "config_text": config_text(plan.config),
        "versions": versions | {name: version(name) for name in ("numpy", "scipy", "scikit-learn", "numba")},
        "scenes": {title: scene_record(title, scene) for title, scene in plan.scenes.items()},
        "splits": [[place, replace(drawn.record, task=None)] for place, drawn in plan.splits.items()],
        "methods": {spec.label: _method_record(spec, method) for spec, method in plan.methods},
        "classifiers": {
            label: ClassifierRecord(classifier.describe(), classifier.approximations())
            for label, classifier in plan.classifiers.items()
        },
    }
    store.put("meta", "run", description)
    store.list_cells([(*c.setting, c.repeat, c.method, c.n_bands, c.selection_key) for c in plan.cells])


def scene_record(title: str, scene: Scene) -> SceneRecord:
    assert scene.labels is not None
    members = {label: np.flatnonzero(scene.labels == label) for label in scene.class_names}
    members = {label: pixels for label, pixels in members.items() if len(pixels)}
    means = [scene.spectra(p[:: 1 + len(p) // _PIXELS_PER_MEAN]).mean(axis=0) for p in members.values()]
    return SceneRecord(
        title,
        scene.checksum,
        scene.is_image,
        scene.band_numbers,
        scene.wavelengths,
        {int(label): scene.class_names[label] for label in members},
        np.array(means),
        scene.credit,
        scene.notes,
    )


def _method_record(spec: MethodSpec, method: Method) -> MethodRecord:
    selector = method.build()
    leaks = spec.use_test_labels and selector.supervised
    return MethodRecord(method.short_name, selector.about.citation, selector.supervised, leaks)


def stored_selection(store: Store, key: str) -> Selected | None:
    value = store.get("selections", key)
    if value is None:
        return None
    return Selected(Selection(**value["selection"]), value["seconds"], tuple(value["warnings"]))


def load_run(folder: Path) -> Run:
    with open_store(folder) as store:
        described = store.get("meta", "run")
        if described is None:
            raise InputError(f"{folder} holds no cells yet. Run its command again.")
        scenes = {title: SceneRecord(**_restored(entries)) for title, entries in described["scenes"].items()}
        extras = store.get("meta", "extras") or {}
        selected_under = cache(lambda key: stored_selection(store, key))
        cells, failures, deriving, rows = [], [], set(), store.cells()
        for *place, repeat, method, n_bands, selection_key, score_key, failure in rows:
            setting = Setting(*place)
            if failure is not None:
                failures.append(Failure(setting, repeat, method, n_bands, failure))
            elif score_key is not None and (selected := selected_under(selection_key)):
                scored = Scored(**store.get("scores", score_key))
                cells.append(_cell(setting, repeat, method, selected, scored, scenes[setting.scene]))
                if selected.selection.weights is not None:
                    deriving.add(method)
    return Run(
        described["title"],
        described["config_text"],
        described["versions"],
        scenes,
        {tuple(place): SplitRecord(**_restored(entries)) for place, entries in described["splits"]},
        {
            label: _stored_method(entries, label in deriving)
            for label, entries in described["methods"].items()
        },
        {
            label: ClassifierRecord(**_restored(entries))
            for label, entries in described["classifiers"].items()
        },
        tuple(cells),
        tuple(failures),
        described["paper"],
        unfinished=len(rows) - len(cells) - len(failures),
        extras=extras,
        format=1,
    )


def _stored_method(entries: dict[str, Any], derives_features: bool) -> MethodRecord:
    known = {key: value for key, value in entries.items() if key != "notes"}  # always empty in format 1
    return replace(MethodRecord(**known), derives_features=derives_features)


def _restored(entries: dict[str, Any]) -> dict[str, Any]:
    """Undo what JSON does to tuples and to integer keys."""
    restored = entries | {"notes": tuple(entries["notes"])}
    restored.pop("task", None)
    if "class_names" in entries:
        restored["class_names"] = {int(label): name for label, name in entries["class_names"].items()}
    return restored


def _cell(
    setting: Setting, repeat: int, method: str, selected: Selected, scored: Scored, scene: SceneRecord
) -> Cell:
    selection = selected.selection
    return Cell(
        setting,
        repeat,
        method,
        selection.size,
        tuple(scene.band_numbers[selection.bands].tolist()),
        scored.confusion,
        scored.n_train,
        selected.seconds,
        scored.seconds,
        scored.tuned,
        numbered_details(selection, scene.band_numbers),
        (*selected.warnings, *scored.warnings),
        scored.predicted,
    )


def numbered_details(selection: Selection, band_numbers: Ints) -> Mapping[str, Any]:
    """A selection's details as JSON values, with the file's band numbers under keys that end in _bands."""

    def numbered(indices: Any) -> Any:
        return (
            int(band_numbers[indices])
            if isinstance(indices, int | np.integer)
            else [numbered(each) for each in indices]
        )

    details = dict(selection.details)
    if selection.per_class is not None:
        details["per_class_bands"] = selection.per_class
    if selection.weights is not None:
        details["feature_bands"] = [selection.bands[column != 0] for column in selection.weights.T]
    details |= {
        name: [None if np.isnan(v) else float(v) for v in curve] for name, curve in selection.curves.items()
    }
    return {key: numbered(value) if key.endswith("_bands") else value for key, value in details.items()}
