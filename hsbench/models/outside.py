"""Any scikit-learn classifier or regressor: ``MODULE:CLASS``, ``FILE:NAME``, or the object itself."""

import ast
import inspect
from collections.abc import Mapping
from importlib import import_module
from types import ModuleType
from typing import Any, ClassVar, Self

import cloudpickle
from pydantic import Field, PrivateAttr
from sklearn.base import BaseEstimator, clone, is_classifier, is_regressor
from sklearn.pipeline import Pipeline

from hsbench.errors import InputError, unknown
from hsbench.fingerprints import Code, code_of_file, code_of_modules, code_of_object
from hsbench.models.base import FoldMaker, Model
from hsbench.settings import FROM_PYTHON, canonical_key, name_and_options, validated
from hsbench.user_code import executed, explained, file_in, read_source

_WORDS = {"true": True, "false": False, "none": None, "null": None}
_SEARCH_FOLDS = 5  # scikit-learn's default


class OutsideClassifier(Model):
    """Keys other than ``label`` and ``scaling`` are the estimator's own parameters."""

    role: ClassVar[str] = "classifier"

    options: dict[str, Any] = Field(default_factory=dict)
    _source: str | None = PrivateAttr(default=None)
    _pickled: bytes | None = PrivateAttr(default=None)  # made here from the caller's object, never stored
    _code: Code | None = PrivateAttr(default=None)

    @classmethod
    def _expand(cls, written: Any) -> Any:
        if not isinstance(written, dict) or not isinstance(written.get("options", {}), dict):
            return written
        own = {key: value for key, value in written.items() if key in cls.model_fields}
        others = {key: value for key, value in written.items() if key not in own}
        return {**own, "options": own.get("options", {}) | others}

    @classmethod
    def of_object(cls, entries: dict[str, Any]) -> Self:
        given = entries["name"]
        name = given.__name__ if isinstance(given, type) else type(given).__name__
        with explained(name, None, cls.role):
            estimator = cls._unfitted(given)
            pickled = cloudpickle.dumps(estimator)
        label = _one_line(estimator, 60).removesuffix("()")
        model = validated(cls, {"label": label, **entries, "name": FROM_PYTHON + name})
        model._pickled = pickled
        return model

    def loaded(self) -> Self:
        model, path = self.model_copy(), file_in(self.name)
        if path and model._source is None:
            model._source = read_source(path, self.role)
        model._code = model._outside_code(model._configured())
        return model

    def code(self) -> Code:
        return self._code or self.loaded().code()

    def identity(self) -> dict[str, Any]:
        # Without the folder, so that a run resumes after a move.
        return super().identity() | {"name": self.name.rpartition(":")[2], "code": self.code().key}

    def _outside_code(self, estimator: Any) -> Code:
        if path := file_in(self.name):
            return code_of_file(path, self._source or "")
        module = [] if self.name.startswith(FROM_PYTHON) else [self.name.rpartition(":")[0]]
        return code_of_object(estimator) | code_of_modules(*module)

    def _estimator(self, shape: tuple[int, ...], folds: FoldMaker, seed: int) -> Any:
        estimator = self._configured()
        for key, value in estimator.get_params().items():
            if key.rpartition("__")[2] == "random_state" and value is None:
                estimator.set_params(**{key: seed})
        search = _last_step(estimator)
        is_search = hasattr(search, "param_grid") or hasattr(search, "param_distributions")
        if is_search and isinstance(getattr(search, "cv", ()), int | None):
            # The split's own folds keep blocks and groups whole.
            search.cv = folds(search.cv or _SEARCH_FOLDS) or search.cv
        return estimator

    def _summary(self) -> str:
        return _one_line(self._configured(), 300)

    def tuned(self, model: Pipeline) -> dict[str, Any]:
        best = getattr(_last_step(model), "best_params_", {})
        return {key: _plain(value) for key, value in best.items()}

    def pinned(self, tuned: dict[str, Any]) -> Self:
        return self  # a search's grid may hold objects, which `tuned` gives only as text

    def _configured(self) -> Any:
        """A fresh estimator with the options set."""
        path = file_in(self.name)
        module = executed(path, self._source or read_source(path, self.role), self.role) if path else None
        with explained(self.name, str(path), self.role):
            estimator = self._unfitted(self._original(module))
            known = estimator.get_params()
            for key, value in self.options.items():
                key = canonical_key(key, known)
                if key not in known:
                    raise unknown("option", key, known)
                estimator.set_params(**{key: _typed(value)})
            if hasattr(estimator, "_parameter_constraints"):
                estimator._validate_params()  # else a wrong value would fail every cell of a run
        return estimator

    def _original(self, module: ModuleType | None) -> Any:
        if self._pickled is not None:
            return cloudpickle.loads(self._pickled)
        if self.name.startswith(FROM_PYTHON):
            raise InputError(
                "it was passed from Python, so a config cannot load it. Call hsbench.compare again, or "
                "save it in a file and name it as my_file.py:my_model."
            )
        place, _, attribute = (self.name, "", "") if self.name.endswith(".py") else self.name.rpartition(":")
        module = module or _imported(place, attribute)
        if not hasattr(module, attribute):
            offered = [key for key, value in vars(module).items() if self._is_offered(key, value)]
            if offered and not attribute:
                raise InputError(f"name the {self.role} too, as {place}:{offered[-1]}.")
            raise unknown(self.role, attribute, offered)
        return getattr(module, attribute)

    @classmethod
    def _is_offered(cls, key: str, value: Any) -> bool:
        kind = value if isinstance(value, type) else type(value)
        return issubclass(kind, BaseEstimator) and hasattr(value, "predict") and not key.startswith("_")

    @classmethod
    def _unfitted(cls, found: Any) -> Any:
        if isinstance(found, type):
            parameters = inspect.signature(found).parameters.values()
            named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
            if needed := [p.name for p in named if p.default is p.empty]:
                raise InputError(
                    f"it needs '{needed[0]}'. Configure it in a file, as mine = {found.__name__}"
                    f"({needed[0]}=...), and use my_file.py:mine."
                )
            found = found()
        has_role = is_classifier if cls.role == "classifier" else is_regressor
        if not (hasattr(found, "__sklearn_tags__") and has_role(found)):
            raise InputError(
                f"{type(found).__name__} is not a scikit-learn {cls.role}, which these data need. A class of "
                f"your own should inherit from {cls.role.title()}Mixin and BaseEstimator, in that order."
            )
        return clone(found)


