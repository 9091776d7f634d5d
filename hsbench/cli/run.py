"""The commands run, compare and report."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hsbench.cli.options import (
    data_options,
    export_splits_option,
    format_option,
    given,
    running_options,
    seed_option,
    take_scene,
)

if TYPE_CHECKING:
    from hsbench.experiment.config import Config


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
    from hsbench.experiment.config_files import find_config, load_config

    _run(
        load_config(find_config(config), [*overrides, *([] if seed is None else [f"seed={seed}"])]), **running
    )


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
def compare(band_list: str | None, train_mask: str | None, test_mask: str | None, **options: Any) -> None:
    """Score methods on the same splits, beside evenly spaced bands, random bands and all bands.

    Running the same command again resumes, and computes only what is new.
    """
    from hsbench.band_numbers import parse_numbers
    from hsbench.experiment.config import Config
    from hsbench.experiment.config_files import with_absolute_paths
    from hsbench.settings import as_list, validated

    scene = take_scene(options)
    keys = ("methods", "bands", "train", "train_per_class", "classifiers", "repeats", "split", "seed")
    written = given({key: options.pop(key) for key in keys})
    if band_list is not None:
        numbers = parse_numbers(band_list, "--band-list")
        fixed = {"name": "fixed", "label": "fixed", "bands": numbers}
        others = [method for method in as_list(written.get("methods", [])) if method != "fixed"]
        written = {"bands": len(numbers) or None, **written, "methods": [*others, fixed]}
    if "methods" not in written:
        raise click.UsageError("Give --methods, such as wlpbs,lpbs (see `hsbench methods`), or --band-list.")
    if train_mask or test_mask:
        if written.keys() & {"split", "train", "train_per_class"}:
            raise click.UsageError(
                "--train-mask fixes the split; leave out --split, --train and --train-per-class."
            )
        written["split"] = given({"kind": "masks", "train_mask": train_mask, "test_mask": test_mask})
    source = scene.get("name") or Path(scene.get("cube") or scene["table"]).stem
    config = validated(
        Config, {"name": f"compare-{source}", "scenes": scene, "controls": True, **written}, from_flags=True
    )
    _run(with_absolute_paths(config, Path()), **options)


def _run(
    config: "Config", out: Path | None, dry_run: bool, export_splits: bool, format_: str, **where: Any
) -> None:
    from hsbench.cli import running
    from hsbench.experiment import split_export
    from hsbench.experiment.folder import check_folder, default_folder
    from hsbench.experiment.plan import make_plan
    from hsbench.experiment.runner import Workers

    folder, workers = out or default_folder(config.name), Workers(**where)
    check_folder(folder)
    plan = make_plan(config)
    if dry_run:
        running.print_estimate([plan], [folder], workers, format_)
        return
    stored = running.execute(plan, folder, workers)
    running.print_scores(stored, format_)
    if export_splits:
        split_export.export_splits(plan, folder / "splits")
    running.rebuild(stored, folder, workers.local_jobs)
    if running.tell_failures(stored):
        raise click.exceptions.Exit(1)


@click.command(short_help="Rebuild a run's tables, figures and report.")
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@format_option
def report(folder: Path, format_: str) -> None:
    """Rebuild the tables, figures and report.html of the run folder DIR from its stored cells.

    Nothing is recomputed, and the data need not be at hand.
    """
    from hsbench.cli import running
    from hsbench.experiment.runner import Workers
    from hsbench.experiment.stored_run import load_run

    stored = load_run(folder)
    running.print_scores(stored, format_)
    running.rebuild(stored, folder, Workers().local_jobs)
    running.tell_failures(stored)
