"""The main tables, one for each metric, with methods as rows and band counts as columns."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hsbench.analysis.comparison import Comparison, comparisons
from hsbench.analysis.series import Series, stands_in_every_column
from hsbench.experiment.store.records import Run
from hsbench.reporting.tables.notes import reading_notes, setting_notes
from hsbench.reporting.tables.table import MISSING, Entry, Table
from hsbench.reporting.wording import Scale, count_name, setting_slug, setting_title, size, span

LEGEND = ("best in its column", "not shown to be worse (paired test, 5%)")


def score_tables(run: Run) -> list[Table]:
    """A table for each setting and metric."""
    return [score_table(comparison, metric) for comparison in comparisons(run) for metric in run.task.metrics]


def score_table(comparison: Comparison, metric: str, methods: Sequence[str] | None = None) -> Table:
    """Methods for single bands come first, then those with channels, then all bands. ``methods`` keeps only some."""
    scale, records = Scale(comparison, metric), comparison.run.methods
    columns = comparison.counts or [comparison.reference.count if comparison.reference else None]
    marks = {series: mark for n in columns for series, mark in comparison.marks(n, metric).items()}
    shown = [method for method in comparison.methods if methods is None or method in methods]
    rows, bands_used = [], []
    for method in sorted(shown, key=lambda method: (records[method].name == "all", records[method].channels)):
        own = [series for series in comparison.series if series.method == method]
        if own and stands_in_every_column(records[method]):
            name, placed = f"{method} ({size(own[0])})", [own[0] for _ in columns]
            entries = [_entry(series, scale) for series in placed]
        else:
            name = f"{method} (channels)" if records[method].channels else method
            found = (comparison.find(method, count) for count in columns)
            entries = [_entry(s, scale, marks.get(s)) if s else Entry(MISSING) for s in found]
        rows.append([Entry(name), *entries])
        bands_used.append(
            ", ".join(span(s.bands_used) for s in own) if any(map(_shows_bands_used, own)) else ""
        )
    return Table(
        setting_slug(comparison, metric),
        f"{scale.heading}: {setting_title(comparison)}",
        ["method", *map(count_name, columns)],
        rows,
        [" ".join(reading_notes(comparison)), *setting_notes(comparison)],
        context={**comparison.setting._asdict(), "metric": metric},
        legend=LEGEND,
        aside=("bands used", bands_used),
    )


def _shows_bands_used(series: Series) -> bool:
    return not series.record.channels and (series.count is None or series.uses_other_count)


def _entry(series: Series, scale: Scale, mark: str | None = None) -> Entry:
    mean, std = series.mean(scale.metric.name), series.std(scale.metric.name)
    entry = Entry.mean(mean, std, best=mark == "best", tied=mark == "tied", decimals=scale.decimals)
    if not _shows_bands_used(series):
        return entry
    return replace(entry, extras={**entry.extras, "used": float(np.mean(series.bands_used))})
