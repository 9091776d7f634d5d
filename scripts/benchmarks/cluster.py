"""Ten thousand small cells on a Dask cluster on this machine, and how the client's own work grows with the cells.

The arguments are the numbers of workers (2) and of cells (10000). The scene is generated.
"""

import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from distributed import Client, LocalCluster, get_task_stream
from tabulate import tabulate

from hsbench import Scene, load_scene
from hsbench.api.comparison_config import comparison_config
from hsbench.experiment.config.schema import Config
from hsbench.experiment.planning.plan import make_plan
from hsbench.experiment.running import cluster
from hsbench.experiment.running.runner import Workers, run_plan
from hsbench.experiment.store.stored_run import load_run

_COUNTS = list(range(3, 28))
_MODELS = [f"knn:neighbours={count}" for count in (1, 3, 5, 7)]
_CELLS_PER_REPEAT = len(_COUNTS) * len(_MODELS)

scenes_received: Counter[str] = Counter()


def _scene() -> Scene:
    rng = np.random.default_rng(0)
    labels = 1 + np.indices((40, 40))[0] // 10
    return load_scene(cube=rng.normal(size=(5, 200))[labels] + rng.normal(0, 2, (40, 40, 200)), labels=labels)


def _config(scene: Scene, cells: int) -> Config:
    grid = {"methods": "random", "bands": _COUNTS, "models": _MODELS, "repeats": cells // _CELLS_PER_REPEAT}
    return comparison_config(scene, **grid).model_copy(update={"controls": False})


def _count_scenes() -> None:
    install = cluster.install

    def counting(run_id: str, scenes: Any) -> None:
        scenes_received.update(list(scenes))
        install(run_id, scenes)

    cluster.install = counting


def _scenes_received() -> int:
    return scenes_received.total()


def _on_cluster(scene: Scene, n_workers: int, cells: int, folder: Path) -> None:
    plan = make_plan(_config(scene, cells))
    on_loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=n_workers, threads_per_worker=1, **on_loopback) as local,
        Client(local) as client,
    ):
        client.run(_count_scenes)
        workers_before, ours_before = sum(client.run(time.process_time).values()), time.process_time()
        with get_task_stream(client) as stream:
            run_plan(plan, folder, Workers(scheduler=local.scheduler_address))
        ours = time.process_time() - ours_before  # the scheduler runs in this process too
        theirs = sum(client.run(time.process_time).values()) - workers_before
        received = list(client.run(_scenes_received).values())
    spans = np.array([(span["start"], span["stop"]) for task in stream.data for span in task["startstops"]])
    row = {
        "Cells": len(load_run(folder).cells),
        "Dask tasks": len(stream.data),
        "Workers busy": f"{np.diff(spans).sum() / np.ptp(spans) / n_workers:.0%}",
        "Scenes received by each": received,
        "Workers (CPU ms a cell)": f"{1000 * theirs / cells:.2f}",
        "Client and scheduler (CPU ms a cell)": f"{1000 * ours / cells:.2f}",
        "Store (bytes a cell)": (folder / "store.sqlite").stat().st_size // cells,
    }
    print(tabulate([row], "keys", "github", disable_numparse=True), end="\n\n")


def _growth(scene: Scene, cells: int, folder: Path) -> None:
    """With every cell stored, only the client's own work is left."""
    rows = []
    for count in (cells // 10, cells):
        times = [time.process_time()]
        plan = make_plan(_config(scene, count))
        times.append(time.process_time())
        run_plan(plan, folder, Workers(debug=True))
        times.append(time.process_time())
        load_run(folder)
        times.append(time.process_time())
        rows.append([count, *(f"{1000 * seconds / count:.2f}" for seconds in np.diff(times))])
    header = ("Cells", "Planning (CPU ms a cell)", "Finding them stored", "Reading the run")
    print(tabulate(rows, header, "github", disable_numparse=True), end="\n\n")


def main(arguments: list[str]) -> None:
    n_workers, cells = [*map(int, arguments), *(2, 10_000)[len(arguments) :]]
    scene = _scene()
    with tempfile.TemporaryDirectory() as folder:
        _on_cluster(scene, n_workers, cells, Path(folder))
        _growth(scene, cells, Path(folder))
