"""``predict``: a saved model applied to new images or spectra."""

import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from hsbench.api.model import SavedModel, load_model
from hsbench.api.predicting_inputs import Input, each_input
from hsbench.api.progress import progress_display
from hsbench.arrays import Array
from hsbench.errors import HsbenchWarning, InputError, warn
from hsbench.reporting.page.notebook import table_html
from hsbench.reporting.tables.formats import render
from hsbench.reporting.tables.predictions import prediction_tables
from hsbench.reporting.tables.table import Table
from hsbench.saved_models.contents import Contents
from hsbench.saved_models.mapping import Mapper, Totals
from hsbench.scenes.data_warnings import once_for_all_images
from hsbench.scenes.export.class_map import Map, check_map_path, write_map
from hsbench.scenes.export.writing import reporting_failure
from hsbench.text import distinct, listed


class Prediction:
    """What `predict` returns. A notebook shows it as tables.

    Attributes
    ----------
    values : array, list of arrays, or None
        As from `SavedModel.predict`; None with ``out``, where the map is never whole in memory.
    files : list of Path
    shares : dict from class name to its percentage of the predicted pixels
        Empty for a quantity.
    scores : dict or None
        With labels, ``oa``, ``aa`` and ``kappa`` in percent; with a target, ``rmse``, ``r2``, ``bias``, ``rpiq``.

    Examples
    --------
    >>> import hsbench
    >>> data = {"cube": [[n % 2, n % 3] for n in range(40)], "labels": ["ash", "oak"] * 20, "wavelengths": [450, 550]}
    >>> found = hsbench.predict(hsbench.select(**data, bands=1, model="cart", jobs=1).save("trees.hsb"), **data)
    >>> found.shares, found.scores["oa"]
    ({'ash': 50.0, 'oak': 50.0}, 100.0)
    """

    def __init__(self, model: Contents, found: dict[str, Any], values: Any) -> None:
        self._model, self._found, self.values = model, found, values
        self.files = [Path(file) for file in found["files"]]
        self.shares: dict[str, float] = {each["name"]: each["share"] for each in found.get("classes", ())}
        self.scores: dict[str, float | None] | None = found["scores"]

    def to_dict(self) -> dict[str, Any]:
        """All that ``hsbench predict --format json`` prints."""
        return self._found

    def _tables(self) -> list[Table]:
        return prediction_tables(self._model, self._found)

    def __repr__(self) -> str:
        return render(self._tables(), "table").rstrip("\n")

    def _repr_html_(self) -> str:
        return "".join(map(table_html, self._tables()))


def predict(
    model: str | Path | SavedModel,
    scene: Any = None,
    *,
    out: str | Path | None = None,
    progress: bool = True,
    **data: Any,
) -> Prediction:
    """Apply a saved model to images or spectra, and score it if their labels or target are given.

    Bands are matched by wavelength, else by name, else by number with a warning. Only they are read, a few rows
    at a time.

    Parameters
    ----------
    model : path or SavedModel
    scene : Scene, array, DataFrame, path or a scene's name
    out : path, optional
        Where to write the map: ``.tif``, ``.hdr``, ``.png``, ``.npy`` or ``.csv``. For several images, a folder
        or a name in which ``*`` stands for each image's.
    progress : bool, default True
    **data
        Keywords of `load_scene`, in place of ``scene`` or to say more about it.

    Returns
    -------
    Prediction

    Examples
    --------
    >>> import hsbench
    >>> data = {"cube": [[n % 2, n % 3] for n in range(40)], "wavelengths": [450, 550]}
    >>> _ = hsbench.select(**data, labels=["ash", "oak"] * 20, bands=1, model="cart", save="trees.hsb", jobs=1)
    >>> hsbench.predict("trees.hsb", **data, out="trees.csv").files[0].read_text().split()[:3]
    ['row,predicted', '1,ash', '2,oak']
    """
    saved = model if isinstance(model, SavedModel) else load_model(model)
    contents = saved._contents
    survey = _Survey(contents, each_input(scene, data))
    paths = None if out is None else survey.map_paths(Path(out).expanduser(), saved._path)

    totals, values, files = Totals.for_model(contents), [], []
    with progress_display("rows", progress) as show:
        on_rows = _counting(show, survey.n_rows)
        for at, each in enumerate(survey.only_input or _without_warnings(each_input(scene, data))):
            map_ = _map_of(Mapper(contents, *each, totals), on_rows)
            if paths is None:
                whole = np.concatenate(list(map_.strips()))
                values.append(whole if map_.is_image else whole[:, 0])
            else:
                files += write_map(map_, paths[at])
    found = {
        "data": survey.titles[0] if survey.only_input else f"{len(survey.titles):,} images",
        "unit": "pixels" if map_.is_image else "spectra",
        "matched": list(survey.matched),
        **_summary(contents, totals),
        **_scores(contents, totals),
        "files": list(map(str, files)),
    }
    return Prediction(contents, found, values[0] if len(values) == 1 else values or None)


