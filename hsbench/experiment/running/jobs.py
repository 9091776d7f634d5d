"""The two kinds of work a worker does. Each is a pure function of its fields and the scene."""

import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import numpy as np

from hsbench.arrays import Array, Floats, Ints
from hsbench.experiment.planning.method_recipe import Method
from hsbench.experiment.store.packing import Packed
from hsbench.fingerprints.module_files import ModuleFile
from hsbench.models.base import Model
from hsbench.models.per_class import PerClassClassifier
from hsbench.scenes.scene import Scene
from hsbench.seeds import key_of
from hsbench.selectors.base import fit_selector
from hsbench.selectors.selection import Selection, checked
from hsbench.selectors.statistics.pixels import Pixels
from hsbench.splits.split import Split
from hsbench.tasks import task_of

_PIXELS_PER_PREDICTION = 50_000
_MOST_BYTES_OF_SPECTRA = 64_000_000
_MOST_SETS_OF_SPECTRA = 16


@dataclass(frozen=True, eq=False)
class Workbench:
    """A scene, with the band statistics and the spectra that its jobs have needed so far."""

    scene: Scene
    _spectra: dict[bytes, Floats] = field(default_factory=dict)  # the last used last

    def spectra(self, pixels: Ints) -> Floats:
        """As the scene's, but shared: all the cells of a split read the same pixels."""
        key = pixels.tobytes()
        spectra = self._spectra.pop(key) if key in self._spectra else self.scene.spectra(pixels)
        self._spectra[key] = spectra
        while (
            sum(kept.nbytes for kept in self._spectra.values()) > _MOST_BYTES_OF_SPECTRA
            or len(self._spectra) > _MOST_SETS_OF_SPECTRA
        ):
            del self._spectra[next(iter(self._spectra))]
        return spectra

    @cached_property
    def pixels(self) -> Pixels:
        return Pixels.of(self.scene)

    @cached_property
    def two_pixels(self) -> Ints:
        first = 0 if self.scene.valid is None else self.scene.valid.argmax()
        return np.array([first, first])


@dataclass(frozen=True, eq=False)
class Selected:
    selection: Selection
    seconds: float
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Scored:
    tally: Array
    n_train: int
    tuned: dict[str, Any]
    seconds: float
    predicted: Array | None = None
    warnings: tuple[str, ...] = ()
    packed_predictions: Packed | None = None

    @property
    def confusion(self) -> Ints:
        return self.tally

    @property
    def test_predictions(self) -> Array:
        return np.asarray(self.packed_predictions)


@dataclass(frozen=True, eq=False)
class SelectJob:
    """Select once for all ``counts``, of which only a nested method has several. None: its own count,
    which a method that stops by itself keeps under ``ceiling``.

    ``train`` and ``y`` are the only labelled pixels the method gets; None if it uses no split.
    ``groups`` has the group or block of each.
    """

    scene: str
    method: Method
    counts: tuple[int | None, ...]
    seed: int
    train: Ints | None
    y: Array | None
    ceiling: int | None = None
    groups: Ints | None = None

    @property
    def local_modules(self) -> tuple[ModuleFile, ...]:
        return self.method.code.local

    def __call__(self, bench: Workbench) -> list[Selected]:
        largest = max(self.counts, key=lambda count: count or 0)
        selector = self.method.build(largest or self.ceiling, self.seed)
        # Without a split, two pixels tell `fit` the shape; the method does not read them.
        X = bench.scene.spectra(bench.two_pixels if self.train is None else self.train)
        context = {"image": bench.pixels, "task": task_of(bench.scene).name, "groups": self.groups}
        with _recording_warnings() as said:
            _, seconds = bench.pixels.cache.timed(lambda: fit_selector(selector, X, self.y, **context))
        # A plug-in may have replaced `fit`, and with it the base class's check.
        answer = getattr(selector, "selection_", None) or selector.bands_
        selection = checked(answer, bench.scene.n_bands, largest, self.method.short_name)
        selections = [selection if count == largest else selection.first(count or 0) for count in self.counts]
        return [Selected(_with_read_bands(each, bench.scene), seconds, tuple(said)) for each in selections]


