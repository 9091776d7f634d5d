"""What captions and notes say about a split."""

from collections.abc import Iterator

import numpy as np

from hsbench.arrays import Array
from hsbench.experiment.config.schema import SplitSpec
from hsbench.scenes.scene import Scene
from hsbench.splits.split import Amount, Split
from hsbench.tasks import task_of


def split_description(scene: Scene, spec: SplitSpec, amount: Amount) -> str:
    if spec.kind == "masks":
        return "split by the given masks"
    kind = {
        "random": "random split",
        "groups": f"split by {_group_noun(scene)}s",
        "blocks": f"split into {spec.block_size}-pixel blocks with a {spec.buffer}-pixel buffer",
    }[spec.kind]
    if spec.score_training_pixels and spec.background_as_class:
        kind += " scored on the whole image"
    if amount.share is None:
        return f"{kind}, {amount.per_class} training pixels per class"
    return f"{kind}, {100 * amount.share:g}% training"


def split_notes(
    scene: Scene, spec: SplitSpec, amount: Amount, truth: Array, names: dict[int, str], splits: list[Split]
) -> Iterator[str]:
    if spec.background_as_class:
        yield "Unlabelled pixels are trained on and scored as a class of their own."
    if spec.score_training_pixels:
        yield "Training pixels are scored too, which inflates every figure."
    if spec.kind == "masks" and len(splits) > 1:
        yield "Every repeat has the same pixels, so deviations show the effect of seeds alone."
    if spec.kind == "random" and scene.groups is not None:
        yield _parted_groups(scene)
    if names:
        yield from _class_notes(amount, truth, names, splits)
    if amount.share is not None:
        reached = np.mean([len(split.train) for split in splits]) / task_of(scene).known(truth).sum()
        if abs(reached - amount.share) > 0.1 * amount.share:
            yield f"The training set holds {100 * reached:.1f}% of the labelled pixels."


def _group_noun(scene: Scene) -> str:
    return "group" if scene.grouped_by == "column" else scene.grouped_by


def _parted_groups(scene: Scene) -> str:
    noun = _group_noun(scene)
    note = f"Pixels of one {noun} both train and test, so scores are optimistic for new {noun}s."
    if scene.grouped_by != "column" and (lack := task_of(scene).lack_of_groups(scene)):
        blocks = ", or split by blocks" if scene.is_image else ""
        return f"{note} They cannot be kept whole, as {lack}: label more {noun}s{blocks}."
    return note


def _class_notes(amount: Amount, truth: Array, names: dict[int, str], splits: list[Split]) -> Iterator[str]:
    for side, sets in (("training", [s.y_train for s in splits]), ("test", [s.y_test for s in splits])):
        present = set(names).intersection(*(np.unique(labels).tolist() for labels in sets))
        if absent := [name for label, name in names.items() if label not in present]:
            yield f"No {side} pixels in one repeat or more: {', '.join(absent)}."
    if amount.per_class is not None:
        sizes = np.unique(truth[truth > 0], return_counts=True)[1]
        if small := [
            name for name, size in zip(names.values(), sizes, strict=True) if size <= amount.per_class
        ]:
            yield f"Too small for {amount}, so half of each trains: {', '.join(small)}."
