"""What every classifier and regressor that a config can name has in common."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PositiveFloat
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import MinMaxScaler, StandardScaler

from hsbench.settings import Many, Settings
from hsbench.splits.split import Folds

Scaling = Literal["none", "standard", "min-max"]
Grid = Annotated[Many[PositiveFloat], Field(min_length=1, max_length=100)]
FoldCount = Annotated[int, Field(ge=2, le=100)]
FoldMaker = Callable[[int], Folds]

_SCALERS = {"none": lambda: "passthrough", "standard": StandardScaler, "min-max": MinMaxScaler}
_SCALING_WORDS = {
    "none": "unscaled values",
    "standard": "standardised bands",
    "min-max": "bands scaled to 0..1",
}


class Model(Settings):
    """The settings of a classifier or regressor, from which each cell builds its own."""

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

    @property
    def outside(self) -> Any:
        """The user's own estimator, unfitted and with its options set; None for a built-in model."""
        return None

    def loaded(self) -> Self:
        """This model with any code from outside hsbench read and checked, so that workers run the same."""
        return self

    def identity(self) -> dict[str, Any]:
        """Everything that decides the predictions, as JSON values."""
        return self.model_dump(exclude={"label"})

    def describe(self) -> str:
        return f"{self._summary()}; {_SCALING_WORDS[self.scaling]}"

    def approximations(self) -> tuple[str, ...]:
        """Shortcuts that tables must mention."""
        return ()

    def tuned(self, model: Pipeline) -> dict[str, Any]:
        return {}

    def pinned(self, tuned: dict[str, Any]) -> Self:
        """This model with the values that ``tuned`` reported fixed, so that a refit searches nothing."""
        return self.model_validate(self.model_dump() | tuned)


def listed(values: Sequence[float]) -> str:
    return ", ".join(f"{value:g}" for value in values)


def chosen_by(folds: int) -> str:
    return f"chosen by {folds}-fold cross-validation within the training pixels"
