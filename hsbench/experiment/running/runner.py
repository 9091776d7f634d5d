"""Running a plan: reuse what is stored, compute the rest, and store each result as it arrives."""

import sqlite3
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

import joblib

from hsbench.errors import InputError, RunStopped
from hsbench.experiment.config.yaml_files import config_text
from hsbench.experiment.planning.plan import Plan
from hsbench.experiment.running.forecast import Forecast
from hsbench.experiment.running.forked import ForkedWorker, can_fork, shared_out
from hsbench.experiment.running.pools import ONE_THREAD, DebugPool, LocalPool, Pool
from hsbench.experiment.running.work import OnProgress, Work
from hsbench.experiment.store.database import open_store
from hsbench.experiment.store.describing import describe_plan
from hsbench.experiment.store.run_folder import check_folder, holding, prepare_store
from hsbench.files import write_text
from hsbench.scenes.scene import Scene

T = TypeVar("T")


@dataclass(frozen=True)
class Workers:
    """Local processes (``jobs``, default one per core), a Dask ``scheduler``, or this process (``debug``)."""

    jobs: int | None = None
    scheduler: str | None = None
    debug: bool = False
    _forked: list[ForkedWorker] = field(default_factory=list, compare=False, repr=False)

    @property
    def local_jobs(self) -> int:
        return 1 if self.debug else self.jobs or joblib.cpu_count()

    def local_pool(self, scenes: Mapping[str, Scene], scratch: Path) -> Pool:
        return DebugPool(scenes) if self.debug else LocalPool(scenes, self.local_jobs, scratch, self._forked)

    def results_of(self, calls: Sequence[Callable[[], T]], calls_per_start: int) -> list[T]:
        """Share out short calls. Starting a fresh worker costs as much as ``calls_per_start`` of them."""
        if len(self._forked) > 1:
            return shared_out(calls, self._forked)
        jobs = min(self.local_jobs, len(calls) // calls_per_start)
        if jobs < 2:
            return [call() for call in calls]
        return joblib.Parallel(n_jobs=jobs, batch_size=1)(joblib.delayed(call)() for call in calls)

    @contextmanager
    def forked(self) -> Iterator["Workers"]:
        """These workers as copies of this process, where that is safe. For a process of ours, before it reads data."""
        count = self.local_jobs if not (self.debug or self.scheduler) and can_fork() else 0
        copies = [ForkedWorker(ONE_THREAD) for _ in range(count)]
        ready = replace(self, _forked=list(copies))
        try:
            yield ready
        finally:
            ready._forked.clear()
            for copy in copies:
                copy.shutdown()


def run_plan(
    plan: Plan,
    folder: Path,
    workers: Workers,
    on_progress: OnProgress = lambda *_: None,
    recompute: bool = False,
    forecast: Forecast | None = None,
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
            work = Work(plan, store, recompute, forecast or Forecast())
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
    return ClusterPool(address, plan.scenes, plan.code())
