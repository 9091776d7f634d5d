"""A run's cells arranged for comparing: by setting, method and band count, paired by repeat."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import permutations

import numpy as np

from hsbench.analysis.differences import Differences
from hsbench.analysis.pixel_scores import FOLLOWERS, PIXEL_SCORES
from hsbench.analysis.series import Series, paired_differences, stands_in_every_column
from hsbench.analysis.statistics import Estimate, adjusted_for_best, holm
from hsbench.experiment.store.records import Cell, Failure, Run, Setting

__all__ = ["Comparison", "Series", "comparisons", "paired_differences"]


class Comparison:
    """Everything that ran in one setting. Where no metric is named, it is the task's main one."""

    def __init__(self, run: Run, setting: Setting, cells: Sequence[Cell]) -> None:
        self.run = run
        self.task = run.task
        self.setting = setting
        self.scene = run.scenes[setting.scene]
        self.split = run.split_of(setting)
        self.failures = [failure for failure in run.failures if failure.setting == setting]
        attempts: list[Cell | Failure] = [*cells, *self.failures]
        self.n_repeats = max(attempt.repeat for attempt in attempts)
        attempted = {attempt.method for attempt in attempts}
        self.methods = [method for method in run.methods if method in attempted]
        self.series = [series for method in self.methods for series in self._series_of(method, cells)]
        self.differences = Differences(run, setting)

    def _series_of(self, method: str, cells: Iterable[Cell]) -> list[Series]:
        own = sorted((cell for cell in cells if cell.method == method), key=lambda cell: cell.repeat)
        counts = sorted({cell.n_bands for cell in own})
        repeats = [attempt.repeat for attempt in own]
        repeats += [failure.repeat for failure in self.failures if failure.method == method]
        record = self.run.methods[method]
        if len(counts) > 1 and len(set(repeats)) == len(repeats):
            return [Series(method, record, None, tuple(own))]
        return [Series(method, record, n, tuple(cell for cell in own if cell.n_bands == n)) for n in counts]

    def slug(self, kind: str) -> str:
        from hsbench.text import slugify

        scene, split, train, classifier = self.setting
        if train.startswith("0.") and train[2:].isdecimal():
            train = f"{100 * float(train):g}pct"
        return slugify(f"{kind}-{scene[:30]}-{split[:20]}-{train}-{classifier}")

    @cached_property
    def counts(self) -> list[int | None]:
        """The columns: every count that was tried, other than those of ``all`` and of sensors."""
        tried = {series.count for series in self.series if not series.stands_in_every_column}
        tried |= {
            failure.n_bands
            for failure in self.failures
            if failure.n_bands is not None
            and not stands_in_every_column(self.run.methods[failure.method])
            and self.find(failure.method, None) is None
        }
        return sorted(tried, key=lambda count: (count is None, count))

    @cached_property
    def reference(self) -> Series | None:
        """The model on all bands."""
        return next((series for series in self.series if series.is_reference), None)

    def random_at(self, count: int | None) -> Series | None:
        return next((series for series in self.column(count) if series.is_random), None)

    def column(self, count: int | None) -> list[Series]:
        return [
            series for series in self.series if series.count == count and not series.stands_in_every_column
        ]

    def whole_column(self, count: int | None) -> list[Series]:
        """With all bands and the sensors."""
        return [series for series in self.series if series.count == count or series.stands_in_every_column]

    def find(self, method: str, count: int | None) -> Series | None:
        return next((s for s in self.series if s.method == method and s.count == count), None)

    def standings(self, count: int | None, metric: str = "") -> list[Series]:
        """The competing methods at one count, the best first."""
        competing = (s for s in self.column(count) if s.competes and not np.isnan(s.mean(metric)))
        return sorted(competing, key=lambda series: -series.merit(metric))

    @cached_property
    def winner(self) -> Series | None:
        """The competing method with the best mean; among equals, the one with the fewest bands."""
        return best_of(series for series in self.series if series.competes)

    @cached_property
    def runner_up(self) -> Series | None:
        """The next method at the winner's count, or at any count if the winner is alone there."""
        if self.winner is None:
            return None
        others = [series for series in self.series if series.competes and series.method != self.winner.method]
        return best_of(series for series in others if series.count == self.winner.count) or best_of(others)

    @cached_property
    def showcase(self) -> list[Series]:
        """Each method once, at the winner's band count or the nearest that it has, the best first."""
        if not self.series:
            return []
        target = (self.winner or max(self.series, key=Series.merit)).mean_count
        by_distance = sorted(self.series, key=lambda series: -abs(series.mean_count - target))
        nearest = {series.method: series for series in by_distance}
        return sorted(nearest.values(), key=lambda series: (series.is_reference, -series.merit()))

    def difference(self, first: Series, second: Series, metric: str = "") -> Estimate:
        return self.differences.of([(first, second)], metric or self.task.main.name)[0]

    def pairs(self) -> Iterator[tuple[int | None, Series, Series, Estimate]]:
        """Every method against every other at each band count, both ways round."""
        for count in self.counts or [None]:
            pairs = list(permutations(self.whole_column(count), 2))
            estimates = self.differences.of(pairs, self.task.main.name)
            yield from ((count, *pair, estimate) for pair, estimate in zip(pairs, estimates, strict=True))

    def leads(self, count: int | None, metric: str = "") -> dict[Series, Estimate]:
        """The best method against each other one at a count. Each p allows for the number of methods."""
        metric = metric or self.task.main.name
        standings = self.standings(count, metric)
        pairs = [(standings[0], other) for other in standings[1:]]
        estimates = self.differences.of(pairs, FOLLOWERS.get(metric, metric))
        return _adjusted(standings[1:], estimates, adjusted_for_best([estimate.p for estimate in estimates]))

    def gains(self, others: Sequence[Series], baseline: Series) -> dict[Series, Estimate]:
        """Each one's gain over ``baseline``, positive if better. Each p has Holm's correction over them."""
        others = [series for series in others if series is not baseline]
        differences = self.differences.of([(series, baseline) for series in others], self.task.main.name)
        estimates = [difference.as_gain() for difference in differences]
        return _adjusted(others, estimates, holm([estimate.p for estimate in estimates]))

    def marks(self, count: int | None, metric: str = "") -> dict[Series, str]:
        """Maps the top of a column to "best", and those that are not shown to be worse than it to "tied"."""
        metric = metric or self.task.main.name
        standings = self.standings(count, metric)
        if len(standings) < 2 or FOLLOWERS.get(metric, metric) not in PIXEL_SCORES:
            return {}
        marks = {standings[0]: "best"}
        for other, lead in self.leads(count, metric).items():
            if other.merit(metric) == standings[0].merit(metric):
                marks[other] = "best"
            elif lead.tested and not (lead.significant and lead.verdict == "better"):
                marks[other] = "tied"
        return marks


def best_of(candidates: Iterable[Series]) -> Series | None:
    """The one with the best mean; among equals, the one with the fewest bands."""
    scored = (series for series in candidates if not np.isnan(series.mean()))
    return max(scored, key=lambda series: (series.merit(), -series.mean_count), default=None)


def _adjusted(
    series: Sequence[Series], estimates: Sequence[Estimate], p_values: Iterable[float]
) -> dict[Series, Estimate]:
    return {
        s: replace(estimate, p=float(p)) for s, estimate, p in zip(series, estimates, p_values, strict=True)
    }


@lru_cache(maxsize=1)  # so that the files, the page and the printed tables of a run share its tests
def comparisons(run: Run) -> Sequence[Comparison]:
    """One for each setting with a finished or failed cell, in the config's order."""
    cells: dict[Setting, list[Cell]] = defaultdict(list)
    for cell in run.cells:
        cells[cell.setting].append(cell)
    attempted = set(cells) | {failure.setting for failure in run.failures}
    ordered = (Setting(*split, classifier) for split in run.splits for classifier in run.classifiers)
    return tuple(Comparison(run, setting, cells[setting]) for setting in ordered if setting in attempted)
