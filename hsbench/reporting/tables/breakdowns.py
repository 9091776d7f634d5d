"""A closer look at one setting: gains over the controls, per-class accuracy and stability."""

from collections.abc import Callable, Sequence

import numpy as np

from hsbench.analysis.comparison import Comparison
from hsbench.analysis.series import Series, paired_differences, repeats_ahead
from hsbench.analysis.statistics import Estimate, mean_margin, stability
from hsbench.reporting.tables.notes import basis_notes, setting_notes
from hsbench.reporting.tables.table import MISSING, Entry, Table
from hsbench.reporting.wording import (
    Scale,
    count_name,
    count_range,
    margin_phrase,
    setting_slug,
    setting_title,
    span,
)

NEIGHBOURS = 2


def _count_entry(series: Series) -> Entry:
    number = series.count or series.mean_count
    if series.record.channels:
        return Entry(f"{count_range(series)} channels", number)
    if not series.uses_other_count:
        return Entry(count_range(series), number)
    used = series.bands_used
    return Entry(f"{count_range(series)} ({span(used)} used)", number, extras={"used": float(np.mean(used))})


def _written(number: float, write: Callable[[float], str]) -> Entry:
    return Entry(MISSING) if np.isnan(number) else Entry(write(number), number)


def _p_entry(estimate: Estimate) -> Entry:
    if not estimate.tested:
        return Entry(MISSING)
    return Entry("<0.001" if estimate.p < 0.001 else f"{estimate.p:.3f}", estimate.p)


def gain_table(comparison: Comparison, over: str) -> Table | None:
    """Every method's gain over "random" or "all" bands, positive if better; None if that control did not run."""
    scale, rows, verdicts = Scale(comparison), [], []
    for count in comparison.counts:
        baseline = comparison.random_at(count) if over == "random" else comparison.reference
        if baseline is None:
            continue
        gains = comparison.gains([s for s in comparison.whole_column(count) if not s.is_reference], baseline)
        for series, gain in sorted(gains.items(), key=lambda pair: (pair[0].record.channels, -pair[1].mean)):
            ahead, repeats = repeats_ahead(series, baseline)
            plain = (
                np.nan
                if comparison.differences.is_fixed
                else mean_margin(paired_differences(series, baseline))
            )
            verdicts.append(gain.verdict if gain.tested else "")
            rows.append(
                [
                    *(series.method, _count_entry(series), _written(series.mean(), scale.number)),
                    *(_written(number, scale.signed) for number in (gain.mean, gain.low, gain.high)),
                    *(_p_entry(gain), _written(plain, scale.number)),
                    Entry(f"{ahead} of {repeats}", ahead, extras={"of": repeats}),
                ]
            )
    reading = (
        "Gains are paired by split. Low and high bound each gain's own 95% interval, which gives the verdict; "
        f"equivalent means within {margin_phrase(comparison)}. p has Holm's correction over the methods at that "
        "band count. “± this scene” is the plain 95% margin, which holds for further splits of these very pixels."
    )
    table = Table(
        setting_slug(comparison, f"gain-over-{over}"),
        f"{scale.gain_heading(f'{over} bands')}: {setting_title(comparison)}",
        ["method", "bands", scale.metric.title, "gain", "low", "high", "p", "± this scene", "repeats ahead"],
        rows,
        [" ".join([reading, *basis_notes(comparison)]), *setting_notes(comparison)],
        context={**comparison.setting._asdict(), "over": over},
        aside=("verdict", verdicts),
    )
    return table if rows else None


def class_table(comparison: Comparison, shown: Sequence[Series]) -> Table | None:
    rows = [[series.method, _count_entry(series), *series.class_scores] for series in shown]
    reading = "Each class's share of test pixels classified rightly, averaged over the repeats."
    if any(np.isnan(series.class_scores).any() for series in shown):
        reading += " A dash marks a class without test pixels."
    table = Table(
        setting_slug(comparison, "per-class"),
        f"Per-class accuracy (%): {setting_title(comparison)}",
        ["method", "bands", *comparison.split.class_names.values()],
        rows,
        [reading, *setting_notes(comparison)],
        context=comparison.setting._asdict(),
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
        setting_slug(comparison, "stability"),
        f"Stability of the selection (%): {setting_title(comparison)}",
        ["method", *(f"{name}, {kind}" for name in names for kind in ("exact", "near"))],
        rows,
        [
            "The share of bands that two repeats have in common, averaged over all pairs of repeats. "
            f"Near also matches, one to one, bands up to {NEIGHBOURS} numbers apart. A method that uses "
            "neither the split nor chance scores 100 by construction.",
            *setting_notes(comparison),
        ],
        context=comparison.setting._asdict(),
    )
    return table if rows else None
