"""The paired test, applied to the stored cells of one setting."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property, lru_cache

import numpy as np

from hsbench.analysis.paired_test import Deviations, PairedTest, Variance
from hsbench.analysis.pixel_scores import PIXEL_SCORES
from hsbench.analysis.series import Series, paired_differences
from hsbench.analysis.statistics import Estimate, corrected_t_test, t_test
from hsbench.arrays import Ints
from hsbench.experiment.store.records import Run, Setting, SplitRecord

Pair = tuple[Series, Series]

_REPEATS_TO_SUGGEST = (5, 10, 20, 50, 100)


class Differences:
    """Estimates of ``first`` minus ``second``, on the repeats that both have. Each is worked out once."""

    def __init__(self, run: Run, setting: Setting) -> None:
        self._task, self._margin = run.task, run.margin
        self._split = run.split_of(setting)
        self.has_predictions = bool(self._split.test_pixels)
        self.is_fixed = self._split.is_fixed or setting.train == "given"
        self._known: dict[tuple[Series, Series, str], tuple[Estimate, Variance | None]] = {}

    def of(self, pairs: Sequence[Pair], metric: str) -> list[Estimate]:
        """Pairs that are asked for together share the pass over each method's predictions."""

        @cache
        def deviations(series: Series, repeats: tuple[int, ...]) -> Deviations:
            cells = (cell for cell in series.cells if cell.repeat in repeats)
            test = _paired_test(self._split, repeats, metric)
            return test.deviations([np.asarray(cell.test_predictions) for cell in cells])

        for first, second in pairs:
            if (first, second, metric) in self._known:
                continue
            repeats = tuple(sorted(first.by_repeat(metric).keys() & second.by_repeat(metric).keys()))
            variance = None
            if repeats and self.has_predictions:
                both = deviations(first, repeats), deviations(second, repeats)
                seeded = first.is_seeded or second.is_seeded
                variance = _paired_test(self._split, repeats, metric).variance(*both, seeded)
            estimate = self._estimate(first, second, metric, variance)
            self._known[second, first, metric] = estimate.reversed(), variance
            self._known[first, second, metric] = estimate, variance
        return [self._known[first, second, metric][0] for first, second in pairs]

    def _estimate(self, first: Series, second: Series, metric: str, variance: Variance | None) -> Estimate:
        differences = paired_differences(first, second, metric)
        if not len(differences):
            estimate = Estimate(first.mean(metric) - second.mean(metric))
        elif variance:
            estimate = t_test(float(differences.mean()), variance.total, variance.freedom)
        elif self.has_predictions or self.is_fixed:
            estimate = Estimate(float(differences.mean()))
        else:
            n_train, n_test = np.mean([(cell.n_train, cell.n_test) for cell in first.cells], axis=0)
            estimate = corrected_t_test(differences, n_train, n_test)
        margin = self._task.allowance(self._margin, (first.mean(metric) + second.mean(metric)) / 2)
        return replace(estimate, margin=margin, lower_is_better=self._task.metrics[metric].best == "lowest")

    def repeats_to_settle(self, first: Series, second: Series) -> int | None:
        """About how many repeats would give a verdict if the difference held; None if only more data would."""
        metric = self._task.main.name
        (estimate,) = self.of([(first, second)], metric)
        variance, done = self._known[first, second, metric][1], len(paired_differences(first, second))
        if variance is None:
            return None
        for repeats in (n for n in _REPEATS_TO_SUGGEST if n > done):
            expected = t_test(estimate.mean, *variance.after(repeats / done))
            if replace(expected, margin=estimate.margin).verdict != "undecided":
                return repeats
        return None

    @cached_property
    def n_units(self) -> int:
        """The number of blocks, groups or pixels among the test pixels of all repeats."""
        tested = np.concatenate(self._split.test_pixels)
        units = self._split.units
        return len(np.unique(tested if units is None else units.flat[tested]))


@lru_cache(maxsize=3)  # a setting's metrics; each holds several arrays over all test pixels
def _paired_test(split: SplitRecord, repeats: tuple[int, ...], metric: str) -> PairedTest:
    labelled = split.labelled
    place = np.zeros(split.truth.size, dtype=np.intp)
    place[labelled] = np.arange(len(labelled))
    tests = [place[split.test_pixels[repeat - 1]] for repeat in repeats]
    n_train = np.mean([len(split.train_pixels[repeat - 1]) for repeat in repeats])
    share = 0.0 if split.is_fixed else float(n_train / len(labelled))
    classes = np.array(list(split.class_names), dtype=np.intp)
    truth = split.truth.flat[labelled]
    return PairedTest(PIXEL_SCORES[metric], truth, _units(split, labelled), tests, share, classes)


def _units(split: SplitRecord, labelled: Ints) -> Ints:
    if split.units is None:
        return np.arange(len(labelled))
    return np.unique(split.units.flat[labelled], return_inverse=True)[1]
