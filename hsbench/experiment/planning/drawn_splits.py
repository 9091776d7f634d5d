"""Drawing the splits that a config asks for."""

import warnings
from dataclasses import dataclass, replace

import numpy as np

from hsbench.arrays import Array, Ints, Mask
from hsbench.errors import HsbenchWarning, InputError, warn
from hsbench.experiment.config.schema import SplitSpec
from hsbench.experiment.planning.split_notes import split_description, split_notes
from hsbench.experiment.store.records import SplitRecord
from hsbench.scenes.loading import read_label_map
from hsbench.scenes.scene import Scene
from hsbench.seeds import seed_of
from hsbench.splits.blocks import SpatialSplit, block_order, block_split
from hsbench.splits.groups import GroupSplit
from hsbench.splits.split import Amount, Split, random_split, sides, touching_share
from hsbench.splits.units import block_map
from hsbench.tasks import task_of


@dataclass(frozen=True, eq=False)
class DrawnSplits:
    """One split per repeat, and what a report says about them."""

    repeats: list[Split]
    record: SplitRecord


def default_split(scene: Scene) -> SplitSpec:
    """By groups where the user named them, or where polygons or images are enough to have some on each side."""
    by_groups = scene.groups is not None and (
        scene.grouped_by == "column" or not task_of(scene).lack_of_groups(scene)
    )
    return SplitSpec.model_validate("groups" if by_groups else "random")


def draw_splits(scene: Scene, spec: SplitSpec, amount: Amount, repeats: int, seed: int) -> DrawnSplits:
    task = task_of(scene)
    check_split_suits(scene, spec)
    task.check_amount(amount)
    truth, names = _truth(scene, spec)
    left_out: tuple[str, ...] = ()
    if spec.kind == "masks":
        truth, given, left_out = _given_split(scene, truth, spec)
        splits = [given] * repeats
    else:
        strata = task.strata(truth)
        seeds = [seed_of(seed, "split", spec.kind, str(amount), repeat) for repeat in range(1, repeats + 1)]
        splits = [_draw(scene, truth, strata, spec, amount, np.random.default_rng(each)) for each in seeds]
    for split in splits:
        _check_usable(split, spec, scene)
    names = task.class_names(truth, names)
    notes = (*split_notes(scene, spec, amount, truth, names, splits), *left_out)
    if spec.score_training_pixels:
        everything = np.flatnonzero(task.known(truth))
        splits = [replace(split, test=everything, y_test=truth.flat[everything]) for split in splits]
    touching = float(np.mean([touching_share(s, truth.shape) for s in splits])) if scene.is_image else None
    units, unit_name = _units(scene, spec)
    record = SplitRecord(
        split_description(scene, spec, amount),
        truth,
        names,
        touching,
        notes,
        train_pixels=tuple(split.train for split in splits),
        test_pixels=tuple(split.test for split in splits),
        units=units,
        unit_name=unit_name,
        is_fixed=spec.kind == "masks",
        task=task,
    )
    return DrawnSplits(splits, record)


def outer_folds(
    scene: Scene, spec: SplitSpec, sample: Mask, count: int, rng: np.random.Generator
) -> list[Split]:
    """The pixels of ``sample`` in up to ``count`` cross-validation folds of the spec's kind."""
    whole = training_on(scene, spec, sample, rng)
    return [whole.fold(*fold) for fold in whole.folds(count, rng)]


def training_on(scene: Scene, spec: SplitSpec, sample: Mask, rng: np.random.Generator) -> Split:
    """A split in which all of ``sample`` trains, with tuning folds of the spec's kind."""
    task = task_of(scene)
    check_split_suits(scene, spec)
    truth = task.only_at(_truth(scene, spec)[0], sample)
    pixels = sides(task.strata(truth), sample, np.zeros_like(sample))
    whole = Split(*pixels)
    if spec.kind == "blocks":
        order = block_order(sample.shape, spec.block_size, rng)[sample.ravel()]
        whole = SpatialSplit(*pixels, order, sample.shape, spec.buffer, spec.block_size)
    elif spec.kind == "groups" and scene.groups is not None:
        whole = GroupSplit(*pixels, scene.groups[sample])
    return task.with_truth(whole, truth)


