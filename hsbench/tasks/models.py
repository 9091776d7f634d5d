"""The models of each task. Kept apart from the tasks, since reading a stored run needs no scikit-learn."""

from typing import Any

from hsbench.errors import InputError, unknown
from hsbench.models.base import Model
from hsbench.models.classifiers import CLASSIFIERS, parse_classifier
from hsbench.models.outside import OutsideClassifier, OutsideRegressor
from hsbench.models.regressors import REGRESSORS, parse_regressor
from hsbench.settings import FROM_PYTHON, name_and_options
from hsbench.tasks import CLASSES, QUANTITY, Task

_BUILT_IN = {CLASSES: CLASSIFIERS, QUANTITY: REGRESSORS}
_OUTSIDE = {CLASSES: OutsideClassifier, QUANTITY: OutsideRegressor}
_PARSERS = {CLASSES: parse_classifier, QUANTITY: parse_regressor}


def model_of_any_task(written: Any) -> Model:
    """A model as a config gives it, before the data have shown the task."""
    entries = name_and_options(written)
    name = entries.get("name") if isinstance(entries, dict) else None
    tasks = list(_PARSERS)
    if isinstance(name, str) and ":" not in name and not name.endswith(".py"):
        tasks = [task for task in tasks if name.lower() in _BUILT_IN[task]]
        if not tasks:
            error = unknown("classifier or regressor", name, CLASSIFIERS | REGRESSORS)
            raise InputError(f"{error} Any of scikit-learn's can be named as MODULE:CLASS.")
    errors = []
    for task in tasks:
        try:
            return _PARSERS[task](written)
        except InputError as error:
            errors.append(error)
    raise errors[0]


def model_for(task: Task, written: Any = None) -> Model:
    """The task's model of this name, by default its usual one, with any outside code loaded and checked."""
    return as_model_of(task, written).loaded()


def as_model_of(task: Task, written: Any = None) -> Model:
    model = model_of_any_task(task.default_model if written is None else written)
    if type(model) in (*_BUILT_IN[task].values(), _OUTSIDE[task]):
        return model
    is_imported = isinstance(model, OutsideClassifier) and not model.name.startswith(FROM_PYTHON)
    if is_imported or model.name in _BUILT_IN[task]:
        return _PARSERS[task](model.model_dump(exclude_unset=True))
    [other] = set(_PARSERS) - {task}
    raise InputError(
        f"--models: {model.label} predicts {other.noun}, but these data have {task.noun} to predict. "
        f"Choose from {', '.join(_BUILT_IN[task])}; or for {other.noun} give {other.given_by}."
    )
