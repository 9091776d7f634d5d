"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

Decorator = Callable[[Any], Any]


def _together(*options: Decorator) -> Decorator:
    def decorate(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


data_options = _together(
    click.option(
        "--scene", metavar="NAME", help="A scene from `hsbench data list`.  [default: indian_pines]"
    ),
    click.option(
        "--cube", metavar="FILE[:variable]", help="Your image: MATLAB, ENVI, GeoTIFF, HDF5, NumPy, ERDAS."
    ),
    click.option("--labels", metavar="FILE[:variable]", help="The class of each pixel of the image."),
    click.option("--table", metavar="FILE", help="Your spectra as CSV or TSV, one to a row."),
    click.option("--label-column", metavar="NAME", help="The table's column of classes."),
    click.option("--group-column", metavar="NAME", help="The table's column of groups, never split apart."),
    click.option(
        "--unlabelled", metavar="VALUE", help="The label that means no class.  [default: 0 in images]"
    ),
    click.option("--drop-bands", metavar="LIST", help="Band numbers to leave out, as in 104-108,220."),
)
format_option = click.option(
    "--format",
    "format_",
    type=click.Choice(["table", "markdown", "latex", "csv", "json"], case_sensitive=False),
    default="table",
    show_default=True,
    help="How results are printed.",
)
seed_option = click.option(
    "--seed", type=click.IntRange(min=0), metavar="N", help="The seed of everything random.  [default: 0]"
)
jobs_option = click.option(
    "--jobs", type=click.IntRange(min=1), metavar="N", help="Worker processes.  [default: one per core]"
)
running_options = _together(
    click.option(
        "--out",
        type=click.Path(path_type=Path),
        metavar="DIR",
        help="The run folder.  [default: under runs/]",
    ),
    jobs_option,
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead of this machine."),
    click.option(
        "--dry-run", is_flag=True, help="Only check the input, count the cells and estimate the time."
    ),
    click.option(
        "--debug", is_flag=True, help="Run in this process, and stop with a traceback if a cell fails."
    ),
    format_option,
)
export_splits_option = click.option(
    "--export-splits", is_flag=True, help="Write each split as masks in DIR/splits."
)


def take_scene(options: dict[str, Any]) -> dict[str, Any]:
    """Remove the data options from ``options`` and return them as a config's scene."""
    keys = ("cube", "labels", "table", "label_column", "group_column", "unlabelled", "drop_bands")
    scene = {"name": options.pop("scene")} | {key: options.pop(key) for key in keys}
    sources = [
        f"--{flag}" for flag, key in (("scene", "name"), ("cube", "cube"), ("table", "table")) if scene[key]
    ]
    if len(sources) > 1:
        raise click.UsageError(f"{' and '.join(sources)} each name the data; give only one.")
    return given(scene if sources else scene | {"name": "indian_pines"})


def given(options: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in options.items() if value is not None}
