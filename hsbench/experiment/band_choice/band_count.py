"""How few bands are enough: cross-validated accuracy by band count, with selection inside each fold."""

from collections import deque
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from hsbench.arrays import Floats, Ints
from hsbench.errors import InputError, RunStopped
from hsbench.experiment.band_choice.final_selection import labelled_sample
from hsbench.experiment.config.schema import SplitSpec
from hsbench.experiment.planning.drawn_splits import check_split_suits, default_split
from hsbench.experiment.planning.method_recipe import Method
from hsbench.experiment.running.jobs import Job, ScoreJob, SelectJob
from hsbench.experiment.running.pools import Pool, outcomes
from hsbench.experiment.running.runner import Workers
from hsbench.experiment.running.worker import Failed
from hsbench.models.classifiers import parse_classifier
from hsbench.scenes.scene import Scene
from hsbench.seeds import seed_of
from hsbench.selectors.selection import Selection
from hsbench.selectors.statistics.pixels import Pixels
from hsbench.settings import validated
from hsbench.splits.blocks import SpatialSplit, block_order
from hsbench.splits.groups import GroupSplit
from hsbench.splits.split import Split, sides

FOLDS = 5
_USUAL_COUNTS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40)
_LARGER_COUNTS = (60, 80, 120, 160, 240, 320)


@dataclass(frozen=True)
class CountCurve:
    """Correct pixels per fold, by band count. ``all_bands`` is the count that stands for no selection."""

    correct: dict[int, Ints]
    tested: Ints
    all_bands: int
    all_bands_allowed: bool
    tolerance: float
    protocol: str

    def accuracy(self, count: int, folds: Any = slice(None)) -> float:
        return float(100 * self.correct[count][folds].sum() / self.tested[folds].sum())

    def fold_accuracies(self, count: int) -> Floats:
        return 100 * self.correct[count] / self.tested

    def smallest_sufficient(self, folds: Any = slice(None)) -> int:
        """The smallest count within the tolerance of the best; under constraints, of the best that meets them."""
        scores = {count: self.accuracy(count, folds) for count in sorted(self.correct)}
        allowed = {n: score for n, score in scores.items() if n != self.all_bands or self.all_bands_allowed}
        for best in (max(scores.values()), max(allowed.values())):
            if enough := [count for count, score in allowed.items() if score >= best - self.tolerance]:
                break
        return enough[0]

    @property
    def expected_accuracy(self) -> float:
        """Each fold scored at the count that the other folds choose, since a curve's own peak is partly luck."""
        folds = np.arange(len(self.tested))
        correct = sum(self.correct[self.smallest_sufficient(folds != fold)][fold] for fold in folds)
        return float(100 * correct / self.tested.sum())


