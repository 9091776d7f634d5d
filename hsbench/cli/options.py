"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

Decorator = Callable[[Any], Any]


def together(*options: Decorator) -> Decorator:
    def decorate(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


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
margin_option = click.option(
    "--margin",
    metavar="N",
    help="Methods that surely differ by less are equivalent: points, or percent of the RMSE.  [default: 1]",
)
all_tables_option = click.option(
    "--all-tables", is_flag=True, help="Print every setting's tables, not only the first one's."
)
jobs_option = click.option(
    "--jobs", type=click.IntRange(min=1), metavar="N", help="Worker processes.  [default: one per core]"
)
running_options = together(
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
