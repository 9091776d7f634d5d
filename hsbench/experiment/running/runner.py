"""Running a plan: reuse what is stored, compute the rest, and store each result as it arrives."""

import sqlite3
from collections import defaultdict, deque
from collections.abc import Callable, Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import joblib

from hsbench.errors import InputError, RunStopped
from hsbench.experiment.config.yaml_files import config_text
from hsbench.experiment.planning.plan import Plan, selecting_together
from hsbench.experiment.running.jobs import Job, ScoreJob, SelectJob
from hsbench.experiment.running.pools import DebugPool, LocalPool, Pool, outcomes
from hsbench.experiment.running.worker import Failed
from hsbench.experiment.store.database import Store, open_store
from hsbench.experiment.store.describing import describe_plan
from hsbench.experiment.store.run_folder import check_folder, holding, prepare_store
from hsbench.experiment.store.stored_run import stored_selection
from hsbench.files import write_text
from hsbench.scenes.scene import Scene
from hsbench.selectors.selection import Selection

# Called with the cells finished so far, the cells reused from the store, and all cells.
OnProgress = Callable[[int, int, int], None]


@dataclass(frozen=True)
class Workers:
    """Local processes (``jobs``, default one per core), a Dask ``scheduler``, or this process (``debug``)."""

    jobs: int | None = None
    scheduler: str | None = None
    debug: bool = False

    @property
    def local_jobs(self) -> int:
        return 1 if self.debug else self.jobs or joblib.cpu_count()

    def local_pool(self, scenes: Mapping[str, Scene], scratch: Path) -> Pool:
        return DebugPool(scenes) if self.debug else LocalPool(scenes, self.local_jobs, scratch)


def run_plan(
    plan: Plan,
    folder: Path,
    workers: Workers,
    on_progress: OnProgress = lambda *_: None,
    recompute: bool = False,
) -> None:
    """With ``recompute``, nothing that the folder already holds is reused."""
    check_folder(folder)
    try:
        with ExitStack() as stack:
            # A cluster that cannot be reached is bad input, so it is tried before anything is written.
            pool = (
                stack.enter_context(closing(_cluster(plan, workers.scheduler))) if workers.scheduler else None
            )
            scratch = stack.enter_context(holding(folder))
            prepare_store(folder)
            store = stack.enter_context(open_store(folder))
            store.upgrade()
            describe_plan(plan, store)
            work = Work(plan, store, recompute)
            store.commit()
            write_text(folder / "config.yaml", config_text(plan.config))
            on_progress(work.finished, work.reused, len(plan.cells))
            if work.finished < len(plan.cells):
                pool = pool or stack.enter_context(closing(workers.local_pool(plan.scenes, scratch)))
                work.finish(pool, on_progress)
    except (OSError, sqlite3.OperationalError) as error:
        raise RunStopped(f"cannot write to {folder} ({error}). Is the disk full?") from None


def _cluster(plan: Plan, address: str) -> Pool:
    try:
        from hsbench.experiment.running.cluster import ClusterPool
    except ImportError:
        raise InputError(
            "--scheduler needs Dask, the extra hsbench[dask]: run pip install 'dask[distributed]'."
        ) from None
    sources = {method.name: method.source for _, method in plan.methods if method.source}
    return ClusterPool(address, plan.scenes, sources)


class Work:
    """The cells of a plan on their way from selection to score; cells are known by their position."""

    def __init__(self, plan: Plan, store: Store, recompute: bool) -> None:
        self._plan, self._store, self._recompute = plan, store, recompute
        self._scored: set[str] = set()
        self.finished = 0
        self._to_score: deque[tuple[str, ScoreJob]] = deque()
        self._awaiting_score: dict[str, list[int]] = {}
        self._awaiting_selection: dict[str, list[int]] = defaultdict(list)
        selected_under = cache(lambda key: stored_selection(store, key))
        for position, cell in enumerate(plan.cells):
            if not recompute and (selected := selected_under(cell.selection_key)):
                self._selected(position, selected.selection)
            else:
                self._awaiting_selection[cell.batch].append(position)
        self._to_select = deque(self._awaiting_selection)
        self.reused = self.finished

    def finish(self, pool: Pool, on_progress: OnProgress) -> None:
        for key, job, outcome in outcomes(pool, self._next):
            if isinstance(job, SelectJob):
                self._after_selecting(key, job, outcome)
            else:
                self._after_scoring(key, outcome)
            self._store.commit()
            on_progress(self.finished, self.reused, len(self._plan.cells))

    def _next(self) -> tuple[str, Job] | None:
        if self._to_score:  # scores first: they finish cells
            return self._to_score.popleft()
        if self._to_select:
            batch = self._to_select.popleft()
            return batch, selecting_together([self._plan.cells[i] for i in self._awaiting_selection[batch]])
        return None

    def _after_selecting(self, batch: str, job: SelectJob, outcome: Any) -> None:
        positions = self._awaiting_selection.pop(batch)
        if isinstance(outcome, Failed):
            self._finish_cells(positions, failure=outcome.reason)
            return
        by_count = dict(zip(job.counts, outcome, strict=True))
        for position in positions:
            cell = self._plan.cells[position]
            self._store.put("selections", cell.selection_key, by_count[cell.n_bands])
            self._selected(position, by_count[cell.n_bands].selection)

    def _selected(self, position: int, selection: Selection) -> None:
        cell = self._plan.cells[position]
        job = self._plan.scoring(cell, selection)
        key = self._plan.score_key(cell, job)
        if key in self._scored or (not self._recompute and self._store.has("scores", key)):
            self._finish_cells([position], score_key=key)
            return
        if key not in self._awaiting_score:
            self._to_score.append((key, job))
        self._awaiting_score.setdefault(key, []).append(position)

    def _after_scoring(self, key: str, outcome: Any) -> None:
        positions = self._awaiting_score.pop(key)
        if isinstance(outcome, Failed):
            self._finish_cells(positions, failure=outcome.reason)
        else:
            self._store.put("scores", key, outcome)
            self._scored.add(key)
            self._finish_cells(positions, score_key=key)

    def _finish_cells(
        self, positions: list[int], score_key: str | None = None, failure: str | None = None
    ) -> None:
        for position in positions:
            self._store.finish_cell(position, score_key, failure)
        self.finished += len(positions)
