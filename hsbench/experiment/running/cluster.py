"""Running jobs on an existing Dask cluster. Workers need the same hsbench, and none of the client's files."""

import time
import uuid
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
from distributed import Client, KilledWorker, WorkerPlugin

from hsbench.errors import InputError, RunStopped, warn
from hsbench.experiment.running.jobs import Job
from hsbench.experiment.running.worker import Failed, Parcel, install, perform, uninstall
from hsbench.fingerprints import Code, differences
from hsbench.scenes.scene import Scene

_CONNECT_SECONDS = 10
# The scheduler spends milliseconds on each of its tasks, so short jobs travel in parcels of about this much work.
_SECONDS_PER_PARCEL = 0.5
_MOST_JOBS_PER_PARCEL = 200
_SAME_CODE = "Install the same hsbench and libraries on every worker, and restart them."

_refusals: dict[str, str | None] = {}  # on a worker, by run

Keyed = tuple[Any, Job]


class _RunInputs(WorkerPlugin):
    """The scheduler hands the scenes to each worker once, late joiners included, whose code is checked here."""

    def __init__(self, run_id: str, scenes: Mapping[str, Scene], code: Code) -> None:
        self.name = run_id
        self.scenes = {title: replace(scene, cube=np.asarray(scene.cube)) for title, scene in scenes.items()}
        self.expected = (code.installed, code.libraries)

    def setup(self, worker: Any) -> None:
        other = differences(*self.expected)
        _refusals[self.name] = _refusal(worker.name, worker.address, other) if other else None
        install(self.name, self.scenes)

    def teardown(self, worker: Any) -> None:
        uninstall(self.name)
        _refusals.pop(self.name, None)


def _refusal(name: Any, address: str, other: list[str]) -> str:
    called = address if name == address else f"'{name}' at {address}"
    listed = ", ".join(other[:3]) + (f" and {len(other) - 3} more" if len(other) > 3 else "")
    return f"the worker {called} runs other code than this client ({listed})"


def _perform(run_id: str, parcel: Parcel) -> tuple[list[Any], float] | str:
    """The results and the seconds they took, or why this worker is refused."""
    started = time.monotonic()
    return _refusals[run_id] or (perform(run_id, parcel, _SECONDS_PER_PARCEL), time.monotonic() - started)


class ClusterPool:
    """Dask runs a lost worker's jobs again elsewhere; a job that keeps killing workers fails."""

    def __init__(self, address: str, scenes: Mapping[str, Scene], code: Code) -> None:
        self._address = address
        self._run_id = f"hsbench-{uuid.uuid4().hex}"
        self._parcel_size = 1
        self._returned: deque[Keyed] = deque()  # not started in their parcel's time
        self._suspects: deque[Keyed] = deque()  # from a parcel that killed its workers
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"--scheduler {address}: no Dask scheduler answers ({error}). "
                "Give the address that `dask scheduler` prints."
            ) from None
        try:
            if not (refusals := self._refusals(code)):
                self._client.register_plugin(_RunInputs(self._run_id, scenes, code))
        except Exception as error:
            self.close()
            raise InputError(
                f"--scheduler {address}: the cluster cannot take this run ({error}). "
                "Install this version of hsbench on the scheduler and every worker."
            ) from None
        if refusals:
            self.close()
            raise InputError(f"--scheduler {address}: {'; '.join(refusals)}. {_SAME_CODE}")
        self._executor = self._client.get_executor(pure=False)
        if not self._client.nthreads():
            warn(f"{address} has no workers yet; the run starts when one joins.")

    def _refusals(self, code: Code) -> list[str]:
        expected = (code.installed, code.libraries)

        def check(dask_worker: Any) -> tuple[Any, list[str]]:  # sent as code, so it runs without this hsbench
            try:
                from hsbench.fingerprints import differences
            except ImportError:
                return dask_worker.name, ["hsbench is missing or of another version"]
            return dask_worker.name, differences(*expected)

        answers = self._client.run(check).items()
        return [_refusal(name, address, other) for address, (name, other) in answers if other]

    def outcomes(
        self, next_job: Callable[[], Keyed | None], before_waiting: Callable[[], None]
    ) -> Iterator[tuple[Any, Job, Any]]:
        running: dict[Future[Any], list[Keyed]] = {}
        while True:
            with self._connected():
                capacity = 2 * max(
                    1, len(self._client.nthreads())
                )  # a spare parcel each hides the round trip
            while len(running) < capacity and (jobs := self._next_parcel(next_job)):
                parcel = Parcel.of([job for _, job in jobs])
                with self._connected():
                    running[self._executor.submit(_perform, self._run_id, parcel)] = jobs
            if not running:
                return
            before_waiting()
            # Not for long, since workers may join meanwhile.
            for future in wait(running, timeout=2, return_when=FIRST_COMPLETED).done:
                jobs = running.pop(future)
                for (key, job), result in zip(jobs, self._results(future, jobs), strict=False):
                    yield key, job, result

    def _next_parcel(self, next_job: Callable[[], Keyed | None]) -> list[Keyed]:
        if self._suspects:
            return [self._suspects.popleft()]
        waiting = iter(lambda: self._returned.popleft() if self._returned else next_job(), None)
        return list(islice(waiting, self._parcel_size))

    def _results(self, future: Future[Any], jobs: list[Keyed]) -> list[Any]:
        """Those of the parcel's first jobs; the others are queued again."""
        with self._connected():
            try:
                answer = future.result()
            except KilledWorker:
                if len(jobs) == 1:
                    return [Failed("every worker that took it died: a crash, or too little memory.")]
                self._suspects.extend(jobs)
                return []
        if isinstance(answer, str):
            raise RunStopped(f"{answer}, so it is refused. {_SAME_CODE}")
        results, seconds = answer
        self._returned.extend(jobs[len(results) :])
        fitting = int(0.8 * len(results) * _SECONDS_PER_PARCEL / max(seconds, 1e-3))
        self._parcel_size = max(1, min(fitting, 2 * self._parcel_size, _MOST_JOBS_PER_PARCEL))
        return results

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            raise RunStopped(
                f"lost the cluster at {self._address} ({type(error).__name__}: {error})."
            ) from None

    def close(self) -> None:
        with suppress(Exception):  # the scheduler may be gone, and then so is what this would remove
            self._client.unregister_worker_plugin(self._run_id)
        self._client.close()
