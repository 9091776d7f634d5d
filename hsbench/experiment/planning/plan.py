"""Expanding a config into cells. Everything that can be wrong with the input is found here."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import product
from operator import or_
from typing import Any, TypeVar

import numpy as np

from hsbench.arrays import Array, Ints
from hsbench.errors import InputError
from hsbench.experiment.config.schema import Config, Grid, MethodSpec, SceneSpec, SplitSpec
from hsbench.experiment.planning.at_hand import at_hand
from hsbench.experiment.planning.drawn_splits import DrawnSplits, default_split, draw_splits
from hsbench.experiment.planning.method_recipe import Method, as_written, bind, spelled_out
from hsbench.experiment.planning.result_code import scoring_code
from hsbench.experiment.running.jobs import ScoreJob, SelectJob
from hsbench.experiment.store.records import Setting, SplitRecord
from hsbench.fingerprints import Code
from hsbench.models.base import Model
from hsbench.scenes.scene import Scene
from hsbench.seeds import key_of, seed_of
from hsbench.selectors.selection import Selection
from hsbench.settings import FROM_PYTHON
from hsbench.splits.split import Amount, Split
from hsbench.tasks import Task, task_of
from hsbench.tasks.models import as_model_of
from hsbench.text import distinct

T = TypeVar("T")

DEFAULT_COUNTS = (10, 20, 30)


@dataclass(frozen=True, eq=False)
class PlannedCell:
    """``selecting`` is for this cell's count alone; cells with one ``batch`` can be selected for together."""

    setting: Setting
    repeat: int
    method: str
    n_bands: int | None
    selecting: SelectJob
    batch: str
    selection_key: str


@dataclass(eq=False)
class Plan:
    """The cells of a run and all that they refer to, by label. ``config`` has no defaults left."""

    config: Config
    scenes: dict[str, Scene] = field(default_factory=dict)
    splits: dict[tuple[str, str, str], DrawnSplits] = field(default_factory=dict)
    methods: list[tuple[MethodSpec, Method]] = field(default_factory=list)
    classifiers: dict[str, Model] = field(default_factory=dict)
    cells: list[PlannedCell] = field(default_factory=list)
    _scoring_codes: dict[tuple[str, type], Code] = field(default_factory=dict)
    _score_contexts: dict[Setting, str] = field(default_factory=dict)

    @property
    def task(self) -> Task:
        return task_of(next(iter(self.scenes.values())))

    def split_of(self, cell: PlannedCell) -> Split:
        return self.splits[cell.setting[:3]].repeats[cell.repeat - 1]

    def scoring(self, cell: PlannedCell, selection: Selection) -> ScoreJob:
        setting = cell.setting
        record = self.splits[setting[:3]].record
        keeps_map = cell.repeat == 1 and self.scenes[setting.scene].is_image
        return ScoreJob(
            setting.scene,
            self.split_of(cell),
            np.array(list(record.class_names), dtype=np.intp),
            selection,
            self.classifiers[setting.classifier],
            seed_of(self.config.seed, "classifier", cell.repeat),
            record.labelled if keeps_map else None,
            self._scoring_code(cell).local,
        )

    def code(self) -> Code:
        """All that the cells run."""
        by_setting = {cell.setting: cell for cell in self.cells}
        codes = {*(method.code for _, method in self.methods), *map(self._scoring_code, by_setting.values())}
        return reduce(or_, codes)

    def _scoring_code(self, cell: PlannedCell) -> Code:
        label, split = cell.setting.classifier, self.split_of(cell)
        if (label, type(split)) not in self._scoring_codes:
            self._scoring_codes[label, type(split)] = scoring_code(self.classifiers[label], split)
        return self._scoring_codes[label, type(split)]

    def score_key(self, cell: PlannedCell, job: ScoreJob) -> str:
        setting = cell.setting
        if setting not in self._score_contexts:
            self._score_contexts[setting] = key_of(
                self.scenes[setting.scene].checksum,
                self.splits[setting[:3]].record.labelled,
                job.classifier.identity(),
                self._scoring_code(cell).key,
            )
        return job.key(self._score_contexts[setting])


def make_plan(config: Config) -> Plan:
    planner = _Planner(Plan(config))
    wanted = list(config.grids())
    grids = [planner.add(grid) for grid in (at_hand(wanted) if config.skip_missing else wanted)]
    # Repeat by repeat, so that an interrupted run already has whole tables.
    cells = sorted(planner.cells.values(), key=lambda cell: cell.repeat)
    return replace(planner.plan, config=config.with_grids(grids), cells=cells)


