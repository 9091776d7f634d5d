"""How few bands are enough: the cross-validated score by band count."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hsbench.errors import InputError
from hsbench.experiment.band_choice.cross_validation import (
    CrossValidation,
    OnProgress,
    Predictions,
    Scoring,
)
from hsbench.experiment.planning.method_recipe import Method
from hsbench.experiment.running.pools import Pool
from hsbench.experiment.running.runner import Workers
from hsbench.metrics import class_accuracies
from hsbench.selectors.statistics.pixels import Pixels
from hsbench.text import counted, listed

# The counts that are tried first, and those that follow if they fall short.
_Counts = tuple[tuple[int, ...], tuple[int, ...]]
_BAND_COUNTS: _Counts = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40), (60, 80, 120, 160, 240, 320)
_FILTER_COUNTS: _Counts = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15), (20, 25, 30, 40)
_LOST_BELOW = 50.0  # percent of a class's pixels
_CLEARLY_MORE = 25.0


@dataclass(frozen=True)
class CountCurve:
    """Held-out predictions by band count. ``all_bands`` is the count that stands for no selection."""

    predicted: dict[int, Predictions]
    scoring: Scoring
    all_bands: int
    all_bands_allowed: bool
    tolerance: float
    protocol: str
    noun: str = "band"

    @property
    def counts(self) -> list[int]:
        return sorted(self.predicted)

    def score(self, count: int, folds: Sequence[int] | None = None) -> float:
        return self.scoring.score(self.predicted[count], folds)

    def smallest_sufficient(self, folds: Sequence[int] | None = None) -> int:
        """The smallest count within the tolerance of the best; under constraints, of the best that meets them."""
        scores = {count: self.score(count, folds) for count in self.counts}
        allowed = {n: score for n, score in scores.items() if n != self.all_bands or self.all_bands_allowed}
        for among in (scores, allowed):
            best = max(among.values(), key=self.scoring.metric.merit)
            if enough := [n for n in allowed if self.scoring.is_within(self.tolerance, scores[n], best)]:
                return enough[0]
        return min(allowed)  # the metric is undefined

    @property
    def smallest_within_noise(self) -> int:
        """The smallest count that trails the best by at most one standard error of the folds' differences."""
        merit = self.scoring.metric.merit
        best = max(self.counts, key=lambda count: merit(self.score(count)))
        for count in self.counts:
            gaps = self.scoring.by_fold(self.predicted[best]) - self.scoring.by_fold(self.predicted[count])
            if merit(self.score(best)) - merit(self.score(count)) <= gaps.std(ddof=1) / np.sqrt(len(gaps)):
                return count
        return best

    @property
    def falls_short(self) -> bool:
        """Whether no set that is allowed comes within the tolerance of all bands."""
        chosen = self.score(self.smallest_sufficient())
        return not self.scoring.is_within(self.tolerance, chosen, self.score(self.all_bands))

    @property
    def expected_score(self) -> float:
        """Each fold scored at the count that the other folds choose, since a curve's own peak is partly luck."""
        folds = range(len(self.scoring.truth))
        counts = [self.smallest_sufficient([other for other in folds if other != fold]) for fold in folds]
        return self.scoring.score([self.predicted[count][fold] for fold, count in enumerate(counts)])

    def lost_classes(self, names: Mapping[int, str]) -> str | None:
        """A warning, if at the chosen count a class is never found, or mostly missed where it need not be."""
        if not self.scoring.task.has_classes:
            return None
        found = {n: class_accuracies(self.scoring.tally(self.predicted[n])) for n in self.counts}
        count = self.smallest_sufficient()
        chosen, best = found[count], np.max(list(found.values()), axis=0)
        avoidable = (chosen < _LOST_BELOW) & (best >= np.maximum(chosen + _CLEARLY_MORE, _LOST_BELOW))
        if not len(lost := np.flatnonzero(avoidable | (chosen == 0))):
            return None
        called = {at: names[self.scoring.classes[at]] for at in lost}
        shares = [
            f"{'class ' * name.isdecimal()}{name} ({chosen[at]:.0f}% found)" for at, name in called.items()
        ]
        if self.scoring.metric.name != "aa":
            advice = (
                f"{self.scoring.metric.title} hardly counts a small class; --metric aa counts each alike."
            )
        else:
            advice = (
                "Lower --tolerance." if avoidable.any() else "No count finds it; label more of its pixels."
            )
        which = "a class is" if len(lost) == 1 else f"{len(lost)} classes are"
        return f"with {counted(count, self.noun)}, {which} lost: {listed(shares)}. {advice}"


class CountSearch:
    """Checks its input when it is made, and does the work in ``run``."""

    def __init__(self, validation: CrossValidation, method: Method, noun: str) -> None:
        if not method.build().takes_count:
            raise InputError(f"--bands auto: {method.short_name} sets its own band count; leave --bands out.")
        self._validation, self._method, self._noun = validation, method, noun
        self._scene = validation.scene
        usual, self._larger_counts = _FILTER_COUNTS if noun == "filter" else _BAND_COUNTS
        fewest = len(method.options.get("require") or ()) or 1
        self._first_counts = self._feasible([*usual, fewest])
        if not self._first_counts:
            method.build(fewest).check(Pixels.of(self._scene))  # says which constraint is in the way

    def run(self, workers: Workers, tolerance: float, on_progress: OnProgress) -> CountCurve:
        everything, validation = self._scene.n_bands, self._validation
        # A filter for every band is no camera, so for filters all bands only set the mark.
        allowed = not self._first_counts or (self._noun != "filter" and self._suits(everything))
        curve = CountCurve(
            {}, validation.scoring, everything, allowed, tolerance, validation.protocol, self._noun
        )
        with validation.pool(workers) as pool:
            return self._fill(curve, pool, on_progress)

    def _fill(self, curve: CountCurve, pool: Pool, on_progress: OnProgress) -> CountCurve:
        """Try the usual counts, larger ones if those fall short, then close the gap below the answer."""

        def measure(counts: list[int]) -> None:
            before = len(curve.predicted) * len(curve.scoring.truth)
            asked = [None if count == curve.all_bands else count for count in counts]
            found = self._validation.predict(
                self._method, asked, pool, lambda done, total: on_progress(before + done, before + total)
            )
            curve.predicted.update(zip(counts, found.values(), strict=True))

        measure([*self._first_counts, curve.all_bands])
        still_rising = self._noun == "filter" and curve.smallest_sufficient() in self._first_counts[-1:]
        if curve.smallest_sufficient() == curve.all_bands or still_rising:
            measure(self._feasible(self._larger_counts))
        while True:
            enough = curve.smallest_sufficient()
            too_few = max((count for count in curve.counts if count < enough), default=enough)
            if enough - too_few < 2 or not (between := self._feasible([(enough + too_few) // 2])):
                return curve
            measure(between)

    def _suits(self, count: int) -> bool:
        try:
            self._method.build(count).check(Pixels.of(self._scene))
        except InputError:
            return False
        return True

    def _feasible(self, counts: Iterable[int]) -> list[int]:
        return sorted({count for count in counts if count < self._scene.n_bands and self._suits(count)})
