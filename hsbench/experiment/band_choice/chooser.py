"""The steps of ``select`` on one scene: how many, which, how well, and how exact the filters must be."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from hsbench.errors import InputError, warn
from hsbench.experiment.band_choice.band_count import CountSearch
from hsbench.experiment.band_choice.centre_tolerance import USUAL_SHIFT, centre_tolerance
from hsbench.experiment.band_choice.cross_validation import (
    FOLDS,
    CrossValidation,
    OnProgress,
    TooFewToValidate,
)
from hsbench.experiment.band_choice.final_selection import (
    FEWEST_OF_A_CLASS,
    choose_bands,
    has_truth,
    labelled_sample,
)
from hsbench.experiment.band_choice.findings import Estimate, Findings
from hsbench.experiment.config.schema import SplitSpec
from hsbench.experiment.planning.drawn_splits import check_split_suits, default_split, training_on
from hsbench.experiment.planning.method_recipe import Method
from hsbench.experiment.running.runner import Workers
from hsbench.models.base import Model
from hsbench.scenes.filters.responses import filters_of
from hsbench.scenes.preprocessing.scene_steps import warn_of_unequal_scales
from hsbench.scenes.scene import Scene
from hsbench.seeds import seed_of
from hsbench.settings import Settings, Whole, validated
from hsbench.splits.split import Split
from hsbench.tasks import Metric, task_of
from hsbench.tasks.models import model_for

FILTER_SEARCH = "filter-search"
_PLENTY = 1500
# At 80% accuracy, one point is 5% of the error.
_USUAL_TOLERANCE = {"classes": 1.0, "quantity": 5.0}
_METRICS = {"classes": ("oa", "aa", "kappa"), "quantity": ("rmse",)}


def _count_or_auto(written: Any) -> int | None:
    text = str(written).lower()
    if text != "auto" and not (text.isdecimal() and int(text) > 0):
        raise InputError(f"found '{written}', but it takes one count of at least 1, or auto.")
    return None if text == "auto" else int(text)


class ChoiceOptions(Settings):
    """``bands`` is None for auto."""

    bands: Annotated[int | None, BeforeValidator(_count_or_auto)] = 10
    tolerance: Annotated[float, Field(ge=0, le=100)] | None = None
    metric: str | None = None
    classifier: Any = None
    split: Literal["random", "blocks", "groups"] | None = None
    cv_pixels: Annotated[Whole, Field(ge=10)] = 2000
    centre_tolerance: Annotated[float, Field(ge=0, le=10_000)] | None = None
    seed: Annotated[Whole, Field(ge=0)] = 0


@dataclass(eq=False)
class Chooser:
    """Checks its options when it is made. ``showing`` opens a progress display that counts in some unit."""

    scene: Scene
    label: str
    method: Method
    options: ChoiceOptions
    workers: Workers
    showing: Callable[[str], AbstractContextManager[OnProgress]]

    def __post_init__(self) -> None:
        task, options = task_of(self.scene), self.options
        self.metric = self._metric()
        self.tolerance = _USUAL_TOLERANCE[task.name] if options.tolerance is None else options.tolerance
        self.model: Model = model_for(task, options.classifier)
        self.split = validated(SplitSpec, options.split) if options.split else default_split(self.scene)
        check_split_suits(self.scene, self.split)
        if options.bands is None and not has_truth(self.scene):
            raise InputError(
                "--bands auto measures accuracy, so it needs --labels or --label-column, or a --target."
            )

    @property
    def designs_filters(self) -> bool:
        return self.method.name == FILTER_SEARCH

    def choose(self) -> Findings:
        count, curve, estimate = self.options.bands, None, None
        if count is None:
            search = CountSearch(self._validation, self.method, "filter" if self.designs_filters else "band")
            with self.showing("folds") as show:
                curve = search.run(self.workers, self.tolerance, show)
            count, estimate = curve.smallest_sufficient(), Estimate(curve.expected_score, curve.protocol)
            if lost := curve.lost_classes(self.scene.class_names):
                warn(lost)
        by_groups = self.split.kind == "groups"
        selection = choose_bands(self.scene, self.method, count, self.options.seed, by_groups)
        if filters_of(selection.details):
            warn_of_unequal_scales(self.scene, "the filters")
        return self._with_centre_tolerance(
            Findings(self.scene, self.label, selection, self.metric, curve, estimate)
        )

    def with_estimate(self, found: Findings) -> Findings:
        """With the score to expect, which ``--bands auto`` has found already."""
        if (
            found.estimate
            or self.options.bands is None
            or not self._can_validate("the score is not estimated")
        ):
            return found
        validation, count = self._validation, self.options.bands
        with self.showing("folds") as show, validation.pool(self.workers) as pool:
            predicted = validation.predict(self.method, [count], pool, show)[count]
        return replace(found, estimate=Estimate(validation.scoring.score(predicted), validation.protocol))

    def training(self, most_pixels: int) -> Split:
        """The pixels that a model for use trains on, with tuning folds of the kind that was asked for."""
        sample = labelled_sample(self.scene, most_pixels, self.options.seed, FEWEST_OF_A_CLASS)
        rng = np.random.default_rng(seed_of(self.options.seed, "training"))
        return training_on(self.scene, self.split, sample, rng)

    def _with_centre_tolerance(self, found: Findings) -> Findings:
        shift = self.options.centre_tolerance
        if shift is None and self.designs_filters:
            shift = USUAL_SHIFT[found.filter_unit]
        if not (shift and found.filters and self._can_validate("the filters' centres are not tested")):
            return found
        # The model is refitted dozens of times, so where pixels are plenty, two folds have to do.
        plenty = self.split.kind != "groups" and sum(map(len, self._validation.scoring.truth)) >= _PLENTY
        validation = self._folds(2) if plenty else self._validation
        try:
            with self.showing("filters") as show:
                study = centre_tolerance(validation, found.filters, shift, self.tolerance, show)
        except Exception as error:  # a user's model may raise anything, and the filters are still of use
            reason = f"{self.model.label} failed: {type(error).__name__}: {error}"
            warn(f"the filters' centres are not tested, as {reason}")
            return found
        return replace(found, centre_tolerance=study)

    @cached_property
    def _validation(self) -> CrossValidation:
        return self._folds(FOLDS)

    def _folds(self, count: int) -> CrossValidation:
        options = self.options
        return CrossValidation(
            self.scene, self.model, self.metric, self.split, options.cv_pixels, options.seed, count
        )

    def _can_validate(self, otherwise: str) -> bool:
        if not has_truth(self.scene):
            warn(f"{self.scene.name} has no labels, so {otherwise}.")
            return False
        try:
            return bool(self._validation.folds)
        except TooFewToValidate:
            warn(
                f"{self.scene.name} has too few labelled pixels or groups to cross-validate, so {otherwise}."
            )
            return False

    def _metric(self) -> Metric:
        task = task_of(self.scene)
        name, allowed = (self.options.metric or task.main.name).lower(), _METRICS[task.name]
        if name not in allowed:
            raise InputError(
                f"--metric: found '{self.options.metric}', but for {task.noun} it takes {' or '.join(allowed)}."
            )
        return task.metrics[name]
