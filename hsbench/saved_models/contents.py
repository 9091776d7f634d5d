"""Everything in a model file, and the way from measured bands to a class or a value."""

from functools import cached_property
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, PositiveInt, model_validator

from hsbench.arrays import Array, Floats, Ints
from hsbench.saved_models.parts import Matrix, Part, Positions, Vector, are_below, require
from hsbench.saved_models.predictors import Predictor
from hsbench.saved_models.value_range import ValueRange
from hsbench.scenes.filters.responses import Filter
from hsbench.scenes.preprocessing.chain import Preprocessing
from hsbench.scenes.reading.limits import MAX_BANDS, MAX_CLASSES
from hsbench.tasks import TASKS, Task

_LARGEST_VALUE = 1e30  # the SVM and the trees work in single precision
_VALUES_AT_ONCE = 2**20


class Bands(Part):
    """The measured bands that the model reads, and the training file's others for matching by number."""

    numbers: Positions
    wavelengths: Vector | None
    names: tuple[str, ...] | None
    spacing: float  # between the training data's bands, in nanometres; 0 if unknown
    in_file: Annotated[int, Field(ge=1, le=MAX_BANDS)]
    kept_numbers: Positions
    values: ValueRange

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        per_band = (self.wavelengths, self.names, self.values.lowest, self.values.highest)
        require(all(each is None or len(each) == len(self.numbers) for each in per_band), "the bands")
        require(0 < len(self.numbers) == len(set(self.numbers.tolist())), "the band numbers")
        require(are_below(self.kept_numbers - 1, self.in_file), "the band numbers")
        require(np.isin(self.numbers, self.kept_numbers).all(), "the band numbers")
        return self


class DerivedFeatures(Part):
    """``bands @ weights - offsets``; ``filters`` says what they are if they are filters."""

    weights: Matrix
    offsets: Vector
    filters: tuple[dict[str, Any], ...]
    values: ValueRange


class Scaler(Part):
    kind: Literal["standard", "min-max"]
    shift: Vector
    scale: Vector

    def __call__(self, X: Floats) -> Floats:
        return (X - self.shift) / self.scale if self.kind == "standard" else X * self.scale + self.shift


class Member(Part):
    """A predictor, with the features that it takes."""

    columns: Positions
    scaler: Scaler | None
    predictor: Predictor

    def input_from(self, features: Floats) -> Floats:
        X = features[:, self.columns]
        return X if self.scaler is None else self.scaler(X)


class ClassEntry(Part):
    id: Annotated[int, Field(ge=1, le=65_535)]
    name: str
    colour: Annotated[str, Field(pattern=r"^#[0-9a-f]{6}$")]

    @property
    def rgb(self) -> tuple[int, int, int]:
        red, green, blue = bytes.fromhex(self.colour[1:])
        return red, green, blue


class Estimate(Part):
    metric: str
    value: float
    protocol: str


class Provenance(Part):
    """How the model came about; none of it affects a prediction."""

    hsbench_version: str
    scene: str
    method: str
    model: str
    tuned: dict[str, Any]
    n_training: PositiveInt
    estimate: Estimate | None
    notes: tuple[str, ...]


class Contents(Part):
    """With ``per_class``, there is a member for each class, and the most confident wins; otherwise just one."""

    task_name: Literal["classes", "quantity"]
    classes: Annotated[tuple[ClassEntry, ...], Field(max_length=MAX_CLASSES)]
    target_name: str
    bands: Bands
    preprocessing: dict[str, Any] | None
    derived: DerivedFeatures | None
    per_class: bool
    members: tuple[Member, ...]
    provenance: Provenance

    @model_validator(mode="after")
    def _parts_fit(self) -> Self:
        ids = [entry.id for entry in self.classes]
        require(
            ids == sorted(set(ids)) and (len(ids) > 1 if self.task.has_classes else not ids), "the classes"
        )
        estimate = self.provenance.estimate
        require(estimate is None or estimate.metric in self.task.metrics, "the estimate and the task")
        width = len(self.bands.numbers)
        if self.steps is not None:
            require(len(self.steps.reads) == width, "the preprocessing and its bands")
            width = len(self.steps.bands)
        if (derived := self.derived) is not None:
            require(derived.weights.shape == (width, len(derived.offsets)), "the features' weights")
            width = len(derived.offsets)
            require(len(derived.values.lowest) == len(derived.values.highest) == width, "the features")
            require(len(self.filters) in (0, width), "the filters")
        require(
            0 < len(self.members) == (len(ids) if self.per_class else 1), "the predictors and the classes"
        )
        for member in self.members:
            count, scaler = len(member.columns), member.scaler
            require(0 < count <= width and are_below(member.columns, width), "a predictor's features")
            if scaler is not None:
                require(len(scaler.shift) == len(scaler.scale) == count and scaler.scale.all(), "the scales")
            member.predictor.check(count, 2 if self.per_class else len(ids) or 1)
        return self

    @property
    def task(self) -> Task:
        return TASKS[self.task_name]

    @cached_property
    def class_ids(self) -> Ints:
        return np.array([entry.id for entry in self.classes], dtype=np.intp)

    @cached_property
    def steps(self) -> Preprocessing | None:
        return None if self.preprocessing is None else Preprocessing.from_dict(self.preprocessing)

    @cached_property
    def filters(self) -> list[Filter]:
        return [] if self.derived is None else [Filter.from_dict(each) for each in self.derived.filters]

    def features(self, measured: Floats) -> Floats:
        """From the values of ``bands``; NaN where the preprocessing is undefined."""
        X = measured if self.steps is None else self.steps(measured)
        return X if self.derived is None else X @ self.derived.weights - self.derived.offsets

    def predict(self, features: Floats) -> Array:
        """Class ids or values, with 0 or NaN for pixels whose features are not all usable numbers."""
        usable = np.abs(features).max(axis=1) < _LARGEST_VALUE
        predicted = self.unknown(len(features))
        step = _VALUES_AT_ONCE // max(len(self.classes), 16)
        for part in np.split(np.flatnonzero(usable), range(step, int(usable.sum()), step)):
            if len(part):
                predicted[part] = self._predict(features[part])
        return predicted

    def unknown(self, count: int) -> Array:
        return np.zeros(count, dtype=np.intp) if self.task.has_classes else np.full(count, np.nan)

    def _predict(self, features: Floats) -> Array:
        if self.per_class:
            scores = [member.predictor.confidence(member.input_from(features)) for member in self.members]
            return self.class_ids[np.argmax(scores, axis=0)]
        [member] = self.members
        X = member.input_from(features)
        return (
            self.class_ids[member.predictor.winners(X)] if self.classes else member.predictor.outputs(X)[:, 0]
        )
