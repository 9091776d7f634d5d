"""The command reproduce."""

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
@click.option("--quick", is_flag=True, help="Only a few cells, on Indian Pines unless --scene is given.")
@click.option(
    "--check", is_flag=True, help="Fail if an Indian Pines result has drifted from the committed baseline."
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
    from hsbench.api.execution import execute
    from hsbench.api.progress import progress_display
    from hsbench.api.results import Results
    from hsbench.cli import printing
    from hsbench.experiment.planning.plan import make_plan
    from hsbench.experiment.running.runner import Workers
    from hsbench.experiment.store.run_folder import check_folder
    from hsbench.files import write_text
    from hsbench.papers import baseline, clusterings, protocol
    from hsbench.papers.report import Reproduction
    from hsbench.papers.verdicts import verdicts_csv

    if check and scene not in (None, baseline.SCENE):
        raise click.UsageError(f"--check guards {baseline.SCENE} only; leave out --scene.")
    configs = protocol.paper_configs(paper, scene, quick)
    root, workers, together = out or Path("runs"), Workers(**where), paper.lower() == "all"
    if out and together:
        check_folder(out, own_files=(*protocol.PAPERS, "verdicts.csv"))
    folders = [out if out and not together else root / config.name for config in configs]
    for folder in folders:
        check_folder(folder)
    plans = [make_plan(config) for config in configs]
    if dry_run:
        printing.print_estimate(plans, folders, workers, format_)
        return

    reproductions = []
    for plan, folder in zip(plans, folders, strict=True):
        run = execute(plan, folder, workers)._run
        if run.paper == "cw" and clusterings.is_wanted(scene, quick):
            with progress_display("clusterings") as show:
                run = clusterings.add_rand_indices(folder, quick, show)
        printing.write_report(Results(run, folder, workers.local_jobs), folder)
        reproductions.append(Reproduction(run))
    if together:
        write_text(root / "verdicts.csv", verdicts_csv(v for each in reproductions for v in each.verdicts))
    _print(reproductions, format_)

    failed = [printing.tell_failures(each.run) for each in reproductions]
    drifts = [drift for each in reproductions for drift in baseline.drifts(each)] if check else []
    for drift in drifts:
        say(f"Check failed: {drift}")
    if any(failed) or drifts:
        raise click.exceptions.Exit(1)
    if check:
        say(f"Check passed: every OA is within {baseline.OA_TOLERANCE} points of the baseline.")


def _print(reproductions: "list[Reproduction]", format_: str) -> None:
    from hsbench.reporting.tables.formats import render
    from hsbench.reporting.tables.table import Table

    if format_ != "table":
        findings = [(each.paper.key, finding) for each in reproductions for finding in each.findings]
        summary = Table("findings", "Findings", ("Paper", "Finding"), findings)
        click.echo(
            render([*(t for each in reproductions for t in each.tables), summary], format_).rstrip("\n")
        )
        return
    for each in reproductions:
        click.echo(render(each.tables, format_).rstrip("\n") + "\n")
        click.echo("\n".join(click.wrap_text(finding, 110) for finding in each.findings) + "\n")