class OutsideRegressor(OutsideClassifier):
    role: ClassVar[str] = "regressor"


def parse_model(written: Any, built_in: Mapping[str, type[Model]], outside: type[OutsideClassifier]) -> Model:
    """A model from ``svm``, ``svm:C=10``, a mapping or an estimator. Its label defaults to the short form."""
    if isinstance(written, Model):
        return written
    entries = {"name": written} if hasattr(written, "fit") else name_and_options(written)
    if not isinstance(entries, dict) or "name" not in entries:
        raise InputError(f"found {written!r:.60}, but a {outside.role} needs a name: {', '.join(built_in)}.")
    if hasattr(entries["name"], "fit"):
        return outside.of_object(entries)
    name = str(entries["name"])
    if ":" in name or name.endswith(".py"):
        kind: type[Model] = outside
    elif name.lower() in built_in:
        name, kind = name.lower(), built_in[name.lower()]
    else:
        raise InputError(
            f"{unknown(outside.role, name, built_in)} Any of scikit-learn's can be named as MODULE:CLASS."
        )
    label = written if isinstance(written, str) and "=" in written else name
    return validated(kind, {"label": label, **entries, "name": name})


def _imported(module: str, attribute: str) -> ModuleType:
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        if not f"{module}.".startswith(f"{error.name}."):
            raise
        raise InputError(
            f"no module '{module}' is installed. For a file, write {module}.py:{attribute}."
        ) from None


def _last_step(estimator: Any) -> Any:
    return _last_step(estimator[-1]) if isinstance(estimator, Pipeline) else estimator


def _typed(value: Any) -> Any:
    """The command line gives only text."""
    if not isinstance(value, str):
        return value
    try:
        return _WORDS[value.lower()] if value.lower() in _WORDS else ast.literal_eval(value)
    except (ValueError, SyntaxError):
        return value


def _plain(value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    return value if isinstance(value, bool | int | float | str | None) else repr(value)


def _one_line(estimator: Any, longest: int) -> str:
    text = " ".join(repr(estimator).split())
    return text if len(text) <= longest and " at 0x" not in text else type(estimator).__name__
