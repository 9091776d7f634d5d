"""The steps that run, compare and reproduce share: execute a plan, rebuild the report, tell the user."""

import json
from collections import Counter
from pathlib import Path

import click

from hsbench.cli.messages import duration, progress, say
from hsbench.errors import RunStopped
from hsbench.experiment.estimate import estimate
from hsbench.experiment.plan import Plan
from hsbench.experiment.records import Run
from hsbench.experiment.runner import Workers, run_plan
from hsbench.experiment.stored_run import load_run
from hsbench.reporting.answer import headline
from hsbench.reporting.formats import render
from hsbench.reporting.scores import score_tables

_RESUME = "Finished cells are stored; the same command resumes."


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


def execute(plan: Plan, folder: Path, workers: Workers) -> Run:
    announced = False
    with progress("cells") as show:

        def on_progress(settled: int, reused: int, total: int) -> None:
            nonlocal announced
            if not announced:
                say(f"{plan.config.name}: reused {reused} of {total} cells, {total - reused} to compute.")
                announced = True
            show(settled, total)

        try:
            run_plan(plan, folder, workers, on_progress)
        except RunStopped as error:
            raise RunStopped(f"{error} {_RESUME}") from None
        except KeyboardInterrupt:
            say(_RESUME)
            raise
    return load_run(folder)


def rebuild(run: Run, folder: Path, jobs: int) -> None:
    from hsbench.reporting.folder import write_report

    try:
        if run.paper:
            from hsbench.papers.report import Reproduction

            Reproduction(run).write(folder, jobs)
        else:
            write_report(run, folder, jobs=jobs)
    except OSError as error:
        raise RunStopped(f"cannot write the report in {folder} ({error}). {_RESUME}") from None
    say(f"Report: {folder / 'report.html'}")


def print_scores(run: Run, format_: str) -> None:
    click.echo(render(score_tables(run), format_).rstrip("\n"))
    if format_ == "table":
        click.echo("\n" + "\n".join(click.wrap_text(sentence, 110) for sentence in headline(run)))


def tell_failures(run: Run) -> bool:
    """Say which cells failed and why; True if any did."""
    for (method, reason), count in Counter((f.method, f.reason) for f in run.failures).items():
        say(f"Failed: {count} cell{'s' * (count > 1)} of {method}: {reason}")
    return bool(run.failures)
