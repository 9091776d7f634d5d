"""Tables that say exactly what was run."""

import numpy as np

from hsbench.band_numbers import format_numbers
from hsbench.experiment.store.records import Run
from hsbench.reporting.tables.table import Entry, Table
from hsbench.text import counted


def protocol_tables(run: Run) -> list[Table]:
    classifiers = [[name, " ".join([c.description, *c.notes])] for name, c in run.classifiers.items()]
    tables = [
        _scenes(run),
        _splits(run),
        Table(
            "classifiers", f"{run.task.model_noun.title()}s", [run.task.model_noun, "protocol"], classifiers
        ),
        _methods(run),
    ]
    return [table for table in tables if table.rows]


def failure_table(run: Run) -> Table:
    rows = [[*f.setting, f.method, f.n_bands, f.repeat, f.reason] for f in run.failures]
    header = ["scene", "split", "train", "classifier", "method", "bands", "repeat", "reason"]
    return Table("failures", f"{counted(len(rows), 'cell')} failed", header, rows)


def _scenes(run: Run) -> Table:
    rows, notes = [], []
    for name, scene in run.scenes.items():
        centres = scene.wavelengths
        reach = None if centres is None else f"{centres.min():.0f}–{centres.max():.0f} nm"
        numbers = format_numbers(scene.band_numbers).replace(",", ", ")
        rows.append(
            [
                name,
                len(scene.class_names) if run.task.has_classes else scene.target_name,
                len(scene.band_numbers),
                numbers,
                reach,
            ]
        )
        notes += [
            f"{name}: {note}" for note in (scene.credit, *scene.notes, f"checksum {scene.checksum}") if note
        ]
    predicted = "classes" if run.task.has_classes else "target"
    return Table(
        "scenes", "Scenes", ["scene", predicted, "bands", "band numbers", "wavelengths"], rows, notes
    )


def _splits(run: Run) -> Table:
    sizes: dict[tuple[str, ...], dict[int, tuple[int, int]]] = {key: {} for key in run.splits}
    for cell in run.cells:
        sizes[cell.setting[:3]][cell.repeat] = (cell.n_train, cell.n_test)
    rows, notes = [], []
    for key, split in run.splits.items():
        pixels = (
            [round(n) for n in np.mean(list(sizes[key].values()), axis=0)] if sizes[key] else [None, None]
        )
        touching = None if split.touching is None else Entry(f"{split.touching:.1%}", 100 * split.touching)
        rows.append([key[0], split.description, len(sizes[key]), *pixels, touching])
        notes += [f"{key[0]}, {split.description}: {note}" for note in split.notes]
    reading = (
        "Pixel counts are means over the repeats. Touching is the share of test pixels that lie beside a "
        "training pixel. Neighbours are much alike, so a high share flatters every method."
    )
    header = ["scene", "split", "repeats", "training pixels", "test pixels", "touching"]
    return Table("splits", "Splits", header, rows, [reading, *notes])


def _methods(run: Run) -> Table:
    rows = [
        [
            label,
            "also test labels"
            if method.sees_test_labels
            else "training labels"
            if method.supervised
            else "none",
            method.citation or None,
        ]
        for label, method in run.methods.items()
    ]
    return Table("methods", "Methods", ["method", "labels used", "source"], rows)
