"""The main tables: OA, AA and kappa, with methods as rows and band counts as columns."""

from dataclasses import replace

import numpy as np

from hsbench.analysis.comparison import METRIC_NAMES, Comparison, Series, comparisons, count_name, span
from hsbench.experiment.store.records import Run
from hsbench.reporting.tables.notes import setting_notes
from hsbench.reporting.tables.table import MISSING, Entry, Table
from hsbench.text import counted

LEGEND = ("best in its column", "not distinguishable from it (corrected resampled t-test, Holm, 5%)")


def score_tables(run: Run) -> list[Table]:
    """An OA, an AA and a kappa table for each setting."""
    return [score_table(comparison, metric) for comparison in comparisons(run) for metric in METRIC_NAMES]


def score_table(comparison: Comparison, metric: str) -> Table:
    columns = comparison.counts or [comparison.reference.count if comparison.reference else None]
    marks = {series: mark for n in columns for series, mark in comparison.marks(n, metric).items()}
    rows, references = [], []
    for method in comparison.methods:
        own = {series.count: series for series in comparison.series if series.method == method}
        if comparison.run.methods[method].name == "all" and own:
            series = next(iter(own.values()))
            references.append([Entry(f"{method} ({series.size})"), *[_entry(series, metric)] * len(columns)])
        else:
            entries = [_entry(own[n], metric, marks.get(own[n])) if n in own else None for n in columns]
            rows.append([Entry(method), *(entry or Entry(MISSING) for entry in entries)])
    return Table(
        comparison.slug(metric),
        f"{METRIC_NAMES[metric]} (%): {comparison.title}",
        ["method", *map(count_name, columns)],
        rows + references,
        [*_reading_notes(comparison), *setting_notes(comparison)],
        context={**comparison.context, "metric": metric},
        legend=LEGEND,
    )


def _shows_bands_used(series: Series) -> bool:
    return series.count is None or series.uses_other_count


def _entry(series: Series, metric: str, mark: str | None = None) -> Entry:
    entry = Entry.mean(series.mean(metric), series.std(metric), best=mark == "best", tied=mark == "tied")
    if not _shows_bands_used(series):
        return entry
    return replace(
        entry,
        text=f"({span(series.bands_used)}) {entry.text}",
        extras={**entry.extras, "used": float(np.mean(series.bands_used))},
    )


def _reading_notes(comparison: Comparison) -> list[str]:
    sentences = []
    if comparison.n_repeats > 1:
        sentences.append(f"Mean ± standard deviation over {counted(comparison.n_repeats, 'repeat')}.")
    if comparison.why_untested:
        sentences.append(f"Differences are not tested, as {comparison.why_untested}.")
    if comparison.is_cautious and len(comparison.methods) > 1:
        sentences.append("With so small a training share, the test can miss even large gaps.")
    if any(map(_shows_bands_used, comparison.series)):
        sentences.append("In brackets: the number of distinct bands really used.")
    return [" ".join(sentences)]
