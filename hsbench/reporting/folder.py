"""Writing a run's results, tables, figures and page into its folder."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hsbench.experiment.records import Run
from hsbench.files import write_text
from hsbench.reporting.formats import SUFFIXES, render
from hsbench.reporting.results import write_results
from hsbench.reporting.scores import score_tables

__all__ = ["write_report", "write_results"]


def write_report(run: Run, folder: Path, extra: Sequence[Any] = (), jobs: int = 1) -> None:
    write_results(run, folder)
    for table in score_tables(run):
        for name, suffix in SUFFIXES.items():
            write_text(folder / "tables" / f"{table.slug}{suffix}", render([table], name))
