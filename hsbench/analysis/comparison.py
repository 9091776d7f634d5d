"""A run's cells arranged for comparing: by setting, method and band count, paired by repeat."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hsbench.analysis.statistics import Estimate, corrected_t_test, holm, holm_for_best, mean_margin
from hsbench.arrays import Floats
from hsbench.experiment.store.records import Cell, Failure, MethodRecord, Run, Setting
from hsbench.metrics import METRICS, class_accuracies
from hsbench.text import counted, slugify

METRIC_NAMES = {"oa": "Overall accuracy", "aa": "Average accuracy", "kappa": "Kappa"}
# From here on, the correction at least doubles the deviation that a gap is measured against.
_CAUTIOUS_RATIO = 4


@dataclass(frozen=True, eq=False)
class Series:
    """The repeats of one method at one band count. ``count`` is None where the repeats chose their own."""

    method: str
    record: MethodRecord
    count: int | None
    cells: tuple[Cell, ...]

    @cached_property
    def scores(self) -> dict[str, Floats]:
        return {metric: np.array([cell.score(metric) for cell in self.cells]) for metric in METRICS}

    def margin(self, metric: str = "oa") -> float:
        return mean_margin(self.scores[metric])

    @cached_property
    def class_scores(self) -> Floats:
        """Each class's accuracy, averaged over the repeats that tested it; NaN if none did."""
        accuracies = np.array([class_accuracies(cell.confusion) for cell in self.cells])
        return np.ma.masked_invalid(accuracies).mean(axis=0).filled(np.nan)

    def mean(self, metric: str = "oa") -> float:
        return float(self.scores[metric].mean())

    def std(self, metric: str = "oa") -> float:
        return float(self.scores[metric].std(ddof=1)) if len(self.cells) > 1 else np.nan

    @property
    def is_reference(self) -> bool:
        return self.record.name == "all"

    @property
    def competes(self) -> bool:
        return not (self.is_reference or self.record.sees_test_labels)

    @property
    def selects(self) -> bool:
        """Whether its bands are a choice worth showing, which all bands and derived features are not."""
        return not (self.is_reference or self.record.derives_features)

    @property
    def mean_count(self) -> float:
        return float(np.mean([cell.n_bands for cell in self.cells]))

    @property
    def count_range(self) -> str:
        return span([cell.n_bands for cell in self.cells])

    @property
    def bands_used(self) -> list[int]:
        """The number of distinct input bands in each repeat."""
        return [len(set(cell.bands)) for cell in self.cells]

    @property
    def uses_other_count(self) -> bool:
        return any(used != cell.n_bands for used, cell in zip(self.bands_used, self.cells, strict=True))

    @property
    def label(self) -> str:
        """The method's name with what sets it apart, since a figure travels without its notes."""
        if self.record.sees_test_labels:
            return f"{self.method} (saw test labels)"
        if self.record.derives_features:
            return f"{self.method} (features)"
        return f"{self.method} (per class)" if self.uses_other_count else self.method

    @property
    def size(self) -> str:
        """What the classifier received, as a phrase: "10 bands", "10 features from 200 bands"."""
        count, used = self.count_range, span(self.bands_used)
        plural = "" if count == "1" else "s"
        if self.record.derives_features:
            return f"{count} feature{plural} from {used} bands"
        if self.uses_other_count:
            return f"{count} band{plural} per class ({used} in all)"
        return f"{count} band{plural}"


def span(numbers: Sequence[int]) -> str:
    return str(numbers[0]) if min(numbers) == max(numbers) else f"{min(numbers)}–{max(numbers)}"


def count_name(count: int | None) -> str:
    return "own count" if count is None else counted(count, "band")


def paired_differences(first: Series, second: Series, metric: str = "oa") -> Floats:
    """``first`` minus ``second`` on the splits that both finished."""
    repeats = ([cell.repeat for cell in series.cells] for series in (first, second))
    _, in_first, in_second = np.intersect1d(*repeats, return_indices=True)  # type: ignore[call-overload]
    return first.scores[metric][in_first] - second.scores[metric][in_second]


