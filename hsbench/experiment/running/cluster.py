"""Running jobs on an existing Dask cluster. Workers need hsbench, and none of the client's files."""

import uuid
from collections.abc import Mapping
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from distributed import Client, KilledWorker, WorkerPlugin

import hsbench
from hsbench.errors import InputError, RunStopped, warn
from hsbench.experiment.running import worker
from hsbench.experiment.running.jobs import Job, SelectJob
from hsbench.scenes.scene import Scene

_CONNECT_SECONDS = 10
_sources: dict[str, Mapping[str, str]] = {}


class _RunInputs(WorkerPlugin):
    """Scenes and plug-in files. The scheduler hands them to each worker once, late joiners included."""

    def __init__(self, run_id: str, scenes: Mapping[str, Scene], sources: Mapping[str, str]) -> None:
        self.name = run_id
        self.scenes = {title: replace(scene, cube=np.asarray(scene.cube)) for title, scene in scenes.items()}
        self.sources = sources
        self.version = hsbench.__version__

    def setup(self, worker_: Any = None, **_: Any) -> None:  # type: ignore[override]
        if hsbench.__version__ != self.version:
            raise RuntimeError(f"a worker has hsbench {hsbench.__version__}, and the client {self.version}")
        worker.install(self.name, self.scenes)
        _sources[self.name] = self.sources

    def teardown(self, worker_: Any = None, **_: Any) -> None:  # type: ignore[override]
        worker.uninstall(self.name)
        _sources.pop(self.name, None)


def _perform(run_id: str, job: Job) -> Any:
    if isinstance(job, SelectJob):
        job = replace(job, method=replace(job.method, source=_sources[run_id].get(job.method.name)))
    return worker.perform(run_id, job)


class ClusterPool:
    """Dask runs a lost worker's jobs again elsewhere; a job that keeps killing workers fails."""

    def __init__(self, address: str, scenes: Mapping[str, Scene], sources: Mapping[str, str]) -> None:
        self._address = address
        self._run_id = f"hsbench-{uuid.uuid4().hex}"
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"--scheduler {address}: no Dask scheduler answers ({error}). "
                "Give the address that `dask scheduler` prints."
            ) from None
        try:
            self._client.register_plugin(_RunInputs(self._run_id, scenes, sources))
        except Exception as error:
            self.close()
            raise InputError(
                f"--scheduler {address}: the cluster cannot take this run ({error}). "
                "Install this version of hsbench on the scheduler and every worker."
            ) from None
        self._executor = self._client.get_executor(pure=False)
        if not self._client.nthreads():
            warn(f"{address} has no workers yet; the run starts when one joins.")

    def capacity(self) -> int:
        try:
            return 2 * max(1, len(self._client.nthreads()))  # a spare job each hides the round trip
        except Exception as error:
            raise self._lost(error) from None

    def submit(self, job: Job) -> Future[Any]:
        if isinstance(job, SelectJob):
            job = replace(job, method=replace(job.method, source=None))
        try:
            return self._executor.submit(_perform, self._run_id, job)
        except Exception as error:
            raise self._lost(error) from None

    def outcome(self, future: Future[Any]) -> Any:
        try:
            return future.result()
        except KilledWorker:
            return worker.Failed("every worker that took it died: a crash, or too little memory.")
        except Exception as error:
            raise self._lost(error) from None

    def _lost(self, error: Exception) -> RunStopped:
        return RunStopped(f"lost the cluster at {self._address} ({type(error).__name__}: {error}).")

    def close(self) -> None:
        with suppress(Exception):  # the scheduler may be gone, and then so is what this would remove
            self._client.unregister_worker_plugin(self._run_id)
        self._client.close()
