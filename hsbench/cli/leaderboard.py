"""The command leaderboard."""

from pathlib import Path
from typing import Any

import click

from hsbench.cli.options import all_tables_option, running_options


@click.command(short_help="Show the leaderboard, or set your method in it.")
@click.option("--methods", metavar="LIST", help="Compute these alone, as in my_file.py:MySelector.")
@click.option(
    "--task",
    type=click.Choice(["classes", "quantity"], case_sensitive=False),
    default="classes",
    show_default=True,
    help="Which of the two leaderboards.",
)
@running_options
@all_tables_option
def leaderboard(
    methods: str | None,
    task: str,
    out: Path | None,
    dry_run: bool,
    format_: str,
    all_tables: bool,
    **options: Any,
) -> None:
    """Print how the methods stand across many data sets, from the scores that ship with hsbench.

    With --methods, those are run under the same protocol on the data sets at hand, once their data and splits
    are known to be the same as ours, and every method is compared on these sets.
    """
    from hsbench.api import leaderboard as api
    from hsbench.cli.printing import print_estimate
    from hsbench.experiment.running.runner import Workers
    from hsbench.experiment.store.run_folder import default_folder
    from hsbench.leaderboard.boards import board_for
    from hsbench.reporting.tables.formats import render

    board = board_for(task)
    if methods is None:
        shown = api.committed_leaderboard(board)
    else:
        folder, workers = out or default_folder(f"{board.name}-own"), Workers(**options)
        plan = api.plan_for(board, methods)
        if dry_run:
            print_estimate([plan], [folder], workers, format_)
            return
        shown = api.leaderboard_with(board, plan, folder, workers)
    further = shown.further_tables() if all_tables or format_ != "table" else ()
    click.echo(render([shown.main_table(), *further], format_).rstrip("\n"))
    if format_ == "table":
        click.echo("\n" + "\n".join(click.wrap_text(line, 110) for line in shown.advice()))
