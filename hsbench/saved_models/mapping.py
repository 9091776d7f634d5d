"""Applying a model to an image or a table, a few rows at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from hsbench.arrays import Array, Cube, Floats, Ints
from hsbench.errors import InputError, warn
from hsbench.saved_models.band_matching import Match, NewBands, match_bands
from hsbench.saved_models.contents import Contents
from hsbench.saved_models.value_range import brightness
from hsbench.scenes.labels.class_labels import Labels
from hsbench.scenes.reading.uncleaned import UncleanedScene
from hsbench.scenes.scene import row_strips

_PIXELS_AT_ONCE = 2**16
_RANGE_CHECKS_PER_STRIP = 256
_MOST_FAR = 0.25  # of the pixels; clouds, shadows and a tray's background are far too


@dataclass
class Totals:
    """What is gathered over all images. The sums are of the values, for a quantity."""

    counts: Ints  # by class id, with the pixels without a prediction at 0; for a quantity, all others at 1
    total: float = 0.0
    lowest: float = np.inf
    highest: float = -np.inf
    truth: list[Array] = field(default_factory=list)
    predicted: list[Array] = field(default_factory=list)
    unpredicted_truth: int = 0
    shares_a_class: bool = False
    classes_by_number: bool = False
    unknown_classes: dict[str, int] = field(default_factory=dict)  # their ids, which follow the model's

    @classmethod
    def for_model(cls, model: Contents) -> "Totals":
        return cls(np.zeros(model.class_ids.max(initial=1) + 1, dtype=np.int64))


class Mapper:
    """One image or table under a model. Making it checks that the two fit; `strips` does the work."""

    def __init__(self, model: Contents, data: UncleanedScene, bands: NewBands, totals: Totals) -> None:
        self.model, self.data, self.totals = model, data, totals
        self.match: Match = match_bands(model, bands)
        self._truth = self._truth_by_rows()

    def strips(self, on_rows: Callable[[int], None]) -> Iterator[Array]:
        """Class ids or values as (rows, columns), from top to bottom; 0 or NaN where there is no prediction."""
        cube, metadata = self.data.cube, self.data.metadata
        read, far, levels = _band_reader(cube, self.match.positions), [], []
        for rows in _strips(cube):
            values = read(rows)
            invalid = metadata.invalid_in(values, rows)
            if self.data.masked is not None:
                invalid = invalid | self.data.masked[rows]
            predicted = self.model.unknown(invalid.size).reshape(invalid.shape)
            if not invalid.all():
                X = values[~invalid].astype(np.float64)
                with np.errstate(all="ignore"):
                    features = self.match.features(X)
                    predicted[~invalid] = self.model.predict(features)
                    sample = (features if self.match.is_resampled else X)[
                        :: 1 + len(X) // _RANGE_CHECKS_PER_STRIP
                    ]
                    far.append((self.match.expected.is_far(sample).mean(), len(X)))
                    levels.append(float(np.median(brightness(sample))))
            self._count(predicted, rows)
            on_rows(len(predicted))
            yield predicted
        self._warn_of_values(np.array(far).reshape(-1, 2), levels)

    def _count(self, predicted: Array, rows: slice) -> None:
        totals, task = self.totals, self.model.task
        made = task.known(predicted)
        totals.counts += np.bincount(
            (predicted if task.has_classes else made).ravel(), minlength=len(totals.counts)
        )
        if not task.has_classes and (values := predicted[made]).size:
            totals.total += values.sum()
            totals.lowest, totals.highest = (
                min(totals.lowest, values.min()),
                max(totals.highest, values.max()),
            )
        if self._truth is not None:
            truth = self._truth(rows)
            known = task.known(truth)
            compact = np.int32 if task.has_classes else np.float64
            totals.truth.append(truth[known & made].astype(compact))
            totals.predicted.append(predicted[known & made].astype(compact))
            totals.unpredicted_truth += int((known & ~made).sum())

    def _warn_of_values(self, far: Floats, levels: list[float]) -> None:
        title, expected = self.data.title, self.match.expected
        unit = "pixels" if self.data.is_image else "spectra"
        if not levels:
            warn(
                f"{title}: none of its {unit} has a value in all of the model's bands, so nothing is predicted."
            )
        elif (share := np.average(far[:, 0], weights=far[:, 1])) > _MOST_FAR:
            level = np.median(levels)
            in_other_units = not expected.usual / 4 < level < expected.usual * 4
            advice = "Check for counts against reflectance, or a lost scale factor."
            warn(
                f"{title}: {share:.0%} of the {unit} lie far outside the training range, so their predictions are "
                f"not to be trusted. Values are around {level:.4g} here, and {expected.usual:.4g} in training. "
                + (
                    advice
                    if in_other_units
                    else "Check the calibration, and mask what the model has not seen."
                )
            )

    def _truth_by_rows(self) -> Callable[[slice], Array] | None:
        data, task = self.data, self.model.task
        if data.labels is None and data.target is None:
            return None
        if task.has_classes and data.labels is not None:
            ids, ours = data.labels.ids, self._model_ids(data.labels)
            return lambda rows: ours[ids[rows]]
        if not task.has_classes and data.target is not None:
            return data.target.__getitem__
        raise InputError(f"the model predicts {task.noun}, so to score it give {task.given_by}.")

    def _model_ids(self, labels: Labels) -> Ints:
        """The model's id for each of these labels' ids. Tables number their classes anew, so names come first."""
        classes, totals = self.model.classes, self.totals
        by_name = {entry.name.casefold(): entry.id for entry in classes} | {
            entry.name: entry.id for entry in classes
        }
        found = {
            label: by_name.get(name, by_name.get(name.casefold())) for label, name in labels.names.items()
        }
        are_named = [not _are_numbers(names) for names in (list(by_name), list(labels.names.values()))]
        if not any(found.values()) and are_named[0] != are_named[1]:
            numbers = {label: label if are_named[1] else int(name) for label, name in labels.names.items()}
            known = {entry.id if are_named[0] else int(entry.name): entry.id for entry in classes}
            found = {label: known.get(number) for label, number in numbers.items()}
            totals.classes_by_number = True
        ours = np.zeros(max(labels.names, default=0) + 1, dtype=np.intp)
        for label, name in labels.names.items():
            spare = len(totals.counts) + len(totals.unknown_classes)
            ours[label] = found[label] or totals.unknown_classes.setdefault(name, spare)
        totals.shares_a_class |= any(found.values())
        return ours


def _are_numbers(names: list[str]) -> bool:
    return all(name.removeprefix("-").isdecimal() for name in names)


def _strips(cube: Cube) -> Iterator[slice]:
    """Few enough rows for a file that interleaves all bands, and few enough pixels for a cube of few bands."""
    most_rows = max(1, _PIXELS_AT_ONCE // cube.shape[1])
    for strip in row_strips(cube):
        for first in range(strip.start, strip.stop, most_rows):
            yield slice(first, min(first + most_rows, strip.stop))


def _band_reader(cube: Cube, bands: Ints) -> Callable[[slice], Array]:
    if hasattr(cube, "only"):  # A cube on disk reads just these.
        reduced = cube.only(bands)
        return lambda rows: np.asarray(reduced[rows])
    return lambda rows: np.take(np.asarray(cube[rows]), bands, axis=2)
