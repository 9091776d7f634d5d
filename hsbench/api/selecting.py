"""``select``: bands for use, chosen on all the labelled pixels."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from hsbench.api.arguments import checked_workers, given, scene_specs
from hsbench.api.band_choice import BandChoice
from hsbench.api.progress import announce, progress_display
from hsbench.errors import InputError, warn
from hsbench.experiment.band_choice.band_count import CountCurve, CountSearch
from hsbench.experiment.band_choice.final_selection import choose_bands, default_method
from hsbench.experiment.config.schema import MethodSpec
from hsbench.experiment.planning.method_recipe import bind
from hsbench.experiment.running.runner import Workers
from hsbench.experiment.store.run_folder import check_folder
from hsbench.scenes.export.writing import check_export
from hsbench.settings import Settings, Whole, validated


def _count_or_auto(written: Any) -> int | None:
    text = str(written).lower()
    if text != "auto" and not (text.isdecimal() and int(text) > 0):
        raise InputError(f"found '{written}', but it takes one count of at least 1, or auto.")
    return None if text == "auto" else int(text)


class _Options(Settings):
    bands: Annotated[int | None, BeforeValidator(_count_or_auto)] = 10
    tolerance: Annotated[float, Field(ge=0, le=100)] = 1.0
    classifier: Any = "svm"
    split: Literal["random", "blocks", "groups"] | None = None
    cv_pixels: Annotated[Whole, Field(ge=10)] = 2000
    seed: Annotated[Whole, Field(ge=0)] = 0


def select(
    scene: Any = None,
    method: Any = None,
    *,
    bands: int | str | None = None,
    require: str | Sequence[int] | None = None,
    wavelength_range: str | Sequence[float] | None = None,
    min_spacing: float | str | None = None,
    tolerance: float | None = None,
    classifier: str | None = None,
    split: str | None = None,
    cv_pixels: int | None = None,
    seed: int | None = None,
    export: str | Path | None = None,
    out: str | Path | None = None,
    jobs: int | None = None,
    progress: bool = True,
    **data: Any,
) -> BandChoice:
    """Choose bands on all the labelled pixels of a scene.

    Parameters
    ----------
    scene : str or Scene, default "indian_pines"
    method : str, selector class or instance, optional
        By default ``"swap-search"`` with labels, and ``"e-fdpc"`` without.
    bands : int or "auto", optional
        How many; by default an instance's own ``n_bands``, or 10. ``"auto"`` takes the smallest count whose
        cross-validated accuracy is within ``tolerance`` of the best, with selection repeated inside each fold.
    require : str or list of int, optional
        Band numbers, from 1, that must be among those chosen.
    wavelength_range : (float, float), optional
        Choose only here, in nanometres.
    min_spacing : float, optional
        The least distance between two bands, in nanometres.
    tolerance : float, default 1
        For ``"auto"``: the points of accuracy that may be given up.
    classifier : str, default "svm"
        For ``"auto"``.
    split : {"random", "blocks", "groups"}, optional
        For ``"auto"``: the kind of folds.
    cv_pixels : int, default 2000
        For ``"auto"``: the most labelled pixels to cross-validate on.
    seed : int, default 0
    export : path, optional
        Where to write the reduced data.
    out : path, optional
        For ``"auto"``: a folder for the curve's figure.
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
    auto_only = {"tolerance": tolerance, "classifier": classifier, "split": split, "cv_pixels": cv_pixels}
    count = getattr(method, "n_bands", None) if bands is None else bands
    options = validated(_Options, given({"bands": count, "seed": seed, **auto_only}), from_flags=True)
    workers = checked_workers(jobs)
    if options.bands is not None:
        for key in given({**auto_only, "out": out}):
            warn(f"--{key.replace('_', '-')} applies only to --bands auto.")
    [source, *others] = scene_specs(scene, data, tuple(_Options.model_fields))
    if others:
        raise InputError("--scene: found several, but bands are chosen for one scene.")
    loaded = source.load()
    spec = validated(MethodSpec, default_method(loaded) if method is None else method)
    constraints = given(
        {"require": require, "wavelength_range": wavelength_range, "min_spacing": min_spacing}
    )
    spec = spec.model_copy(update={"options": spec.options | constraints})
    if export is not None:
        check_export(loaded, Path(export).expanduser())
    recipe = bind(spec, loaded, [options.bands] if options.bands else [])

    curve, n_bands = None, options.bands
    if n_bands is None:
        search = CountSearch(
            loaded, recipe, options.classifier, options.split, options.cv_pixels, options.seed
        )
        curve = _count_curve(search, options.tolerance, workers, out, progress)
        n_bands = curve.smallest_sufficient()
    choice = BandChoice(loaded, spec.label, choose_bands(loaded, recipe, n_bands, options.seed), curve)
    if export is not None:
        choice.export(export)
    return choice


def _count_curve(
    search: CountSearch, tolerance: float, workers: Workers, out: str | Path | None, progress: bool
) -> CountCurve:
    from hsbench.reporting.figures.band_count import SLUG, count_figure
    from hsbench.reporting.report_files import write_figure

    if out is not None:
        check_folder(Path(out), own_files=(SLUG,))
    with progress_display("folds", progress) as show:
        curve = search.run(workers, tolerance, show)
    if out is not None:
        announce(f"Curve: {write_figure(count_figure(curve, search.scene.name), Path(out))}", progress)
    return curve
