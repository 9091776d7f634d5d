"""The classifiers that a config can name, each with its settings."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PositiveFloat, PositiveInt, model_validator
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import MinMaxScaler, StandardScaler
from sklearn.tree import DecisionTreeClassifier

from hsbench.errors import InputError, unknown, warn
from hsbench.settings import Many, Settings, name_and_options, validated
from hsbench.splits.split import Folds

# Part of every stored score's key: raise it when a change here or in the solver alters predictions.
REVISION = 1

Scaling = Literal["none", "standard", "min-max"]
Grid = Annotated[Many[PositiveFloat], Field(min_length=1, max_length=100)]
FoldMaker = Callable[[int], Folds]

_SCALERS = {"none": lambda: "passthrough", "standard": StandardScaler, "min-max": MinMaxScaler}
_SCALING_WORDS = {
    "none": "unscaled values",
    "standard": "standardised bands",
    "min-max": "bands scaled to 0..1",
}


class Classifier(Settings):
    name: str
    label: str = ""
    scaling: Scaling = "none"

    def build(self, shape: tuple[int, ...], folds: FoldMaker, seed: int) -> Pipeline:
        """An unfitted model for training data of this shape. Its scaler sees training pixels only."""
        return Pipeline(
            [("scale", _SCALERS[self.scaling]()), ("classify", self._estimator(shape, folds, seed))]
        )

    @abstractmethod
    def _estimator(self, shape: tuple[int, ...], folds: FoldMaker, seed: int) -> Any: ...

    @abstractmethod
    def _summary(self) -> str: ...

    def describe(self) -> str:
        return f"{self._summary()}; {_SCALING_WORDS[self.scaling]}"

    def approximations(self) -> tuple[str, ...]:
        """Shortcuts that tables must mention."""
        return ()

    def tuned(self, model: Pipeline) -> dict[str, Any]:
        return {}


class SVM(Classifier):
    """``gamma`` is used as given; without it, ``relative_gamma`` is divided by the number of bands."""

    scaling: Scaling = "standard"
    kernel: Literal["rbf", "linear"] = "rbf"
    multiclass: Literal["ovo", "ovr"] = "ovo"
    C: Grid = Field(default=[1.0, 10.0, 100.0, 1000.0, 10000.0])
    gamma: Grid | None = None
    relative_gamma: Grid = Field(default=[0.04, 0.16, 0.64, 2.56, 10.24])
    folds: Annotated[int, Field(ge=2, le=100)] = 5
    engine: Literal["smo", "libsvm"] = "smo"
    memory_mb: PositiveInt | None = None
    tuning_pixels: Annotated[int, Field(ge=10)] | None = None
    halving: bool = False

    @model_validator(mode="after")
    def _linear_has_no_gamma(self) -> Self:
        if self.kernel == "linear" and self.gamma:
            raise InputError("a linear kernel has no gamma; remove one of the two.")
        return self

    @property
    def _gammas(self) -> list[float]:
        return [1.0] if self.kernel == "linear" else self.gamma or self.relative_gamma

    @property
    def _is_tuned(self) -> bool:
        return len(self.C) * len(self._gammas) > 1

    def _estimator(self, shape: tuple[int, ...], folds: FoldMaker, seed: int) -> Any:
        from hsbench.models.svm.tuned_svc import TunedSVC  # loads Numba, which only workers need

        Cs, gammas = self.C, [gamma / (1 if self.gamma else shape[1]) for gamma in self._gammas]
        cv = folds(self.folds) if self._is_tuned else []
        if self._is_tuned and not cv:
            warn("too few training pixels to tune the SVM; the middle of its grid is used.")
            Cs, gammas = [Cs[len(Cs) // 2]], [gammas[len(gammas) // 2]]
        passed_on = {"kernel", "multiclass", "engine", "memory_mb", "tuning_pixels", "halving"}
        options = self.model_dump(include=passed_on, exclude_none=True)
        return TunedSVC(Cs=Cs, gammas=gammas, cv=cv or self.folds, random_state=seed, **options)

    def _summary(self) -> str:
        def listed(values: list[float]) -> str:
            return ", ".join(f"{value:g}" for value in values)

        parts = [
            f"{'RBF' if self.kernel == 'rbf' else 'linear'} SVM, "
            f"one-versus-{'one' if self.multiclass == 'ovo' else 'rest'} ({self.engine} engine)",
            f"C = {listed(self.C)}",
        ]
        if self.kernel == "rbf":
            parts.append(
                f"gamma = {listed(self._gammas)}{'' if self.gamma else ' divided by the band count'}"
            )
        if self._is_tuned:
            parts.append(f"chosen by {self.folds}-fold cross-validation within the training pixels")
        return "; ".join(parts)

    def approximations(self) -> tuple[str, ...]:
        notes = []
        if self._is_tuned and self.tuning_pixels:
            notes.append(
                f"The SVM is tuned on at most {self.tuning_pixels} training pixels, then fitted on all."
            )
        if self._is_tuned and self.halving:
            notes.append("The SVM's grid is searched by successive halving, not in full.")
        return tuple(notes)

    def tuned(self, model: Pipeline) -> dict[str, Any]:
        svm = model[-1]
        return {"C": float(svm.C_)} | ({"gamma": float(svm.gamma_)} if self.kernel == "rbf" else {})


class KNN(Classifier):
    neighbours: PositiveInt = 7

    def _estimator(self, shape: tuple[int, ...], folds: FoldMaker, seed: int) -> Any:
        if self.neighbours > shape[0]:
            warn(f"KNN uses {shape[0]} neighbours, as there are no more training pixels.")
        return KNeighborsClassifier(min(self.neighbours, shape[0]), algorithm="brute")

    def _summary(self) -> str:
        return f"{self.neighbours} nearest neighbours, Euclidean"


class CART(Classifier):
    max_depth: PositiveInt | None = None
    min_samples_split: Annotated[int, Field(ge=2)] = 2

    def _estimator(self, shape: tuple[int, ...], folds: FoldMaker, seed: int) -> Any:
        return DecisionTreeClassifier(
            max_depth=self.max_depth, min_samples_split=self.min_samples_split, random_state=seed
        )

    def _summary(self) -> str:
        depth = f"depth at most {self.max_depth}" if self.max_depth else "any depth"
        return f"CART with Gini impurity, {depth}, splitting nodes of {self.min_samples_split} pixels or more"


CLASSIFIERS: dict[str, type[Classifier]] = {"svm": SVM, "knn": KNN, "cart": CART}


def parse_classifier(written: Any) -> Classifier:
    """A classifier from ``svm``, ``svm:C=10`` or a mapping. Its label defaults to the short form."""
    if isinstance(written, Classifier):
        return written
    entries = name_and_options(written)
    if not isinstance(entries, dict) or "name" not in entries:
        raise InputError(f"found {written!r:.60}, but a classifier needs a name: {', '.join(CLASSIFIERS)}.")
    name = str(entries["name"]).lower()
    if name not in CLASSIFIERS:
        raise unknown("classifier", entries["name"], CLASSIFIERS)
    label = written if isinstance(written, str) and "=" in written else name
    return validated(CLASSIFIERS[name], {"label": label, **entries, "name": name})
