"""Run the five papers, and write their scores, pages, verdicts and baseline. Called by scripts/regenerate."""

import argparse
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

from hsbench.api.reproduction import plan_papers, run_papers
from hsbench.experiment.running.runner import Workers
from hsbench.files import write_text
from hsbench.papers.judging import baseline
from hsbench.papers.judging.causes import UNEXPLAINED
from hsbench.papers.judging.our_scores import SAW_TEST_LABELS
from hsbench.papers.judging.score_sheet import ScoreSheet
from hsbench.papers.judging.verdicts import COMPARABLE, Verdict, judged_oa, verdicts_csv
from hsbench.papers.printed.papers import PAPERS
from hsbench.papers.protocol.scene_copies import GUARDED, LABELLED_ONLY
from hsbench.papers.report import PaperPage, Picture, Reproduction
from hsbench.reporting.tables.formats import render
from hsbench.reporting.tables.table import Table
from hsbench.scenes.catalogue.entries import is_available, missing, standard_scene

ROOT = Path(__file__).parents[1]
RUNS, RESULTS = ROOT / "runs", ROOT / "results"


def reproduced(paper: str, quick: bool, workers: Workers) -> Reproduction:
    [reproduction] = run_papers(plan_papers(paper, quick=quick, guarded_only=True, root=RUNS), workers)
    run = reproduction.run
    if run.failures or run.unfinished or not set(run.scenes) <= set(GUARDED):
        raise SystemExit(f"runs/{run.title} is incomplete or on other scenes, so it is not published.")
    return reproduction


def publish(paper: Reproduction) -> None:
    """The page is made from the rounded scores, as committed, so that anyone can make it again."""
    folder = RESULTS / paper.paper.key
    shutil.rmtree(folder, ignore_errors=True)
    paper.sheet.write(folder)
    page = committed_page(paper.paper.key)
    for figure in (*page.figures, *paper.details.figures):
        (folder / Picture.of(figure).file).write_bytes(figure.render().small_png())
    write_text(folder / "README.md", page.markdown(list(map(Picture.of, paper.details.figures))))


def committed_page(paper: str) -> PaperPage:
    return PaperPage(ScoreSheet.read(RESULTS / paper))


def counts(cells: Sequence[Verdict]) -> dict[str, int]:
    by_verdict = {name: sum(cell.verdict == name for cell in cells) for name in COMPARABLE}
    return {
        "cells": len(cells),
        **by_verdict,
        "unexplained": sum(cell.cause == UNEXPLAINED for cell in cells),
        "with test labels": sum(c.verdict == "reproduced" and SAW_TEST_LABELS in c.note for c in cells),
    }


def summaries(pages: Mapping[str, PaperPage]) -> dict[str, str]:
    """The files of results/ that cover all the papers."""
    verdicts = [verdict for page in pages.values() for verdict in page.verdicts]
    parts: dict[tuple[str, str], list[Verdict]] = {}
    for cell in judged_oa(verdicts):
        parts.setdefault((cell.row.paper, cell.copy), []).append(cell)
    parts["all", ""] = judged_oa(verdicts)
    rows = [(*place, *counts(cells).values()) for place, cells in parts.items()]
    note = "Unexplained: of those that differ. With test labels: of those reproduced, the selector saw them."
    tally = Table("tally", "Overall accuracies with a verdict", ("paper", "scene", *counts([])), rows, [note])
    return {"verdicts.csv": verdicts_csv(verdicts), "tally.md": render([tally], "markdown")}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--papers", nargs="*", choices=list(PAPERS), default=list(PAPERS), help="run only these"
    )
    parser.add_argument("--jobs", type=int, help="worker processes")
    arguments = parser.parse_args()
    if not is_available(LABELLED_ONLY):
        raise SystemExit(str(missing(standard_scene(LABELLED_ONLY))))
    workers = Workers(arguments.jobs)
    for paper in arguments.papers:
        publish(reproduced(paper, False, workers))
    pages = {paper: committed_page(paper) for paper in PAPERS}
    for name, text in summaries(pages).items():
        write_text(RESULTS / name, text)
    guarded = [*(reproduced(paper, True, workers) for paper in PAPERS), *pages.values()]
    results = (result for each in guarded for result in baseline.results_of(each.ours, each.verdicts))
    write_text(baseline.BASELINE_FILE, baseline.baseline_csv(results))


if __name__ == "__main__":
    main()
