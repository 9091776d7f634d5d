"""One verdict for each printed number, by a rule fixed in advance, and a cause for each that differs."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from hsbench.papers.judging.causes import UNEXPLAINED, experiment_for
from hsbench.papers.judging.our_scores import JUDGED, OurScores, mean_and_std
from hsbench.papers.printed.numbers import PrintedNumber, printed_numbers
from hsbench.papers.protocol.scene_copies import why_not_run
from hsbench.reporting.tables.formats import csv_text
from hsbench.scenes.catalogue.entries import DEFAULT_SCENE

COMPARABLE = ("reproduced", "close", "differs")
VERDICTS = (*COMPARABLE, "not comparable", "not run")
CLOSE = 3
_COLUMNS = (
    "paper table scene method classifier n_bands train metric class published ours ours_std delta verdict note "
    "cause copy"
)


def judge(difference: float, std: float | None, metric: str) -> str:
    """The verdict on a difference in points, given our deviation over repeats."""
    allowance = max(1.0, 2 * (std or 0))
    if metric in ("oa", "kappa"):
        allowance = min(allowance, 2.0)
    size = round(abs(difference), 9)
    return "reproduced" if size <= allowance else "close" if size <= CLOSE else "differs"


@dataclass(frozen=True)
class Verdict:
    """``copy`` is the data that ``ours`` was measured on, and ``cause`` is set where the number differs."""

    row: PrintedNumber
    verdict: str
    ours: float | None = None
    std: float | None = None
    note: str = ""
    cause: str = ""
    copy: str = ""

    @property
    def delta(self) -> float | None:
        return None if self.ours is None else self.ours - self.row.value


def verdicts_for(ours: OurScores) -> list[Verdict]:
    """Numbers on a scene that ran, but outside the part that ran, are left out."""
    return [verdict for row in printed_numbers(ours.paper.key) if (verdict := _verdict(row, ours))]


def _verdict(row: PrintedNumber, ours: OurScores) -> Verdict | None:
    values, copy = ours.values(row), ours.copy_of(row.scene)
    if not len(values):
        return _without_ours(row, copy)
    mean, std = mean_and_std(values)
    reason = row.caveat or (
        "a stand-in: the method's formulas are unknown" if row.method.endswith("-like") else ""
    )
    points = 100 if row.metric == "rand_index" else 1
    verdict = (
        "not comparable" if reason else judge(points * (mean - row.value), points * (std or 0), row.metric)
    )
    repeats = ours.readings(row).get(JUDGED)
    notes = [reason, *(ours.notes_on([repeats]) if repeats else ours.scene_notes(row.scene))]
    cause = _cause(row, mean, ours) if verdict == "differs" else ""
    return Verdict(row, verdict, mean, std, " ".join(filter(None, notes)), cause, copy or row.scene)


def _without_ours(row: PrintedNumber, copy: str | None) -> Verdict | None:
    if copy is None:
        fetch = "" if row.scene == DEFAULT_SCENE else f"hsbench data get {row.scene}, then "
        return Verdict(row, "not run", note=f"run {fetch}hsbench reproduce {row.paper}")
    if reason := why_not_run(row.method, copy):
        return Verdict(row, "not run", note=reason, copy=copy)
    return Verdict(row, "not comparable", note=row.caveat) if row.table == "text" else None


def _cause(row: PrintedNumber, judged: float, ours: OurScores) -> str:
    experiment = experiment_for(row)
    if experiment is None or not len(values := ours.values(row, experiment.reading)):
        return UNEXPLAINED
    return experiment.cause if explains(judged - row.value, values.mean() - row.value) else UNEXPLAINED


def explains(gap: float, gap_in_experiment: float) -> bool:
    """The gap must also halve, or chance alone would explain every number that only just differs."""
    return round(abs(gap_in_experiment), 9) <= min(CLOSE, abs(gap) / 2)


def tally(verdicts: Iterable[Verdict]) -> str:
    counts = Counter(verdict.verdict for verdict in verdicts)
    return ", ".join(f"{counts[name]} {name}" for name in VERDICTS if counts[name]) or "none"


def judged_oa(verdicts: Iterable[Verdict]) -> list[Verdict]:
    return [verdict for verdict in verdicts if verdict.row.metric == "oa" and verdict.verdict in COMPARABLE]


def verdicts_csv(verdicts: Iterable[Verdict]) -> str:
    def fields(v: Verdict) -> list[object]:
        row = v.row
        place = [
            row.paper,
            row.table,
            row.scene,
            row.method,
            row.classifier,
            row.n_bands,
            row.train,
            row.metric,
        ]
        measured = [None if n is None else round(n, 4) for n in (v.ours, v.std, v.delta)]
        return [*place, row.class_id, row.value, *measured, v.verdict, v.note, v.cause, v.copy]

    return csv_text(_COLUMNS.split(), map(fields, verdicts))