class _Survey:
    """A first look at every input, so that what does not fit the model is refused before any map is written."""

    def __init__(self, model: Contents, inputs: Iterable[Input]) -> None:
        self.titles: list[str] = []
        self.matched: dict[str, None] = {}
        self.n_rows = 0
        self._read: dict[Path, list[Path]] = defaultdict(list)  # by folder
        totals, doubts = Totals.for_model(model), defaultdict(list)
        with once_for_all_images():
            for data, bands in inputs:
                mapper = Mapper(model, data, bands, totals)
                self.titles.append(data.title)
                self.matched[mapper.match.how] = None
                self.n_rows += data.cube.shape[0]
                for file in data.files:
                    self._read[file.resolve().parent].append(file)
                for doubt in mapper.match.doubts:
                    doubts[doubt].append(data.title)
        self.only_input = [(data, bands)] if len(self.titles) == 1 else []
        self._outline, self._is_gathered = _map_of(mapper, lambda rows: None), bool(data.images)
        for doubt, titles in doubts.items():
            warn(f"{listed(titles, 3)}: {doubt}")
        if totals.unknown_classes and not totals.shares_a_class:
            raise InputError(
                f"none of the classes in the labels ({listed(totals.unknown_classes)}) is one of the model's "
                f"({listed(entry.name for entry in model.classes)}). Give labels with the same classes, or none."
            )

    def map_paths(self, out: Path, model_file: Path) -> list[Path]:
        if self._is_gathered:
            raise InputError(
                f"--out: {self.titles[0]} holds only parts of its images. Give their files as --cube."
            )
        is_several = len(self.titles) > 1
        if out.is_dir() or (is_several and not out.suffix):
            out = out / ("*.tif" if self._outline.is_image else "*_predicted.csv")
        elif is_several and "*" not in out.name:
            out = out.with_name(f"{out.stem}_*{out.suffix}")
        if is_several and out.parent.parent.is_dir() and not out.parent.exists():
            with reporting_failure(out.parent):
                out.parent.mkdir()
        paths = [out.with_name(out.name.replace("*", name)) for name in _short_names(self.titles)]
        for path in paths:
            check_map_path(path, self._outline, [model_file, *self._read[path.resolve().parent]])
        return paths


def _short_names(titles: Sequence[str]) -> list[str]:
    """The files' stems; with their folders' names, if that is needed to tell them apart."""
    paths = list(map(Path, titles))
    names = [path.stem for path in paths]
    if len(set(names)) < len(names):
        names = [f"{path.absolute().parent.name}_{path.stem}" for path in paths]
    return distinct(names)


def _without_warnings(inputs: Iterator[Input]) -> Iterator[Input]:
    """The survey has given them all."""
    while True:
        with warnings.catch_warnings(action="ignore", category=HsbenchWarning):
            each = next(inputs, None)
        if each is None:
            return
        yield each


def _counting(show: Callable[[int, int], None], total: int) -> Callable[[int], None]:
    done = 0

    def on_rows(count: int) -> None:
        nonlocal done
        done += count
        show(done, total)

    return on_rows


def _map_of(mapper: Mapper, on_rows: Callable[[int], None]) -> Map:
    model, data = mapper.model, mapper.data
    return Map(
        shape=data.cube.shape[:2],
        strips=partial(mapper.strips, on_rows),
        title="class" if model.classes else model.target_name or "predicted",
        class_names={entry.id: entry.name for entry in model.classes},
        colours={entry.id: entry.rgb for entry in model.classes},
        source=data.metadata,
        is_image=data.is_image,
        columns=data.columns,
    )


def _summary(model: Contents, totals: Totals) -> dict[str, Any]:
    counts, made = totals.counts.tolist(), int(totals.counts[1:].sum())
    found: dict[str, Any] = {"predicted": made, "no_data": counts[0]}
    if not model.classes:
        values = (totals.lowest, totals.total / made, totals.highest) if made else (np.nan,) * 3
        return found | {"values": dict(zip(("min", "mean", "max"), map(_number, values), strict=True))}
    classes = [
        {
            "id": each.id,
            "name": each.name,
            "count": counts[each.id],
            "share": 100 * counts[each.id] / (made or 1),
        }
        for each in model.classes
    ]
    return found | {"classes": classes}


def _scores(model: Contents, totals: Totals) -> dict[str, Any]:
    if totals.classes_by_number:
        warn("Classes are matched by number, as only the model or only the labels have names for them.")
    if totals.unknown_classes:
        warn(
            f"The model does not know the labels' classes {listed(totals.unknown_classes)}; they count as errors."
        )
    if totals.unpredicted_truth:
        warn(
            f"{totals.unpredicted_truth:,} labelled spectra have no prediction, and are left out of the scores."
        )
    if not (scored := sum(map(len, totals.truth))):
        return {"scored": 0, "scores": None}
    classes: Array = np.array([*model.class_ids, *totals.unknown_classes.values()], dtype=np.intp)
    tally = model.task.tally(np.concatenate(totals.truth), np.concatenate(totals.predicted), classes)
    scores = {name: _number(metric.of(tally)) for name, metric in model.task.metrics.items()}
    return {"scored": scored, "scores": scores}


def _number(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
