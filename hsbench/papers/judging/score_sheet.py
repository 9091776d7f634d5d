"""A run's scores and the conditions behind them: all that verdicts need, in two files that can be committed."""

import csv
import json
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Self

import numpy as np

from hsbench.band_numbers import format_numbers, parse_numbers
from hsbench.experiment.store.records import Cell, Run
from hsbench.files import write_text
from hsbench.metrics import class_accuracies
from hsbench.papers.printed.numbers import printed_numbers
from hsbench.reporting.tables.formats import csv_text


@dataclass(frozen=True)
class Score:
    """One cell. ``bands`` and ``class_accuracies`` are kept only where a paper prints their like."""

    scene: str
    split: str
    train: str
    repeat: int
    method: str
    n_bands: int
    classifier: str
    oa: float
    aa: float
    kappa: float
    bands: tuple[int, ...]
    class_accuracies: Mapping[int, float]


@dataclass(frozen=True)
class ScoreSheet:
    """``conditions`` describes the scenes, splits, methods and classifiers, as plain JSON values."""

    scores: tuple[Score, ...]
    conditions: Mapping[str, Any]

    @classmethod
    def of_run(cls, run: Run) -> Self:
        printed = printed_numbers(run.paper or "")
        by_class = {(row.method, row.n_bands) for row in printed if row.class_id is not None}
        scores = (_score(run, cell, (cell.method, cell.n_bands) in by_class) for cell in run.cells)
        return cls(tuple(scores), _conditions(run))

    @classmethod
    def read(cls, folder: Path) -> Self:
        with (folder / "scores.csv").open(encoding="utf-8", newline="") as file:
            scores = tuple(map(_parsed, csv.DictReader(file)))
        return cls(scores, json.loads((folder / "conditions.json").read_text(encoding="utf-8")))

    def write(self, folder: Path) -> None:
        in_order = sorted(
            self.scores, key=lambda s: (s.scene, s.classifier, s.method, s.train, s.n_bands, s.repeat)
        )
        header = [field.name for field in fields(Score)]
        write_text(folder / "scores.csv", csv_text(header, map(_written, in_order)))
        write_text(
            folder / "conditions.json", json.dumps(self.conditions, indent=1, ensure_ascii=False) + "\n"
        )


def _score(run: Run, cell: Cell, by_class: bool) -> Score:
    method = run.methods[cell.method]
    # The check compares the first repeat's bands, and the cw paper's lists are set against every repeat's.
    is_compared = cell.repeat == 1 or (run.paper == "cw" and method.name in ("cw", "random"))
    keeps_bands = is_compared and not method.derives_features and method.name != "all"
    accuracies = {}
    if by_class:
        classes = run.split_of(cell.setting).class_names
        accuracies = dict(zip(classes, map(float, class_accuracies(cell.confusion)), strict=True))
    return Score(
        cell.setting.scene,
        cell.setting.split,
        cell.setting.train,
        cell.repeat,
        cell.method,
        cell.n_bands,
        cell.setting.classifier,
        cell.score("oa"),
        cell.score("aa"),
        cell.score("kappa"),
        tuple(sorted(set(cell.bands))) if keeps_bands else (),
        {class_id: value for class_id, value in accuracies.items() if np.isfinite(value)},
    )


def _conditions(run: Run) -> dict[str, Any]:
    return {
        "paper": run.paper,
        "run": run.title,
        "scenes": {
            name: {
                "n_bands": len(scene.band_numbers),
                "class_names": {str(class_id): text for class_id, text in scene.class_names.items()},
                "notes": list(scene.notes),
            }
            for name, scene in run.scenes.items()
        },
        "splits": {
            " / ".join(place): {"description": split.description, "notes": list(split.notes)}
            for place, split in run.splits.items()
        },
        "methods": {
            label: {"name": method.name, "sees_test_labels": method.sees_test_labels}
            for label, method in run.methods.items()
        },
        "classifiers": {
            label: {"description": classifier.description, "notes": list(classifier.notes)}
            for label, classifier in run.classifiers.items()
        },
        "clusterings": dict(run.extras),
    }


def _written(score: Score) -> list[object]:
    place = [
        score.scene,
        score.split,
        score.train,
        score.repeat,
        score.method,
        score.n_bands,
        score.classifier,
    ]
    return [
        *place,
        *(f"{value:.2f}" for value in (score.oa, score.aa, score.kappa)),
        format_numbers(score.bands),
        " ".join(f"{class_id}:{value:.2f}" for class_id, value in score.class_accuracies.items()),
    ]


def _parsed(row: dict[str, Any]) -> Score:
    row |= {key: int(row[key]) for key in ("repeat", "n_bands")}
    row |= {key: float(row[key]) for key in ("oa", "aa", "kappa")}
    row["bands"] = tuple(parse_numbers(row["bands"] or (), "bands"))
    pairs = (pair.split(":") for pair in row["class_accuracies"].split())
    row["class_accuracies"] = {int(class_id): float(value) for class_id, value in pairs}
    return Score(**row)
