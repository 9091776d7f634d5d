"""Drawing the splits that a config asks for, and describing them."""

from dataclasses import dataclass, replace

import numpy as np

from hsbench.arrays import Ints
from hsbench.errors import InputError
from hsbench.experiment.config.schema import SplitSpec
from hsbench.experiment.store.records import SplitRecord
from hsbench.scenes.loading import read_label_map
from hsbench.scenes.scene import Scene
from hsbench.seeds import seed_of
from hsbench.splits.blocks import block_split
from hsbench.splits.groups import group_split
from hsbench.splits.masks import mask_split
from hsbench.splits.split import Amount, Split, random_split, touching_share


@dataclass(frozen=True, eq=False)
class DrawnSplits:
    """One split per repeat, and what a report says about them."""

    repeats: list[Split]
    record: SplitRecord


def default_split(scene: Scene) -> SplitSpec:
    return SplitSpec.model_validate("random" if scene.groups is None else "groups")


def draw_splits(scene: Scene, spec: SplitSpec, amount: Amount, repeats: int, seed: int) -> DrawnSplits:
    check_split_suits(scene, spec)
    truth, names = _truth(scene, spec)
    if spec.kind == "masks":
        files = {"training": spec.train_mask, "test": spec.test_mask}
        masks = {f"the {side} mask {f}": read_label_map(f, truth.shape) for side, f in files.items() if f}
        truth, given = mask_split(truth, scene.valid, masks)
        splits = [given] * repeats
    else:
        seeds = [seed_of(seed, "split", spec.kind, str(amount), repeat) for repeat in range(1, repeats + 1)]
        splits = [_draw(scene, truth, spec, amount, np.random.default_rng(each)) for each in seeds]
    for split in splits:
        if len(np.unique(split.y_train)) < 2 or not len(split.test):
            raise InputError(
                f"the {spec.label} split of {scene.name} has {len(np.unique(split.y_train))} class(es) to train "
                f"on and {len(split.test)} pixels to test on, but needs 2 and 1. "
                "Change the training share, the buffer or the masks."
            )
    names = {label: names.get(label, f"Class {label}") for label in np.unique(truth[truth > 0]).tolist()}
    notes = _notes(spec, amount, truth, names, splits)
    if spec.score_training_pixels:
        everything = np.flatnonzero(truth)
        splits = [replace(split, test=everything, y_test=truth.flat[everything]) for split in splits]
    touching = float(np.mean([touching_share(s, truth.shape) for s in splits])) if scene.is_image else None
    return DrawnSplits(splits, SplitRecord(_description(spec, amount), truth, names, touching, notes))


def _truth(scene: Scene, spec: SplitSpec) -> tuple[Ints, dict[int, str]]:
    if scene.labels is None:
        raise InputError(f"{scene.name} has no labels to score against. Give --labels or --label-column.")
    truth, names = scene.labels, dict(scene.class_names)
    if spec.background_as_class:
        background = int(truth.max()) + 1
        unlabelled = truth == 0 if scene.valid is None else (truth == 0) & scene.valid
        return np.where(unlabelled, background, truth), names | {background: "Background"}
    if (n_classes := len(np.unique(truth[truth > 0]))) < 2:
        raise InputError(f"the labels of {scene.name} hold {n_classes} class; at least 2 are needed.")
    return truth, names


def check_split_suits(scene: Scene, spec: SplitSpec) -> None:
    if spec.kind == "blocks" and not scene.is_image:
        raise InputError(
            f"--split blocks needs the image layout, and {scene.name} is a table. "
            "To keep related rows together, give --group-column."
        )
    if spec.kind == "groups" and scene.groups is None:
        raise InputError(f"--split groups needs a table with --group-column; {scene.name} has none.")


def _draw(scene: Scene, truth: Ints, spec: SplitSpec, amount: Amount, rng: np.random.Generator) -> Split:
    if spec.kind == "blocks":
        return block_split(truth, amount, spec.block_size, spec.buffer, rng)
    if spec.kind == "groups" and scene.groups is not None:
        return group_split(truth, scene.groups, amount, rng)
    return random_split(truth, amount, rng)


def _description(spec: SplitSpec, amount: Amount) -> str:
    if spec.kind == "masks":
        return "split by the given masks"
    kind = {
        "random": "random split",
        "groups": "split by groups",
        "blocks": f"split into {spec.block_size}-pixel blocks with a {spec.buffer}-pixel buffer",
    }[spec.kind]
    if spec.score_training_pixels and spec.background_as_class:
        kind += " scored on the whole image"
    if amount.share is None:
        return f"{kind}, {amount.per_class} training pixels per class"
    return f"{kind}, {100 * amount.share:g}% training"


def _notes(
    spec: SplitSpec, amount: Amount, truth: Ints, names: dict[int, str], splits: list[Split]
) -> tuple[str, ...]:
    notes = []
    if spec.background_as_class:
        notes.append("Unlabelled pixels are trained on and scored as a class of their own.")
    if spec.score_training_pixels:
        notes.append("Training pixels are scored too, which inflates every figure.")
    if spec.kind == "masks" and len(splits) > 1:
        notes.append("Every repeat has the same pixels, so deviations show the effect of seeds alone.")
    for side, sets in (("training", [s.y_train for s in splits]), ("test", [s.y_test for s in splits])):
        present = set(names).intersection(*(np.unique(labels).tolist() for labels in sets))
        if absent := [name for label, name in names.items() if label not in present]:
            notes.append(f"No {side} pixels in one repeat or more: {', '.join(absent)}.")
    if amount.per_class is not None:
        sizes = np.unique(truth[truth > 0], return_counts=True)[1]
        if small := [
            name for name, size in zip(names.values(), sizes, strict=True) if size <= amount.per_class
        ]:
            notes.append(f"Too small for {amount}, so half of each trains: {', '.join(small)}.")
    if amount.share is not None:
        reached = np.mean([len(split.train) for split in splits]) / np.count_nonzero(truth)
        if abs(reached - amount.share) > 0.1 * amount.share:
            notes.append(f"The training set holds {100 * reached:.1f}% of the labelled pixels.")
    return tuple(notes)
