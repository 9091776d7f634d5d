"""All that a report holds, gathered once for the files and the page."""

from collections.abc import Sequence
from dataclasses import dataclass

from hsbench.analysis.comparison import Comparison, comparisons
from hsbench.analysis.ranks import rankings
from hsbench.experiment.store.records import Run
from hsbench.reporting.answer import leading_setting
from hsbench.reporting.figures import Figure
from hsbench.reporting.figures.gallery import data_figure, gain_figure, rank_figure, setting_figures
from hsbench.reporting.tables.breakdowns import class_table, gain_table, stability_table
from hsbench.reporting.tables.ranks import rank_table
from hsbench.reporting.tables.scores import score_table
from hsbench.reporting.tables.table import Table


@dataclass(frozen=True)
class Section:
    """A further part of the report, such as the comparison with a paper. Paragraphs are plain text."""

    title: str
    paragraphs: Sequence[str] = ()
    tables: Sequence[Table] = ()
    figures: Sequence[Figure] = ()


class Contents:
    def __init__(self, run: Run, extra: Sequence[Section] = ()) -> None:
        self.run = run
        self.extra = extra
        self.comparisons = comparisons(run)
        self.leading = leading_setting(run)
        self.gain_figure = gain_figure(self.leading) if self.leading else None
        self.data_figures = {
            name: figure for name, scene in run.scenes.items() if (figure := data_figure(scene))
        }
        self.setting_tables = {comparison: _setting_tables(comparison) for comparison in self.comparisons}
        self.setting_figures = setting_figures(self.comparisons)
        ranked = rankings(self.comparisons)
        self.rank_tables = [rank_table(ranking) for ranking in ranked]
        self.rank_figures = [rank_figure(ranked)] if ranked else []

    @property
    def tables(self) -> list[Table]:
        by_setting = (table for tables in self.setting_tables.values() for table in tables.values())
        return [*by_setting, *self.rank_tables, *(table for part in self.extra for table in part.tables)]

    @property
    def figures(self) -> list[Figure]:
        by_setting = (figure for figures in self.setting_figures.values() for figure in figures)
        extra = (figure for part in self.extra for figure in part.figures)
        opening = [self.gain_figure] if self.gain_figure else []
        return [*opening, *self.rank_figures, *by_setting, *extra, *self.data_figures.values()]


def _setting_tables(comparison: Comparison) -> dict[str, Table]:
    """The tables that a setting has, by the name of their tab on the page."""
    by_count = sorted(comparison.series, key=lambda series: (series.is_reference, series.mean_count))
    tables = {
        **{metric.title: score_table(comparison, name) for name, metric in comparison.task.metrics.items()},
        "Gain over random": gain_table(comparison, "random"),
        "Gain over all bands": gain_table(comparison, "all"),
        "Per class": class_table(comparison, by_count) if comparison.task.has_classes else None,
        "Stability": stability_table(comparison),
    }
    return {name: table for name, table in tables.items() if table}
