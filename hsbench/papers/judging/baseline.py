"""The committed results that `reproduce --check` guards."""

import csv
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass, fields
from pathlib import Path

from hsbench.papers.judging.our_scores import JUDGED, OurScores, base_and_reading
from hsbench.papers.judging.verdicts import Verdict
from hsbench.reporting.tables.formats import csv_text

BASELINE_FILE = Path(__file__).with_name("baseline.csv")
# The same machine repeats a result exactly; these leave room for another processor's rounding.
OA_TOLERANCE = 0.5
LEAST_SHARED_BANDS = 0.75


@dataclass(frozen=True)
class Result:
    """One mean OA, with the first repeat's bands. ``run`` is a paper's key, with -quick for its subset."""

    run: str
    scene: str
    method: str
    classifier: str
    train: str
    n_bands: str
    oa: str
    verdict: str
    bands: str

    @property
    def name(self) -> str:
        setting = f"{self.n_bands} bands, {self.train} training, {self.classifier}"
        return f"{self.run} on {self.scene}: {self.method}, {setting}"


def results_of(ours: OurScores, verdicts: Sequence[Verdict]) -> list[Result]:
    """The results with the paper's own classifiers."""
    judged = [v for v in reversed(verdicts) if v.row.metric == "oa" and v.ours is not None]
    verdict_of = {id(ours.readings(v.row)[JUDGED]): v.verdict for v in judged}
    return [
        Result(
            ours.conditions["run"],
            each.scene,
            each.method,
            each.classifier,
            each.train,
            str(each.n_bands),
            f"{each.oa:.2f}",
            verdict_of.get(id(each), ""),
            " ".join(map(str, each.scores[0].bands)),
        )
        for each in ours.repeats
        if base_and_reading(each.classifier)[1] == JUDGED
    ]


def baseline_csv(results: Iterable[Result]) -> str:
    return csv_text([field.name for field in fields(Result)], map(astuple, results))


def committed_results(run: str) -> list[Result]:
    with BASELINE_FILE.open(encoding="utf-8", newline="") as file:
        return [Result(**row) for row in csv.DictReader(file) if row["run"] == run]


def drifts(ours: OurScores, verdicts: Sequence[Verdict]) -> list[str]:
    """How the run differs from the baseline on the scenes that it has; empty if it does not."""
    run = ours.conditions["run"]
    expected = [result for result in committed_results(run) if result.scene in ours.scenes]
    if not expected:
        return [f"{run}: the baseline has no results for this run."]
    found = {result.name: result for result in results_of(ours, verdicts)}
    return [f"{was.name}: {change}." for was in expected for change in _changes(was, found.get(was.name))]


def unchecked_scenes(ours: OurScores) -> list[str]:
    """The scenes that the baseline has for this run, and the run does not."""
    return sorted({result.scene for result in committed_results(ours.conditions["run"])} - set(ours.scenes))


def _changes(was: Result, now: Result | None) -> list[str]:
    if now is None:
        return ["no result"]
    changes = []
    if abs(float(now.oa) - float(was.oa)) > OA_TOLERANCE:
        changes.append(f"OA moved from {was.oa} to {now.oa}, more than {OA_TOLERANCE} points")
    if was.verdict == "reproduced" != now.verdict:
        changes.append(f"was reproduced, and is now '{now.verdict}'")
    bands = set(was.bands.split())
    if (kept := len(bands.intersection(now.bands.split()))) < LEAST_SHARED_BANDS * len(bands):
        changes.append(f"only {kept} of its {len(bands)} bands are still chosen")
    return changes
