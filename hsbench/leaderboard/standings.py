"""Each method's standing across data sets. A data set counts once, however many band counts it was run at."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from hsbench.analysis.statistics import mean_margin, rank_rows
from hsbench.arrays import Floats
from hsbench.leaderboard.scores import Kind, Score, Scores
from hsbench.tasks import Task

_CHOOSES_BANDS = ("supervised", "unsupervised", "control")


@dataclass(frozen=True)
class Standing:
    """Arrays have a value for each data set: NaN where the method has no score, or is not ranked.

    ``gains`` are over random bands, and ``gaps`` to the best other method that chooses bands; both are in the
    task's margin unit and positive where the method is ahead.
    """

    method: str
    kind: Kind
    scores: Floats
    gains: Floats
    gaps: Floats
    ranks: Floats
    stability: float
    seconds: float

    @property
    def n_data_sets(self) -> int:
        return int(np.isfinite(self.scores).sum())

    @property
    def is_complete(self) -> bool:
        return self.n_data_sets == len(self.scores)


def mean_and_margin(values: Floats) -> tuple[float, float]:
    """The mean over the data sets that have a value, and half the width of its 95% interval."""
    known = values[np.isfinite(values)]
    return (float(known.mean()), mean_margin(known)) if len(known) else (np.nan, np.nan)


def least_leaking(scores: Scores, names: Collection[str]) -> list[tuple[str, str]]:
    """Each of these data sets with its split by blocks or groups, or with the random one if it has no other."""
    splits = dict(sorted(scores.data_sets, key=lambda key: key[1] != "random"))  # the later one stays
    return [(name, splits[name]) for name in names if name in splits]


def standings(
    scores: Scores, task: Task, model: str, cases: Sequence[tuple[str, str]], counts: Collection[int] = ()
) -> list[Standing]:
    """On these (data set, split) pairs, at these band counts or all; the highest mean gain first."""
    rows = [row for row in scores.rows if row.model == model and (row.scene, row.split) in cases]
    rows = [row for row in rows if row.kind == "all" or not counts or row.n_bands in counts]
    by_method = {name: [row for row in rows if row.method == name] for name in scores.methods}
    by_method = {name: own for name, own in by_method.items() if own}
    means = {name: _mean_scores(own, cases) for name, own in by_method.items()}
    choosing = [name for name, own in by_method.items() if own[0].kind in _CHOOSES_BANDS]
    ranked = [name for name in choosing if np.isfinite(means[name]).all()]
    merits = np.array([[task.main.merit(means[name][case]) for name in ranked] for case in range(len(cases))])
    ranks = dict(zip(ranked, rank_rows(merits).T, strict=True)) if ranked else {}
    unknown = np.full(len(cases), np.nan)
    found = [
        Standing(
            name,
            own[0].kind,
            means[name],
            _lead(task, means[name], means.get("random", unknown)),
            _lead(
                task, means[name], _best(task, [means[rival] for rival in choosing if rival != name], unknown)
            ),
            ranks.get(name, unknown),
            float(np.mean([row.stability for row in own])),
            float(np.median([row.seconds for row in own])),
        )
        for name, own in by_method.items()
    ]
    return sorted(found, key=lambda standing: -np.nan_to_num(mean_and_margin(standing.gains)[0]))


def _mean_scores(own: Sequence[Score], cases: Sequence[tuple[str, str]]) -> Floats:
    by_case = ([row.mean for row in own if (row.scene, row.split) == case] for case in cases)
    return np.array([np.mean(means) if means else np.nan for means in by_case])


def _best(task: Task, rivals: Sequence[Floats], unknown: Floats) -> Floats:
    if not rivals:
        return unknown
    by_case = np.array(rivals).T
    return np.array([max(case[np.isfinite(case)], key=task.main.merit, default=np.nan) for case in by_case])


def _lead(task: Task, scores: Floats, references: Floats) -> Floats:
    """An error counts as a share of the larger one, or a set that one method fits exactly would swamp the rest."""
    merit, pairs = task.main.merit, zip(scores, references, strict=True)
    return np.array(
        [(merit(own) - merit(other)) / task.allowance(1, max(own, other)) for own, other in pairs]
    )
