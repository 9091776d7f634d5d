"""What it costs when real filters miss their centres."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from hsbench.arrays import Floats
from hsbench.experiment.band_choice.cross_validation import CrossValidation, OnProgress
from hsbench.scenes.band_axis import BandAxis
from hsbench.scenes.filters.resampling import resample
from hsbench.scenes.filters.responses import Filter
from hsbench.seeds import seed_of

USUAL_SHIFT = {"nm": 5.0, "bands": 0.5}
_FARTHER = (2, 4, 8)  # times the stated shift
_NEARER = 0.4
_JOINT_DRAWS = 3
_LEAST_COVERAGE = 0.5  # of a filter that has moved toward a gap or an end


@dataclass(frozen=True)
class Leeway:
    """One filter's scores when moved down and up by the shift, and the lowest and highest centre that do.

    A score is NaN where the data do not cover the moved filter.
    """

    lower: float
    higher: float
    lowest_centre: float
    highest_centre: float


@dataclass(frozen=True)
class CentreTolerance:
    """Cross-validated scores of a fixed set of filters whose centres are off by ``shift``.

    The model is trained on the moved filters, as it would be with the real camera, except in
    ``all_moved_without_retraining``. A centre "does" while it costs less than ``cost``.
    """

    shift: float
    cost: float
    as_designed: float
    filters: list[Leeway]
    all_moved: float
    all_moved_without_retraining: float
    protocol: str

    @property
    def shifts_tried(self) -> list[float]:
        return [self.shift * factor for factor in (_NEARER, 1, *_FARTHER)]


def centre_tolerance(
    validation: CrossValidation, filters: Sequence[Filter], shift: float, cost: float, on_progress: OnProgress
) -> CentreTolerance:
    camera = _Camera(validation, filters)
    leeways = []
    for index, filter_ in enumerate(filters):
        (lower, down), (higher, up) = (_one_way(camera, index, sign * shift, cost) for sign in (-1, 1))
        leeways.append(Leeway(lower, higher, round(filter_.centre + down, 6), round(filter_.centre + up, 6)))
        on_progress(index + 1, len(filters))
    rng = np.random.default_rng(seed_of(validation.seed, "centres"))
    draws = shift * rng.choice([-1, 1], (_JOINT_DRAWS, len(filters)))
    retrained, kept = (
        float(np.mean([camera.score(shifts, retrain) for shifts in draws])) for retrain in (True, False)
    )
    protocol = f"{validation.folds_text}. {camera.model.describe()}."
    return CentreTolerance(shift, cost, camera.as_designed, leeways, retrained, kept, protocol)


def _one_way(camera: "_Camera", index: int, shift: float, cost: float) -> tuple[float, float]:
    """The score with one filter moved by ``shift``, and the longest move that way before one costs too much."""

    def score(factor: float) -> float:
        moved = camera.filters[index].moved(factor * shift)
        if resample([moved], camera.axis)[1][0] < _LEAST_COVERAGE:
            return np.nan
        return camera.score(factor * shift * (np.arange(len(camera.filters)) == index))

    does = partial(camera.validation.scoring.is_within, cost, best=camera.as_designed)
    if not does(at_shift := score(1)):
        return at_shift, _NEARER * shift if does(score(_NEARER)) else 0.0
    longest = 1
    for factor in _FARTHER:
        if not does(score(factor)):
            break
        longest = factor
    return at_shift, longest * shift


class _Camera:
    """The folds' spectra behind a set of filters. The model is tuned once, since it is refitted many times."""

    def __init__(self, validation: CrossValidation, filters: Sequence[Filter]) -> None:
        scene, folds = validation.scene, validation.folds
        self.validation, self.filters = validation, filters
        self.axis = BandAxis.of(scene.wavelengths, scene.band_numbers)
        pixels = np.unique(np.concatenate([part for fold in folds for part in (fold.train, fold.test)]))
        self._spectra = scene.spectra(pixels)
        self._rows = [(pixels.searchsorted(fold.train), pixels.searchsorted(fold.test)) for fold in folds]

        unmoved = np.zeros(len(filters))
        channels = self._channels(unmoved)
        self.model = validation.model
        self.model = self.model.pinned(self.model.tuned(self._fit(channels, 0)))
        self._as_designed = [self._fit(channels, fold) for fold in range(len(folds))]
        self.as_designed = self.score(unmoved, retrain=False)

    def score(self, shifts: Floats, retrain: bool = True) -> float:
        channels = self._channels(shifts)
        models = map(partial(self._fit, channels), range(len(self._rows))) if retrain else self._as_designed
        predicted = [
            model.predict(channels[test]) for model, (_, test) in zip(models, self._rows, strict=True)
        ]
        return self.validation.scoring.score(predicted)

    def _channels(self, shifts: Floats) -> Floats:
        moved = [each.moved(float(shift)) for each, shift in zip(self.filters, shifts, strict=True)]
        return self._spectra @ resample(moved, self.axis)[0]

    def _fit(self, channels: Floats, fold: int) -> Any:
        split, seed = self.validation.folds[fold], self.validation.model_seed(fold)
        X = channels[self._rows[fold][0]]
        model = self.model.build(X.shape, lambda count: split.folds(count, np.random.default_rng(seed)), seed)
        return model.fit(X, split.y_train)
