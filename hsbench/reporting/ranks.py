"""Average ranks across settings, kept apart for each kind of split."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hsbench.arrays import Floats
from hsbench.reporting.comparison import Comparison
from hsbench.reporting.notes import standing_notes
from hsbench.reporting.statistics import ALPHA, critical_difference, friedman, rank_rows
from hsbench.reporting.table import Entry, Table
from hsbench.reporting.text import counted, listed, p_value, slugify


@dataclass(frozen=True, eq=False)
class Ranking:
    """``ranks`` has a column per method and a row per case, which is one setting at one band count."""

    split: str
    methods: list[str]
    ranks: Floats
    notes: list[str]

    @property
    def averages(self) -> dict[str, float]:
        """Each method's average rank, the best first."""
        pairs = zip(self.methods, self.ranks.mean(axis=0).tolist(), strict=True)
        return dict(sorted(pairs, key=lambda pair: pair[1]))

    @cached_property
    def critical_difference(self) -> float:
        return critical_difference(len(self.methods), len(self.ranks))

    @property
    def level_with_best(self) -> set[str]:
        """The best and all that cannot be told from it: every method, unless Friedman's test rejects."""
        averages = self.averages
        reach = self.critical_difference if friedman(self.ranks)[1] < ALPHA else np.inf
        return {method for method, rank in averages.items() if rank <= min(averages.values()) + reach}


def rankings(comparisons: Sequence[Comparison]) -> list[Ranking]:
    """One for each kind of split that has two methods in two cases."""
    splits = dict.fromkeys(comparison.setting.split for comparison in comparisons)
    found = (_ranking(split, [c for c in comparisons if c.setting.split == split]) for split in splits)
    return [ranking for ranking in found if ranking]


def _ranking(split: str, comparisons: Sequence[Comparison]) -> Ranking | None:
    labels = {series.method: series.label for comparison in comparisons for series in comparison.series}
    cases = [
        {labels[series.method]: series.mean() for series in comparison.standings(count)}
        for comparison in comparisons
        for count in comparison.counts
    ]
    chosen = _largest_full_grid([frozenset(case) for case in cases])
    if not chosen:
        return None
    everyone = [label for label in labels.values() if any(label in case for case in cases)]
    methods = [method for method in everyone if method in chosen]
    scores = np.array([[case[method] for method in methods] for case in cases if chosen <= case.keys()])
    notes = []
    if left_out := [method for method in everyone if method not in chosen]:
        notes.append(f"Not ranked, for lack of a result in every case: {listed(left_out, 12)}.")
    if skipped := sum(1 for case in cases if case) - len(scores):
        notes.append(f"Left out: {counted(skipped, 'case')} in which not all of these methods have a result.")
    return Ranking(split, methods, rank_rows(scores), [*notes, *standing_notes(comparisons)])


def _largest_full_grid(cases: Sequence[frozenset[str]]) -> frozenset[str]:
    """Ranks need every method in every case: find the methods that leave the most results standing."""
    kinds = list(dict.fromkeys(cases))
    candidates = dict.fromkeys(first & second for first in kinds for second in kinds)
    n_cases = {methods: sum(methods <= case for case in cases) for methods in candidates if len(methods) > 1}
    usable = [methods for methods, n in n_cases.items() if n > 1]
    return max(usable, key=lambda methods: len(methods) * n_cases[methods], default=frozenset())


def rank_table(ranking: Ranking) -> Table:
    averages, level = ranking.averages, ranking.level_with_best
    top = min(averages.values())
    rows = []
    for method, average in averages.items():
        own = ranking.ranks[:, ranking.methods.index(method)]
        entry = Entry(f"{average:.2f}", average, best=average == top, tied=average > top and method in level)
        rows.append([method, entry, *(Entry(f"{rank:g}", float(rank)) for rank in (own.min(), own.max()))])
    statistic, p = friedman(ranking.ranks)
    reading = (
        f"Ranks by mean OA in {len(ranking.ranks)} cases, each one scene, training amount, classifier and "
        f"band count. Friedman's test: chi-squared = {statistic:.2f}, "
        f"{counted(len(ranking.methods) - 1, 'degree')} of freedom, {p_value(p)}. "
        f"Nemenyi's critical difference is {ranking.critical_difference:.2f}. "
        "Cases from one scene are not independent, so both tests are optimistic."
    )
    return Table(
        slugify(f"ranks-{ranking.split}"),
        f"Average rank: {ranking.split} split",
        ["method", "average rank", "best rank", "worst rank"],
        rows,
        [reading, *ranking.notes],
        context={"split": ranking.split, "cases": len(ranking.ranks), "friedman": statistic, "friedman p": p},
        legend=("best", "not distinguishable from it (Friedman and Nemenyi, 5%)"),
    )
