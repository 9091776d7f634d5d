"""Writing a plan's splits as masks that --train-mask and --test-mask, or any other tool, can read."""

import re
from pathlib import Path

import numpy as np

from hsbench.experiment.planning.plan import Plan
from hsbench.scenes.export.writing import write_label_map


def export_splits(plan: Plan, folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    stems: set[str] = set()
    for place, drawn in plan.splits.items():
        stem = re.sub(r"[^\w.-]+", "-", "_".join(place)).lstrip(".-")
        while stem.lower() in stems:
            stem += "+"
        stems.add(stem.lower())
        for repeat, split in enumerate(drawn.repeats, start=1):
            for side, pixels, labels in (
                ("train", split.train, split.y_train),
                ("test", split.test, split.y_test),
            ):
                mask = np.zeros(drawn.record.truth.shape, dtype=np.intp)
                mask.flat[pixels] = labels if plan.task.has_classes else 1
                write_label_map(mask, folder / f"{stem}_repeat{repeat}_{side}.mat")
