"""What runs inside a worker process, local or remote."""

import os
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from hsbench.errors import naming_flags
from hsbench.experiment.running.jobs import Job, Workbench
from hsbench.experiment.store.serialising import dumps
from hsbench.scenes.scene import Scene

_benches: dict[str, dict[str, Workbench]] = {}
# Jobs share statistics and capture warnings, so a worker with several threads still runs one at a time.
_one_at_a_time = threading.Lock()


@dataclass(frozen=True)
class Failed:
    reason: str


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
    with _one_at_a_time, naming_flags(), ThreadpoolController().limit(limits=1):
        result = job(_benches[run_id][job.scene])
    dumps(result)  # what cannot be stored must fail its cell here, not the run later
    return result


def perform(run_id: str, job: Job) -> Any:
    """The job's result, or Failed: one cell's fault must not end the run."""
    try:
        return perform_unguarded(run_id, job)
    except (Exception, SystemExit) as error:
        return Failed(f"{type(error).__name__}: {error}")
