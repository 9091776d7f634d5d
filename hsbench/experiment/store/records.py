"""A stored run as plain records: all that tables, figures and reports may draw on."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hsbench.arrays import Array, Floats, Ints
from hsbench.experiment.config.margin import DEFAULT_MARGIN
from hsbench.experiment.store.packing import Packed
from hsbench.tasks import CLASSES, Task

FORMAT = 2


class Setting(NamedTuple):
    """What the cells of one table have in common.

    ``train`` is a share as text ("0.1"), a count ("50 per class"), or "given" for a user's masks.
    """

    scene: str
    split: str
    train: str
    classifier: str


@dataclass(frozen=True, eq=False)
class Cell:
    """One finished cell. Bands are the file's 1-based numbers; ``repeat`` counts from 1.

    ``n_bands`` is what the classifier receives (per class, for per-class sets); ``bands`` is every input band
    in use. ``all`` has one cell per repeat, at the scene's band count. ``predicted`` is kept for the first
    repeat: what each pixel of ``SplitRecord.labelled`` was given. ``tally`` is the task's summary of the test
    pixels: for classes, the confusion matrix.
    """

    setting: Setting
    repeat: int
    method: str
    n_bands: int
    bands: tuple[int, ...]
    tally: Array
    n_train: int
    select_seconds: float
    classify_seconds: float
    tuned: Mapping[str, Any] = field(default_factory=dict)
    details: Mapping[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    predicted: Array | None = None
    packed_predictions: Packed | None = None
    task: Task = CLASSES

    @property
    def confusion(self) -> Ints:
        return self.tally

    @property
    def test_predictions(self) -> Array | None:
        """The predictions for ``SplitRecord.test_pixels[repeat - 1]``, unpacked anew; None in format 1."""
        return None if self.packed_predictions is None else np.asarray(self.packed_predictions)

    @property
    def n_test(self) -> int:
        return self.task.n_tallied(self.tally)

    def score(self, metric: str) -> float:
        return self.task.metrics[metric].of(self.tally)


@dataclass(frozen=True)
class Failure:
    setting: Setting
    repeat: int
    method: str
    n_bands: int | None
    reason: str


@dataclass(frozen=True, eq=False)
class SceneRecord:
    """``mean_spectra`` has a row per class, in the order of ``class_names``; for a quantity, these
    name stretches of its range.

    ``warnings`` were given when the data were read, and ``preview`` is what the preview figure draws.
    """

    name: str
    checksum: str
    is_image: bool
    band_numbers: Ints
    wavelengths: Floats | None
    class_names: Mapping[int, str]
    mean_spectra: Floats
    credit: str = ""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    preview: Mapping[str, Any] | None = None
    target_name: str = ""


@dataclass(frozen=True, eq=False)
class SplitRecord:
    """The splits of one scene, kind and training amount, over all repeats.

    ``description`` is a phrase for captions, such as "random split, 10% training". ``truth`` is the
    (rows, columns) label map being scored, and ``class_names`` its classes in the order of the confusion
    matrices. ``touching`` is the mean share (0 to 1) of test pixels beside a training pixel; None for tables.
    For a quantity, ``truth`` holds floats, NaN where unknown, and there are no classes.

    ``train_pixels`` and ``test_pixels`` have each repeat's row-major positions, rising; they are empty in
    format 1. ``units`` is a (rows, columns) map of each pixel's block or group, None where pixels count singly, and
    ``unit_name`` says which. With ``is_fixed``, every repeat has the same pixels.
    """

    description: str
    truth: Array
    class_names: Mapping[int, str]
    touching: float | None
    notes: tuple[str, ...] = ()
    train_pixels: tuple[Ints, ...] = ()
    test_pixels: tuple[Ints, ...] = ()
    units: Ints | None = None
    unit_name: str = "pixel"
    is_fixed: bool = False
    task: Task = CLASSES

    @cached_property
    def labelled(self) -> Ints:
        """The row-major positions of the pixels whose truth is known."""
        return np.flatnonzero(self.task.known(self.truth))


@dataclass(frozen=True)
class MethodRecord:
    """``name`` is the method behind a row's label. With ``channels``, its counts are of filters, not of bands."""

    name: str
    citation: str = ""
    supervised: bool = False
    sees_test_labels: bool = False
    derives_features: bool = False
    channels: bool = False


@dataclass(frozen=True)
class ClassifierRecord:
    """``description`` gives the exact protocol; ``notes`` must stand under every table that it scored."""

    description: str
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Run:
    """A run folder's content. Mappings are keyed by label, in the config's order.

    The cells need not fill a grid: some may have failed, and a config can give a method its own counts.
    ``splits`` is keyed by a setting's (scene, split, train). ``extras`` holds what a paper measures besides cells.
    ``format`` is that of the store, and ``margin``, in ``task.margin_unit``, the difference that counts as none.
    """

    title: str
    config_text: str
    versions: Mapping[str, str]
    scenes: Mapping[str, SceneRecord]
    splits: Mapping[tuple[str, str, str], SplitRecord]
    methods: Mapping[str, MethodRecord]
    classifiers: Mapping[str, ClassifierRecord]
    cells: tuple[Cell, ...]
    failures: tuple[Failure, ...] = ()
    paper: str | None = None
    unfinished: int = 0
    extras: Mapping[str, Any] = field(default_factory=dict)
    format: int = FORMAT
    margin: float = DEFAULT_MARGIN
    task: Task = CLASSES

    def split_of(self, setting: Setting) -> SplitRecord:
        return self.splits[setting.scene, setting.split, setting.train]