class CountSearch:
    def __init__(
        self, scene: Scene, method: Method, classifier: str, split: str | None, most_pixels: int, seed: int
    ) -> None:
        if not method.build().takes_count:
            raise InputError(f"--bands auto: {method.short_name} sets its own band count; leave --bands out.")
        self.scene, self._method, self._seed = scene, method, seed
        self._classifier = parse_classifier(classifier)
        self._split = validated(SplitSpec, split) if split else default_split(scene)
        self._folds = _outer_folds(scene, self._split, most_pixels, seed)
        self._classes = np.unique(np.concatenate([(*f.y_train, *f.y_test) for f in self._folds]))
        self._correct: dict[int, Ints] = {}
        required = len(method.options.get("require") or ())
        if not (counts := self._feasible([*_USUAL_COUNTS, required or 1])) and scene.n_bands > 1:
            method.build(required or 1).check(Pixels.of(scene))  # says which constraint is in the way
        self._first_counts = counts

    def run(self, workers: Workers, tolerance: float, on_fold: Callable[[int, int], None]) -> CountCurve:
        tested = np.array([len(fold.test) for fold in self._folds])
        protocol = (
            f"{len(tested)} folds ({self._split.kind}) of {tested.sum():,} labelled pixels, with the bands chosen "
            f"anew inside each. {self._classifier.describe()}."
        )
        everything = self.scene.n_bands
        curve = CountCurve(self._correct, tested, everything, self._suits(everything), tolerance, protocol)
        with (
            TemporaryDirectory(prefix="hsbench-") as scratch,
            closing(workers.local_pool({self.scene.name: self.scene}, Path(scratch))) as pool,
        ):
            return self._fill(curve, pool, on_fold)

    def _fill(self, curve: CountCurve, pool: Pool, on_fold: Callable[[int, int], None]) -> CountCurve:
        """Try the usual counts, larger ones if those fall short, then close the gap below the answer."""
        everything = curve.all_bands
        self._measure([*self._first_counts, everything], pool, on_fold)
        if curve.smallest_sufficient() == everything:
            self._measure(self._feasible(_LARGER_COUNTS), pool, on_fold)
        while True:
            enough = curve.smallest_sufficient()
            too_few = max((count for count in self._correct if count < enough), default=enough)
            if enough - too_few < 2 or not (between := self._feasible([(enough + too_few) // 2])):
                return curve
            self._measure(between, pool, on_fold)

    def _suits(self, count: int) -> bool:
        try:
            self._method.build(count).check(Pixels.of(self.scene))
        except InputError:
            return False
        return True

    def _feasible(self, counts: Iterable[int]) -> list[int]:
        return sorted({count for count in counts if count < self.scene.n_bands and self._suits(count)})

    def _measure(self, counts: list[int], pool: Pool, on_fold: Callable[[int, int], None]) -> None:
        everything, selector = self.scene.n_bands, self._method.build()
        selected = tuple(count for count in counts if count < everything)
        batches = [selected] if selector.nested and selected else [(count,) for count in selected]
        jobs: deque[tuple[int, Job]] = deque()
        for index, fold in enumerate(self._folds):
            if everything in counts:
                jobs.append((index, self._scoring(index, Selection(np.arange(everything)))))
            labelled = (fold.train, fold.y_train) if selector.uses_split else (None, None)
            seed = self._method.seed(self._seed, index + 1)
            jobs.extend(
                (index, SelectJob(self.scene.name, self._method, b, seed, *labelled)) for b in batches
            )

        self._correct.update({count: np.full(len(self._folds), -1) for count in counts})
        for index, task, outcome in outcomes(pool, lambda: jobs.popleft() if jobs else None):
            if isinstance(outcome, Failed):
                raise RunStopped(f"{self._method.short_name} failed in fold {index + 1}: {outcome.reason}")
            if isinstance(task, SelectJob):
                jobs.extendleft((index, self._scoring(index, each.selection)) for each in outcome)
            else:
                self._correct[task.selection.size][index] = np.trace(outcome.confusion)
                done = np.array(list(self._correct.values())) >= 0
                on_fold(int(done.sum()), done.size)

    def _scoring(self, fold: int, selection: Selection) -> ScoreJob:
        seed = seed_of(self._seed, "classifier", fold + 1)
        return ScoreJob(self.scene.name, self._folds[fold], self._classes, selection, self._classifier, seed)


def _outer_folds(scene: Scene, spec: SplitSpec, most_pixels: int, seed: int) -> list[Split]:
    if scene.labels is None:
        raise InputError("--bands auto measures accuracy, so it needs --labels or --label-column.")
    check_split_suits(scene, spec)
    rng = np.random.default_rng(seed_of(seed, "folds"))
    sample = labelled_sample(scene.labels, most_pixels, seed)
    pixels = sides(scene.labels, sample, np.zeros_like(sample))
    whole = Split(*pixels)
    if spec.kind == "blocks":
        order = block_order(sample.shape, spec.block_size, rng)[sample.ravel()]
        whole = SpatialSplit(*pixels, order, sample.shape, spec.buffer)
    elif spec.kind == "groups" and scene.groups is not None:
        whole = GroupSplit(*pixels, scene.groups[sample])
    folds = [whole.fold(*fold) for fold in whole.folds(FOLDS, rng)]
    if len(folds) < 2:
        raise InputError(
            f"{scene.name} has too few labelled pixels or groups to cross-validate. Give --bands K."
        )
    return folds
