"""The command reproduce."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hsbench.cli.messages import say
from hsbench.cli.options import running_options

if TYPE_CHECKING:
    from hsbench.papers.report import Reproduction


@click.command(short_help="Rerun a paper and compare with its tables.")
@click.argument("paper", metavar="PAPER|all")
@click.option(
    "--scene", metavar="NAME", help="Only this scene.  [default: each of the paper's that is at hand]"
)
@click.option(
    "--quick", is_flag=True, help="Only a few cells, on Indian Pines and Botswana unless --scene is given."
)
@click.option(
    "--check", is_flag=True, help="Recompute, and fail if a result has drifted from the committed baseline."
)
@running_options
def reproduce(
    paper: str,
    scene: str | None,
    quick: bool,
    check: bool,
    out: Path | None,
    dry_run: bool,
    format_: str,
    **where: Any,
) -> None:
    """Run a paper's own protocol, and print its tables with our numbers and a verdict on each.

    PAPER is wlpbs, maxmargin, iggwo, splitmerge or cw. With all, each paper gets a folder inside --out.
    A whole paper takes minutes to hours: see --dry-run. Running the same command again resumes.
    """
    from hsbench.api.reproduction import check_papers, plan_papers, run_papers
    from hsbench.cli import printing
    from hsbench.experiment.running.runner import Workers

    workers = Workers(**where)
    plan = partial(plan_papers, paper, scene, quick=quick, check=check, out=out)
    if dry_run:
        planned = plan()
        printing.print_estimate([*planned.plans], [*planned.folders], workers, format_)
        return
    with workers.forked() as ready:
        reproductions = run_papers(plan(), ready)
    _print(reproductions, format_)
    failed = [printing.tell_failures(each.run) for each in reproductions]
    outcome = check_papers(reproductions) if check else None
    if outcome:
        for line in (*(f"skipped: {s}" for s in outcome.skipped), *(f"failed: {d}" for d in outcome.drifts)):
            say(f"Check {line}")
    if any(failed) or (outcome and outcome.drifts):
        raise click.exceptions.Exit(1)
    if outcome:
        say(f"Check passed: every OA is within {outcome.tolerance} points of the baseline.")


def _print(reproductions: "list[Reproduction]", format_: str) -> None:
    from hsbench.reporting.tables.formats import render
    from hsbench.reporting.tables.table import Table

    said = {each: [*each.absent_scenes, *each.findings] for each in reproductions}
    if format_ != "table":
        findings = [(each.paper.key, line) for each, lines in said.items() for line in lines]
        summary = Table("findings", "Findings", ("Paper", "Finding"), findings)
        click.echo(
            render([*(t for each in reproductions for t in each.tables), summary], format_).rstrip("\n")
        )
        return
    for each, lines in said.items():
        click.echo(render(each.tables, format_).rstrip("\n") + "\n")
        click.echo("\n".join(click.wrap_text(line, 110) for line in lines) + "\n")
