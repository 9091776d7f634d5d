"""The command select."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hsbench.cli.messages import progress, say
from hsbench.cli.options import data_options, format_option, given, jobs_option, seed_option, take_scene

if TYPE_CHECKING:
    from hsbench.experiment.band_count import CountCurve, CountSearch

_AUTO_ONLY = ("tolerance", "classifier", "split", "cv_pixels", "out")


def _band_count(_: click.Context, __: click.Parameter, text: str) -> int | None:
    if text.lower() == "auto":
        return None
    if not text.isdecimal() or int(text) < 1:
        raise click.BadParameter(f"found '{text}', but it takes one count of at least 1, or auto.")
    return int(text)


@click.command(short_help="Choose bands for your data, and export them.")
@click.option(
    "--method",
    metavar="NAME",
    help="From `hsbench methods`.  [default: swap-search with labels, else e-fdpc]",
)
@click.option(
    "--bands", default="10", metavar="K|auto", callback=_band_count, show_default=True, help="How many."
)
@click.option(
    "--export",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Write the reduced data: .mat, .npy, .hdr, .tif or .csv.",
)
@data_options
@click.option("--require", metavar="LIST", help="swap-search: band numbers that must be among those chosen.")
@click.option("--wavelength-range", metavar="NM-NM", help="swap-search: choose only here, as in 450-900.")
@click.option("--min-spacing", metavar="NM", help="swap-search: the least distance between two bands.")
@click.option(
    "--tolerance",
    type=click.FloatRange(0, 100),
    default=1.0,
    metavar="POINTS",
    show_default=True,
    help="auto: the accuracy that may be given up.",
)
@click.option(
    "--classifier", default="svm", metavar="NAME", show_default=True, help="auto: svm, knn or cart."
)
@click.option(
    "--split",
    type=click.Choice(["random", "blocks", "groups"], case_sensitive=False),
    help="auto: the kind of folds.  [default: random]",
)
@click.option(
    "--cv-pixels",
    type=click.IntRange(min=10),
    default=2000,
    metavar="N",
    show_default=True,
    help="auto: the most labelled pixels to cross-validate on.",
)
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="auto: where to plot the curve.  [default: under runs/]",
)
@seed_option
@jobs_option
@format_option
@click.pass_context
def select(
    context: click.Context,
    method: str | None,
    bands: int | None,
    export: Path | None,
    format_: str,
    **options: Any,
) -> None:
    """Choose bands on all the labelled pixels, and print them with their wavelengths.

    With --bands auto, the count is the smallest whose cross-validated accuracy is within --tolerance of the
    best, all bands included. Selection is repeated inside each fold, so the estimate is not flattered.
    """
    from hsbench.experiment import choosing
    from hsbench.experiment.config import MethodSpec, SceneSpec
    from hsbench.experiment.methods import bind
    from hsbench.experiment.plan import open_scene
    from hsbench.reporting import chosen_bands
    from hsbench.reporting.formats import render
    from hsbench.scenes.export import check_export
    from hsbench.settings import validated

    for name in _AUTO_ONLY:
        if bands is not None and context.get_parameter_source(name) is not click.core.ParameterSource.DEFAULT:
            say(f"Warning: --{name.replace('_', '-')} applies only to --bands auto.")
    scene = open_scene(validated(SceneSpec, take_scene(options), from_flags=True))
    spec = validated(MethodSpec, method or choosing.default_method(scene))
    constraints = given({key: options[key] for key in ("require", "wavelength_range", "min_spacing")})
    spec = spec.model_copy(update={"options": spec.options | constraints})
    seed = options["seed"] or 0
    if export:
        check_export(scene, export)
    bound = bind(spec, scene, [bands] if bands else [])

    curve = None
    if bands is None:
        from hsbench.experiment.band_count import CountSearch

        search = CountSearch(
            scene, bound, options["classifier"], options["split"], options["cv_pixels"], seed
        )
        curve = _count_curve(search, options["tolerance"], options["jobs"], options["out"])
        bands = curve.smallest_sufficient()
    selection = choosing.choose_bands(scene, bound, bands, seed)
    if export:
        choosing.export_selection(scene, selection, export)
        say(f"Wrote {export}")
    if format_ == "json":
        click.echo(json.dumps(chosen_bands.as_json(scene, spec.label, selection, curve), indent=2))
    else:
        click.echo(render(chosen_bands.as_tables(scene, spec.label, selection, curve), format_).rstrip("\n"))


def _count_curve(search: "CountSearch", tolerance: float, jobs: int | None, out: Path | None) -> "CountCurve":
    from hsbench.experiment.folder import check_folder, default_folder
    from hsbench.experiment.runner import Workers
    from hsbench.reporting.count_figure import SLUG, count_figure
    from hsbench.reporting.folder import write_figure

    folder = out or default_folder(f"select-{search.scene.name}")
    check_folder(folder, own_files=(SLUG,))
    with progress("folds") as show:
        curve = search.run(Workers(jobs), tolerance, show)
    say(f"Curve: {write_figure(count_figure(curve, search.scene.name), folder)}")
    return curve
