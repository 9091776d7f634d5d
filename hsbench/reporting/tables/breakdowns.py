"""A closer look at one setting: gains over the controls, per-class accuracy and stability."""

from collections.abc import Sequence

import numpy as np

from hsbench.analysis.comparison import Comparison, Series, count_name, paired_differences, span
from hsbench.analysis.statistics import Estimate, mean_margin, stability
from hsbench.reporting.tables.notes import setting_notes
from hsbench.reporting.tables.table import MISSING, Entry, Table

NEIGHBOURS = 2


def _count_entry(series: Series) -> Entry:
    number = series.count or series.mean_count
    if not series.uses_other_count:
        return Entry(series.count_range, number)
    used = series.bands_used
    return Entry(f"{series.count_range} ({span(used)} used)", number, extras={"used": float(np.mean(used))})


def _signed(number: float) -> Entry:
    return Entry(MISSING) if np.isnan(number) else Entry(f"{number:+z.2f}", number)


def _p_entry(estimate: Estimate) -> Entry:
    if not estimate.tested:
        return Entry(MISSING)
    return Entry("<0.001" if estimate.p < 0.001 else f"{estimate.p:.3f}", estimate.p)


def gain_table(comparison: Comparison, over: str) -> Table | None:
    """Every method's gain in OA over "random" or "all" bands; None if that control did not run."""
    rows = []
    for count in comparison.counts:
        baseline = comparison.random_at(count) if over == "random" else comparison.reference
        if baseline is None:
            continue
        for series, gain in sorted(comparison.gains(count, baseline).items(), key=lambda pair: -pair[1].mean):
            differences = paired_differences(series, baseline)
            ahead = int(np.sum(differences > 0))
            rows.append(
                [
                    *(series.method, _count_entry(series), series.mean()),
                    *(_signed(gain.mean), _signed(gain.low), _signed(gain.high), _p_entry(gain)),
                    None if comparison.why_untested else mean_margin(differences),
                    Entry(f"{ahead} of {len(differences)}", ahead, extras={"of": len(differences)}),
                ]
            )
    reading = (
        f"Gains are not tested, as {comparison.why_untested}."
        if comparison.why_untested
        else "Gains are paired by split. Low and high bound each gain's own 95% interval (corrected "
        "resampled t-test); p has Holm's correction over the methods at that band count. "
        "“± this scene” is the plain 95% margin, which holds for further splits of these very pixels only."
    )
    table = Table(
        comparison.slug(f"gain-over-{over}"),
        f"Gain in overall accuracy over {over} bands (points): {comparison.title}",
        ["method", "bands", "OA", "gain", "low", "high", "p", "± this scene", "repeats ahead"],
        rows,
        [reading, *setting_notes(comparison)],
        context={**comparison.context, "over": over},
    )
    return table if rows else None


def class_table(comparison: Comparison, shown: Sequence[Series]) -> Table | None:
    rows = [[series.method, _count_entry(series), *series.class_scores] for series in shown]
    reading = "Each class's share of test pixels classified rightly, averaged over the repeats."
    if any(np.isnan(series.class_scores).any() for series in shown):
        reading += " A dash marks a class without test pixels."
    table = Table(
        comparison.slug("per-class"),
        f"Per-class accuracy (%): {comparison.title}",
        ["method", "bands", *comparison.split.class_names.values()],
        rows,
        [reading, *setting_notes(comparison)],
        context=comparison.context,
    )
    return table if rows else None


def stability_table(comparison: Comparison) -> Table | None:
    """How much of a selection comes back in another repeat; None without repeats to compare."""
    rows: list[list[object]] = []
    for method in comparison.methods:
        own = [comparison.find(method, count) for count in comparison.counts]
        selections = [[cell.bands for cell in s.cells] if s and s.selects else [] for s in own]
        if any(len(repeats) > 1 for repeats in selections):
            rows.append([method, *(stability(s, reach) for s in selections for reach in (0, NEIGHBOURS))])
    names = map(count_name, comparison.counts)
    table = Table(
        comparison.slug("stability"),
        f"Stability of the selection (%): {comparison.title}",
        ["method", *(f"{name}, {kind}" for name in names for kind in ("exact", "near"))],
        rows,
        [
            "The share of bands that two repeats have in common, averaged over all pairs of repeats. "
            f"Near also matches, one to one, bands up to {NEIGHBOURS} numbers apart. A method that uses "
            "neither the split nor chance scores 100 by construction.",
            *setting_notes(comparison),
        ],
        context=comparison.context,
    )
    return table if rows else None