@dataclass(eq=False)
class _Planner:
    plan: Plan
    cells: dict[tuple[Any, ...], PlannedCell] = field(default_factory=dict)
    _titles: dict[SceneSpec, str] = field(default_factory=dict)
    _splits: dict[str, SplitSpec] = field(default_factory=dict)
    _models: dict[str, Model] = field(default_factory=dict)
    _behind_label: dict[str, tuple[str, bool]] = field(default_factory=dict)

    def add(self, grid: Grid) -> Grid:
        """Plan the grid's cells, and return it with the defaults that depend on its scenes filled in."""
        plan, specs = self.plan, grid.methods_with_controls()
        titles = [self._title(spec) for spec in grid.scenes or ()]
        specs = [as_written(spec, plan.scenes[titles[0]]) for spec in specs]
        fewest = min(plan.scenes[title].n_bands for title in titles)
        counts = grid.bands or [n for n in DEFAULT_COUNTS if n < fewest] or [max(1, fewest // 2)]
        splits = grid.split or [default_split(plan.scenes[titles[0]])]
        models = [as_model_of(plan.task, each) for each in grid.classifiers or ()] or [as_model_of(plan.task)]
        shares = grid.train if grid.amounts() else [plan.task.default_share]
        grid = grid.model_copy(
            update={
                "bands": counts,
                "train": shares,
                "split": splits,
                "classifiers": models,
                "controls": False,
            }
        )
        self._check_labels(grid, specs)
        plan.classifiers |= {m.label: m.loaded() for m in models if m.label not in plan.classifiers}
        for title in titles:
            methods = [(spec, bind(spec, plan.scenes[title], counts)) for spec in specs]
            plan.methods.extend(methods)
            for place, (spec, method) in product(self._draw(grid, title), methods):
                for repeat in range(1, (grid.repeats or 1) + 1):
                    self._add_cells(grid, place, spec, method, repeat)
        return grid.model_copy(update={"methods": list(map(spelled_out, specs))})

    def _title(self, spec: SceneSpec) -> str:
        if spec not in self._titles:
            scene = spec.load()
            title = spec.title or scene.name
            if (spec.name or "").startswith(FROM_PYTHON):  # arrays all arrive under one name
                title = distinct([*self.plan.scenes, title])[-1]
            if title in self.plan.scenes:
                raise InputError(f"two scenes are called '{title}'; give one of them a 'title'.")
            self.plan.scenes[title], self._titles[spec] = scene, title
            if task_of(scene) != self.plan.task:
                raise InputError(
                    f"{title} has {task_of(scene).noun} to predict, and {next(iter(self.plan.scenes))} has "
                    f"{self.plan.task.noun}. Their scores cannot be compared: give each kind a run of its own."
                )
        return self._titles[spec]

    def _check_labels(self, grid: Grid, specs: list[MethodSpec]) -> None:
        """A label names one thing; only a method's options may change, from one grid to the next."""
        in_grid: dict[str, MethodSpec] = {}
        for spec in specs:
            _register(in_grid, spec.label, spec, "methods")
            _register(self._behind_label, spec.label, (spec.name, spec.use_test_labels), "methods")
        for split in grid.split or ():
            _register(self._splits, split.label, split, "splits")
        for classifier in grid.classifiers or ():
            _register(self._models, classifier.label, classifier, "classifiers")

    def _draw(self, grid: Grid, title: str) -> Iterator[tuple[str, str, str]]:
        plan, repeats = self.plan, grid.repeats or 1
        for split in grid.split or ():
            for amount in [Amount()] if split.kind == "masks" else grid.amounts():
                place = (title, split.label, str(amount))
                if place not in plan.splits or len(plan.splits[place].repeats) < repeats:
                    plan.splits[place] = draw_splits(
                        plan.scenes[title], split, amount, repeats, plan.config.seed
                    )
                yield place

    def _add_cells(
        self, grid: Grid, place: tuple[str, str, str], spec: MethodSpec, method: Method, repeat: int
    ) -> None:
        scene, drawn, selector = self.plan.scenes[place[0]], self.plan.splits[place], method.build()
        train, y, groups = None, None, None
        if selector.uses_split:
            train, y, groups = _labels_for(spec, drawn.repeats[repeat - 1], drawn.record)
        seed = method.seed(self.plan.config.seed, repeat) if selector.random else 0
        options = sorted((key, repr(value)) for key, value in method.options.items())
        seen: list[object] = [train, y, groups]
        if y is not None and vars(type(selector)).get("_only_counts_classes"):  # a subclass may read more
            seen = [len(np.unique(y))]
        inputs = key_of(scene.checksum, method.short_name, method.code.key, options, seed, *seen)
        counts: list[int | None] = [*(grid.bands or ())] if selector.takes_count else [None]
        stops_by_itself = selector.nested and not selector.takes_count
        ceiling = min(max(grid.bands or ()), scene.n_bands) if stops_by_itself else None
        for count, classifier in product(counts, grid.classifiers or ()):
            job = SelectJob(place[0], method, (count,), seed, train, y, ceiling, groups)
            setting, key = Setting(*place, classifier.label), key_of(inputs, count, ceiling)
            batch = inputs if selector.nested and count else key
            cell = PlannedCell(setting, repeat, spec.label, count, job, batch, key)
            if self.cells.setdefault((setting, repeat, spec.label, count or key), cell).selection_key != key:
                raise InputError(f"two grids give '{spec.label}' different options for the same cells.")


def _labels_for(spec: MethodSpec, split: Split, record: SplitRecord) -> tuple[Ints, Array, Ints | None]:
    """The one place that decides which labels a selector sees: the pixels, their truth and their groups."""
    if spec.use_test_labels:
        return record.labelled, record.truth.flat[record.labelled], None
    return split.train, split.y_train, split.training_groups


def selecting_together(cells: list[PlannedCell]) -> SelectJob:
    """One job for the cells of a batch."""
    return replace(cells[0].selecting, counts=tuple(dict.fromkeys(cell.n_bands for cell in cells)))


def _register(known: dict[str, T], label: str, spec: T, kind: str) -> T:
    if known.setdefault(label, spec) != spec:
        raise InputError(f"two different {kind} are called '{label}'; give one of them a 'label'.")
    return spec
