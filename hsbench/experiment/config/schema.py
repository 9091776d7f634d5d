"""What an experiment crosses: the validated form of a YAML config or of the command line."""

from collections.abc import Callable, Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, SerializeAsAny, model_validator

from hsbench.errors import InputError, unknown
from hsbench.experiment.config.margin import DEFAULT_MARGIN, checked_margin
from hsbench.experiment.config.scene_spec import SceneSpec
from hsbench.models.base import Model
from hsbench.selectors.base import BandSelector
from hsbench.selectors.objects import changed_options, unfitted_selector
from hsbench.selectors.registry import BUILT_IN, built_in_name
from hsbench.settings import FROM_PYTHON, Many, Settings, Whole, canonical_key, name_and_options
from hsbench.splits.split import Amount
from hsbench.tasks.models import model_of_any_task

CONTROLS = ("uniform", "random", "all")
SPLIT_KINDS = ("random", "blocks", "groups", "masks")
MOST_REPEATS = 1000
MOST_CELLS = 500_000


def _share(written: Any) -> float:
    text = str(written).strip()
    try:
        share = round(float(text[:-1]) / 100, 12) if text.endswith("%") else float(text)
    except ValueError:
        share = 0
    if not 0 < share < 1:
        raise InputError(
            f"found {text:.40}, but a training share lies between 0 and 1: write 0.1 for 10%. "
            "For a number of pixels use train_per_class (--train-per-class)."
        )
    return share


class MethodSpec(Settings):
    """A selector with its options. ``use_test_labels`` mirrors a paper that selected on every label."""

    name: str
    label: str
    options: dict[str, Any] = Field(default_factory=dict)
    use_test_labels: bool = False
    _selector: BandSelector | None = PrivateAttr(default=None)

    @property
    def selector(self) -> BandSelector | None:
        """The object, where the method was passed as one."""
        return self._selector

    @model_validator(mode="wrap")
    @classmethod
    def _from_object(cls, written: Any, validate: Callable[[Any], Self]) -> Self:
        entries = written if isinstance(written, dict) else {"name": written}
        found = entries.get("name")
        if isinstance(written, cls) or not hasattr(found, "fit"):
            return validate(written)
        selector = unfitted_selector(found)
        name = built_in_name(type(selector))
        shown = (f"{key}={_short(value):.30}" for key, value in changed_options(selector).items())
        label = ":".join([name or type(selector).__name__, *shown])
        spec = validate({"label": label, **entries, "name": name or FROM_PYTHON + type(selector).__name__})
        spec._selector = selector
        return spec

    @classmethod
    def _expand(cls, written: Any) -> Any:
        written = name_and_options(written)
        if not isinstance(written, dict) or not isinstance(written.get("options", {}), dict):
            return written
        given = {canonical_key(key, cls.model_fields): value for key, value in written.items()}
        own = {key: given.pop(key) for key in cls.model_fields if key in given}
        if "name" not in own:
            raise InputError(f"found {written!r:.60}, but a method needs a name, as in {{name: wlpbs}}.")
        name = str(own["name"]).lower() if str(own["name"]).lower() in BUILT_IN else own["name"]
        options = {**own.pop("options", {}), **given}
        shown = options | {key: own[key] for key in own.keys() & {"use_test_labels"}}
        label = ":".join([str(name), *(f"{key}={_short(value)}" for key, value in shown.items())])
        return {"label": label, **own, "name": name, "options": options}


