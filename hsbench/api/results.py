"""The results of a run, for Python."""

import io
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

from hsbench.analysis.comparison import Comparison, comparisons
from hsbench.errors import InputError, RunStopped, unknown
from hsbench.experiment.running.runner import Workers
from hsbench.experiment.store.records import Run, Setting
from hsbench.experiment.store.run_folder import holding
from hsbench.reporting.answer import headline
from hsbench.reporting.ledger import Ledger, run_key
from hsbench.reporting.page.notebook import table_html
from hsbench.reporting.tables.formats import render
from hsbench.reporting.tables.results_csv import comparisons_csv, results_csv
from hsbench.reporting.tables.scores import score_table

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Results:
    """What `compare`, `run` and `open_run` return. A notebook shows it as a table with the run's answer.

    Attributes
    ----------
    folder : Path
        The run folder.

    Examples
    --------
    >>> import hsbench
    >>> results = hsbench.compare(methods="opbs", bands=[3, 5], classifiers="knn", repeats=2, progress=False)
    >>> results.table("kappa").columns.tolist()
    [3, 5]
    >>> results.cells.query("method == 'opbs'").shape[0]
    4
    >>> results.comparisons.query("method == 'opbs' and against == 'all'").verdict.tolist()
    ['worse', 'worse']
    >>> results.plot().savefig("accuracy.png")
    """

    def __init__(self, run: Run, folder: Path, workers: Workers | None = None) -> None:
        self._run, self._workers = run, workers or Workers()
        self._settings = comparisons(run)
        self.folder = folder.absolute()

    @property
    def cells(self) -> "pd.DataFrame":
        """A row for each finished cell, equal to ``results.csv``."""
        return _frame(results_csv(self._run))

    @property
    def comparisons(self) -> "pd.DataFrame":
        """A row for each pair of methods in each setting and band count, equal to ``comparisons.csv``.

        ``difference`` is ``method`` minus ``against`` in OA or RMSE, ``low`` and ``high`` bound its 95% interval,
        and ``verdict`` is "better", "worse", "equivalent" or "undecided".
        """
        return _frame(comparisons_csv(self._run))

    @property
    def answer(self) -> str:
        """What the run shows, in a few sentences."""
        return " ".join(headline(self._run))

    def table(self, metric: str | None = None, **setting: object) -> "pd.DataFrame":
        """Mean scores over the repeats, with a row for each method and a column for each band count.

        Parameters
        ----------
        metric : str, optional
            "oa" (the default), "aa" or "kappa"; for a quantity "rmse" (the default), "r2", "bias" or "rpiq".
        **setting
            Any of ``scene``, ``split``, ``train`` and ``classifier``, to keep only those settings.

        Returns
        -------
        DataFrame
            Whatever differs between the settings becomes further levels of the index. ``all`` is repeated in
            every column, and a method that sets its own count has the column ``"own"``.
        """
        import pandas as pd

        task = self._run.task
        metric = str(metric or task.main.name).lower()
        if metric not in task.metrics:
            raise unknown("metric", metric, task.metrics)
        chosen = self._matching(setting)
        rows: dict[tuple[str, ...], dict[int | str, float]] = {}
        for comparison in chosen:
            for series in comparison.series:
                counts = (comparison.counts if series.stands_in_every_column else []) or [series.count]
                row = rows.setdefault((*comparison.setting, series.method), {})
                row.update({count or "own": series.mean(metric) for count in counts})
        index = pd.MultiIndex.from_tuples(list(rows), names=[*Setting._fields, "method"])
        frame = pd.DataFrame(list(rows.values()), index=index).rename_axis(columns="n_bands")
        frame = frame[sorted(frame.columns, key=lambda count: (count == "own", count))]
        constant = [key for key in Setting._fields if len({getattr(c.setting, key) for c in chosen}) == 1]
        return frame.droplevel(constant)

    def plot(self, **setting: object) -> "Figure":
        """Accuracy, or RMSE, against band count, as a Matplotlib figure.

        Parameters
        ----------
        **setting
            As for `table`. The first setting that matches is drawn.
        """
        from hsbench.reporting.figures.gallery import accuracy_figure

        figure = accuracy_figure(self._matching(setting)[0])
        if figure is None:
            raise InputError("no selection has finished in this setting, so there is no curve to draw.")
        return figure.for_python()

    def report(self) -> Path:
        """Write the tables, the figures and the page into `folder`, and return the page's path.

        Files that would not change are left alone.
        """
        try:
            with holding(self.folder):
                if not Ledger(self.folder).is_current("report", run_key(self._run)):
                    self._write_report()
        except OSError as error:
            raise RunStopped(
                f"cannot write the report in {self.folder} ({error}). Finished cells are stored; "
                "the same command resumes."
            ) from None
        return self.folder / "report.html"

    def _write_report(self) -> None:
        from hsbench.reporting.report_files import report_names, write_report

        if self._run.paper:
            from hsbench.papers.report import Reproduction

            Reproduction(self._run).write(self.folder, self._workers)
        else:
            write_report(self._run, self.folder, workers=self._workers)
        ledger = Ledger(self.folder)
        # A paper's files are not listed, so its report is put together each time, from the figures at hand.
        ledger.note("report", "" if self._run.paper else run_key(self._run), report_names(self.folder))
        ledger.save()

    def _matching(self, setting: dict[str, object]) -> list[Comparison]:
        chosen = [comparison for comparison in self._settings if comparison.series]
        if not chosen:
            raise InputError(
                f"no cell of {self.folder} has finished. Run it again, with --debug if cells fail."
            )
        for key, value in setting.items():
            if key not in Setting._fields:
                raise unknown("keyword", key, Setting._fields)
            present = dict.fromkeys(getattr(comparison.setting, key) for comparison in chosen)
            if str(value) not in present:
                raise unknown(key, value, present)
            chosen = [comparison for comparison in chosen if getattr(comparison.setting, key) == str(value)]
        return chosen

    def __repr__(self) -> str:
        first = [score_table(comparison, self._run.task.main.name) for comparison in self._settings[:1]]
        return f"{render(first, 'table')}\n{self.answer}"

    def _repr_html_(self) -> str:
        tables = (
            table_html(score_table(comparison, self._run.task.main.name)) for comparison in self._settings
        )
        return f"<p>{escape(self.answer)}</p>{''.join(tables)}"


def _frame(text: str) -> "pd.DataFrame":
    import pandas as pd

    return pd.read_csv(io.StringIO(text))
