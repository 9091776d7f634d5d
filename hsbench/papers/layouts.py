"""The papers' tables in their own layouts, each number with ours, the difference and the verdict."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product

from hsbench.papers.our_results import OurResults, mean_and_std
from hsbench.papers.published import Published
from hsbench.papers.verdicts import RULE, Verdict, tally
from hsbench.reporting.tables.notes import standing_notes
from hsbench.reporting.tables.table import Entry, Table

# The fields of Published that run down a table, and the one that runs across.
_LAYOUTS: dict[tuple[str, str], tuple[tuple[str, ...], str]] = {
    **dict.fromkeys(product(["wlpbs"], "23"), (("n_bands",), "method")),
    ("wlpbs", "4"): (("class_id",), "method"),
    **dict.fromkeys(product(["iggwo"], "234"), (("train", "metric"), "n_bands")),
    **dict.fromkeys(product(["iggwo"], "567"), (("metric",), "method")),
    ("splitmerge", "I"): (("method",), "metric"),
    ("cw", "1"): (("method",), "metric"),
    **dict.fromkeys(product(["cw"], "234"), (("classifier", "method"), "n_bands")),
}
_HEADINGS = {"n_bands": "Bands", "class_id": "Class", "train": "Training"}
_METRICS = {
    "oa": "OA",
    "aa": "AA",
    "kappa": "Kappa",
    "rand_index": "Rand index",
    "class_accuracy": "class accuracy",
}
# Readings important enough to stand in the paper's own tables, beside the one that is judged.
_SHOWN_READINGS = ("training labels", "all labels", "printed bands", "sound protocol")


def paper_tables(verdicts: Sequence[Verdict], ours: OurResults) -> list[Table]:
    groups: dict[tuple[str, str], list[Verdict]] = {}
    for verdict in verdicts:
        if verdict.ours is not None:
            groups.setdefault((verdict.row.table, verdict.row.scene), []).append(verdict)
    return [_table(group, ours) for group in groups.values()]


def _table(verdicts: list[Verdict], ours: OurResults) -> Table:
    first = verdicts[0].row
    down, across = _LAYOUTS[first.paper, first.table]
    grid: dict[tuple[str, ...], dict[str, Verdict]] = {}
    for verdict in verdicts:
        row_key = tuple(_show(verdict.row, name, ours) for name in down)
        grid.setdefault(row_key, {})[_show(verdict.row, across, ours)] = verdict
    columns = list(dict.fromkeys(column for row in grid.values() for column in row))
    rows = [
        [*row_key, name, *entries]
        for row_key, row in grid.items()
        for name, entries in _lines([row.get(column) for column in columns], ours)
    ]
    shown = [
        series
        for v in verdicts
        for name, series in ours.readings(v.row).items()
        if name in ("", *_SHOWN_READINGS)
    ]
    settings = {series.cells[0].setting for series in shown}
    judged = [c for c in ours.as_published() if c.setting in settings]
    notes = [
        f"Verdicts: {tally(verdicts)}. {RULE}",
        *(f"Not comparable, {v.row.method}: {v.note}" for v in verdicts if v.verdict == "not comparable"),
        *_protocol([v.row for v in verdicts], ours),
        *ours.scene_notes(first.scene),
        *standing_notes(judged, {series.method for series in shown}),
    ]
    metrics = ", ".join(dict.fromkeys(_METRICS[v.row.metric] for v in verdicts))
    return Table(
        f"paper-{first.paper}-table-{first.table}-{first.scene}",
        f"{first.paper}, Table {first.table}: {metrics} on {ours.scene_title(first.scene)}",
        [*(_HEADINGS.get(name, name.capitalize()) for name in down), "Source", *columns],
        rows,
        notes,
        context={"paper": first.paper, "paper_table": first.table, "scene": first.scene},
    )


def _protocol(rows: list[Published], ours: OurResults) -> list[str]:
    repeats: dict[str, set[int]] = {}
    for row in rows:
        for reading, series in ours.readings(row).items():
            if reading in ("", *_SHOWN_READINGS):
                split = ours.run.split_of(series.cells[0].setting).description
                if len({row.train for row in rows}) > 1:
                    split = split.rpartition(", ")[0]
                what = f"{_line_name(reading).capitalize()}: {split}"
                repeats.setdefault(what, set()).add(len(series.cells))
    return [f"{what}; repeats: {' or '.join(map(str, sorted(counts)))}." for what, counts in repeats.items()]


def _show(row: Published, name: str, ours: OurResults) -> str:
    if name == "class_id":
        return ours.run.scenes[row.scene].class_names.get(row.class_id or 0, str(row.class_id))
    if name == "train":
        return f"{float(row.train):.0%}"
    return _METRICS[row.metric] if name == "metric" else str(getattr(row, name))


def _line_name(reading: str) -> str:
    return f"ours, {reading}" if reading else "ours"


def _lines(verdicts: list[Verdict | None], ours: OurResults) -> Iterator[tuple[str, list[Entry | None]]]:
    def line(entry: Callable[[Verdict], Entry | None]) -> list[Entry | None]:
        return [entry(verdict) if verdict else None for verdict in verdicts]

    def measured(reading: str) -> list[Entry | None]:
        return line(
            lambda v: _score(v.row, *mean_and_std(x)) if len(x := ours.values(v.row, reading)) else None
        )

    yield "published", line(lambda verdict: _score(verdict.row, verdict.row.value, verdict.row.std))
    yield "ours", measured("")
    yield "difference", line(_difference)
    for reading in _SHOWN_READINGS:
        if any(entries := measured(reading)):
            yield _line_name(reading), entries


def _score(row: Published, mean: float, std: float | None) -> Entry:
    if row.metric != "rand_index":
        return Entry.mean(mean, std)
    return Entry(f"{mean:.4f}" + ("" if std is None else f" ± {std:.4f}"), mean, extras={"std": std})


def _difference(verdict: Verdict) -> Entry:
    digits = 4 if verdict.row.metric == "rand_index" else 2
    return Entry(
        f"{verdict.delta:+z.{digits}f} {verdict.verdict}", verdict.delta, extras={"verdict": verdict.verdict}
    )
