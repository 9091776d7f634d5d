"""``select``: bands or filters for use, chosen on all the labelled pixels."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from hsbench.api.arguments import checked_workers, given, scene_specs
from hsbench.api.band_choice import BandChoice
from hsbench.api.model_saving import check_can_save
from hsbench.api.progress import announce, progress_display
from hsbench.errors import InputError, warn
from hsbench.experiment.band_choice.chooser import FILTER_SEARCH, ChoiceOptions, Chooser
from hsbench.experiment.band_choice.final_selection import has_truth
from hsbench.experiment.band_choice.reduced_data import check_can_export
from hsbench.experiment.config.schema import MethodSpec
from hsbench.experiment.planning.method_recipe import bind
from hsbench.experiment.running.runner import Workers
from hsbench.experiment.store.run_folder import check_folder, default_folder
from hsbench.scenes.scene import Scene
from hsbench.settings import validated

# As `out`: a folder under runs/ that is named after the data, made only if there is a figure to write.
UNDER_RUNS = Path("runs", "<default>")
_FILTER_OPTIONS = ("widths", "shape", "filters")


def select(
    scene: Any = None,
    method: Any = None,
    *,
    bands: int | str | None = None,
    require: str | Sequence[int | str] | None = None,
    wavelength_range: str | Sequence[float] | None = None,
    min_spacing: float | str | None = None,
    widths: str | float | Sequence[float] | None = None,
    shape: str | None = None,
    filters: str | Path | None = None,
    sensor: str | Path | None = None,
    centre_tolerance: float | None = None,
    tolerance: float | None = None,
    metric: str | None = None,
    classifier: Any = None,
    model: Any = None,
    split: str | None = None,
    cv_pixels: int | None = None,
    seed: int | None = None,
    export: str | Path | None = None,
    save: str | Path | None = None,
    out: str | Path | None = None,
    jobs: int | None = None,
    progress: bool = True,
    **data: Any,
) -> BandChoice:
    """Choose bands or filters on all the labelled pixels of a scene.

    Parameters
    ----------
    scene : str or Scene, default "indian_pines"
    method : str, selector class or instance, optional
        By default ``"swap-search"`` with labels or a target, and ``"lpbs"`` without. ``widths``, ``shape``
        or ``filters`` make it ``"filter-search"``.
    bands : int or "auto", optional
        How many bands or filters; by default an instance's own ``n_bands``, or 10. ``"auto"`` takes the
        smallest count whose cross-validated score is within ``tolerance`` of the best, with selection repeated
        inside each fold.
    require : str or list of int, optional
        Bands that must be among those chosen, by number from 1 or by name.
    wavelength_range : (float, float), optional
        Choose only here, in nanometres.
    min_spacing : float, optional
        The least distance between two bands or centres, in nanometres.
    widths : (float, float) or float, default (10, 160)
        The filters' least and greatest width at half maximum, in nanometres.
    shape : {"gaussian", "flat"}, default "gaussian"
        The filters' response.
    filters : path, optional
        A supplier's list to choose from: centres and widths, or measured curves.
    sensor : path, optional
        An existing camera's response curves, in place of a method.
    centre_tolerance : float, default 5
        How far the filters' centres are moved to see what that costs, in nanometres; 0 skips the test.
    tolerance : float, optional
        What ``"auto"`` or a moved centre may cost: points of accuracy (default 1), or percent of the RMSE
        (default 5).
    metric : {"oa", "aa", "kappa", "rmse"}, optional
        The score that is cross-validated; by default OA, or the RMSE of a quantity.
    classifier, model : str or estimator, optional
        Two names for the model that is cross-validated and saved; by default ``"svm"``, or ``"pls"`` for a
        quantity.
    split : {"random", "blocks", "groups"}, optional
        The kind of folds.
    cv_pixels : int, default 2000
        The most labelled pixels to cross-validate on.
    seed : int, default 0
    export : path, optional
        Where to write the reduced data.
    save : path, optional
        Where to write a model for `load_model` and `predict`.
    out : path, optional
        A folder for the figures of ``"auto"`` and of the filters.
    jobs, progress, **data
        As for `compare`.

    Returns
    -------
    BandChoice

    Examples
    --------
    >>> import hsbench
    >>> choice = hsbench.select("indian_pines", bands=3, wavelength_range=(450, 900))
    >>> len(choice.bands), max(choice.wavelengths) <= 900
    (3, True)
    """
    keywords = tuple(key for key in locals() if key != "data")
    if classifier is not None and model is not None:
        raise InputError("--classifier and --model are two names for one option. Give only one of them.")
    written = {
        "bands": getattr(method, "n_bands", None) if bands is None else bands,
        "tolerance": tolerance,
        "metric": metric,
        "classifier": model if classifier is None else classifier,
        "split": split,
        "cv_pixels": cv_pixels,
        "centre_tolerance": centre_tolerance,
        "seed": seed,
    }
    options = validated(ChoiceOptions, given(written), from_flags=True)
    workers = jobs if isinstance(jobs, Workers) else checked_workers(jobs)
    [source, *others] = scene_specs(scene, data, keywords)
    if others:
        raise InputError("--scene: found several, but bands are chosen for one scene.")
    loaded = source.load()
    constraints = {"require": require, "wavelength_range": wavelength_range, "min_spacing": min_spacing}
    design = {"widths": widths, "shape": shape, "filters": filters}
    spec = _method_spec(method, sensor, given(constraints | design), loaded)
    recipe = bind(spec, loaded, [options.bands] if options.bands else [])
    chooser = Chooser(loaded, spec.label, recipe, options, workers, partial(progress_display, shown=progress))
    # In Python the choice may be saved later, which uses the model's options after all.
    _warn_of_idle_options(chooser, may_save=save is not None or out is not UNDER_RUNS)
    if export is not None:
        check_can_export(loaded, Path(export).expanduser())
    if save is not None:
        check_can_save(Path(save).expanduser(), loaded, chooser.model)
    folder = _figure_folder(out, source.short_name, options.bands is None or _gives_filters(chooser))

    choice = BandChoice(chooser, chooser.choose())
    if folder is not None:
        for name, path in choice._write_figures(folder).items():
            announce(f"{name}: {path}", progress)
    if export is not None:
        choice.export(export)
    if save is not None:
        choice.save(save)
    return choice


def _method_spec(method: Any, sensor: Any, options: dict[str, Any], scene: Scene) -> MethodSpec:
    """The method, with the options that have flags of their own."""
    for_filters = [key for key in _FILTER_OPTIONS if key in options]
    if sensor is not None:
        if clashing := [*(["method"] if method is not None else []), *options]:
            raise InputError(f"--sensor gives the channels, so leave out {_flag(clashing[0])}.")
        method = {"name": "sensor", "label": f"sensor:{Path(str(sensor)).stem}", "curves": sensor}
    elif method is None:
        method = FILTER_SEARCH if for_filters else "swap-search" if has_truth(scene) else "lpbs"
    spec = validated(MethodSpec, method)
    if spec.name == FILTER_SEARCH and "require" in options:
        raise InputError(
            f"--require names single bands, which {FILTER_SEARCH} does not choose. Leave it out."
        )
    if spec.name != FILTER_SEARCH and for_filters:
        raise InputError(f"{_flag(for_filters[0])} is an option of {FILTER_SEARCH}, not of {spec.label}.")
    return spec.model_copy(update={"options": spec.options | options})


def _gives_filters(chooser: Chooser) -> bool:
    return chooser.method.name in (FILTER_SEARCH, "sensor")


def _warn_of_idle_options(chooser: Chooser, may_save: bool) -> None:
    options = chooser.options
    asked = [key for key in ChoiceOptions.model_fields if key in options.model_fields_set]
    if "centre_tolerance" in asked and not _gives_filters(chooser):
        warn(f"--centre-tolerance applies only to filters, which {FILTER_SEARCH} chooses.")
    if "bands" in asked and chooser.method.name == "sensor":
        warn("--bands does not apply to a sensor, which has its own channels.")
    if options.bands is None or chooser.designs_filters or options.centre_tolerance:
        return
    if "tolerance" in asked:
        warn("--tolerance applies only to --bands auto and to filters.")
    if not may_save:
        for key in ("metric", "classifier", "split", "cv_pixels"):
            if key in asked:
                warn(f"{_flag(key)} applies only to --bands auto, --save and filters.")


def _figure_folder(out: str | Path | None, name: str, has_figures: bool) -> Path | None:
    if out is None or not has_figures:
        if out is not None and out is not UNDER_RUNS:
            warn("--out applies only to --bands auto and to filters.")
        return None
    from hsbench.reporting.figures import band_count, filters

    folder = default_folder(f"select-{name}") if out is UNDER_RUNS else Path(out).expanduser()
    check_folder(folder, own_files=(band_count.SLUG, filters.SLUG + ".p"))
    return folder


def _flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"
