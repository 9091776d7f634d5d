"""Scoring a method on folds of a scene's labelled pixels, with the bands chosen anew inside each."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from hsbench.arrays import Array, Floats, Ints
from hsbench.errors import InputError, RunStopped
from hsbench.experiment.band_choice.final_selection import FEWEST_OF_A_CLASS, labelled_sample
from hsbench.experiment.config.schema import SplitSpec
from hsbench.experiment.planning.drawn_splits import outer_folds
from hsbench.experiment.planning.method_recipe import Method
from hsbench.experiment.running.jobs import Job, ScoreJob, SelectJob
from hsbench.experiment.running.pools import Pool, outcomes
from hsbench.experiment.running.runner import Workers
from hsbench.experiment.running.worker import Failed
from hsbench.models.base import Model
from hsbench.scenes.scene import Scene
from hsbench.seeds import seed_of
from hsbench.selectors.selection import Selection
from hsbench.tasks import Metric, Task, task_of

FOLDS = 5

Predictions = list[Array]  # for each fold, of its held-out pixels
OnProgress = Callable[[int, int], None]


class TooFewToValidate(InputError):
    pass


@dataclass(frozen=True, eq=False)
class Scoring:
    """The true values of each fold's held-out pixels, and the metric that predictions of them are judged by."""

    task: Task
    metric: Metric
    truth: Sequence[Array]
    classes: Ints

    def tally(self, predicted: Predictions, folds: Sequence[int] | None = None) -> Array:
        folds = range(len(self.truth)) if folds is None else folds
        truth, values = (np.concatenate([each[fold] for fold in folds]) for each in (self.truth, predicted))
        return self.task.tally(truth, values, self.classes)

    def score(self, predicted: Predictions, folds: Sequence[int] | None = None) -> float:
        """Over the pixels of these folds together; by default, of all."""
        return self.metric.of(self.tally(predicted, folds))

    def by_fold(self, predicted: Predictions) -> Floats:
        return np.array([self.score(predicted, [fold]) for fold in range(len(self.truth))])

    def is_within(self, tolerance: float, score: float, best: float) -> bool:
        return self.metric.merit(score) >= self.metric.merit(best) - self.task.allowance(tolerance, best)


class CrossValidation:
    """Folds of at most ``most_pixels`` labelled pixels, and the model that is trained in each."""

    def __init__(
        self,
        scene: Scene,
        model: Model,
        metric: Metric,
        split: SplitSpec,
        most_pixels: int,
        seed: int,
        count: int = FOLDS,
    ) -> None:
        self.scene, self.model, self.seed = scene, model, seed
        task = task_of(scene)
        sample = labelled_sample(scene, most_pixels, seed, FEWEST_OF_A_CLASS if metric.name == "aa" else 1)
        self.folds = outer_folds(scene, split, sample, count, np.random.default_rng(seed_of(seed, "folds")))
        if len(self.folds) < 2:
            raise TooFewToValidate(
                f"{scene.name} has too few labelled pixels or groups to cross-validate. Give --bands K."
            )
        classes = np.unique(scene.labels[sample]) if scene.labels is not None else np.empty(0, dtype=np.intp)
        self.scoring = Scoring(task, metric, [fold.y_test for fold in self.folds], classes)
        tested = sum(len(fold.test) for fold in self.folds)
        unit = "labelled pixels" if scene.is_image else "spectra"
        self.folds_text = f"{len(self.folds)} folds ({split.kind}) of {tested:,} {unit}"

    @property
    def protocol(self) -> str:
        return f"{self.folds_text}, with the bands chosen anew inside each. {self.model.describe()}."

    @contextmanager
    def pool(self, workers: Workers) -> Iterator[Pool]:
        with (
            TemporaryDirectory(prefix="hsbench-") as scratch,
            closing(workers.local_pool({self.scene.name: self.scene}, Path(scratch))) as pool,
        ):
            yield pool

    def predict(
        self, method: Method, counts: Sequence[int | None], pool: Pool, on_progress: OnProgress
    ) -> dict[int | None, Predictions]:
        """The held-out predictions at each band count. None stands for all bands, without selection."""
        selector, selected = method.build(), tuple(count for count in counts if count is not None)
        batches = [selected] if selector.nested and selected else [(count,) for count in selected]
        jobs: deque[tuple[tuple[int, Sequence[int | None]], Job]] = deque()
        for index in range(len(self.folds)):
            if None in counts:
                jobs.append(((index, [None]), self._scoring(index, Selection(np.arange(self.scene.n_bands)))))
            jobs.extend(((index, batch), self._selecting(method, index, batch)) for batch in batches)

        found: dict[tuple[int | None, int], Array] = {}
        for (index, batch), job, outcome in outcomes(pool, lambda: jobs.popleft() if jobs else None):
            if isinstance(outcome, Failed):
                failing = method.short_name if isinstance(job, SelectJob) else self.model.label
                raise RunStopped(f"{failing} failed in fold {index + 1}: {outcome.reason}")
            if isinstance(job, SelectJob):
                for count, each in zip(batch, outcome, strict=True):
                    jobs.appendleft(((index, [count]), self._scoring(index, each.selection)))
            else:
                found[batch[0], index] = outcome.test_predictions
                on_progress(len(found), len(counts) * len(self.folds))
        return {count: [found[count, index] for index in range(len(self.folds))] for count in counts}

    def model_seed(self, fold: int) -> int:
        return seed_of(self.seed, "classifier", fold + 1)

    def _selecting(self, method: Method, index: int, counts: tuple[int, ...]) -> SelectJob:
        selector, fold, seed = method.build(), self.folds[index], method.seed(self.seed, index + 1)
        asked = counts if selector.takes_count else (None,)
        if not selector.uses_split:
            return SelectJob(self.scene.name, method, asked, seed, None, None, max(counts))
        labelled = fold.train, fold.y_train
        return SelectJob(
            self.scene.name, method, asked, seed, *labelled, max(counts), groups=fold.training_groups
        )

    def _scoring(self, fold: int, selection: Selection) -> ScoreJob:
        split, classes = self.folds[fold], self.scoring.classes
        return ScoreJob(self.scene.name, split, classes, selection, self.model, self.model_seed(fold))