class Comparison:
    """Everything that ran in one setting."""

    def __init__(self, run: Run, setting: Setting, cells: Sequence[Cell]) -> None:
        self.run = run
        self.setting = setting
        self.scene = run.scenes[setting.scene]
        self.split = run.split_of(setting)
        self.failures = [failure for failure in run.failures if failure.setting == setting]
        attempts: list[Cell | Failure] = [*cells, *self.failures]
        self.n_repeats = max(attempt.repeat for attempt in attempts)
        attempted = {attempt.method for attempt in attempts}
        self.methods = [method for method in run.methods if method in attempted]
        self.series = [series for method in self.methods for series in self._series_of(method, cells)]

    def _series_of(self, method: str, cells: Iterable[Cell]) -> list[Series]:
        own = sorted((cell for cell in cells if cell.method == method), key=lambda cell: cell.repeat)
        counts = sorted({cell.n_bands for cell in own})
        repeats = [attempt.repeat for attempt in own]
        repeats += [failure.repeat for failure in self.failures if failure.method == method]
        record = self.run.methods[method]
        if len(counts) > 1 and len(set(repeats)) == len(repeats):
            return [Series(method, record, None, tuple(own))]
        return [Series(method, record, n, tuple(cell for cell in own if cell.n_bands == n)) for n in counts]

    @property
    def title(self) -> str:
        return f"{self.setting.scene}, {self.split.description}, {self.setting.classifier}"

    def slug(self, kind: str) -> str:
        scene, split, train, classifier = self.setting
        if train.startswith("0.") and train[2:].isdecimal():
            train = f"{100 * float(train):g}pct"
        return slugify(f"{kind}-{scene[:30]}-{split[:20]}-{train}-{classifier}")

    @property
    def context(self) -> dict[str, str]:
        return self.setting._asdict()

    @cached_property
    def counts(self) -> list[int | None]:
        """The columns: every count that was tried, other than that of ``all``."""
        tried = {series.count for series in self.series if not series.is_reference}
        tried |= {
            failure.n_bands
            for failure in self.failures
            if failure.n_bands is not None
            and self.run.methods[failure.method].name != "all"
            and self.find(failure.method, None) is None
        }
        return sorted(tried, key=lambda count: (count is None, count))

    @cached_property
    def reference(self) -> Series | None:
        """The classifier on all bands."""
        return next((series for series in self.series if series.is_reference), None)

    def random_at(self, count: int | None) -> Series | None:
        return next((series for series in self.column(count) if series.record.name == "random"), None)

    def column(self, count: int | None) -> list[Series]:
        return [series for series in self.series if series.count == count and not series.is_reference]

    def find(self, method: str, count: int | None) -> Series | None:
        return next((s for s in self.series if s.method == method and s.count == count), None)

    def standings(self, count: int | None, metric: str = "oa") -> list[Series]:
        """The competing methods at one count, the best first."""
        competing = (series for series in self.column(count) if series.competes)
        return sorted(competing, key=lambda series: -series.mean(metric))

    @cached_property
    def winner(self) -> Series | None:
        """The highest mean OA of a competing method; among equals, the one with the fewest bands."""
        competing = (series for series in self.series if series.competes)
        return max(competing, key=lambda series: (round(series.mean(), 9), -series.mean_count), default=None)

    @cached_property
    def showcase(self) -> list[Series]:
        """Each method once, at the winner's band count or the nearest that it has, the best first."""
        if not self.series:
            return []
        target = (self.winner or max(self.series, key=Series.mean)).mean_count
        by_distance = sorted(self.series, key=lambda series: -abs(series.mean_count - target))
        nearest = {series.method: series for series in by_distance}
        return sorted(nearest.values(), key=lambda series: (series.is_reference, -series.mean()))

    @property
    def why_untested(self) -> str | None:
        if self.n_repeats < 2:
            return "there is only one repeat"
        return "every repeat uses the same given split" if self.setting.train == "given" else None

    @property
    def is_cautious(self) -> bool:
        """Whether the test pixels so outnumber the training pixels that the test misses large real gaps."""
        first = self.series[0].cells[0] if self.series else None
        return bool(first and not self.why_untested and first.n_test > _CAUTIOUS_RATIO * first.n_train)

    def difference(self, first: Series, second: Series, metric: str = "oa") -> Estimate:
        differences = paired_differences(first, second, metric)
        if not len(differences):
            return Estimate(first.mean(metric) - second.mean(metric))
        if self.why_untested:
            return Estimate(float(differences.mean()))
        n_train, n_test = np.mean([(cell.n_train, cell.n_test) for cell in first.cells], axis=0)
        return corrected_t_test(differences, n_train, n_test)

    def _family(
        self,
        pairs: Sequence[tuple[Series, Series]],
        metric: str,
        adjust: Callable[[list[float]], Floats] = holm,
    ) -> list[Estimate]:
        estimates = [self.difference(first, second, metric) for first, second in pairs]
        adjusted = adjust([estimate.p for estimate in estimates])
        return [replace(estimate, p=float(p)) for estimate, p in zip(estimates, adjusted, strict=True)]

    def leads(self, count: int | None, metric: str = "oa") -> dict[Series, Estimate]:
        """The best method's lead over each other one at a count, with Holm's correction over all pairs."""
        standings = self.standings(count, metric)
        pairs = [(standings[0], other) for other in standings[1:]]
        return dict(zip(standings[1:], self._family(pairs, metric, holm_for_best), strict=True))

    def gains(self, count: int | None, baseline: Series) -> dict[Series, Estimate]:
        """Each method's gain in OA over ``baseline`` at a count, with Holm's correction over the methods."""
        others = [series for series in self.column(count) if series is not baseline]
        return dict(zip(others, self._family([(series, baseline) for series in others], "oa"), strict=True))

    def marks(self, count: int | None, metric: str = "oa") -> dict[Series, str]:
        """Maps the top of a column to "best", and those that the test cannot tell from it to "tied"."""
        standings = self.standings(count, metric)
        if len(standings) < 2:
            return {}
        marks = {standings[0]: "best"}
        for other, lead in self.leads(count, metric).items():
            if abs(other.mean(metric) - standings[0].mean(metric)) < 1e-9:
                marks[other] = "best"
            elif not self.why_untested and not (lead.significant and lead.mean > 0):
                marks[other] = "tied"
        return marks


def comparisons(run: Run) -> list[Comparison]:
    """One for each setting with a finished or failed cell, in the config's order."""
    cells: dict[Setting, list[Cell]] = defaultdict(list)
    for cell in run.cells:
        cells[cell.setting].append(cell)
    attempted = set(cells) | {failure.setting for failure in run.failures}
    ordered = (Setting(*split, classifier) for split in run.splits for classifier in run.classifiers)
    return [Comparison(run, setting, cells[setting]) for setting in ordered if setting in attempted]
