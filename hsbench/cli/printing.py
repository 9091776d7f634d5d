"""What run, compare, report and reproduce print."""

import json
from collections import Counter
from pathlib import Path

import click

from hsbench.api.results import Results
from hsbench.cli.messages import say
from hsbench.experiment.planning.plan import Plan
from hsbench.experiment.running.runner import Workers
from hsbench.experiment.running.time_estimate import estimate
from hsbench.experiment.store.records import Run
from hsbench.reporting import terminal
from hsbench.reporting.tables.formats import render
from hsbench.reporting.tables.scores import score_tables
from hsbench.text import duration


def print_estimate(plans: list[Plan], folders: list[Path], workers: Workers, format_: str) -> None:
    costs = list(map(estimate, plans, folders))
    cells, stored = sum(cost.cells for cost in costs), sum(cost.stored for cost in costs)
    seconds = sum(cost.core_seconds for cost in costs) / workers.local_jobs
    if format_ == "json":
        click.echo(json.dumps({"cells": cells, "stored": stored, "estimated_seconds": round(seconds)}))
    else:
        click.echo(f"{cells} cells, {stored} of them stored.")
        click.echo(
            f"Time estimate: roughly {duration(seconds)} on {workers.local_jobs} of this machine's cores."
        )


def write_report(results: Results, folder: Path) -> None:
    say(f"Report: {folder / results.report().name}")


def print_scores(run: Run, format_: str, all_tables: bool = False) -> None:
    if format_ == "table":
        click.echo(terminal.all_tables(run) if all_tables else terminal.summary(run))
    else:
        click.echo(render(score_tables(run), format_).rstrip("\n"))


def tell_failures(run: Run) -> bool:
    """Say which cells failed and why; True if any did."""
    for (method, reason), count in Counter((f.method, f.reason) for f in run.failures).items():
        say(f"Failed: {count} cell{'s' * (count > 1)} of {method}: {reason}")
    return bool(run.failures)
