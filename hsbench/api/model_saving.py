"""Training a model on the chosen bands, and writing it to a file."""

import os
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from hsbench import __version__
from hsbench.arrays import Floats, Ints
from hsbench.errors import InputError
from hsbench.models.base import Model
from hsbench.models.classifiers import SVM
from hsbench.models.outside import OutsideClassifier
from hsbench.saved_models import contents as saved
from hsbench.saved_models.model_file import write_model
from hsbench.saved_models.value_range import ValueRange
from hsbench.scenes.filters.responses import filters_of
from hsbench.scenes.preprocessing.scene_steps import as_measured
from hsbench.scenes.scene import Scene
from hsbench.seeds import seed_of
from hsbench.selectors.selection import Selection
from hsbench.splits.split import Split
from hsbench.tasks import task_of

MOST_TRAINING_PIXELS = 20_000
SUFFIX = ".hsb"

_MOST_TUNING_PIXELS = 4_000


def check_can_save(path: Path, scene: Scene, model: Model) -> None:
    """Refuse, before any work, what could not be saved."""
    task = task_of(scene)
    if task.truth(scene) is None:
        raise InputError(
            "--save trains a model, so it needs labels. Give --labels, --label-column or a target."
        )
    if task.has_classes and len(scene.class_names) < 2:
        raise InputError(
            f"--save needs two or more classes, and {scene.name} has one. Check {task.given_by}."
        )
    if isinstance(model, OutsideClassifier):
        raise InputError(
            f"--save: {model.label} could only be stored as a pickle, which runs code when it is loaded. "
            "Choose a built-in model, or write the bands with --export and train yours on them."
        )
    if path.suffix.lower() != SUFFIX:
        raise InputError(f"--save: {path} must end in {SUFFIX}. To write the reduced data, give --export.")
    if not path.parent.is_dir():
        raise InputError(f"cannot save {path}: the folder {path.parent} does not exist. Create it first.")
    if path.exists() and not path.is_file():
        raise InputError(f"cannot save {path}: it is a folder or a device. Give a file's name.")
    if not os.access(path.parent, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
        raise InputError(f"cannot save {path}: it or its folder is read-only. Choose another place.")


def save_model(
    path: Path,
    scene: Scene,
    selection: Selection,
    method: str,
    model: Model,
    seed: int,
    score: Mapping[str, Any] | None,
    training: Split,
) -> None:
    """Tune and train on ``training``. ``score`` has the metric, value and protocol of a cross-validation."""
    from hsbench.reporting.figures.palette import colours

    task, model = task_of(scene), _for_saving(model, len(training.train))
    chosen = np.sort(selection.bands) if selection.weights is None else selection.bands
    steps = scene.preprocessing and scene.preprocessing.giving(chosen)
    read = steps.reads if steps else chosen
    measured = as_measured(scene).spectra(training.train)[:, read]
    features, derived = steps(measured) if steps else measured, None
    if selection.weights is not None:
        features, derived = _derived(selection, features)
    band_sets = [chosen] if selection.per_class is None else np.sort(selection.per_class, axis=1)
    columns = [
        np.arange(selection.size) if derived else np.searchsorted(chosen, bands) for bands in band_sets
    ]
    members, tuned = _trained(model, features, training, columns, selection.per_class is not None, seed)
    ids = np.unique(training.y_train).tolist() if task.has_classes else []
    contents = saved.Contents(
        task_name=task.name,  # type: ignore[arg-type]
        classes=tuple(
            saved.ClassEntry(id=class_id, name=scene.class_names.get(class_id, str(class_id)), colour=colour)
            for class_id, colour in zip(ids, colours(len(ids)), strict=True)
        ),
        target_name=scene.target_name,
        bands=_bands(scene, read, measured),
        preprocessing=steps and steps.to_dict(),
        derived=derived,
        per_class=selection.per_class is not None,
        members=members,
        provenance=saved.Provenance(
            hsbench_version=__version__,
            scene=scene.name,
            method=method,
            model=model.describe(),
            tuned=tuned,
            n_training=len(training.train),
            estimate=saved.Estimate(**score) if score and np.isfinite(score["value"]) else None,
            notes=(*scene.notes, *model.approximations()),
        ),
    )
    write_model(contents, path)


def _for_saving(model: Model, n_training: int) -> Model:
    """An SVM is trained by the solver whose machines the file holds, and tuned in bounded time."""
    if not isinstance(model, SVM):
        return model
    most = model.tuning_pixels or (_MOST_TUNING_PIXELS if n_training > _MOST_TUNING_PIXELS else None)
    return model.model_copy(update={"engine": "smo", "tuning_pixels": most})


def _derived(selection: Selection, X: Floats) -> tuple[Floats, saved.DerivedFeatures]:
    assert selection.weights is not None
    offsets = np.zeros(selection.size) if selection.offsets is None else selection.offsets
    features, filters = X @ selection.weights - offsets, filters_of(selection.details)
    return features, saved.DerivedFeatures(
        weights=selection.weights.astype(float),
        offsets=offsets.astype(float),
        filters=tuple(each.to_dict() for each in filters) if len(filters) == selection.size else (),
        values=ValueRange.of(features),
    )


def _trained(
    model: Model, features: Floats, training: Split, column_sets: list[Ints], per_class: bool, seed: int
) -> tuple[tuple[saved.Member, ...], dict[str, Any]]:
    """The members, and the settings that tuning chose: a list of each where there is a member per class."""
    from hsbench.saved_models.from_sklearn import member_of

    seed, y = seed_of(seed, "saved model"), training.y_train
    folds = cache(lambda count: training.folds(count, np.random.default_rng(seed)))
    truths = [(y == label).astype(np.intp) for label in np.unique(y)] if per_class else [y]
    members, tuned = [], []
    for columns, truth in zip(column_sets, truths, strict=True):
        X = features[:, columns]
        pipeline = model.build(X.shape, folds, seed).fit(X, truth)
        members.append(member_of(pipeline, columns, X, truth))
        tuned.append(model.tuned(pipeline))
    return tuple(members), {
        name: [each[name] for each in tuned] for name in tuned[0]
    } if per_class else tuned[0]


def _bands(scene: Scene, read: Ints, measured: Floats) -> saved.Bands:
    steps = np.diff(np.unique(() if scene.wavelengths is None else scene.wavelengths))
    return saved.Bands(
        numbers=scene.band_numbers[read],
        wavelengths=None if scene.wavelengths is None else scene.wavelengths[read].astype(float),
        names=None if scene.band_names is None else tuple(scene.band_names[band] for band in read),
        spacing=float(np.median(steps)) if len(steps) else 0.0,
        in_file=max([int(scene.band_numbers.max()), *scene.dropped_bands]),
        kept_numbers=scene.band_numbers,
        values=ValueRange.of(measured),
    )
