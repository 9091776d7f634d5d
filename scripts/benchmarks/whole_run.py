"""A whole `hsbench compare` against the scikit-learn loop a user would write, and against itself.

Arguments choose the parts: loop, growth, workers, first-release, start. The last three measure wall time and need
an idle machine.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.model_selection import GridSearchCV
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from tabulate import tabulate

from hsbench.experiment.config.yaml_files import load_config
from hsbench.experiment.planning.plan import make_plan
from hsbench.experiment.running.jobs import Workbench
from hsbench.experiment.store.stored_run import load_run
from hsbench.models.classifiers import SVM
from hsbench.seeds import seed_of
from scripts.benchmarks._memory import Cost, cost_of_python

COMPARE = ["compare", "--methods", "wlpbs,lpbs,mifs"]
FIRST_RELEASE = "0fbe551"


def _hsbench(*arguments: str | Path, **popen: Any) -> Cost:
    return cost_of_python("-m", "hsbench", *arguments, **popen)


def _plain_loop(folder: Path) -> tuple[float, list[float]]:
    """The run's cells again with GridSearchCV, on the same bands, splits, folds and grid."""
    plan, svm = make_plan(load_config(folder / "config.yaml")), SVM(name="svm")
    [scene] = plan.scenes.values()
    bench, scores, started = Workbench(scene), [], time.process_time()
    for cell in plan.cells:
        split, selection = plan.split_of(cell), cell.selecting(bench)[0].selection
        train, test = (selection.features(scene.spectra(pixels)) for pixels in (split.train, split.test))
        scaler = StandardScaler().fit(train)
        folds = split.folds(svm.folds, np.random.default_rng(seed_of(0, "classifier", cell.repeat)))
        grid = {"C": svm.C, "gamma": [gamma / selection.size for gamma in svm.relative_gamma]}
        search = GridSearchCV(SVC(), grid, cv=folds).fit(scaler.transform(train), split.y_train)
        scores.append(100 * search.score(scaler.transform(test), split.y_test))
    return time.process_time() - started, scores


def _against_loop(scratch: Path) -> None:
    ours = _hsbench(*COMPARE, "--debug", "--out", scratch / "loop")  # one process, so all its CPU time counts
    seconds, scores = _plain_loop(scratch / "loop")
    gaps = np.abs(np.subtract(scores, [cell.score("oa") for cell in load_run(scratch / "loop").cells]))
    row = (
        len(scores),
        f"{ours.cpu:.1f}",
        f"{seconds:.0f}",
        f"{seconds / ours.cpu:.1f}×",
        f"{gaps.mean():.2f}",
        f"{gaps.max():.2f}",
    )
    header = (
        "Cells",
        "hsbench with report (CPU s)",
        "Plain loop (CPU s)",
        "Ratio",
        "Mean OA gap",
        "Largest gap",
    )
    print(tabulate([row], header, "github", disable_numparse=True), end="\n\n")


def _workers(scratch: Path) -> None:
    def compare(jobs: int, folder: str, **popen: Any) -> float:
        return _hsbench(*COMPARE, "--jobs", str(jobs), "--out", scratch / folder, **popen).wall

    one, two, again = compare(1, "one"), compare(2, "two"), compare(2, "two")
    compiling = compare(2, "first", env=os.environ | {"NUMBA_CACHE_DIR": str(scratch / "empty")})
    walls = {
        "two workers": two,
        "one worker": one,
        "again, all stored": again,
        "an install's first": compiling,
    }
    rows = [(name, wall, wall / two) for name, wall in walls.items()]
    print(
        tabulate(rows, ("compare", "Wall s", "× two workers"), "github", floatfmt=("", ".1f", ".2f")),
        end="\n\n",
    )


def _against_first_release(scratch: Path) -> None:
    """The first release is taken from git, and runs on the same libraries."""
    old = scratch / FIRST_RELEASE
    old.mkdir()
    archive = subprocess.check_output(["git", "archive", FIRST_RELEASE, "hsbench", "configs"])
    subprocess.run(["tar", "-x", "-C", old], input=archive, check=True)
    rows = []
    for name, tree in ((FIRST_RELEASE, old), ("now", Path.cwd())):
        run = ["run", "configs/indian_pines.yaml", "--jobs", "2", "--out"]
        smallest = ["--set", "repeats=1", "--set", "bands=3", "--set", "train=0.02", "--set", "split=random"]
        _hsbench(*run, scratch / f"compile-{name}", *smallest, cwd=tree)
        cost = _hsbench(*run, scratch / f"default-{name}", cwd=tree)
        rows.append((name, cost.wall, cost.peak_mb))
    print(tabulate(rows, ("run indian_pines", "Wall s", "Largest process (MB)"), "github", floatfmt=".0f"))
    print(f"\n{rows[0][1] / rows[1][1]:.2f} times as fast.\n")


def _growth(scratch: Path) -> None:
    """Generated cubes of eight classes, with 200 training pixels throughout."""
    sizes = {
        "usual": (100, 200, 3),
        "pixels": (1000, 200, 3),
        "bands": (100, 2000, 3),
        "cells": (100, 200, 30),
    }
    rng, costs = np.random.default_rng(0), {}
    for name, (n_rows, n_bands, repeats) in sizes.items():
        labels = rng.integers(1, 9, (n_rows, 200))
        means = rng.normal(0, 5, (9, n_bands)).cumsum(axis=1).astype(np.float32)
        cube = means[labels] + 60 * rng.standard_normal((*labels.shape, n_bands), np.float32)
        np.save(scratch / "cube.npy", cube.astype(np.int16))
        np.save(scratch / "labels.npy", labels)
        data = ["--cube", str(scratch / "cube.npy:bands-last"), "--labels", str(scratch / "labels.npy")]
        grid = ["--methods", "swap-search,opbs", "--train-per-class", "25", "--repeats", str(repeats)]
        costs[name] = _hsbench("compare", *data, *grid, "--debug", "--out", scratch / f"growth-{name}")
    usual = costs["usual"]
    rows = [
        (name, c.cpu, c.cpu / usual.cpu, c.peak_mb, c.peak_mb / usual.peak_mb) for name, c in costs.items()
    ]
    header = ("Ten times the", "CPU s", "× usual", "Peak MB", "× usual")
    print(tabulate(rows, header, "github", floatfmt=("", ".1f", ".1f", ".0f", ".1f")), end="\n\n")


def _start(scratch: Path) -> None:
    def best_of_five(*arguments: str) -> float:
        times = []
        for _ in range(5):
            started = time.perf_counter()
            subprocess.run([sys.executable, *arguments], stdout=subprocess.DEVNULL, check=True)
            times.append(time.perf_counter() - started)
        return min(times)

    ours, peer = best_of_five("-m", "hsbench", "--help"), best_of_five("-c", "import click")
    print(f"`hsbench --help`: {ours:.2f} s, {ours / peer:.1f}× a Python that only imports click.\n")


def main(arguments: list[str]) -> None:
    parts = {
        "start": _start,
        "workers": _workers,
        "first-release": _against_first_release,
        "growth": _growth,
        "loop": _against_loop,
    }
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        _hsbench(*COMPARE, "--bands", "5", "--repeats", "1", "--debug", "--out", scratch / "compile")
        for name in arguments or parts:
            parts[name](scratch)
