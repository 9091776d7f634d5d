"""The papers' tables in their own layouts, each cell holding the printed number and ours."""

from collections.abc import Sequence
from itertools import product

from hsbench.papers.judging.our_scores import JUDGED, OurScores
from hsbench.papers.judging.verdicts import Verdict, tally
from hsbench.papers.printed.numbers import PrintedNumber
from hsbench.reporting.tables.table import MISSING, Entry, Table

# The fields of a printed number that run down a table, and the one that runs across.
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
_SIGNS = {"reproduced": "=", "close": "≈", "differs": "≠"}
_KEY = (
    "Each cell is the printed number, then ours: = reproduced (within the larger of 1 point and twice our "
    "deviation over repeats, at most 2 for OA and kappa), ≈ close (within 3), ≠ differs, / no verdict."
)


def printed_tables(verdicts: Sequence[Verdict], ours: OurScores) -> list[Table]:
    groups: dict[tuple[str, str], list[Verdict]] = {}
    for verdict in verdicts:
        if verdict.copy:
            groups.setdefault((verdict.row.table, verdict.copy), []).append(verdict)
    return [_table(group, ours) for group in groups.values() if any(v.ours is not None for v in group)]


def _table(verdicts: list[Verdict], ours: OurScores) -> Table:
    first, copy = verdicts[0].row, verdicts[0].copy
    down, across = _LAYOUTS[first.paper, first.table]
    grid: dict[tuple[str, ...], dict[str, Verdict]] = {}
    for verdict in verdicts:
        row_key = tuple(_heading(verdict, name, ours) for name in down)
        grid.setdefault(row_key, {})[_heading(verdict, across, ours)] = verdict
    columns = list(dict.fromkeys(column for row in grid.values() for column in row))
    rows = [[*key, *(_both(row[c]) if c in row else None for c in columns)] for key, row in grid.items()]
    metrics = ", ".join(dict.fromkeys(_METRICS[v.row.metric] for v in verdicts))
    return Table(
        f"paper-{first.paper}-table-{first.table}-{copy}",
        f"{first.paper}, Table {first.table}: {metrics} on {ours.scene_title(copy)}",
        [*(_HEADINGS.get(name, name.capitalize()) for name in down), *columns],
        rows,
        _notes(verdicts, ours),
        context={"paper": first.paper, "paper_table": first.table, "scene": copy},
    )


def _notes(verdicts: list[Verdict], ours: OurScores) -> list[str]:
    shown = [repeats for verdict in verdicts if (repeats := ours.readings(verdict.row).get(JUDGED))]
    counts = " or ".join(map(str, sorted({len(repeats.scores) for repeats in shown})))
    splits = dict.fromkeys(ours.split_of(repeats)["description"] for repeats in shown)
    split = next(iter(splits), "").rpartition(", ")[0] if len(splits) > 1 else "".join(splits)
    return [
        _KEY,
        f"Verdicts: {tally(verdicts)}." + (f" Ours: {split}; repeats: {counts}." if shown else ""),
        *(f"No verdict on {v.row.method}: {_why_no_verdict(v)}" for v in verdicts if v.verdict not in _SIGNS),
        *ours.scene_notes(verdicts[0].copy),
        *ours.notes_on(shown),
    ]


def _why_no_verdict(verdict: Verdict) -> str:
    if verdict.ours is None:
        return verdict.note
    return f"{verdict.row.caveat or 'ours is a stand-in, since its formulas are unknown'}."


def _heading(verdict: Verdict, name: str, ours: OurScores) -> str:
    row = verdict.row
    if name == "class_id":
        return ours.conditions["scenes"][verdict.copy]["class_names"].get(
            str(row.class_id), str(row.class_id)
        )
    if name == "train":
        return f"{float(row.train):.0%}"
    return _METRICS[row.metric] if name == "metric" else str(getattr(row, name))


def _both(verdict: Verdict) -> Entry:
    row = verdict.row
    text = f"{_shown(row, row.value)} {_SIGNS.get(verdict.verdict, '/')} {_shown(row, verdict.ours)}"
    extras = {"std": verdict.std, "published": row.value, "verdict": verdict.verdict, "cause": verdict.cause}
    return Entry(text, verdict.ours, extras=extras)  # type: ignore[arg-type]


def _shown(row: PrintedNumber, number: float | None) -> str:
    return MISSING if number is None else f"{number:.{4 if row.metric == 'rand_index' else 2}f}"


def curve_tables(ours: OurScores) -> list[Table]:
    """For a paper that prints curves only: our OA by band count, a table for each of its own settings."""
    tables = []
    for copy, train, classifier in dict.fromkeys((r.scene, r.train, r.classifier) for r in ours.repeats):
        setting = ours.where(scene=copy, train=train, classifier=classifier)
        counts = sorted({each.n_bands for each in setting})
        means = {(each.method, each.n_bands): each.oa for each in setting}
        methods = dict.fromkeys(each.method for each in setting)
        repeats = " or ".join(map(str, sorted({len(each.scores) for each in setting})))
        notes = [
            f"{ours.conditions['classifiers'][classifier]['description']}. Repeats: {repeats}.",
            f"{ours.paper.method} has this many bands for each class, and far more in all.",
            *ours.notes_on(setting),
        ]
        tables.append(
            Table(
                f"paper-{ours.paper.key}-oa-{copy}-{classifier}",
                f"{ours.paper.key}: our OA on {ours.scene_title(copy)}, "
                f"{ours.split_of(setting[0])['description']}, {classifier}",
                ["Method", *counts],
                [[method, *(means.get((method, count)) for count in counts)] for method in methods],
                notes,
            )
        )
    return tables
