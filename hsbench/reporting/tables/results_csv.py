"""results.csv: one row for each finished cell."""

import json
from pathlib import Path

from hsbench.experiment.store.records import Cell, Run
from hsbench.files import write_text
from hsbench.metrics import METRICS
from hsbench.reporting.tables.formats import csv_text

_COLUMNS = (
    *("scene", "split", "train", "repeat", "method", "n_bands", "classifier", *METRICS),
    *("bands", "n_bands_used", "n_train", "n_test", "select_seconds", "classify_seconds"),
)


def write_results(run: Run, folder: Path) -> None:
    write_text(Path(folder) / "results.csv", results_csv(run))


def results_csv(run: Run) -> str:
    """The file's text, with a ``tuned_NAME`` column for each tuned parameter."""
    tuned = list(dict.fromkeys(name for cell in run.cells for name in cell.tuned))
    header = [*_COLUMNS, *(f"tuned_{name}" for name in tuned), "warnings"]
    return csv_text(header, (_row(cell, tuned) for cell in run.cells))


def _row(cell: Cell, tuned: list[str]) -> list[object]:
    scene, split, train, classifier = cell.setting
    parameters = [cell.tuned.get(name) for name in tuned]
    return [
        *(scene, split, train, cell.repeat, cell.method, cell.n_bands, classifier),
        *(cell.score(metric) for metric in METRICS),
        " ".join(map(str, cell.bands)),
        *(len(set(cell.bands)), cell.n_train, cell.n_test),
        *(round(cell.select_seconds, 6), round(cell.classify_seconds, 6)),
        *(
            json.dumps(value, default=str) if isinstance(value, list | tuple | dict) else value
            for value in parameters
        ),
        " | ".join(cell.warnings),
    ]
