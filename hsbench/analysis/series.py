"""The repeats of one method at one band count."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hsbench.analysis.statistics import mean_margin, rounded
from hsbench.arrays import Floats
from hsbench.experiment.store.records import Cell, MethodRecord
from hsbench.metrics import class_accuracies
from hsbench.tasks import Task


@dataclass(frozen=True, eq=False)
class Series:
    """``count`` is None where the repeats chose their own. Where no metric is named, it is the task's main one."""

    method: str
    record: MethodRecord
    count: int | None
    cells: tuple[Cell, ...]

    @property
    def task(self) -> Task:
        return self.cells[0].task

    @cached_property
    def scores(self) -> dict[str, Floats]:
        """Each metric in each repeat; NaN where it is undefined."""
        return {metric: np.array([cell.score(metric) for cell in self.cells]) for metric in self.task.metrics}

    def by_repeat(self, metric: str = "") -> dict[int, float]:
        """The scores that are defined, under their repeats' numbers."""
        scores = zip(self.cells, self.scores[metric or self.task.main.name].tolist(), strict=True)
        return {cell.repeat: score for cell, score in scores if np.isfinite(score)}

    def _defined(self, metric: str) -> Floats:
        scores = self.scores[metric or self.task.main.name]
        return scores[np.isfinite(scores)]

    def mean(self, metric: str = "") -> float:
        scores = self._defined(metric)
        return float(scores.mean()) if len(scores) else np.nan

    def std(self, metric: str = "") -> float:
        scores = self._defined(metric)
        return float(scores.std(ddof=1)) if len(scores) > 1 else np.nan

    def margin(self, metric: str = "") -> float:
        return mean_margin(self._defined(metric))

    def merit(self, metric: str = "") -> float:
        """The mean on a scale where higher is better, and an undefined one is worst."""
        mean = self.mean(metric)
        return (
            -np.inf
            if np.isnan(mean)
            else rounded(self.task.metrics[metric or self.task.main.name].merit(mean))
        )

    @cached_property
    def class_scores(self) -> Floats:
        """Each class's accuracy, averaged over the repeats that tested it; NaN if none did."""
        accuracies = np.array([class_accuracies(cell.confusion) for cell in self.cells])
        return np.ma.masked_invalid(accuracies).mean(axis=0).filled(np.nan)

    @property
    def is_reference(self) -> bool:
        return self.record.name == "all"

    @property
    def is_random(self) -> bool:
        return self.record.name == "random"

    @property
    def stands_in_every_column(self) -> bool:
        return stands_in_every_column(self.record)

    @property
    def competes(self) -> bool:
        """Whether it may be called the best. Filters have more to choose from than methods for single bands."""
        return not (self.is_reference or self.record.sees_test_labels or self.record.channels)

    @property
    def selects(self) -> bool:
        """Whether its bands are a choice worth showing, which all bands and derived features are not."""
        return not (self.is_reference or self.record.derives_features or self.record.channels)

    @cached_property
    def is_seeded(self) -> bool:
        """Whether its bands change between repeats through the seed alone, as it reads no training pixels."""
        return not self.record.supervised and len({frozenset(cell.bands) for cell in self.cells}) > 1

    @property
    def mean_count(self) -> float:
        return float(np.mean([cell.n_bands for cell in self.cells]))

    @cached_property
    def bands_used(self) -> list[int]:
        return [bands_used(cell) for cell in self.cells]

    @property
    def uses_other_count(self) -> bool:
        return any(used != cell.n_bands for used, cell in zip(self.bands_used, self.cells, strict=True))

    @property
    def is_per_class(self) -> bool:
        return self.selects and any(len(set(cell.bands)) != cell.n_bands for cell in self.cells)


def stands_in_every_column(record: MethodRecord) -> bool:
    """All bands and a given sensor have one size, whatever band counts are compared."""
    return record.name in ("all", "sensor")


def bands_used(cell: Cell) -> int:
    """The number of distinct bands that must be measured, those that a preprocessing step reads included."""
    return len({*cell.bands, *cell.details.get("read_bands", ())})


def paired_differences(first: Series, second: Series, metric: str = "") -> Floats:
    """``first`` minus ``second`` on the splits that both finished."""
    others = second.by_repeat(metric)
    return np.array([score - others[n] for n, score in first.by_repeat(metric).items() if n in others])


def repeats_ahead(first: Series, second: Series) -> tuple[int, int]:
    """In how many of their common repeats ``first`` is better, and how many they have."""
    differences = paired_differences(first, second)
    return sum(first.task.main.merit(each) > 0 for each in differences.tolist()), len(differences)
