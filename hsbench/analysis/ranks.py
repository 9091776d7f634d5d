"""Average ranks across settings, kept apart for each kind of split."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hsbench.analysis.comparison import Comparison
from hsbench.analysis.statistics import ALPHA, critical_difference, friedman, rank_rows
from hsbench.arrays import Floats


@dataclass(frozen=True, eq=False)
class Ranking:
    """``ranks`` has a column per method and a row per case, which is one setting at one band count."""

    split: str
    methods: list[str]
    ranks: Floats
    comparisons: Sequence[Comparison]
    unranked: list[str]
    skipped_cases: int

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
    unranked = [method for method in everyone if method not in chosen]
    skipped_cases = sum(1 for case in cases if case) - len(scores)
    return Ranking(split, methods, rank_rows(scores), comparisons, unranked, skipped_cases)


def _largest_full_grid(cases: Sequence[frozenset[str]]) -> frozenset[str]:
    """Ranks need every method in every case: find the methods that leave the most results standing."""
    kinds = list(dict.fromkeys(cases))
    candidates = dict.fromkeys(first & second for first in kinds for second in kinds)
    n_cases = {methods: sum(methods <= case for case in cases) for methods in candidates if len(methods) > 1}
    usable = [methods for methods, n in n_cases.items() if n > 1]
    return max(usable, key=lambda methods: len(methods) * n_cases[methods], default=frozenset())
