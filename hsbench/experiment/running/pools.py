"""Where jobs run on this machine: in worker processes, or in this one for debugging."""

import os
import signal
import threading
import uuid
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from dataclasses import replace
from multiprocessing import resource_tracker
from pathlib import Path
from typing import Any, Protocol, TypeVar

import numpy as np
from joblib.externals.loky import BrokenProcessPool, ProcessPoolExecutor

from hsbench.experiment.running import worker
from hsbench.experiment.running.jobs import Job
from hsbench.scenes.scene import Scene

K = TypeVar("K")

_ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"], "1"
)


class Pool(Protocol):
    def capacity(self) -> int:
        """How many jobs may be under way at once."""

    def submit(self, job: Job) -> Future[Any]: ...

    def outcome(self, future: Future[Any]) -> Any:
        """The result of a finished job, or ``worker.Failed``."""

    def close(self) -> None: ...


def outcomes(pool: Pool, next_job: Callable[[], tuple[K, Job] | None]) -> Iterator[tuple[K, Job, Any]]:
    """Keep the pool busy and yield each job as it ends. Handling an outcome may make further jobs ready."""
    running: dict[Future[Any], tuple[K, Job]] = {}
    while True:
        capacity = pool.capacity()
        while len(running) < capacity and (keyed := next_job()):
            running[pool.submit(keyed[1])] = keyed
        if not running:
            return
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            yield *running.pop(future), pool.outcome(future)


class LocalPool:
    """One executor per worker, so that a worker that dies takes only its own job with it."""

    def __init__(self, scenes: Mapping[str, Scene], jobs: int, scratch: Path) -> None:
        self._jobs = jobs
        self._run_id = uuid.uuid4().hex
        in_memory = [title for title, scene in scenes.items() if type(scene.cube) is np.ndarray]
        cubes = {title: scratch / f"cube-{number}.npy" for number, title in enumerate(in_memory)}
        for title, path in cubes.items():
            np.save(path, np.asarray(scenes[title].cube))
        hollow = {title: replace(scenes[title], cube=np.empty((0, 0, 0))) for title in in_memory}
        self._start_arguments = (self._run_id, {**scenes, **hollow}, cubes, os.getpid())
        self._idle: list[ProcessPoolExecutor] = []
        self._busy: dict[Future[Any], ProcessPoolExecutor] = {}

    def capacity(self) -> int:
        return self._jobs

    def submit(self, job: Job) -> Future[Any]:
        while self._idle:
            try:
                return self._submit_to(self._idle.pop(), job)
            except BrokenProcessPool:
                continue  # it died between two jobs, so nothing is lost
        executor = ProcessPoolExecutor(
            1, initializer=worker.start_local, initargs=self._start_arguments, env=_ONE_THREAD
        )
        with _interrupts_ignored():
            return self._submit_to(executor, job)

    def _submit_to(self, executor: ProcessPoolExecutor, job: Job) -> Future[Any]:
        future = executor.submit(worker.perform, self._run_id, job)
        self._busy[future] = executor
        return future

    def outcome(self, future: Future[Any]) -> Any:
        executor = self._busy.pop(future)
        if isinstance(error := future.exception(), BrokenProcessPool):
            return worker.Failed("its worker process died: a crash, or the system ran out of memory.")
        self._idle.append(executor)
        return future.result() if error is None else worker.Failed(f"{type(error).__name__}: {error}")

    def close(self) -> None:
        for executor in (*self._idle, *self._busy.values()):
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

    def capacity(self) -> int:
        return 1

    def submit(self, job: Job) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(worker.perform_unguarded(self._run_id, job))
        return future

    def outcome(self, future: Future[Any]) -> Any:
        return future.result()

    def close(self) -> None:
        worker.uninstall(self._run_id)
