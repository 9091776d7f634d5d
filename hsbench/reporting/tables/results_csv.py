"""results.csv, with a row for each finished cell, and comparisons.csv, with one for each pair of methods."""

import json
from pathlib import Path

from hsbench.analysis.comparison import comparisons
from hsbench.analysis.series import bands_used
from hsbench.experiment.store.records import Cell, Run, Setting
from hsbench.reporting.ledger import Ledger, run_key
from hsbench.reporting.tables.formats import csv_text


def write_results(run: Run, folder: Path) -> None:
    """Write both files, unless they are there as this run and this code would write them."""
    ledger, key = Ledger(folder), run_key(run)
    if not ledger.is_current("results", key):
        texts = {"results.csv": results_csv(run), "comparisons.csv": comparisons_csv(run)}
        ledger.write("results", key, {name: text.encode() for name, text in texts.items()})
        ledger.save()


def results_csv(run: Run) -> str:
    """The file's text, with a ``tuned_NAME`` column for each tuned parameter."""
    tuned = list(dict.fromkeys(name for cell in run.cells for name in cell.tuned))
    header = [
        *("scene", "split", "train", "repeat", "method", "n_bands", "classifier", *run.task.metrics),
        *("bands", "n_bands_used", "n_train", "n_test", "select_seconds", "classify_seconds"),
        *(f"tuned_{name}" for name in tuned),
        "warnings",
    ]
    return csv_text(header, (_row(cell, tuned) for cell in run.cells))


def comparisons_csv(run: Run) -> str:
    """The file's text. ``difference`` is ``method`` minus ``against`` in the task's main metric."""
    header = [*Setting._fields, "n_bands", "method", "against", "difference", "low", "high", "p", "verdict"]
    rows = (
        [
            *comparison.setting,
            count,
            first.method,
            second.method,
            gap.mean,
            gap.low,
            gap.high,
            gap.p,
            gap.verdict,
        ]
        for comparison in comparisons(run)
        for count, first, second, gap in comparison.pairs()
    )
    return csv_text(header, rows)


def _row(cell: Cell, tuned: list[str]) -> list[object]:
    scene, split, train, classifier = cell.setting
    parameters = [cell.tuned.get(name) for name in tuned]
    return [
        *(scene, split, train, cell.repeat, cell.method, cell.n_bands, classifier),
        *(cell.score(metric) for metric in cell.task.metrics),
        " ".join(map(str, cell.bands)),
        *(bands_used(cell), cell.n_train, cell.n_test),
        *(round(cell.select_seconds, 6), round(cell.classify_seconds, 6)),
        *(
            json.dumps(value, default=str) if isinstance(value, list | tuple | dict) else value
            for value in parameters
        ),
        " | ".join(cell.warnings),
    ]
