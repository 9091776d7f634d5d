"""One verdict for each printed number, by a rule fixed in advance."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from hsbench.papers.our_results import OurResults, mean_and_std
from hsbench.papers.published import Published, published
from hsbench.reporting.tables.formats import csv_text
from hsbench.reporting.tables.notes import method_notes

COMPARABLE = ("reproduced", "close", "differs")
VERDICTS = (*COMPARABLE, "not comparable", "not run")
RULE = (
    "Reproduced: within the larger of 1 point and twice our deviation over repeats (at most 2 points for OA and "
    "kappa). Close: within 3 points."
)
_COLUMNS = "paper table scene method classifier n_bands train metric class published ours ours_std delta verdict note"


def judge(difference: float, std: float | None, metric: str) -> str:
    """The verdict on a difference in points, given our deviation over repeats."""
    allowance = max(1.0, 2 * (std or 0))
    if metric in ("oa", "kappa"):
        allowance = min(allowance, 2.0)
    size = round(abs(difference), 9)
    return "reproduced" if size <= allowance else "close" if size <= 3 else "differs"


@dataclass(frozen=True)
class Verdict:
    row: Published
    verdict: str
    ours: float | None = None
    std: float | None = None
    note: str = ""

    @property
    def delta(self) -> float | None:
        return None if self.ours is None else self.ours - self.row.value


def verdicts_for(paper: str, ours: OurResults) -> list[Verdict]:
    """Numbers on a scene that ran, but outside the part that ran, are left out."""
    return [verdict for row in published(paper) if (verdict := _verdict(row, ours))]


def _verdict(row: Published, ours: OurResults) -> Verdict | None:
    values = ours.values(row)
    if not len(values):
        if row.scene not in ours.run.scenes:
            fetch = "" if row.scene == "indian_pines" else f"hsbench data get {row.scene}, then "
            return Verdict(row, "not run", note=f"run {fetch}hsbench reproduce {row.paper}")
        return Verdict(row, "not comparable", note=row.caveat) if row.table == "text" else None
    mean, std = mean_and_std(values)
    reason = row.caveat or (
        "a stand-in: the method's formulas are unknown" if row.method.endswith("-like") else ""
    )
    series = ours.readings(row).get("")
    notes = [reason, *ours.scene_notes(row.scene)]
    if series:
        notes += [*method_notes({series.method: series.record}), *ours.run.classifiers[row.classifier].notes]
    points = 100 if row.metric == "rand_index" else 1
    verdict = (
        "not comparable" if reason else judge(points * (mean - row.value), points * (std or 0), row.metric)
    )
    return Verdict(row, verdict, mean, std, " ".join(filter(None, notes)))


def tally(verdicts: Iterable[Verdict]) -> str:
    counts = Counter(verdict.verdict for verdict in verdicts)
    return ", ".join(f"{counts[name]} {name}" for name in VERDICTS if counts[name]) or "none"


def comparable_oa(verdicts: Iterable[Verdict], scene: str) -> list[Verdict]:
    return [v for v in verdicts if (v.row.scene, v.row.metric) == (scene, "oa") and v.verdict in COMPARABLE]


def verdicts_csv(verdicts: Iterable[Verdict]) -> str:
    def fields(verdict: Verdict) -> list[object]:
        row = verdict.row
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
        measured = [None if n is None else round(n, 4) for n in (verdict.ours, verdict.std, verdict.delta)]
        return [*place, row.class_id, row.value, *measured, verdict.verdict, verdict.note]

    return csv_text(_COLUMNS.split(), map(fields, verdicts))
