"""The command select."""

import json
from pathlib import Path
from typing import Any

import click

from hsbench.cli.data_options import data_options
from hsbench.cli.messages import say
from hsbench.cli.options import format_option, jobs_option, seed_option


@click.command(short_help="Choose bands for your data, and export them.")
@click.option(
    "--method",
    metavar="NAME",
    help="From `hsbench methods`.  [default: swap-search with labels, else e-fdpc]",
)
@click.option("--bands", metavar="K|auto", help="How many.  [default: 10]")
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
    metavar="POINTS",
    help="auto: the accuracy that may be given up.  [default: 1]",
)
@click.option("--classifier", metavar="NAME", help="auto: svm, knn or cart.  [default: svm]")
@click.option(
    "--split",
    type=click.Choice(["random", "blocks", "groups"], case_sensitive=False),
    help="auto: the kind of folds.  [default: random]",
)
@click.option(
    "--cv-pixels",
    type=click.IntRange(min=10),
    metavar="N",
    help="auto: the most labelled pixels to cross-validate on.  [default: 2000]",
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
def select(format_: str, **options: Any) -> None:
    """Choose bands on all the labelled pixels, and print them with their wavelengths.

    With --bands auto, the count is the smallest whose cross-validated accuracy is within --tolerance of the
    best, all bands included. Selection is repeated inside each fold, so the estimate is not flattered.
    """
    from hsbench.api import selecting
    from hsbench.reporting.tables.formats import render

    if str(options["bands"]).lower() == "auto" and options["out"] is None:
        options["out"] = _default_folder(options)
    choice = selecting.select(**options)
    if options["export"]:
        say(f"Wrote {options['export']}")
    if format_ == "json":
        click.echo(json.dumps(choice.to_dict(), indent=2))
    else:
        click.echo(render(choice._tables(), format_).rstrip("\n"))


def _default_folder(options: dict[str, Any]) -> Path:
    from hsbench.api.arguments import scene_specs
    from hsbench.experiment.store.run_folder import default_folder
    from hsbench.scenes.loading import scene_keywords

    [scene] = scene_specs(options["scene"], {key: options.get(key) for key in scene_keywords()})
    return default_folder(f"select-{scene.short_name}")
