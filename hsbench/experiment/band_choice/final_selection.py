"""One selection on all the labelled pixels of a scene, for use rather than for comparison."""

from pathlib import Path

import numpy as np

from hsbench.arrays import Ints, Mask
from hsbench.errors import InputError, RunStopped, warn
from hsbench.experiment.planning.method_recipe import Method
from hsbench.experiment.running.jobs import SelectJob, Workbench
from hsbench.scenes.export.writing import export_bands, export_features
from hsbench.scenes.scene import Scene
from hsbench.seeds import seed_of
from hsbench.selectors.selection import Selection
from hsbench.splits.split import Amount, random_split

MOST_LABELLED_PIXELS = 100_000


def default_method(scene: Scene) -> str:
    return "e-fdpc" if scene.labels is None else "swap-search"


def choose_bands(scene: Scene, method: Method, n_bands: int, seed: int) -> Selection:
    selector = method.build()
    train: Ints | None = None
    y: Ints | None = None
    if selector.uses_split and scene.labels is not None:
        sample = labelled_sample(scene.labels, MOST_LABELLED_PIXELS, seed)
        if sample.sum() < np.count_nonzero(scene.labels):
            warn(f"selecting on a stratified sample of {sample.sum():,} labelled pixels.")
        train, y = np.flatnonzero(sample), scene.labels[sample]
    count = n_bands if selector.takes_count else None
    task = SelectJob(scene.name, method, (count,), method.seed(seed, 1), train, y, ceiling=n_bands)
    try:
        [selected] = task(Workbench(scene))
    except InputError:
        raise
    except Exception as error:  # a plug-in may raise anything
        raise RunStopped(f"{method.short_name} failed: {type(error).__name__}: {error}") from None
    for message in selected.warnings:
        warn(message)
    return selected.selection


def export_selection(scene: Scene, selection: Selection, path: Path) -> None:
    if selection.weights is None:
        export_bands(scene, np.sort(selection.bands), path)
    else:
        export_features(scene, selection.features, [f"Feature {n + 1}" for n in range(selection.size)], path)


def labelled_sample(labels: Ints, most: int, seed: int) -> Mask:
    """Every labelled pixel, or a stratified sample of about ``most``."""
    total = np.count_nonzero(labels)
    if len(np.unique(labels[labels > 0])) < 2:
        raise InputError("the labels hold fewer than 2 classes. Check --labels or --label-column.")
    if total <= most:
        return labels > 0
    sample = np.zeros(labels.shape, dtype=bool)
    rng = np.random.default_rng(seed_of(seed, "sample"))
    sample.flat[random_split(labels, Amount(share=most / total), rng).train] = True
    return sample
