"""One selection on all the labelled pixels of a scene, for use rather than for comparison."""

import numpy as np

from hsbench.arrays import Mask
from hsbench.errors import InputError, RunStopped, warn
from hsbench.experiment.planning.method_recipe import Method
from hsbench.experiment.running.jobs import SelectJob, Workbench
from hsbench.scenes.scene import Scene
from hsbench.seeds import seed_of
from hsbench.selectors.selection import Selection
from hsbench.splits.split import Amount
from hsbench.tasks import task_of

MOST_LABELLED_PIXELS = 100_000
FEWEST_OF_A_CLASS = 50  # in a sample that need not keep the classes' shares


def has_truth(scene: Scene) -> bool:
    return task_of(scene).truth(scene) is not None


def choose_bands(scene: Scene, method: Method, n_bands: int, seed: int, by_groups: bool = False) -> Selection:
    """``by_groups``: a method that cross-validates keeps the scene's groups whole."""
    selector, truth = method.build(), task_of(scene).truth(scene)
    train = y = groups = None
    if selector.uses_split and truth is not None:
        sample = labelled_sample(scene, MOST_LABELLED_PIXELS, seed)
        if sample.sum() < task_of(scene).known(truth).sum():
            warn(f"selecting on a stratified sample of {sample.sum():,} labelled pixels.")
        train, y = np.flatnonzero(sample), truth[sample]
        groups = scene.groups[sample] if by_groups and scene.groups is not None else None
    counts = (n_bands if selector.takes_count else None,)
    job = SelectJob(scene.name, method, counts, method.seed(seed, 1), train, y, n_bands, groups=groups)
    try:
        [selected] = job(Workbench(scene))
    except InputError:
        raise
    except Exception as error:  # a plug-in may raise anything
        raise RunStopped(f"{method.short_name} failed: {type(error).__name__}: {error}") from None
    for message in selected.warnings:
        warn(message)
    return selected.selection


def labelled_sample(scene: Scene, most: int, seed: int, fewest_of_a_class: int = 1) -> Mask:
    """Every labelled pixel, or a stratified sample of about ``most``."""
    task = task_of(scene)
    truth = task.truth(scene)
    assert truth is not None
    known = task.known(truth)
    task.check_truth(truth, scene.name)
    if known.sum() <= most:
        return known
    shuffled = np.random.default_rng(seed_of(seed, "sample")).permutation(np.flatnonzero(known))
    strata, amount = task.strata(truth).flat[shuffled], Amount(share=most / known.sum())
    sample = np.zeros(known.shape, dtype=bool)
    for members in (shuffled[strata == stratum] for stratum in np.unique(strata)):
        sample.flat[members[: max(amount.of(len(members)), fewest_of_a_class)]] = True
    return sample
