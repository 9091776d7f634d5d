"""The commands run, compare and report."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hsbench.cli.data_options import data_options
from hsbench.cli.options import (
    all_tables_option,
    export_splits_option,
    format_option,
    margin_option,
    running_options,
    seed_option,
)

if TYPE_CHECKING:
    from hsbench.experiment.config.schema import Config

_RUNNING_KEYS = ("out", "jobs", "scheduler", "dry_run", "debug", "format_", "export_splits", "all_tables")


@click.command(short_help="Run the experiment that a YAML config describes.")
@click.argument("config")
@click.option(
    "--set", "overrides", metavar="KEY=VALUE", multiple=True, help="Replace a key, as in --set repeats=2."
)
@margin_option
@seed_option
@running_options
@all_tables_option
@export_splits_option
def run(
    config: str, overrides: tuple[str, ...], margin: str | None, seed: int | None, **running: Any
) -> None:
    """Run the experiment in CONFIG: a YAML file, or a shipped config such as indian_pines.

    Running the same command again resumes, and computes only what is new.
    """
    from hsbench.api.experiments import config_from_file

    _run(config_from_file(config, overrides, seed, margin), **running)


@click.command(short_help="Compare methods on a scene or on your own data.")
@click.option("--methods", metavar="LIST", help="As in wlpbs,ig-gwo:wolves=20,my_file.py:MySelector.")
@click.option("--band-list", metavar="LIST", help="Also score these band numbers, as the method 'fixed'.")
@click.option(
    "--sensor",
    metavar="FILE",
    multiple=True,
    help="Also score a camera's response curves, as one more method.",
)
@click.option("--bands", metavar="LIST", help="Band counts.  [default: 10,20,30]")
@click.option(
    "--train", metavar="LIST", help="Shares that train.  [default: 0.1 of each class; 0.7 for a quantity]"
)
@click.option("--train-per-class", metavar="LIST", help="Training pixels per class, instead of a share.")
@click.option(
    "--classifiers",
    "--models",
    "classifiers",
    metavar="LIST",
    help="svm, lda, knn, cart or forest; for a quantity pls, svr, knn, cart or forest; or scikit-learn's as "
    "MODULE:CLASS or FILE:NAME. As in svm,knn:neighbours=3.  [default: svm; pls for a quantity]",
)
@click.option("--repeats", metavar="N", help="Splits to average over.  [default: 5]")
@click.option(
    "--split",
    metavar="LIST",
    help="random, blocks or groups, as in random,blocks:buffer=3.  [default: groups if there are enough, else random]",
)
@click.option("--train-mask", metavar="FILE", help="Your own split: the training pixels.")
@click.option("--test-mask", metavar="FILE", help="Its test pixels.  [default: the other labelled pixels]")
@data_options
@margin_option
@seed_option
@running_options
@all_tables_option
@export_splits_option
def compare(**options: Any) -> None:
    """Score methods on the same splits, beside evenly spaced bands, random bands and all bands.

    Running the same command again resumes, and computes only what is new.
    """
    from hsbench.api.comparison_config import comparison_config

    running = {key: options.pop(key) for key in _RUNNING_KEYS}
    _run(comparison_config(**options), **running)


def _run(
    config: "Config",
    out: Path | None,
    dry_run: bool,
    export_splits: bool,
    format_: str,
    all_tables: bool,
    **where: Any,
) -> None:
    from hsbench.api.execution import execute
    from hsbench.cli import printing
    from hsbench.experiment.planning.plan import make_plan
    from hsbench.experiment.running.runner import Workers
    from hsbench.experiment.store.run_folder import check_folder, default_folder, holding

    folder, workers = out or default_folder(config.name), Workers(**where)
    check_folder(folder)
    if dry_run:
        printing.print_estimate([make_plan(config)], [folder], workers, format_)
        return
    with workers.forked() as ready, holding(folder):
        results = execute(make_plan(config), folder, ready, with_splits=export_splits)
        printing.print_scores(results._run, format_, all_tables)
        printing.write_report(results, folder)
    if printing.tell_failures(results._run):
        raise click.exceptions.Exit(1)


@click.command(short_help="Rebuild a run's tables, figures and report.")
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@margin_option
@format_option
@all_tables_option
def report(folder: Path, margin: Any, format_: str, all_tables: bool) -> None:
    """Rebuild the tables, figures and report.html of the run folder DIR from its stored cells.

    Nothing is recomputed, and the data need not be at hand.
    """
    from hsbench.api.experiments import open_run
    from hsbench.cli import printing

    results = open_run(folder, margin=margin)
    printing.print_scores(results._run, format_, all_tables)
    printing.write_report(results, folder)
    printing.tell_failures(results._run)
