"""The classifiers that a config can name, each with its settings."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, PositiveInt, model_validator
from sklearn.pipeline import Pipeline
from sklearn.tree import DecisionTreeClassifier

from hsbench.errors import InputError, warn
from hsbench.models.base import FoldCount, FoldMaker, Grid, Model, Scaling, chosen_by, listed
from hsbench.models.outside import OutsideClassifier, parse_model
from hsbench.models.shrunk_lda import ShrunkLDA
from hsbench.settings import Many


class SVM(Model):
    """``gamma`` is used as given; without it, ``relative_gamma`` is divided by the number of bands."""

    scaling: Scaling = "standard"
    kernel: Literal["rbf", "linear"] = "rbf"
    multiclass: Literal["ovo", "ovr"] = "ovo"
    C: Grid = Field(default=[1.0, 10.0, 100.0, 1000.0, 10000.0])
    gamma: Grid | None = None
    relative_gamma: Grid = Field(default=[0.04, 0.16, 0.64, 2.56, 10.24])
    folds: FoldCount = 5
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
            parts.append(chosen_by(self.folds))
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


class LDA(Model):
    """Ledoit and Wolf's estimate shrinks spectra too far, as their faint directions part the classes."""

    scaling: Scaling = "standard"
    shrinkage: Annotated[Many[Annotated[float, Field(gt=0, le=1)]], Field(min_length=1, max_length=100)] = (
        Field(default=[1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 0.5])
    )
    folds: FoldCount = 5

    def _estimator(self, shape: tuple[int, ...], folds: FoldMaker, seed: int) -> Any:
        cv = folds(self.folds) if len(self.shrinkage) > 1 else []
        if len(self.shrinkage) > 1 and not cv:
            warn("too few training pixels to tune LDA; the middle of its shrinkages is used.")
        return ShrunkLDA(self.shrinkage, cv)

    def _summary(self) -> str:
        tuning = f", {chosen_by(self.folds)}" if len(self.shrinkage) > 1 else ""
        return f"linear discriminant analysis; shrinkage = {listed(self.shrinkage)}{tuning}"

    def tuned(self, model: Pipeline) -> dict[str, Any]:
        return {"shrinkage": model[-1].shrinkage_}


class KNN(Model):
    neighbours: PositiveInt = 7

    def _estimator(self, shape: tuple[int, ...], folds: FoldMaker, seed: int) -> Any:
        if self.neighbours > shape[0]:
            warn(f"KNN uses {shape[0]} neighbours, as there are no more training pixels.")
        return self._kind()(min(self.neighbours, shape[0]), algorithm="brute")

    def _kind(self) -> Any:
        from hsbench.models.neighbours import NearestNeighbours  # loads Numba

        return NearestNeighbours

    def _summary(self) -> str:
        return f"{self.neighbours} nearest neighbours, Euclidean"


class CART(Model):
    _kind: ClassVar[Any] = DecisionTreeClassifier
    _criterion: ClassVar[str] = "Gini impurity"

    max_depth: PositiveInt | None = None
    min_samples_split: Annotated[int, Field(ge=2)] = 2

    def _estimator(self, shape: tuple[int, ...], folds: FoldMaker, seed: int) -> Any:
        return self._kind(
            max_depth=self.max_depth, min_samples_split=self.min_samples_split, random_state=seed
        )

    def _summary(self) -> str:
        depth = f"depth at most {self.max_depth}" if self.max_depth else "any depth"
        return f"CART with {self._criterion}, {depth}, splitting nodes of {self.min_samples_split} pixels or more"


class Forest(Model):
    trees: Annotated[int, Field(ge=1, le=100_000)] = 200
    max_depth: PositiveInt | None = None

    def _estimator(self, shape: tuple[int, ...], folds: FoldMaker, seed: int) -> Any:
        from sklearn.ensemble import RandomForestClassifier

        return RandomForestClassifier(self.trees, max_depth=self.max_depth, random_state=seed)

    def _summary(self) -> str:
        return self._trees_trying("the square root of the band count")

    def _trees_trying(self, bands: str) -> str:
        depth = f"depth at most {self.max_depth}" if self.max_depth else "any depth"
        return f"random forest of {self.trees} trees, {depth}, trying {bands} at each node"


CLASSIFIERS: dict[str, type[Model]] = {"svm": SVM, "lda": LDA, "knn": KNN, "cart": CART, "forest": Forest}


def parse_classifier(written: Any) -> Model:
    return parse_model(written, CLASSIFIERS, OutsideClassifier)
