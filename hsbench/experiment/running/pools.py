"""Where jobs run on this machine: in worker processes, or in this one for debugging."""

import os
import signal
import threading
import uuid
import warnings
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager, suppress
from dataclasses import replace
from multiprocessing import resource_tracker
from pathlib import Path
from typing import Any, Protocol, TypeAlias, TypeVar

import numpy as np
from joblib.externals.loky import BrokenProcessPool, ProcessPoolExecutor

from hsbench.experiment.running import worker
from hsbench.experiment.running.forked import ForkedWorker
from hsbench.experiment.running.jobs import Job
from hsbench.scenes.scene import Scene

K = TypeVar("K")

Executor: TypeAlias = ProcessPoolExecutor | ForkedWorker

ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"], "1"
)


class Pool(Protocol):
    def outcomes(
        self, next_job: Callable[[], tuple[K, Job] | None], before_waiting: Callable[[], None]
    ) -> Iterator[tuple[K, Job, Any]]:
        """Keep the workers busy, and yield each job with its result or ``worker.Failed`` as it ends.

        Handling an outcome may make further jobs ready.
        """

    def close(self) -> None: ...


def outcomes(pool: Pool, next_job: Callable[[], tuple[K, Job] | None]) -> Iterator[tuple[K, Job, Any]]:
    return pool.outcomes(next_job, before_waiting=lambda: None)


class LocalPool:
    """One executor per worker, so that a worker that dies takes only its own job with it.

    It takes over the ``forked`` workers as it needs them and hands them back, and starts fresh ones when there
    are none left.
    """

    def __init__(
        self, scenes: Mapping[str, Scene], jobs: int, scratch: Path, forked: list[ForkedWorker]
    ) -> None:
        self._jobs = jobs
        self._run_id = uuid.uuid4().hex
        in_memory = [title for title, scene in scenes.items() if type(scene.cube) is np.ndarray]
        cubes = {title: scratch / f"cube-{number}.npy" for number, title in enumerate(in_memory)}
        for title, path in cubes.items():
            np.save(path, np.asarray(scenes[title].cube))
        hollow = {title: replace(scenes[title], cube=np.empty((0, 0, 0))) for title in in_memory}
        self._start_arguments = (self._run_id, {**scenes, **hollow}, cubes, os.getpid())
        self._forked = forked
        self._idle: list[Executor] = []
        self._busy: dict[Future[Any], Executor] = {}

    def outcomes(
        self, next_job: Callable[[], tuple[K, Job] | None], before_waiting: Callable[[], None]
    ) -> Iterator[tuple[K, Job, Any]]:
        running: dict[Future[Any], tuple[K, Job]] = {}
        while True:
            while len(running) < self._jobs and (keyed := next_job()):
                running[self._submit(worker.Parcel.of([keyed[1]]))] = keyed
            if not running:
                return
            before_waiting()
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield *running.pop(future), self._outcome(future)

    def _submit(self, parcel: worker.Parcel) -> Future[Any]:
        while self._idle or self._forked:
            with suppress(BrokenProcessPool):  # it died between two jobs, so nothing is lost
                return self._submit_to(self._idle.pop() if self._idle else self._started_copy(), parcel)
        # loky replaces a worker that has grown by 300 MB, between two jobs. Nothing is lost by that.
        warnings.filterwarnings("ignore", "A worker stopped while some jobs", UserWarning)
        executor = ProcessPoolExecutor(
            1, initializer=worker.start_local, initargs=self._start_arguments, env=ONE_THREAD
        )
        with _interrupts_ignored():
            return self._submit_to(executor, parcel)

    def _started_copy(self) -> ForkedWorker:
        copy = self._forked.pop()
        copy.submit(worker.start_local, *self._start_arguments)
        return copy

    def _submit_to(self, executor: Executor, parcel: worker.Parcel) -> Future[Any]:
        future = executor.submit(worker.perform, self._run_id, parcel)
        self._busy[future] = executor
        return future

    def _outcome(self, future: Future[Any]) -> Any:
        executor = self._busy.pop(future)
        if isinstance(error := future.exception(), BrokenProcessPool):
            return worker.Failed("its worker process died: a crash, or the system ran out of memory.")
        self._idle.append(executor)
        return future.result()[0] if error is None else worker.Failed(f"{type(error).__name__}: {error}")

    def close(self) -> None:
        for executor in (*self._idle, *self._busy.values()):
            if isinstance(executor, ForkedWorker) and executor in self._idle:
                with suppress(BrokenProcessPool):
                    executor.submit(worker.uninstall, self._run_id)
                    self._forked.append(executor)
            else:
                executor.shutdown(kill_workers=True)


@contextmanager
def _interrupts_ignored() -> Iterator[None]:
    """Workers started in this block inherit it, which leaves Ctrl-C to the parent alone."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    pressed = []
    previous = signal.signal(signal.SIGINT, lambda *_: pressed.append(True))
    blocks = hasattr(signal, "pthread_sigmask")
    if blocks:
        resource_tracker.ensure_running()  # or the first worker's start would, and lift the block
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        if blocks:
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        signal.signal(signal.SIGINT, previous)
    if pressed:
        raise KeyboardInterrupt


class DebugPool:
    """Runs each job at once in this process and lets its exceptions through, for pdb and tracebacks."""

    def __init__(self, scenes: Mapping[str, Scene]) -> None:
        self._run_id = uuid.uuid4().hex
        worker.install(self._run_id, scenes)

    def outcomes(
        self, next_job: Callable[[], tuple[K, Job] | None], before_waiting: Callable[[], None]
    ) -> Iterator[tuple[K, Job, Any]]:
        for key, job in iter(next_job, None):
            before_waiting()
            yield key, job, worker.perform_unguarded(self._run_id, job)

    def close(self) -> None:
        worker.uninstall(self._run_id)
