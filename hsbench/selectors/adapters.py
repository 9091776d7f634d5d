"""Making a BandSelector of a scikit-learn feature selector, or of any class that sets ``bands_``."""

import copy
import dataclasses
import inspect
import math
from functools import partial
from typing import Any, ClassVar, get_type_hints

import numpy as np
from sklearn import feature_selection
from sklearn.base import BaseEstimator, is_regressor

from hsbench.errors import InputError, unknown
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.options import option
from hsbench.selectors.selection import BOTH_TASKS, SelectionData, TaskName
from hsbench.selectors.statistics.pixels import Pixels

_COUNT_NAMES = ("n_bands", "n_features_to_select", "max_features", "k")
_REQUIRED = inspect.Parameter.empty


def is_selector(found: Any) -> bool:
    """Whether a class or instance can pass for a selector. A plain one shows ``bands_`` only once fitted."""
    kind = found if isinstance(found, type) else type(found)
    if issubclass(kind, BandSelector | feature_selection.SelectorMixin):
        return True
    return hasattr(kind, "fit") and not kind.__module__.startswith("sklearn.")


def as_selector(found: Any, name: str) -> type[BandSelector]:
    """A selector class called ``name`` for this class or configured instance."""
    if not is_selector(found):
        what = f"the class {found.__name__}" if isinstance(found, type) else f"of type {type(found).__name__}"
        raise InputError(
            f"'{name}' is {what}, not a selector. Give a subclass of hsbench.BandSelector, a scikit-learn "
            "feature selector, or a class whose fit(X, y) sets bands_."
        )
    if isinstance(found, type) and issubclass(found, BandSelector):
        if inspect.isabstract(found):
            raise InputError(f"{name} has no select(self, data) method; add one that returns the bands.")
        return found
    if isinstance(found, BandSelector):
        return _with_defaults(found, name)
    return _wrapped(found, name)


def _with_defaults(configured: BandSelector, name: str) -> type[BandSelector]:
    kind = type(configured)
    namespace: dict[str, Any] = {
        "__doc__": kind.__doc__,
        "__module__": kind.__module__,
        "__annotations__": {},
    }
    hints = get_type_hints(kind, include_extras=True)
    for field in dataclasses.fields(kind):  # type: ignore[arg-type]
        value = getattr(configured, field.name)
        default = tuple(value) if isinstance(value, list | np.ndarray) else value
        namespace[field.name] = dataclasses.field(default=default, metadata=field.metadata)
        namespace["__annotations__"][field.name] = hints[field.name]
    return type(name, (kind,), namespace)


def _wrapped(original: Any, name: str) -> type[BandSelector]:
    settings = _settings(original)
    count_name = next((key for key in _COUNT_NAMES if key in settings), None)
    passed = {
        key: value if _is_plain(value) else None
        for key, value in settings.items()
        if key != count_name and not hasattr(_Adapter, key)
    }
    kind: Any = original if isinstance(original, type) else type(original)
    fit_takes_labels = len(inspect.signature(kind.fit).parameters) > 2
    labels_unused = not fit_takes_labels or issubclass(kind, feature_selection.VarianceThreshold)
    namespace = {
        "__doc__": (inspect.getdoc(kind) or f"{name}, from outside hsbench.").splitlines()[0],
        "__module__": __name__,
        "__annotations__": dict.fromkeys(passed, Any),
        **{key: option(default=value, help=f"passed to {kind.__name__}") for key, value in passed.items()},
        "about": About(citation=getattr(original, "citation", ""), verified="unverified"),
        "supervised": not labels_unused and getattr(original, "supervised", True) is not False,
        "takes_count": count_name is not None,
        "_original": original,
        "_count_name": count_name,
        "_option_defaults": passed,
        "_fit_takes_labels": fit_takes_labels,
    }
    return type(name, (_Adapter,), namespace)


def _settings(original: Any) -> dict[str, Any]:
    """A class's constructor arguments with their defaults, or an instance's current ones."""
    if isinstance(original, type):
        parameters = inspect.signature(original).parameters.values()
        return {p.name: p.default for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)}
    if hasattr(original, "get_params"):
        return original.get_params(deep=False)
    return {key: getattr(original, key) for key in _settings(type(original)) if hasattr(original, key)}


