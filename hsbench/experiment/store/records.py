"""A stored run as plain records: all that tables, figures and reports may draw on."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from hsbench.arrays import Floats, Ints
from hsbench.metrics import METRICS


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
    repeat: the class given to each pixel of ``SplitRecord.truth > 0``, in row-major order.
    """

    setting: Setting
    repeat: int
    method: str
    n_bands: int
    bands: tuple[int, ...]
    confusion: Ints
    n_train: int
    select_seconds: float
    classify_seconds: float
    tuned: Mapping[str, Any] = field(default_factory=dict)
    details: Mapping[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    predicted: Ints | None = None

    @property
    def n_test(self) -> int:
        return int(self.confusion.sum())

    def score(self, metric: str) -> float:
        return METRICS[metric](self.confusion)


@dataclass(frozen=True)
class Failure:
    setting: Setting
    repeat: int
    method: str
    n_bands: int | None
    reason: str


@dataclass(frozen=True, eq=False)
class SceneRecord:
    """``mean_spectra`` has a row per class, in the order of ``class_names``."""

    name: str
    checksum: str
    is_image: bool
    band_numbers: Ints
    wavelengths: Floats | None
    class_names: Mapping[int, str]
    mean_spectra: Floats
    credit: str = ""
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class SplitRecord:
    """The splits of one scene, kind and training amount, over all repeats.

    ``description`` is a phrase for captions, such as "random split, 10% training". ``truth`` is the
    (rows, columns) label map being scored, and ``class_names`` its classes in the order of the confusion
    matrices. ``touching`` is the mean share (0 to 1) of test pixels beside a training pixel; None for tables.
    """

    description: str
    truth: Ints
    class_names: Mapping[int, str]
    touching: float | None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class MethodRecord:
    """``name`` is the method behind a row's label."""

    name: str
    citation: str = ""
    supervised: bool = False
    sees_test_labels: bool = False
    derives_features: bool = False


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

    def split_of(self, setting: Setting) -> SplitRecord:
        return self.splits[setting.scene, setting.split, setting.train]
