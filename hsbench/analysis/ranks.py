"""Average ranks across data sets, kept apart for each kind of split."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hsbench.analysis.comparison import Comparison
from hsbench.analysis.statistics import ALPHA, critical_difference, friedman, rank_correlation, rank_rows
from hsbench.arrays import Floats

_FEWEST_TO_CORRELATE = 4


@dataclass(frozen=True, eq=False)
class Ranking:
    """``case_ranks`` has, for each data set, a column per method and a row per case: a setting at one band count."""

    split: str
    methods: list[str]
    case_ranks: dict[str, Floats]
    comparisons: Sequence[Comparison]
    unranked: list[str]
    skipped_cases: int

    @property
    def n_cases(self) -> int:
        return sum(map(len, self.case_ranks.values()))

    @property
    def is_tested(self) -> bool:
        """The cases of one data set are not independent, so a test needs several data sets."""
        return len(self.case_ranks) > 1

    @cached_property
    def ranks(self) -> Floats:
        """A row per data set, which ranks the methods once, by their mean over its cases.

        A single data set gives its cases instead, as a description.
        """
        if not self.is_tested:
            return next(iter(self.case_ranks.values()))
        return rank_rows(-np.array([ranks.mean(axis=0) for ranks in self.case_ranks.values()]))

    @property
    def averages(self) -> dict[str, float]:
        """Each method's average rank, the best first."""
        pairs = zip(self.methods, self.ranks.mean(axis=0).tolist(), strict=True)
        return dict(sorted(pairs, key=lambda pair: pair[1]))

    @property
    def friedman(self) -> tuple[float, float]:
        return friedman(self.ranks) if self.is_tested else (np.nan, np.nan)

    @cached_property
    def critical_difference(self) -> float:
        return critical_difference(len(self.methods), len(self.ranks)) if self.is_tested else np.nan

    @property
    def level_with_best(self) -> set[str]:
        """The best and all that cannot be told from it: every method, unless Friedman's test rejects."""
        averages = self.averages
        reach = self.critical_difference if self.friedman[1] < ALPHA else np.inf
        return {method for method, rank in averages.items() if rank <= min(averages.values()) + reach}


def rankings(comparisons: Sequence[Comparison]) -> list[Ranking]:
    """One for each kind of split that has two methods in two cases; one for all if each data set has one split."""
    splits = dict.fromkeys(comparison.setting.split for comparison in comparisons)
    by_split = {split: [c for c in comparisons if c.setting.split == split] for split in splits}
    if len({c.setting[:2] for c in comparisons}) == len({c.setting.scene for c in comparisons}):
        by_split = {" or ".join(splits): list(comparisons)}
    found = (_ranking(split, own) for split, own in by_split.items())
    return [ranking for ranking in found if ranking]


def agreement(first: Comparison, second: Comparison, count: int | None) -> tuple[int, float] | None:
    """How many methods two settings share at a count, and Spearman's correlation of their rankings."""
    pairs = [
        (series.merit(), match.merit())
        for series in first.standings(count)
        if (match := second.find(series.method, count))
    ]
    if len(pairs) < _FEWEST_TO_CORRELATE:
        return None
    correlation = rank_correlation(*zip(*pairs, strict=True))
    return None if np.isnan(correlation) else (len(pairs), correlation)


def _ranking(split: str, comparisons: Sequence[Comparison]) -> Ranking | None:
    cases = [
        (comparison.setting.scene, {series.method: series.merit() for series in standings})
        for comparison in comparisons
        for standings in map(comparison.standings, comparison.counts)
        if standings
    ]
    chosen = _largest_full_grid([frozenset(merits) for _, merits in cases])
    if not chosen:
        return None
    everyone = [
        method for method in comparisons[0].run.methods if any(method in merits for _, merits in cases)
    ]
    methods = [method for method in everyone if method in chosen]
    by_scene: dict[str, list[list[float]]] = {}
    for scene, merits in cases:
        if chosen <= merits.keys():
            by_scene.setdefault(scene, []).append([merits[method] for method in methods])
    case_ranks = {scene: rank_rows(np.array(rows)) for scene, rows in by_scene.items()}
    unranked = [method for method in everyone if method not in chosen]
    skipped_cases = len(cases) - sum(map(len, by_scene.values()))
    return Ranking(split, methods, case_ranks, comparisons, unranked, skipped_cases)


def _largest_full_grid(cases: Sequence[frozenset[str]]) -> frozenset[str]:
    """Ranks need every method in every case: find the methods that leave the most results standing."""
    kinds = list(dict.fromkeys(cases))
    candidates = dict.fromkeys(first & second for first in kinds for second in kinds)
    n_cases = {methods: sum(methods <= case for case in cases) for methods in candidates if len(methods) > 1}
    usable = [methods for methods, n in n_cases.items() if n > 1]
    return max(usable, key=lambda methods: len(methods) * n_cases[methods], default=frozenset())