def _with_read_bands(selection: Selection, scene: Scene) -> Selection:
    """Preprocessing may need more measured bands than those that were chosen."""
    if not scene.preprocessing:
        return selection
    read = scene.preprocessing.giving(selection.bands).reads.tolist()
    return replace(selection, details={**selection.details, "read_bands": read})


@dataclass(frozen=True, eq=False)
class ScoreJob:
    """Train on the split with the selected features and predict its test pixels, or all ``mapped`` ones."""

    scene: str
    split: Split
    classes: Ints
    selection: Selection
    classifier: Model
    seed: int
    mapped: Ints | None = None
    local_modules: tuple[ModuleFile, ...] = ()

    def key(self, context: str) -> str:
        """Equal for methods that chose the same bands, which therefore share one score.

        ``context`` stands for the scene, the mapped pixels, and the model with its code.
        """
        selection = self._in_band_order
        features = [selection.bands, selection.weights, selection.offsets, selection.per_class]
        return key_of(context, features, self.split.key, self.classes, self.seed, self.mapped is None)

    @cached_property
    def _in_band_order(self) -> Selection:
        chosen = self.selection
        if chosen.weights is not None:
            return Selection(chosen.bands, chosen.weights, chosen.offsets)
        per_class = None if chosen.per_class is None else np.sort(chosen.per_class, axis=1)
        return Selection(np.sort(chosen.bands), per_class=per_class)

    def __call__(self, bench: Workbench) -> Scored:
        split, selection = self.split, self._in_band_order
        pixels = split.test if self.mapped is None else self.mapped

        def features(positions: Ints) -> Floats:
            return selection.features(bench.spectra(positions))

        started = time.process_time()
        with _recording_warnings() as said:
            model, tuned = self._fit(features(split.train))
            parts = np.array_split(pixels, -(-len(pixels) // _PIXELS_PER_PREDICTION))
            predicted = np.concatenate([np.ravel(model.predict(features(part))) for part in parts])
        seconds = time.process_time() - started
        if len(predicted) != len(pixels) or not np.isfinite(predicted).all():
            raise ValueError(f"{self.classifier.label} did not predict one finite value for each pixel.")
        predicted = predicted.astype(split.y_train.dtype, copy=False)
        tested = predicted if self.mapped is None else predicted[np.searchsorted(pixels, split.test)]
        tally = task_of(bench.scene).tally(split.y_test, tested, self.classes)
        kept = None if self.mapped is None else predicted
        return Scored(tally, len(split.train), tuned, seconds, kept, tuple(said), Packed.of(tested))

    def _fit(self, X: Floats) -> tuple[Any, dict[str, Any]]:
        selection, classifier = self._in_band_order, self.classifier
        folds = cache(lambda count: self.split.folds(count, np.random.default_rng(self.seed)))

        def build(shape: tuple[int, ...]) -> Any:
            return classifier.build(shape, folds, self.seed)

        if selection.per_class is None:
            model = build(X.shape).fit(X, self.split.y_train)
            return model, classifier.tuned(model)
        columns = np.searchsorted(selection.bands, selection.per_class)
        committee = PerClassClassifier(build, columns).fit(X, self.split.y_train)
        each = [classifier.tuned(model) for model in committee.models_]
        return committee, {name: [tuned[name] for tuned in each] for name in each[0]}


Job = SelectJob | ScoreJob


@contextmanager
def _recording_warnings() -> Iterator[list[str]]:
    """Collect what is warned of, and keep a plug-in's prints out of the results."""
    said: list[str] = []
    with warnings.catch_warnings(record=True) as caught, redirect_stdout(sys.stderr):
        warnings.simplefilter("always")
        yield said
    for_developers = (DeprecationWarning, PendingDeprecationWarning, ResourceWarning)
    said.extend(dict.fromkeys(str(w.message) for w in caught if not issubclass(w.category, for_developers)))
