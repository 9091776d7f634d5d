"""Time and memory of each method: 30 bands on one core, with no band statistics computed beforehand."""

import argparse
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np
from sklearn.decomposition import PCA
from tabulate import tabulate
from threadpoolctl import threadpool_limits

from hsbench import get_selector, load_scene
from hsbench.arrays import Floats, Ints
from hsbench.scenes.scene import Scene
from hsbench.selectors.registry import method_names, selector_class
from scripts.benchmarks._memory import peak_bytes

BANDS = 30
TRAINING_SHARE = 0.2
PEER = "scikit-learn PCA"


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark selectors", description=__doc__)
    parser.add_argument("methods", nargs="*", help="default: every method but sensor, which selects nothing")
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="default: %(default)s")
    given = parser.parse_args(arguments)
    methods = given.methods or [name for name in method_names() if name != "sensor"]
    if unknown := [name for name in methods if name not in method_names() and ":" not in name]:
        parser.error(f"unknown method {unknown[0]}; choose from {', '.join(method_names())}")

    scenes = [load_scene("indian_pines")]
    cube, labels = given.data / "lossy" / "PaviaU_8bit.mat", given.data / "labels" / "PaviaU_gt.mat"
    if missing := [path for path in (cube, labels) if not path.is_file()]:
        print(f"Pavia University is skipped: {missing[0]} does not exist. Give its folder as --data.\n")
    else:
        scenes.append(load_scene(cube=cube, labels=labels))
    print(table({name: [measure(name, scene) for scene in scenes] for name in [PEER, *methods]}))


def measure(name: str, scene: Scene) -> Cost:
    """The cost in a process of its own, so that the peak memory is this method's."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("fork")) as process:
        return process.submit(_cost, name, scene).result()


def _cost(name: str, scene: Scene) -> Cost:
    with threadpool_limits(1):
        seconds = _peer_seconds(scene) if name == PEER else _method_seconds(name, scene)
    return Cost(seconds, peak_bytes() / 1e6)


def _peer_seconds(scene: Scene) -> float:
    times = []
    for _ in range(5):
        started = time.process_time()
        PCA(BANDS).fit(np.asarray(scene.cube, dtype=np.float64).reshape(-1, scene.n_bands))
        times.append(time.process_time() - started)
    return median(times)


def _method_seconds(name: str, scene: Scene) -> float:
    X, y = _training_pixels(scene)
    takes_list = "bands" in selector_class(name)().get_params()
    # A small fit first, so that imports and Numba's compiling are not timed. JAX compiles for each shape.
    get_selector(name, 2, **({"bands": [0, 1]} if takes_list else {})).fit(X[::10, ::20], y[::10])
    selector = get_selector(name, BANDS, **({"bands": list(range(BANDS))} if takes_list else {}))
    started = time.process_time()
    selector.fit(X, y, image=scene)
    return time.process_time() - started


def _training_pixels(scene: Scene) -> tuple[Floats, Ints]:
    assert scene.labels is not None
    labels, rng = scene.labels.ravel(), np.random.default_rng(0)
    classes = [rng.permutation(np.flatnonzero(labels == label)) for label in np.unique(labels[labels > 0])]
    pixels = np.concatenate([members[: round(TRAINING_SHARE * len(members))] for members in classes])
    return scene.spectra(pixels), labels[pixels]


def table(costs: dict[str, list[Cost]]) -> str:
    """A row per method from its costs on Indian Pines and, if it was run, Pavia University."""
    headers = ["Method", "Indian Pines, s", "× PCA", "Peak MB"]
    rows = {
        name: [first.seconds, first.seconds / costs[PEER][0].seconds, first.megabytes]
        for name, (first, *_) in costs.items()
    }
    if len(costs[PEER]) > 1:
        headers += ["Lossy Pavia University, s", "× PCA", "× Indian Pines", "Peak MB"]
        for name, (small, large) in costs.items():
            ratios = [large.seconds / costs[PEER][1].seconds, large.seconds / small.seconds]
            rows[name] += [large.seconds, *ratios, large.megabytes]
    columns = list(zip(*(row for name, row in rows.items() if name != PEER), strict=True))
    rows |= {"**median**": [median(c) for c in columns], "**largest**": [max(c) for c in columns]}
    digits = ["", ".2f", ".1f", ".0f", ".2f", ".1f", ".1f", ".0f"]
    return (
        f"CPU seconds to select {BANDS} bands, with {TRAINING_SHARE:.0%} of labelled pixels for training. "
        "Peak memory is that of the whole process.\n\n"
    ) + tabulate([[name, *row] for name, row in rows.items()], headers, "github", floatfmt=digits)
