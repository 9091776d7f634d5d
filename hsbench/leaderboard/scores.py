"""A leaderboard's scores, as they are taken from a run and as they are committed."""

import csv
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Literal

import numpy as np

from hsbench.analysis.statistics import stability
from hsbench.errors import InputError
from hsbench.experiment.planning.plan import Plan
from hsbench.experiment.store.records import Cell, MethodRecord, Run
from hsbench.files import write_text
from hsbench.reporting.tables.formats import csv_text
from hsbench.seeds import key_of

Kind = Literal["supervised", "unsupervised", "control", "features", "all"]
_NEIGHBOURS = 1  # bands this far apart count as the same choice


@dataclass(frozen=True)
class Score:
    """One method at one band count in one setting. ``repeats`` holds the task's main metric."""

    scene: str
    split: str
    model: str
    method: str
    kind: Kind
    n_bands: int
    stability: float
    seconds: float
    repeats: tuple[float, ...]

    @property
    def mean(self) -> float:
        return float(np.mean(self.repeats))


@dataclass(frozen=True)
class DataSet:
    """One data set under one kind of split. ``fingerprint`` covers its labelled spectra and every split."""

    scene: str
    split: str
    description: str
    n_labelled: int
    n_train: int
    fingerprint: str


@dataclass(frozen=True)
class Scores:
    rows: tuple[Score, ...] = ()
    data_sets: Mapping[tuple[str, str], DataSet] = field(default_factory=dict)

    @property
    def methods(self) -> list[str]:
        return list(dict.fromkeys(row.method for row in self.rows))

    def check_same_data(self, others: Iterable[DataSet]) -> None:
        for other in others:
            ours = self.data_sets.get((other.scene, other.split))
            if ours and ours.fingerprint != other.fingerprint:
                raise InputError(
                    f"the spectra, labels or {other.split} splits of {other.scene} here are not those behind the "
                    f"committed scores ({other.n_labelled:,} labelled spectra here, {ours.n_labelled:,} there). "
                    f"Add the standard files again with `hsbench data add {other.scene}`, and check that hsbench "
                    "is unmodified."
                )

    def joined(self, newer: "Scores") -> "Scores":
        """These scores with the newer ones, which replace a method's own on the same data and splits."""
        self.check_same_data(newer.data_sets.values())
        replaced = {(row.method, row.scene, row.split) for row in newer.rows}
        kept = (row for row in self.rows if (row.method, row.scene, row.split) not in replaced)
        return Scores((*kept, *newer.rows), {**self.data_sets, **newer.data_sets})

    def write(self, folder: Path) -> None:
        rows = (
            [
                *(row.scene, row.split, row.model, row.method, row.kind, row.n_bands),
                *(round(row.stability, 1), float(f"{row.seconds:.3g}")),
                " ".join(f"{value:.5g}" for value in row.repeats),
            ]
            for row in self.rows
        )
        write_text(folder / "scores.csv", csv_text([f.name for f in fields(Score)], rows))
        data_sets = (vars(each).values() for each in self.data_sets.values())
        write_text(folder / "data_sets.csv", csv_text([f.name for f in fields(DataSet)], data_sets))


def read_scores(folder: Path) -> Scores:
    if not (folder / "data_sets.csv").is_file():
        return Scores()
    rows = [
        Score(
            *(row["scene"], row["split"], row["model"], row["method"]),
            row["kind"],  # type: ignore[arg-type]
            int(row["n_bands"]),
            float(row["stability"] or "nan"),
            float(row["seconds"]),
            tuple(map(float, row["repeats"].split())),
        )
        for row in _records(folder / "scores.csv")
    ]
    data_sets = {
        (row["scene"], row["split"]): DataSet(
            *(row["scene"], row["split"], row["description"]),
            int(row["n_labelled"]),
            int(row["n_train"]),
            row["fingerprint"],
        )
        for row in _records(folder / "data_sets.csv")
    }
    return Scores(tuple(rows), data_sets)


def _records(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def data_sets_of(plan: Plan) -> dict[tuple[str, str], DataSet]:
    found = {}
    for (scene, split, _), drawn in plan.splits.items():
        record = drawn.record
        labelled = record.labelled
        sides = [[each.train, each.test] for each in drawn.repeats]
        fingerprint = key_of(plan.scenes[scene].spectra(labelled), record.truth.flat[labelled], sides)
        n_train = round(np.mean([len(train) for train, _ in sides]))
        found[scene, split] = DataSet(
            scene, split, record.description, len(labelled), n_train, fingerprint[:16]
        )
    return found


def scores_of(run: Run, plan: Plan) -> Scores:
    """The run's scores. A method gets none on a data set where one of its cells failed."""
    failed = {(failure.method, failure.setting.scene) for failure in run.failures}
    series: dict[tuple[str, str, str, str, int], list[Cell]] = defaultdict(list)
    for cell in sorted(run.cells, key=lambda cell: cell.repeat):
        scene, split, _, model = cell.setting
        if (cell.method, scene) not in failed:
            series[scene, split, model, cell.method, cell.n_bands].append(cell)
    using_more_bands = {cell.method for cell in run.cells if len(set(cell.bands)) > cell.n_bands}
    rows = [
        Score(
            *(scene, split, model, method),
            _kind(run.methods[method], method in using_more_bands),
            n_bands,
            stability([cell.bands for cell in cells], _NEIGHBOURS),
            float(np.median([cell.select_seconds for cell in cells])),
            tuple(cell.score(run.task.main.name) for cell in cells),
        )
        for (scene, split, model, method, n_bands), cells in series.items()
    ]
    return Scores(tuple(rows), data_sets_of(plan))


def _kind(record: MethodRecord, uses_more_bands: bool) -> Kind:
    if record.name == "all":
        return "all"
    if record.derives_features or uses_more_bands:
        return "features"
    if record.name in ("random", "uniform"):
        return "control"
    return "supervised" if record.supervised else "unsupervised"
