"""The committed Indian Pines results that `reproduce --check` guards."""

import csv
from collections.abc import Iterable
from dataclasses import astuple, dataclass, fields
from pathlib import Path

from hsbench.papers.report import Reproduction
from hsbench.reporting.tables.formats import csv_text

BASELINE_FILE = Path(__file__).with_name("baseline.csv")
SCENE = "indian_pines"
# The same machine repeats a result exactly; these leave room for another processor's rounding.
OA_TOLERANCE = 0.5
LEAST_SHARED_BANDS = 0.75


@dataclass(frozen=True)
class Result:
    """One mean OA, with the first repeat's bands. ``run`` is a paper's key, with -quick for its subset."""

    run: str
    method: str
    classifier: str
    train: str
    n_bands: str
    oa: str
    verdict: str
    bands: str

    @property
    def name(self) -> str:
        return f"{self.run}: {self.method}, {self.n_bands} bands, {self.train} training, {self.classifier}"


def results_of(reproduction: Reproduction) -> list[Result]:
    ours = reproduction.ours
    judged = [v for v in reversed(reproduction.verdicts) if v.row.metric == "oa" and v.ours is not None]
    verdicts = {ours.readings(v.row)[""]: v.verdict for v in judged}
    return [
        Result(
            reproduction.run.title,
            series.method,
            setting.setting.classifier,
            setting.setting.train,
            str(series.count),
            f"{series.mean():.2f}",
            verdicts.get(series, ""),
            " ".join(map(str, sorted(series.cells[0].bands))) if series.selects else "",
        )
        for setting in ours.as_published(SCENE)
        for series in setting.series
    ]


def baseline_csv(results: Iterable[Result]) -> str:
    return csv_text([field.name for field in fields(Result)], map(astuple, results))


def drifts(reproduction: Reproduction) -> list[str]:
    """How the run differs from the baseline; empty if it does not."""
    with BASELINE_FILE.open(encoding="utf-8", newline="") as file:
        expected = [Result(**row) for row in csv.DictReader(file) if row["run"] == reproduction.run.title]
    if not expected:
        return [f"{reproduction.run.title}: the baseline has no results for this run."]
    found = {result.name: result for result in results_of(reproduction)}
    return [f"{was.name}: {change}." for was in expected for change in _changes(was, found.get(was.name))]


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
