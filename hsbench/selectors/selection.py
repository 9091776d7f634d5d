"""What a selector is given, and what it answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from hsbench.arrays import Array, Floats, Ints
from hsbench.selectors.statistics.pixels import Pixels

TaskName = Literal["classes", "quantity"]
BOTH_TASKS: tuple[TaskName, ...] = ("classes", "quantity")


@dataclass(frozen=True, eq=False)
class SelectionData:
    """Everything a method may look at. Constant and duplicate bands are already left out.

    Attributes
    ----------
    X : (training pixels, bands)
    y : (training pixels,)
        Classes coded from 0, or a quantity as floats. All 0 when there is neither or the method does not
        ask for them; only a supervised method is given a quantity.
    pixels : Pixels
        The whole scene without labels, or ``X`` again when no scene was given.
    n_bands : int
        How many bands to choose; never more than ``X`` has.
    rng : numpy.random.Generator
        The only source of randomness a method may use.
    task : "classes" or "quantity"
    groups : (training pixels,) or None
        The block, image or sample of each pixel, coded from 0. Cross-validation must not part a group.
    """

    X: Floats
    y: Array
    pixels: Pixels
    n_bands: int
    rng: np.random.Generator
    task: TaskName = "classes"
    groups: Ints | None = None

    @property
    def n_classes(self) -> int:
        """The number of classes; 1 when there are none."""
        return int(self.y.max()) + 1 if self.task == "classes" else 1

    @property
    def targets(self) -> Floats:
        """``y`` as the columns of a regression: the quantity, or a 0/1 column for each class."""
        return np.eye(self.n_classes)[self.y] if self.task == "classes" else self.y[:, None].astype(float)


@dataclass(frozen=True, eq=False)
class Selection:
    """A set of bands, derived features, or one set of bands per class.

    Attributes
    ----------
    bands : every band in use, best first where the method ranks them.
    weights : (len(bands), features) for derived features, which are ``X[:, bands] @ weights - offsets``.
    per_class : (classes, n_bands), a row for each class in rising order; ``bands`` is their union.
    details : JSON values worth keeping, such as error curves. A curve over the bands belongs in ``curves``.
    curves : one value per band of the input, by name; NaN for bands that were left out.
    """

    bands: Ints
    weights: Floats | None = None
    offsets: Floats | None = None
    per_class: Ints | None = None
    details: Mapping[str, Any] = field(default_factory=dict)
    curves: Mapping[str, Floats] = field(default_factory=dict)

    @property
    def size(self) -> int:
        """The number of features that a classifier receives."""
        if self.weights is not None:
            return self.weights.shape[1]
        return len(self.bands) if self.per_class is None else self.per_class.shape[1]

    def features(self, X: Floats) -> Floats:
        if self.weights is None:
            return X[:, self.bands]
        return X[:, self.bands] @ self.weights - (0.0 if self.offsets is None else self.offsets)

    def first(self, count: int) -> "Selection":
        """The selection of a nested method at a smaller count."""
        if self.weights is not None:
            offsets = None if self.offsets is None else self.offsets[:count]
            return replace(self, weights=self.weights[:, :count], offsets=offsets)
        if self.per_class is not None:
            per_class = self.per_class[:, :count]
            return replace(self, bands=np.unique(per_class), per_class=per_class)
        return replace(self, bands=self.bands[:count])

    def with_band_indices(self, columns: Ints, total: int) -> "Selection":
        """Renumber a selection made on only ``columns`` of ``total`` bands."""
        curves = {name: np.full(total, np.nan) for name in self.curves}
        for name, values in self.curves.items():
            curves[name][columns] = values
        per_class = None if self.per_class is None else columns[self.per_class]
        return replace(self, bands=columns[self.bands], per_class=per_class, curves=curves)

    def extended(self, extra: Ints) -> "Selection":
        """The selection with the ``extra`` bands appended as they are."""
        if not len(extra):
            return self
        bands = np.concatenate([self.bands, extra])
        if self.weights is not None:
            weights = np.pad(self.weights, (0, len(extra)))
            weights[len(self.bands) :, self.size :] = np.eye(len(extra))
            offsets = None if self.offsets is None else np.pad(self.offsets, (0, len(extra)))
            return replace(self, bands=bands, weights=weights, offsets=offsets)
        if self.per_class is not None:
            per_class = np.hstack([self.per_class, np.tile(extra, (len(self.per_class), 1))])
            return replace(self, bands=bands, per_class=per_class)
        return replace(self, bands=bands)


def checked(answer: Any, total: int, wanted: int | None, method: str) -> Selection:
    """A method's answer as a Selection, if it holds distinct valid bands and ``wanted`` features."""
    selection = answer if isinstance(answer, Selection) else Selection(answer)
    bands = np.asarray(selection.bands)
    if bands.ndim != 1 or bands.dtype.kind not in "iu":
        raise ValueError(f"{method} must return a list of whole band indices, but returned {bands!r:.80}.")
    selection = replace(selection, bands=bands.astype(np.intp))
    for band_set in [bands, *([] if selection.per_class is None else selection.per_class)]:
        if len(np.unique(band_set)) < len(band_set):
            raise ValueError(f"{method} returned duplicate bands: {band_set.tolist()}.")
        if ((band_set < 0) | (band_set >= total)).any():
            raise ValueError(f"{method} returned bands outside 0 to {total - 1}: {band_set.tolist()}.")
    if selection.weights is not None and not np.isfinite(selection.weights).all():
        raise ValueError(f"{method} returned weights that are not finite.")
    if selection.size == 0 or wanted not in (None, selection.size):
        raise ValueError(f"{method} returned {selection.size} bands where {wanted or 'some'} were asked for.")
    return selection
