"""The base class of every selector."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self, dataclass_transform

import numpy as np
from pydantic import NonNegativeInt, PositiveInt
from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from hsbench.arrays import Array, Floats, Ints
from hsbench.errors import InputError, unknown, warn
from hsbench.memory import memory_limit
from hsbench.selectors.options import checked_option, option
from hsbench.selectors.selection import BOTH_TASKS, Selection, SelectionData, TaskName, checked
from hsbench.selectors.statistics.moments import informative_bands
from hsbench.selectors.statistics.pixels import Pixels
from hsbench.selectors.targets import coded_classes, coded_groups, inferred_task, quantity_values


@dataclass(frozen=True)
class About:
    """Where a method comes from, and how far our version can be trusted."""

    citation: str
    verified: Literal["authors' bands", "a description", "unverified", "our own"]
    departures: tuple[str, ...] = ()


@dataclass_transform(eq_default=False, kw_only_default=True, field_specifiers=(option,))
class _OptionsAsFields(TransformerMixin, BaseEstimator, ABC):
    """Turns annotated class attributes into a constructor that only stores them, as scikit-learn asks."""

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if "__init__" not in vars(cls):
            dataclass(cls, eq=False, repr=False, kw_only=True)  # type: ignore[call-overload]


class BandSelector(_OptionsAsFields):
    """A scikit-learn transformer that keeps ``n_bands`` bands.

    A method implements ``select`` and declares its options as annotated class attributes. It may set the
    properties below as plain attributes (``nested = True``), which lets the runner share its selections.

    Parameters
    ----------
    n_bands : int, default 10
    random_state : int or None, default 0

    Attributes
    ----------
    bands_ : ndarray of int
        The 0-based bands in use, best first where the method ranks them. ``transform`` keeps this order.
    details_ : dict
        What else the method found, such as an error curve.

    Examples
    --------
    >>> import numpy as np
    >>> from hsbench import BandSelector
    >>> class Loudest(BandSelector):
    ...     def select(self, data):
    ...         return np.argsort(-data.X.var(axis=0))[: data.n_bands]
    >>> X = np.random.default_rng(0).normal(size=(40, 3)) * [1, 9, 3]
    >>> Loudest(n_bands=2).fit(X, [0, 1] * 20).bands_.tolist()
    [1, 2]
    """

    about: ClassVar[About] = About(citation="", verified="unverified")
    # Constant and duplicate bands carry nothing and break inverses, so methods do not see them.
    sees_every_band: ClassVar[bool] = False
    # The extra of the hsbench package, if any, whose libraries the method needs.
    extra: ClassVar[str | None] = None
    # How many band-by-band matrices the method holds at once.
    _band_matrices: ClassVar[int] = 0
    # If all that a method takes from a split is the number of classes, splits can share its selections.
    _only_counts_classes: ClassVar[bool] = False

    n_bands: PositiveInt = 10
    random_state: NonNegativeInt | None = 0

    @abstractmethod
    def select(self, data: SelectionData) -> Ints | Sequence[int] | Selection:
        """Choose ``data.n_bands`` columns of ``data.X``."""

    @property
    def supervised(self) -> bool:
        """Whether the method needs labels."""
        return True

    @property
    def tasks(self) -> tuple[TaskName, ...]:
        """What the bands can be chosen for: "classes", a "quantity", or both."""
        return ("classes",) if self.supervised else BOTH_TASKS

    @property
    def uses_split(self) -> bool:
        """Whether the answer depends on which pixels train. If not, ``data.X`` must not be read."""
        return self.supervised

    @property
    def random(self) -> bool:
        """Whether the answer depends on the seed."""
        return True

    @property
    def nested(self) -> bool:
        """Whether the answer for a band count always begins with the answer for any smaller count."""
        return False

    @property
    def needs_layout(self) -> bool:
        """Whether the method, as published, needs to know which pixels are neighbours."""
        return False

    @property
    def takes_count(self) -> bool:
        """False if the method decides for itself how many bands to keep."""
        return True

    def check(self, pixels: Pixels) -> None:
        """Raise InputError if the options do not suit this scene. Quick, as it is called before a run."""
        for name, value in self.get_params(deep=False).items():
            checked_option(type(self), name, value)
        if self.takes_count and self.n_bands > pixels.n_bands:
            raise InputError(
                f"n_bands={self.n_bands} is more bands than the data have (n_features={pixels.n_bands})."
            )
        if (needed := self._band_matrices * 8 * pixels.n_bands**2) > (limit := memory_limit()):
            raise InputError(
                f"it needs about {needed / 1e9:.1f} GB of memory for {pixels.n_bands:,} bands, and there are "
                f"{limit / 1e9:.1f} GB. Leave bands out with --drop-bands, or choose a method that does not "
                "compare all pairs of bands, such as swap-search or uniform."
            )

    def check_task(self, task: str) -> None:
        """Raise InputError if the method does not serve this task."""
        if task not in BOTH_TASKS:
            raise unknown("task", task, BOTH_TASKS)
        if task not in self.tasks:
            given, served = ("classes", "a quantity") if task == "classes" else ("a quantity", "classes")
            raise InputError(
                f"{type(self).__name__} chooses bands for {served}, not for {given}. "
                f"`hsbench methods` lists those that serve {given}."
            )

    def fit(
        self, X: Any, y: Any = None, image: Any = None, task: TaskName | None = None, groups: Any = None
    ) -> Self:
        """Choose the bands.

        Parameters
        ----------
        X : (pixels, bands)
            The training spectra.
        y : (pixels,), optional
            Their classes or quantity, which supervised methods need.
        image : Scene, (rows, columns, bands) or (pixels, bands), optional
            The whole scene, for methods that use unlabelled pixels or the layout. Its classes are not read.
        task : "classes" or "quantity", optional
            What ``y`` holds. By default it is a quantity if it has fractions, so say so for whole numbers.
        groups : (pixels,), optional
            The block, image or sample of each pixel. Methods that cross-validate keep each in one fold.
        """
        X, y, task = self._training_data(X, y, task)
        groups = coded_groups(groups, len(X)) if self.uses_split else None
        pixels = Pixels.of(X if image is None else image)
        total = X.shape[1]
        if pixels.n_bands != total:
            raise InputError(f"image has {pixels.n_bands} bands but X has {total}; pass the same bands.")
        self.check(pixels)

        usable = np.arange(total) if self.sees_every_band else informative_bands(pixels)
        if not len(usable):
            raise InputError(
                f"every band is constant over the {pixels.n_pixels} sample(s); none can be chosen."
            )
        count = min(int(self.n_bands), len(usable))
        rng = np.random.default_rng(self.random_state)
        answer = self.select(SelectionData(X[:, usable], y, pixels.only(usable), count, rng, task, groups))
        selection = checked(answer, len(usable), count if self.takes_count else None, type(self).__name__)
        selection = selection.with_band_indices(usable, total)
        if self.takes_count and count < self.n_bands:
            warn(f"only {count} bands are neither constant nor copies; the others add nothing.")
            selection = selection.extended(np.setdiff1d(np.arange(total), usable)[: self.n_bands - count])

        self.selection_ = selection
        self.bands_ = selection.bands
        self.details_ = {**selection.details, **selection.curves}
        return self

    def _training_data(self, X: Any, y: Any, task: TaskName | None) -> tuple[Floats, Array, TaskName]:
        name = type(self).__name__
        if task is not None:
            self.check_task(task)
        if not (self.supervised or (self.uses_split and y is not None)):
            X = validate_data(self, X, dtype=np.float64, order="C")
            return X, np.zeros(len(X), dtype=np.intp), task or "classes"
        X, y = validate_data(self, X, y, dtype=np.float64, order="C")
        task = task or inferred_task(y, self.tasks, name if self.supervised else None)
        if task == "quantity":
            return X, quantity_values(y, name) if self.supervised else np.zeros(len(X), dtype=np.intp), task
        classes = coded_classes(y, name)
        if self.supervised and classes.max() == 0:
            raise InputError(f"{name} needs at least 2 classes, but y holds 1 class.")
        return X, classes, task

    def transform(self, X: Any) -> Array:
        """The chosen bands of ``X`` in the order of ``bands_``, or the features derived from them."""
        check_is_fitted(self)
        return self.selection_.features(validate_data(self, X, reset=False))

    def get_support(self, indices: bool = False) -> Array:
        """A mask of the bands in use, or their indices in rising order."""
        check_is_fitted(self)
        return np.sort(self.bands_) if indices else np.isin(np.arange(self.n_features_in_), self.bands_)

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """The names of the columns that ``transform`` gives."""
        check_is_fitted(self)
        # The mixin checks the given names against those seen in `fit`, and makes up missing ones.
        names = OneToOneFeatureMixin.get_feature_names_out(self, input_features)
        if self.selection_.weights is not None:
            prefix = type(self).__name__.lower()
            return np.array([f"{prefix}{i}" for i in range(self.selection_.size)], dtype=object)
        return names[self.bands_]

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = self.supervised
        return tags


def fit_selector(selector: BandSelector, X: Any, y: Any, **context: Any) -> BandSelector:
    """Fit with ``image``, ``task`` and ``groups``, less those that a plug-in's own ``fit`` does not take."""
    parameters = inspect.signature(selector.fit).parameters
    takes_any = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    return selector.fit(X, y, **{k: v for k, v in context.items() if takes_any or k in parameters})


def best_first(scores: Floats, count: int) -> Ints:
    """The ``count`` bands with the highest scores; ties go to the lower band."""
    if np.isnan(scores).any():
        raise ValueError("cannot rank bands on NaN scores.")
    return np.argsort(-scores, kind="stable")[:count]