def _short(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ",".join(map(_short, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


class SplitSpec(Settings):
    """How pixels are divided. The last two keys mirror papers, and tables say when they are set."""

    kind: Literal["random", "blocks", "groups", "masks"]
    label: str
    block_size: Annotated[Whole, Field(ge=1, le=100_000)] = 10
    buffer: Annotated[Whole, Field(ge=0, le=10_000)] = 2
    train_mask: str | None = None
    test_mask: str | None = None
    background_as_class: bool = False
    score_training_pixels: bool = False

    @classmethod
    def _expand(cls, written: Any) -> Any:
        written = name_and_options(written, "kind")
        if not isinstance(written, dict):
            return written
        kind = str(written.get("kind", "masks" if "train_mask" in written else "random")).lower()
        if kind not in SPLIT_KINDS:
            raise unknown("split", kind, SPLIT_KINDS)
        return {"label": kind, **written, "kind": kind}

    @model_validator(mode="after")
    def _keys_suit_the_kind(self) -> Self:
        if (self.kind == "masks") != bool(self.train_mask) or (self.test_mask and not self.train_mask):
            raise InputError("a split by masks, and no other, takes train_mask (--train-mask) and test_mask.")
        if self.kind != "blocks" and self.model_fields_set & {"block_size", "buffer"}:
            raise InputError(
                f"block_size and buffer do not apply to a {self.kind} split; use --split blocks."
            )
        return self


Count = Annotated[Whole, Field(ge=1)]
Margin = Annotated[float, BeforeValidator(checked_margin)]
ModelSpec = Annotated[SerializeAsAny[Model], BeforeValidator(model_of_any_task)]


class Grid(Settings):
    """Lists that are crossed into cells. A key that is left out gets its default."""

    scenes: Annotated[Many[SceneSpec], Field(min_length=1)] | None = None
    methods: Annotated[Many[MethodSpec], Field(min_length=1)] | None = None
    controls: bool | None = None
    bands: Annotated[Many[Count], Field(min_length=1)] | None = None
    train: Many[Annotated[float, BeforeValidator(_share)]] | None = None
    train_per_class: Many[Count] | None = None
    split: Annotated[Many[SplitSpec], Field(min_length=1)] | None = None
    classifiers: Annotated[Many[ModelSpec], Field(min_length=1)] | None = None
    repeats: Annotated[Whole, Field(ge=1, le=MOST_REPEATS)] | None = None

    def amounts(self) -> list[Amount]:
        shares = [Amount(share=share) for share in self.train or ()]
        return shares + [Amount(per_class=count) for count in self.train_per_class or ()]

    def methods_with_controls(self) -> list[MethodSpec]:
        methods = list(self.methods or ())
        absent = [name for name in CONTROLS if self.controls and name not in {m.label for m in methods}]
        return methods + [MethodSpec.model_validate(name) for name in absent]

    def over(self, base: "Grid") -> "Grid":
        """This grid with the keys it leaves out taken from ``base``; the two training keys go together."""
        given = {key: value for key in Grid.model_fields if (value := getattr(self, key)) is not None}
        if self.amounts():
            given |= {"train": self.train, "train_per_class": self.train_per_class}
        return Grid.model_construct(**{key: given.get(key, getattr(base, key)) for key in Grid.model_fields})


# The other keys have no fixed default: they depend on the scene and its task.
_DEFAULTS = Grid.model_validate({"scenes": "indian_pines", "repeats": 5})


class QuickPart(Settings):
    """The labels and values that `hsbench reproduce --quick` keeps of a paper's config."""

    methods: Many[str]
    classifiers: Many[str]
    bands: Many[Count]
    train: Many[float]
    repeats: Count


class Config(Grid):
    """A grid, and under ``also`` further grids that repeat it with some keys replaced."""

    format: Literal[1] = 1
    name: str = "run"
    paper: str | None = None
    seed: Annotated[Whole, Field(ge=0)] = 0
    margin: Margin = DEFAULT_MARGIN
    skip_missing: bool | None = None
    also: Many[Grid] = Field(default_factory=list)
    quick: QuickPart | None = None

    @model_validator(mode="after")
    def _is_runnable(self) -> Self:
        if not all(grid.methods_with_controls() for grid in self.grids()):
            raise InputError(
                "methods: none is given. List some, as in wlpbs,lpbs; `hsbench methods` shows all."
            )
        cells = sum(map(_cell_count, self.grids()))
        if cells > MOST_CELLS:
            raise InputError(f"this would be {cells:,} cells, and a run holds {MOST_CELLS:,}. Divide it up.")
        return self

    def grids(self) -> Iterator[Grid]:
        main = self.over(_DEFAULTS)
        yield main
        yield from (grid.over(main) for grid in self.also)

    def with_grids(self, grids: list[Grid]) -> "Config":
        """This config with other grids, all of whose keys are given."""
        return self.model_copy(update={**dict(grids[0]), "also": grids[1:], "quick": None})


def _cell_count(grid: Grid) -> int:
    count = (grid.repeats or 1) * max(1, len(grid.amounts())) * len(grid.methods_with_controls())
    for values in (grid.scenes, grid.bands, grid.split, grid.classifiers):
        count *= len(values or [None])
    return count
