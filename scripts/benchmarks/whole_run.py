"""A whole `hsbench compare` against the scikit-learn loop a user would write, and two workers against one.

Arguments choose the parts: loop, workers, start. The last two measure wall time and need an idle machine.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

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
from scripts.benchmarks._memory import peak_bytes

COMPARE = ["compare", "--methods", "wlpbs,lpbs,mifs"]


class Cost(NamedTuple):
    wall: float
    cpu: float
    peak_mb: float  # of the largest single process


def _hsbench(*arguments: str | Path) -> Cost:
    started = time.perf_counter()
    command = [sys.executable, "-m", "hsbench", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(command)} failed.")
    peak_mb = peak_bytes(usage) / 1e6
    return Cost(time.perf_counter() - started, usage.ru_utime + usage.ru_stime, peak_mb)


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
    rows: list[tuple[str, ...]] = []
    for name, command in (("compare", COMPARE), ("compare --train 0.3", [*COMPARE, "--train", "0.3"])):
        one, two = (
            _hsbench(*command, "--jobs", jobs, "--out", scratch / f"{len(rows)}-{jobs}") for jobs in "12"
        )
        rows.append(
            (name, f"{one.wall:.1f}", f"{two.wall:.1f}", f"{one.wall / two.wall:.2f}×", f"{two.peak_mb:.0f}")
        )
    default = _hsbench("run", "indian_pines", "--jobs", "2", "--out", scratch / "default")
    rows.append(("run indian_pines", "", f"{default.wall:.0f}", "", f"{default.peak_mb:.0f}"))
    header = ("Command", "1 worker (s)", "2 workers (s)", "Ratio", "Largest process (MB)")
    print(tabulate(rows, header, "github", disable_numparse=True), end="\n\n")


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
    parts = {"start": _start, "workers": _workers, "loop": _against_loop}
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        _hsbench(*COMPARE, "--bands", "5", "--repeats", "1", "--debug", "--out", scratch / "compile")
        for name in arguments or parts:
            parts[name](scratch)
