"""Reading a store, of any format, back as a Run."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from hsbench.arrays import Ints
from hsbench.errors import InputError
from hsbench.experiment.config.margin import DEFAULT_MARGIN
from hsbench.experiment.running.jobs import Scored, Selected
from hsbench.experiment.store.database import DamagedStore, Store, open_store
from hsbench.experiment.store.describing import scene_record  # noqa: F401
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
from hsbench.selectors.selection import Selection
from hsbench.tasks import TASKS, Task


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
        try:
            return _with_cells(_described_run(described, store), store)
        except (LookupError, TypeError):
            raise DamagedStore(store.path, "its entries do not fit together") from None


def _described_run(described: dict[str, Any], store: Store) -> Run:
    task = TASKS[described.get("task", "classes")]
    return Run(
        described["title"],
        described["config_text"],
        described["versions"],
        {title: _scene(entries) for title, entries in described["scenes"].items()},
        {tuple(place): _split(entries, task) for place, entries in described["splits"]},
        {label: _method(entries) for label, entries in described["methods"].items()},
        {
            label: ClassifierRecord(**_restored(entries))
            for label, entries in described["classifiers"].items()
        },
        cells=(),
        paper=described["paper"],
        extras=store.get("meta", "extras") or {},
        format=store.format,
        margin=described.get("margin", DEFAULT_MARGIN),
        task=task,
    )


def _with_cells(run: Run, store: Store) -> Run:
    selected_under = cache(lambda key: stored_selection(store, key))
    scored_under = cache(lambda key: _scored(store.get("scores", key)))
    cells, failures, deriving, rows = [], [], set(), store.cells()
    for *place, repeat, method, n_bands, selection_key, score_key, failure in rows:
        setting = Setting(*place)
        if not (
            setting[:3] in run.splits and setting.classifier in run.classifiers and method in run.methods
        ):
            raise DamagedStore(store.path, "a cell belongs to no part of the run")
        if failure is not None:
            failures.append(Failure(setting, repeat, method, n_bands, failure))
        elif score_key is not None:
            if (selected := selected_under(selection_key)) is None:
                raise DamagedStore(store.path, "a cell's selection is missing")
            cells.append(_cell(run, setting, repeat, method, selected, scored_under(score_key)))
            if selected.selection.weights is not None:
                deriving.add(method)
    return replace(
        run,
        methods={label: replace(m, derives_features=label in deriving) for label, m in run.methods.items()},
        cells=tuple(cells),
        failures=tuple(failures),
        unfinished=len(rows) - len(cells) - len(failures),
    )


def _scene(entries: dict[str, Any]) -> SceneRecord:
    preview = entries.get("preview")
    if preview and preview["picture"] is not None:
        preview["picture"] = preview["picture"].astype(np.uint8)
    return SceneRecord(**_restored(entries))


def _split(entries: dict[str, Any], task: Task) -> SplitRecord:
    for side in ("train_pixels", "test_pixels"):
        entries[side] = tuple(np.cumsum(np.asarray(steps)) for steps in entries.get(side, ()))
    return SplitRecord(**_restored(entries), task=task)


def _method(entries: dict[str, Any]) -> MethodRecord:
    entries.pop("notes", None)  # always empty in format 1
    return MethodRecord(**entries)


def _scored(entries: dict[str, Any]) -> Scored:
    if "confusion" in entries:  # format 1
        entries["tally"] = entries.pop("confusion")
    return Scored(**entries)


def _restored(entries: dict[str, Any]) -> dict[str, Any]:
    """Undo what JSON does to tuples and to integer keys."""
    restored = entries | {key: tuple(entries[key]) for key in entries.keys() & {"notes", "warnings"}}
    if "class_names" in entries:
        restored["class_names"] = {int(label): name for label, name in entries["class_names"].items()}
    return restored


def _cell(run: Run, setting: Setting, repeat: int, method: str, selected: Selected, scored: Scored) -> Cell:
    selection, band_numbers = selected.selection, run.scenes[setting.scene].band_numbers
    return Cell(
        setting,
        repeat,
        method,
        selection.size,
        tuple(band_numbers[selection.bands].tolist()),
        scored.tally,
        scored.n_train,
        selected.seconds,
        scored.seconds,
        scored.tuned,
        numbered_details(selection, band_numbers),
        (*selected.warnings, *scored.warnings),
        scored.predicted,
        scored.packed_predictions,
        run.task,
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
