"""The names that tables, figures and sentences give to settings, methods and scores."""

import math
from collections.abc import Sequence

from hsbench.analysis.comparison import Comparison
from hsbench.analysis.series import Series
from hsbench.text import counted, shorten, slugify

_SIGNIFICANT_DIGITS = 4


def span(numbers: Sequence[int]) -> str:
    return str(numbers[0]) if min(numbers) == max(numbers) else f"{min(numbers)}–{max(numbers)}"


def count_name(count: int | None) -> str:
    return "own count" if count is None else counted(count, "band")


def count_range(series: Series) -> str:
    return span([cell.n_bands for cell in series.cells])


def size(series: Series) -> str:
    """What the model received, as a phrase: "10 bands", "5 channels", "10 features from 200 bands"."""
    count, used = count_range(series), span(series.bands_used)
    plural = "" if count == "1" else "s"
    if series.record.channels:
        return f"{count} channel{plural}"
    if series.record.derives_features:
        return f"{count} feature{plural} from {used} bands"
    if series.is_per_class:
        return f"{count} band{plural} per class ({used} in all)"
    return f"{count} band{plural}" + (
        f" ({used} with those that preprocessing reads)" * series.uses_other_count
    )


def series_label(series: Series) -> str:
    """The method's name with what sets it apart, since a figure travels without its notes."""
    if series.record.sees_test_labels:
        return f"{series.method} (saw test labels)"
    if series.record.channels:
        return f"{series.method} (channels)"
    if series.record.derives_features:
        return f"{series.method} (features)"
    return f"{series.method} (per class)" if series.is_per_class else series.method


def setting_title(comparison: Comparison) -> str:
    return f"{comparison.setting.scene}, {comparison.split.description}, {comparison.setting.classifier}"


def setting_slug(comparison: Comparison, kind: str) -> str:
    scene, split, train, classifier = comparison.setting
    if train.startswith("0.") and train[2:].isdecimal():
        train = f"{100 * float(train):g}pct"
    return slugify(f"{kind}-{scene[:30]}-{split[:20]}-{train}-{classifier}")


def margin_phrase(comparison: Comparison) -> str:
    margin, unit = comparison.run.margin, comparison.task.margin_unit
    return (
        f"{margin:g}{unit}"
        if unit.startswith("%")
        else f"{margin:g} {unit.removesuffix('s' * (margin == 1))}"
    )


class Scale:
    """How one metric is named and written in one setting; by default, the task's main metric."""

    def __init__(self, comparison: Comparison, metric: str = "") -> None:
        self.metric = comparison.task.metrics[metric or comparison.task.main.name]
        is_accuracy = self.metric.long_title.endswith("accuracy")
        self.name = self.metric.long_title if is_accuracy else self.metric.title
        self.title = self.name[0].upper() + self.name[1:]
        self.lower_is_better = self.metric.best == "lowest"
        self.best = "lowest" if self.lower_is_better else "highest"
        self._in_percent = self.metric.unit == "%"
        target = shorten(comparison.scene.target_name, 40) or "the target"
        self._unit = {"%": "%", "target": f"units of {target}", "": ""}[self.metric.unit]
        self.decimals = 2 if self._in_percent else 3
        errors = [series.mean() for series in comparison.series if series.mean() > 0]
        if self.metric.unit == "target" and errors:
            typical = sorted(errors)[len(errors) // 2]
            self.decimals = min(12, max(0, _SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(typical))))

    @property
    def heading(self) -> str:
        """As "Overall accuracy (%)"."""
        return f"{self.title} ({self._unit})" if self._unit else self.title

    def gain_heading(self, over: str) -> str:
        unit = "points" if self._in_percent else self._unit
        if self.lower_is_better:
            return f"Fall in {self.name} from {over} ({unit})"
        return f"Gain in {self.name} over {over} ({unit})"

    def number(self, score: float) -> str:
        return f"{score:z.{self.decimals}f}"

    def signed(self, difference: float) -> str:
        return f"{difference:+z.{self.decimals}f}"

    def score(self, series: Series, spread: bool = False) -> str:
        """As "81.80%", or "81.80 ± 0.80%"."""
        std = series.std(self.metric.name)
        deviation = f" ± {self.number(std)}" if spread and not math.isnan(std) else ""
        return self.number(series.mean(self.metric.name)) + deviation + "%" * self._in_percent

    def amount(self, number: str) -> str:
        """A difference, with the word that it needs in a sentence."""
        return f"{number} points" if self._in_percent else f"{number} in {self.name}"
