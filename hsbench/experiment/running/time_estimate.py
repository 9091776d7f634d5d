"""What a run would cost, without running it."""

import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hsbench.experiment.planning.plan import Plan, PlannedCell
from hsbench.experiment.running.jobs import ScoreJob, Workbench
from hsbench.experiment.store.database import FILE_NAME, DamagedStore, Store, open_store
from hsbench.experiment.store.run_folder import check_folder
from hsbench.experiment.store.stored_run import stored_selection
from hsbench.selectors.selection import Selection
from hsbench.splits.split import Split

_PROBE_PIXELS = 1000
_SECONDS_PER_SELECTION = 0.5
_GROWTH = {"svm": 1.6, "svr": 1.6}  # time goes as this power of the training pixels; linear for the others


@dataclass(frozen=True)
class Estimate:
    cells: int
    stored: int
    core_seconds: float


def estimate(plan: Plan, folder: Path) -> Estimate:
    """Time each classifier on a small sample and scale up; selections count at a flat rate."""
    check_folder(folder)
    pending = plan.cells
    if (folder / FILE_NAME).exists():
        with suppress(DamagedStore), open_store(folder) as store:
            store.verify()
            pending = [cell for cell in plan.cells if not _is_stored(plan, cell, store)]
    seconds = _SECONDS_PER_SELECTION * len({cell.batch for cell in pending})
    probes: dict[tuple[str, str], tuple[int, float]] = {}
    examples = {cell.setting: cell for cell in pending}
    for setting, count in Counter(cell.setting for cell in pending).items():
        kind = (setting.scene, setting.classifier)
        if kind not in probes:
            probes[kind] = _probe(plan, examples[setting])
        pixels, probe_seconds = probes[kind]
        growth = _GROWTH.get(plan.classifiers[setting.classifier].name, 1.0)
        seconds += count * probe_seconds * (len(plan.split_of(examples[setting]).train) / pixels) ** growth
    return Estimate(len(plan.cells), len(plan.cells) - len(pending), seconds)


def _is_stored(plan: Plan, cell: PlannedCell, store: Store) -> bool:
    selected = stored_selection(store, cell.selection_key)
    return selected is not None and store.has(
        "scores", plan.score_key(cell, plan.scoring(cell, selected.selection))
    )


def _probe(plan: Plan, cell: PlannedCell) -> tuple[int, float]:
    scene, whole = plan.scenes[cell.setting.scene], plan.split_of(cell)
    bands = np.unique(np.linspace(0, scene.n_bands - 1, cell.n_bands or 30).astype(np.intp))
    one_per_class = np.unique(whole.y_train if whole.strata is None else whole.strata, return_index=True)[1]
    for size in (100, _PROBE_PIXELS):  # the first pass only loads the compiled code
        kept = np.union1d(np.random.default_rng(0).permutation(len(whole.train))[:size], one_per_class)
        split = Split(
            whole.train[kept], whole.test[: 10 * size], whole.y_train[kept], whole.y_test[: 10 * size]
        )
        full = plan.scoring(cell, Selection(bands))
        started = time.process_time()
        ScoreJob(full.scene, split, full.classes, full.selection, full.classifier, 0)(Workbench(scene))
    return len(kept), time.process_time() - started
