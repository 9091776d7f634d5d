"""What runs inside a worker process, local or remote."""

import os
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import cloudpickle
import numpy as np
from threadpoolctl import ThreadpoolController

from hsbench.errors import naming_flags
from hsbench.experiment.running.jobs import Job, Workbench
from hsbench.experiment.store.serialising import dumps
from hsbench.fingerprints.module_files import ModuleFile
from hsbench.fingerprints.serving import serving
from hsbench.scenes.scene import Scene

_benches: dict[str, dict[str, Workbench]] = {}
# Jobs share statistics and capture warnings, so a worker with several threads still runs one at a time.
_one_at_a_time = threading.RLock()


@dataclass(frozen=True)
class Failed:
    reason: str


class Parcel(NamedTuple):
    """Jobs on their way to a worker, with the user's modules that it needs to unpack them."""

    pickled: bytes
    local_modules: tuple[ModuleFile, ...]

    @classmethod
    def of(cls, jobs: Sequence[Job]) -> "Parcel":
        modules = dict.fromkeys(file for job in jobs for file in job.local_modules)
        return cls(cloudpickle.dumps(jobs), tuple(modules))

    def jobs(self) -> Sequence[Job]:
        with serving(self.local_modules):
            return cloudpickle.loads(self.pickled)


def install(run_id: str, scenes: Mapping[str, Scene]) -> None:
    _benches[run_id] = {title: Workbench(scene) for title, scene in scenes.items()}


def uninstall(run_id: str) -> None:
    _benches.pop(run_id, None)


def start_local(run_id: str, scenes: Mapping[str, Scene], cubes: Mapping[str, Path], parent: int) -> None:
    """Map the cubes, so that all workers share one copy, and end with the parent even if it is killed."""

    def follow_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()
    mapped = {
        title: replace(scenes[title], cube=np.load(path, mmap_mode="r")) for title, path in cubes.items()
    }
    install(run_id, {**scenes, **mapped})


def perform_unguarded(run_id: str, job: Job) -> Any:
    one_thread = _thread_pools(len(sys.modules)).limit
    with _one_at_a_time, naming_flags(), serving(job.local_modules), one_thread(limits=1):
        result = job(_benches[run_id][job.scene])
    dumps(result)  # what cannot be stored must fail its cell here, not the run later
    return result


@lru_cache(maxsize=1)
def _thread_pools(modules_loaded: int) -> ThreadpoolController:
    """Finding them takes longer than a small job, and only an import can add one."""
    return ThreadpoolController()


def perform(run_id: str, parcel: Parcel, most_seconds: float = 0) -> list[Any]:
    """The results of the first job and of those that start in time, each Failed if it raised."""
    with _one_at_a_time:
        deadline, results = time.monotonic() + most_seconds, []
        try:
            jobs = parcel.jobs()
        except (Exception, SystemExit) as error:
            return [_failure(error)]
        for job in jobs:
            try:
                results.append(perform_unguarded(run_id, job))
            except (Exception, SystemExit) as error:  # one cell's fault must not end the run
                results.append(_failure(error))
            if time.monotonic() >= deadline:
                break
        return results


def _failure(error: BaseException) -> Failed:
    return Failed(f"{type(error).__name__}: {error}")
