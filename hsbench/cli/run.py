"""The commands run, compare and report."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hsbench.cli.data_options import data_options
from hsbench.cli.options import (
    export_splits_option,
    format_option,
    running_options,
    seed_option,
)

if TYPE_CHECKING:
    from hsbench.experiment.config.schema import Config

_RUNNING_KEYS = ("out", "jobs", "scheduler", "dry_run", "debug", "format_", "export_splits")


@click.command(short_help="Run the experiment that a YAML config describes.")
@click.argument("config")
@click.option(
    "--set", "overrides", metavar="KEY=VALUE", multiple=True, help="Replace a key, as in --set repeats=2."
)
@seed_option
@running_options
@export_splits_option
def run(config: str, overrides: tuple[str, ...], seed: int | None, **running: Any) -> None:
    """Run the experiment in CONFIG: a YAML file, or a shipped config such as indian_pines.

    Running the same command again resumes, and computes only what is new.
    """
    from hsbench.api.experiments import config_from_file

    _run(config_from_file(config, overrides, seed), **running)


@click.command(short_help="Compare methods on a scene or on your own data.")
@click.option("--methods", metavar="LIST", help="As in wlpbs,ig-gwo:wolves=20,my_file.py:MySelector.")
@click.option("--band-list", metavar="LIST", help="Also score these band numbers, as the method 'fixed'.")
@click.option("--bands", metavar="LIST", help="Band counts.  [default: 10,20,30]")
@click.option("--train", metavar="LIST", help="Shares of each class that train.  [default: 0.1]")
@click.option("--train-per-class", metavar="LIST", help="Training pixels per class, instead of a share.")
@click.option(
    "--classifiers",
    metavar="LIST",
    help="From svm, knn and cart, as in svm,knn:neighbours=3.  [default: svm]",
)
@click.option("--repeats", metavar="N", help="Splits to average over.  [default: 5]")
@click.option(
    "--split",
    metavar="LIST",
    help="random, blocks or groups, as in random,blocks:buffer=3.  [default: random]",
)
@click.option("--train-mask", metavar="FILE", help="Your own split: the training pixels.")
@click.option("--test-mask", metavar="FILE", help="Its test pixels.  [default: the other labelled pixels]")
@data_options
@seed_option
@running_options
@export_splits_option
def compare(**options: Any) -> None:
    """Score methods on the same splits, beside evenly spaced bands, random bands and all bands.

    Running the same command again resumes, and computes only what is new.
    """
    from hsbench.api.comparison_config import comparison_config

    running = {key: options.pop(key) for key in _RUNNING_KEYS}
    _run(comparison_config(**options), **running)


def _run(
    config: "Config", out: Path | None, dry_run: bool, export_splits: bool, format_: str, **where: Any
) -> None:
    from hsbench.api.execution import execute
    from hsbench.cli import printing
    from hsbench.experiment.planning.plan import make_plan
    from hsbench.experiment.running.runner import Workers
    from hsbench.experiment.store.run_folder import check_folder, default_folder

    folder, workers = out or default_folder(config.name), Workers(**where)
    check_folder(folder)
    plan = make_plan(config)
    if dry_run:
        printing.print_estimate([plan], [folder], workers, format_)
        return
    results = execute(plan, folder, workers, with_splits=export_splits)
    printing.print_scores(results._run, format_)
    printing.write_report(results, folder)
    if printing.tell_failures(results._run):
        raise click.exceptions.Exit(1)


@click.command(short_help="Rebuild a run's tables, figures and report.")
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@format_option
def report(folder: Path, format_: str) -> None:
    """Rebuild the tables, figures and report.html of the run folder DIR from its stored cells.

    Nothing is recomputed, and the data need not be at hand.
    """
    from hsbench.api.experiments import open_run
    from hsbench.cli import printing

    results = open_run(folder)
    printing.print_scores(results._run, format_)
    printing.write_report(results, folder)
    printing.tell_failures(results._run)