def _is_plain(value: Any) -> bool:
    """Whether a config file can hold the value. Any other default shows as None and stays as it is."""
    return isinstance(value, bool | int | str) or (isinstance(value, float) and math.isfinite(value))


class _Adapter(BandSelector):
    """Fits a fresh copy of an outside selector on the training pixels."""

    uses_split = True
    _original: ClassVar[Any]
    _count_name: ClassVar[str | None]
    _option_defaults: ClassVar[dict[str, Any]]
    _fit_takes_labels: ClassVar[bool]

    @property
    def tasks(self) -> tuple[TaskName, ...]:
        """What the original declares. Failing that, a quantity too if it rests on a regression."""
        declared = getattr(self._original, "tasks", None)
        if isinstance(declared, tuple | list) and declared and all(task in BOTH_TASKS for task in declared):
            return tuple(declared)
        settings = _settings(self._original)
        model = settings.get("estimator")
        score = getattr(self, "score_func", None) or settings.get("score_func")
        regresses = isinstance(model, BaseEstimator) and is_regressor(model)
        if regresses or str(getattr(score, "__name__", score)).endswith("_regression"):
            return BOTH_TASKS
        return super().tasks

    def check(self, pixels: Pixels) -> None:
        super().check(pixels)
        self._configured(self.n_bands, seed=0)

    def select(self, data: SelectionData) -> Any:
        selector = self._configured(data.n_bands, seed=int(data.rng.integers(2**31)))
        total = data.X.shape[1]
        if (
            isinstance(selector, feature_selection.SelectorMixin)
            and self.takes_count
            and data.n_bands == total
        ):
            return np.arange(total)  # some refuse to keep everything
        selector.fit(*((data.X, data.y) if self._fit_takes_labels else (data.X,)))
        if hasattr(selector, "bands_"):
            return selector.bands_
        if hasattr(selector, "get_support"):
            return np.flatnonzero(selector.get_support())
        raise InputError(f"{type(self).__name__}.fit did not set bands_; store the 0-based bands there.")

    def _configured(self, count: int, seed: int) -> Any:
        settings = _settings(self._original)
        for key, default in self._option_defaults.items():
            value = getattr(self, key)
            if value is not default:
                settings[key] = value
        if self._count_name:
            settings[self._count_name] = count
        if "random_state" in settings and (
            isinstance(self._original, type) or settings["random_state"] is None
        ):
            settings["random_state"] = seed
        if missing := [key for key, value in settings.items() if value is _REQUIRED]:
            raise InputError(
                f"{type(self).__name__} needs '{missing[0]}'. Give it as an option, or configure it "
                f"in a file, as mine = {type(self).__name__}({missing[0]}=...), and use my_file.py:mine."
            )

        if isinstance(self._original, type):
            selector = self._original(**copy.deepcopy(settings))
        else:
            selector = copy.deepcopy(self._original)
            for key, value in copy.deepcopy(settings).items():
                setattr(selector, key, value)
        if isinstance(selector, feature_selection.SelectorMixin):
            _prepare_scikit_learn(selector, seed)
        return selector


def _prepare_scikit_learn(selector: Any, seed: int) -> None:
    """Seed whatever is unseeded, and let the band count alone decide how many bands stay."""
    settings = selector.get_params() if hasattr(selector, "get_params") else {}
    for key, value in settings.items():
        if key.endswith("__random_state") and value is None:
            selector.set_params(**{key: seed})
    if isinstance(selector, feature_selection.SelectFromModel) and selector.threshold is None:
        selector.threshold = -np.inf
    score = settings.get("score_func")
    if isinstance(score, str):
        names = [name for name in feature_selection.__all__ if name.islower()]
        if score not in names:
            raise unknown("score_func", score, names)
        selector.score_func = score = getattr(feature_selection, score)
    if score in (feature_selection.mutual_info_classif, feature_selection.mutual_info_regression):
        selector.score_func = partial(score, random_state=seed)
