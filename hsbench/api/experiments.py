"""``compare``, ``run`` and ``open_run``."""

import json
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from hsbench.api.arguments import checked_workers, given
from hsbench.api.comparison_config import comparison_config
from hsbench.api.execution import execute
from hsbench.api.results import Results
from hsbench.errors import InputError, warn
from hsbench.experiment.config.margin import checked_margin
from hsbench.experiment.config.schema import Config
from hsbench.experiment.config.yaml_files import find_config, load_config
from hsbench.experiment.planning.plan import make_plan
from hsbench.experiment.running.runner import Workers
from hsbench.experiment.store.run_folder import check_folder
from hsbench.experiment.store.stored_run import load_run
from hsbench.reporting.tables.notes import cell_troubles


def compare(
    scene: Any = None,
    methods: Any = None,
    *,
    band_list: str | Sequence[int] | None = None,
    sensor: str | Path | Sequence[str | Path] | None = None,
    bands: int | str | Sequence[int] | None = None,
    train: float | str | Sequence[float] | None = None,
    train_per_class: int | str | Sequence[int] | None = None,
    classifiers: Any = None,
    models: Any = None,
    repeats: int | None = None,
    split: Any = None,
    train_mask: str | Path | None = None,
    test_mask: str | Path | None = None,
    margin: float | None = None,
    seed: int | None = None,
    out: str | Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    debug: bool = False,
    export_splits: bool = False,
    progress: bool = True,
    **data: Any,
) -> Results:
    """Score methods on the same splits, beside evenly spaced bands, random bands and all bands.

    Parameters
    ----------
    scene : str, Scene or a list of them, default "indian_pines"
    methods : list
        Names such as ``"ig-gwo:wolves=20"``, selector classes or instances, or mappings as in a config:
        ``{"name": MySelector(), "label": "mine"}``. The run sets an instance's band count and seed.
    band_list : str or list of int, optional
        Band numbers from 1, scored as the method ``fixed``.
    sensor : path or list of paths, optional
        A camera's response curves, each file scored as one more method.
    bands : int or list of int, default [10, 20, 30]
        Band counts.
    train : float or list of float, default 0.1, or 0.7 for a quantity
        Shares that train: of each class, or of each stretch of a quantity's range.
    train_per_class : int or list of int, optional
        Training pixels per class, instead of a share.
    classifiers, models : str, estimator or a list of them, default "svm", or "pls" for a quantity
        Two names for one option.
    repeats : int, default 5
    split : str or list of str, optional
        ``"random"``, ``"blocks"`` or ``"groups"``. By default, groups where the scene has them.
    train_mask, test_mask : path, optional
        Your own split.
    margin : float, default 1
        Methods whose difference surely lies within it are equivalent. In points of accuracy, or for a quantity
        in percent of the RMSE.
    seed : int, default 0
    out : path, optional
        The run folder, which a later call resumes. By default, a new one in the system's temporary folder.
    jobs : int, optional
        Worker processes. By default, one per core.
    scheduler : str, optional
        The address of a Dask cluster to run on.
    debug : bool, default False
        Run in this process, and let a failing cell's exception through.
    export_splits : bool, default False
        Write each split as masks in ``out/splits``.
    progress : bool, default True
        Show progress on standard error.
    **data
        Keywords of `load_scene`, such as ``cube`` and ``labels``, in place of ``scene``.

    Returns
    -------
    Results

    Examples
    --------
    >>> import hsbench
    >>> results = hsbench.compare("indian_pines", ["opbs"], bands=5, classifiers="knn", repeats=2, progress=False)
    >>> results.table("oa").index.tolist()
    ['opbs', 'uniform', 'random', 'all']
    """
    workers = checked_workers(jobs, scheduler, debug)
    config = comparison_config(
        scene,
        methods=methods,
        band_list=band_list,
        sensor=sensor,
        bands=bands,
        train=train,
        train_per_class=train_per_class,
        classifiers=classifiers,
        models=models,
        margin=margin,
        repeats=repeats,
        split=split,
        train_mask=train_mask,
        test_mask=test_mask,
        seed=seed,
        **data,
    )
    return _results_of(config, out, workers, export_splits, progress)


def run(
    config: str | Path,
    *,
    set: Mapping[str, Any] | Sequence[str] | str = (),
    margin: float | None = None,
    seed: int | None = None,
    out: str | Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    debug: bool = False,
    export_splits: bool = False,
    progress: bool = True,
) -> Results:
    """Run the experiment that a YAML config describes.

    Parameters
    ----------
    config : path or str
        A YAML file, a run folder, or the name of a shipped config.
    set : mapping or list of "key=value", optional
        Keys to replace, as in ``{"repeats": 2}``.
    margin, seed : optional
        Replace the config's.
    out, jobs, scheduler, debug, export_splits, progress
        As for `compare`.

    Returns
    -------
    Results

    Examples
    --------
    >>> import hsbench
    >>> small = {"methods": "opbs", "bands": 5, "classifiers": "knn", "split": "random", "repeats": 1}
    >>> len(hsbench.run("indian_pines", set=small, progress=False).cells)
    4
    """
    workers = checked_workers(jobs, scheduler, debug)
    return _results_of(config_from_file(config, set, seed, margin), out, workers, export_splits, progress)


def open_run(folder: str | Path, *, margin: float | None = None) -> Results:
    """The results stored in a run folder. Nothing is computed or written, and the data need not be at hand.

    Parameters
    ----------
    folder : path
        Written by this or any earlier version, from Python or from the command line.
    margin : float, optional
        Judge equivalence by this margin instead of the run's own.

    Returns
    -------
    Results

    Examples
    --------
    >>> import hsbench
    >>> first = hsbench.compare(band_list="10,50", classifiers="knn", repeats=1, out="runs/two", progress=False)
    >>> hsbench.open_run("runs/two").cells.equals(first.cells)
    True
    """
    path = _as_path(folder, "folder")
    stored = load_run(path)
    if margin is not None:
        stored = replace(stored, margin=_margin(margin))
    return Results(stored, path)


def _margin(written: Any) -> float:
    try:
        return checked_margin(written)
    except InputError as error:
        raise InputError(f"--margin: {error}") from None


def config_from_file(
    config: str | Path,
    replaced: Mapping[str, Any] | Sequence[str] | str,
    seed: int | None,
    margin: Any = None,
) -> Config:
    if isinstance(replaced, Mapping):
        replaced = [f"{key}={json.dumps(value, default=str)}" for key, value in given(replaced).items()]
    overrides = [replaced] if isinstance(replaced, str) else list(replaced)
    file = find_config(str(_as_path(config, "config")))
    loaded = load_config(file, [*overrides, *([] if seed is None else [f"seed={seed}"])])
    return loaded if margin is None else loaded.model_copy(update={"margin": _margin(margin)})


def _as_path(value: Any, keyword: str) -> Path:
    if not isinstance(value, str | Path):
        raise InputError(f"`{keyword}`: found {type(value).__name__}, but it takes a path.")
    return Path(value).expanduser()


def _results_of(config: Config, out: Any, workers: Workers, with_splits: bool, progress: bool) -> Results:
    if out is not None:
        out = _as_path(out, "out")
        check_folder(out)
    plan = make_plan(config)
    folder = Path(tempfile.mkdtemp(prefix="hsbench-")) if out is None else out
    results = execute(plan, folder, workers, with_splits=with_splits, progress=progress)
    for trouble in cell_troubles(results._run):
        warn(trouble)
    return results