def check_split_suits(scene: Scene, spec: SplitSpec) -> None:
    if spec.kind == "masks" and scene.images:
        raise InputError(f"--train-mask fits one image, and {scene.name} has several. Give --split groups.")
    if spec.kind == "blocks" and not scene.is_image:
        found = (
            "has too many images to lay out. Each image is a group: give --split groups."
            if scene.images
            else "is a table. To keep related rows together, give --group-column."
        )
        raise InputError(f"--split blocks needs the image layout, and {scene.name} {found}")
    if spec.kind == "groups" and scene.groups is None:
        raise InputError(
            f"--split groups needs --group-column, polygons as labels, or several images; {scene.name} has none."
        )
    if spec.background_as_class and not task_of(scene).has_classes:
        raise InputError(f"background_as_class needs classes, and {scene.name} has a target. Leave it out.")


def _truth(scene: Scene, spec: SplitSpec) -> tuple[Array, dict[int, str]]:
    task = task_of(scene)
    truth, names = task.truth(scene), dict(scene.class_names)
    if truth is None:
        raise InputError(
            f"{scene.name} has no labels to score against. Give --labels or --label-column, "
            "or for a quantity --target or --target-column."
        )
    if spec.background_as_class:
        background = int(truth.max()) + 1
        unlabelled = truth == 0 if scene.valid is None else (truth == 0) & scene.valid
        return np.where(unlabelled, background, truth), names | {background: "Background"}
    task.check_truth(truth, scene.name)
    return truth, names


def _given_split(scene: Scene, truth: Array, spec: SplitSpec) -> tuple[Array, Split, tuple[str, ...]]:
    """The truth and split that the masks give, and what was warned of on the way."""
    files = {"training": spec.train_mask, "test": spec.test_mask}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", HsbenchWarning)
        masks = {f"the {side} mask {f}": read_label_map(f, scene) for side, f in files.items() if f}
        truth, split = task_of(scene).split_by_masks(truth, scene.valid, masks)
    said = [str(each.message) for each in caught if each.category is HsbenchWarning]
    for message in said:
        warn(message)
    return truth, split, tuple(message[:1].upper() + message[1:] for message in said)


def _draw(
    scene: Scene, truth: Array, strata: Ints, spec: SplitSpec, amount: Amount, rng: np.random.Generator
) -> Split:
    task = task_of(scene)
    if spec.kind == "groups" and scene.groups is not None:
        return task.split_by_groups(truth, scene.groups, amount, rng)
    if spec.kind == "blocks":
        return task.with_truth(block_split(strata, amount, spec.block_size, spec.buffer, rng), truth)
    return task.with_truth(random_split(strata, amount, rng), truth)


def _check_usable(split: Split, spec: SplitSpec, scene: Scene) -> None:
    different = len(np.unique(split.y_train))
    if different < 2 or not len(split.test):
        remedies = {
            "random": "Raise the training share.",
            "blocks": "Lower the buffer, or change the training share.",
            "groups": "There are too few groups: label more of them, or give --split random.",
            "masks": "Change the masks.",
        }
        raise InputError(
            f"the {spec.label} split of {scene.name} has {different} "
            f"{'class(es)' if task_of(scene).has_classes else 'different value(s)'} to train on and "
            f"{len(split.test)} pixels to test on, but needs 2 and 1. {remedies[spec.kind]}"
        )


def _units(scene: Scene, spec: SplitSpec) -> tuple[Ints | None, str]:
    if spec.kind == "blocks":
        windows = [image.window for image in scene.images]
        return block_map(scene.cube.shape[:2], spec.block_size, windows), "block"
    return (None, "pixel") if scene.groups is None else (scene.groups, "group")
