"""The command select."""

import json
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import click

from hsbench.cli.data_options import data_options
from hsbench.cli.messages import say
from hsbench.cli.options import format_option, jobs_option, seed_option

_PATH = click.Path(path_type=Path)


@click.command(short_help="Choose bands or filters for your data, and save a model.")
@click.option(
    "--method",
    metavar="NAME",
    help="From `hsbench methods`.  [default: swap-search with labels, else lpbs]",
)
@click.option("--bands", metavar="K|auto", help="How many bands or filters.  [default: 10]")
@click.option(
    "--export", type=_PATH, metavar="FILE", help="Write the reduced data: .mat, .npy, .hdr, .tif or .csv."
)
@click.option("--save", type=_PATH, metavar="FILE.hsb", help="Write a trained model for `hsbench predict`.")
@data_options
@click.option("--require", metavar="LIST", help="swap-search: bands, by number or name, that must be chosen.")
@click.option("--wavelength-range", metavar="NM-NM", help="Choose only here, as in 450-900.")
@click.option("--min-spacing", metavar="NM", help="The least distance between two bands or centres.")
@click.option("--widths", metavar="NM-NM", help="filter-search: the widths allowed.  [default: 10-160]")
@click.option(
    "--shape",
    type=click.Choice(["gaussian", "flat"], case_sensitive=False),
    help="filter-search: the filters' response.  [default: gaussian]",
)
@click.option(
    "--filters", type=_PATH, metavar="FILE", help="filter-search: a supplier's list to choose from."
)
@click.option(
    "--sensor", type=_PATH, metavar="FILE", help="A camera's response curves, in place of --method."
)
@click.option(
    "--centre-tolerance",
    "--center-tolerance",
    "centre_tolerance",
    type=click.FloatRange(min=0),
    metavar="NM",
    help="filter-search: test the filters with centres this far off; 0 skips it.  [default: 5]",
)
@click.option(
    "--tolerance",
    type=click.FloatRange(0, 100),
    metavar="POINTS",
    help="What fewer bands or a moved centre may cost; for a quantity, in % of the RMSE.  [default: 1, or 5]",
)
@click.option(
    "--metric", metavar="NAME", help="The score to cross-validate: oa, aa or kappa.  [default: oa, or rmse]"
)
@click.option(
    "--classifier",
    "--model",
    "classifier",
    metavar="NAME",
    help="The model to cross-validate and save.  [default: svm, or pls for a quantity]",
)
@click.option(
    "--split",
    type=click.Choice(["random", "blocks", "groups"], case_sensitive=False),
    help="The kind of folds.  [default: groups where the data have them, else random]",
)
@click.option(
    "--cv-pixels",
    type=click.IntRange(min=10),
    metavar="N",
    help="The most labelled pixels to cross-validate on.  [default: 2000]",
)
@click.option(
    "--out",
    type=_PATH,
    metavar="DIR",
    help="Where to draw the curve and the filters.  [default: under runs/]",
)
@seed_option
@jobs_option
@format_option
def select(format_: str, out: Path | None, jobs: int | None, **options: Any) -> None:
    """Choose bands or filters on all the labelled pixels, and print them with their wavelengths.

    With --bands auto, the count is the smallest whose cross-validated score is within --tolerance of the
    best, all bands included. Selection is repeated inside each fold, so the estimate is not flattered.

    With --method filter-search, it designs filters by centre and width, and shows what it costs if they miss
    their centres.
    """
    from hsbench.api import selecting
    from hsbench.api.arguments import checked_workers
    from hsbench.reporting.tables.formats import render

    workers = checked_workers(jobs)
    has_folds = options["save"] or str(options["bands"]).lower() == "auto"
    with workers.forked() if has_folds else nullcontext(workers) as ready:
        choice = selecting.select(**options, out=out or selecting.UNDER_RUNS, jobs=ready)  # type: ignore[arg-type]
    for path in filter(None, (options["export"], options["save"])):
        say(f"Wrote {path}")
    if format_ == "json":
        click.echo(json.dumps(choice.to_dict(), indent=2))
    else:
        click.echo(render(choice._tables(), format_).rstrip("\n"))
