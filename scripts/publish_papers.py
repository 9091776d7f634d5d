"""Compute the papers' cells, and write what results/ holds of them and the baseline of `reproduce --check`.

python -m scripts.publish_papers                       everything, resuming from runs/
python -m scripts.publish_papers --method swap-search  one method's cells, set among the committed scores
python -m scripts.publish_papers --pages               only the pages, from the committed scores
"""

import argparse
import json
import shutil
from collections import Counter
from dataclasses import replace
from pathlib import Path

from hsbench.api.execution import execute
from hsbench.experiment.planning.plan import Plan, make_plan
from hsbench.experiment.running.runner import Workers
from hsbench.files import write_text
from hsbench.papers.judging import baseline
from hsbench.papers.judging.causes import UNEXPLAINED
from hsbench.papers.judging.our_scores import JUDGED
from hsbench.papers.judging.score_sheet import Score, ScoreSheet
from hsbench.papers.judging.verdicts import COMPARABLE, judged_oa, verdicts_csv
from hsbench.papers.printed.papers import PAPERS
from hsbench.papers.protocol.configs import paper_configs, shipped_config
from hsbench.papers.protocol.scene_copies import GUARDED, STAND_IN
from hsbench.papers.report import PaperPage, Picture, Reproduction
from hsbench.reporting.figures.canvas import Figure
from hsbench.reporting.tables.formats import render
from hsbench.reporting.tables.table import Table
from hsbench.scenes.catalogue.entries import is_available, missing, standard_scene
from hsbench.scenes.catalogue.standard_files import NOT_STANDARD

ROOT = Path(__file__).parents[1]
RUNS, RESULTS = ROOT / "runs", ROOT / "results"
_PICTURES = "other_figures.json"


def _plan(paper: str) -> Plan:
    [config] = paper_configs(paper, None, quick=False, guarded_only=True)
    return make_plan(config)


def _computed(plan: Plan, folder: Path, workers: Workers) -> Reproduction:
    run = execute(plan, folder, workers)._run
    notes = " ".join(note for scene in run.scenes.values() for note in scene.notes)
    if run.failures or run.unfinished or NOT_STANDARD in notes:
        raise SystemExit(f"{folder} is incomplete or not on the standard files, so it is not published.")
    return Reproduction(run)


def _draw(figure: Figure, folder: Path) -> None:
    (folder / Picture.of(figure).file).write_bytes(figure.render().small_png())


def compute_paper(paper: str, workers: Workers) -> None:
    reproduction, folder = _computed(_plan(paper), RUNS / paper, workers), RESULTS / paper
    shutil.rmtree(folder, ignore_errors=True)
    reproduction.sheet.write(folder)
    shutil.copy(RUNS / paper / "config.yaml", folder)
    for figure in reproduction.details.figures:
        _draw(figure, folder)
    pictures = [Picture.of(figure)._asdict() for figure in reproduction.details.figures]
    write_text(folder / _PICTURES, json.dumps(pictures, indent=1, ensure_ascii=False) + "\n")


def compute_method(paper: str, method: str, workers: Workers) -> None:
    plan, folder = _plan(paper), RUNS / f"{paper}-{method}"
    if cells := [cell for cell in plan.cells if cell.method == method]:
        fresh = _computed(replace(plan, cells=cells), folder, workers).sheet
        kept = [score for score in ScoreSheet.read(RESULTS / paper).scores if score.method != method]
        replace(fresh, scores=(*kept, *fresh.scores)).write(RESULTS / paper)
        shutil.copy(folder / "config.yaml", RESULTS / paper)


def committed_pages() -> dict[str, PaperPage]:
    return {paper: PaperPage(ScoreSheet.read(RESULTS / paper)) for paper in PAPERS}


def _quick_part(page: PaperPage) -> PaperPage:
    """The cells of --quick are some of the paper's, so the check guards the very scores that are published."""
    part = shipped_config(page.paper).quick
    assert part

    def is_quick(score: Score) -> bool:
        return (
            score.scene != STAND_IN
            and score.method in part.methods
            and score.classifier in part.classifiers
            and score.n_bands in part.bands
            and float(score.train) in part.train
            and score.repeat <= part.repeats
        )

    conditions = {**page.sheet.conditions, "run": f"{page.paper.key}-quick"}
    return PaperPage(ScoreSheet(tuple(filter(is_quick, page.sheet.scores)), conditions))


def tally(pages: dict[str, PaperPage]) -> dict[tuple[str, str], Counter[str]]:
    """The judged OA cells by paper and copy of a scene, then under ("all", "")."""
    counts: dict[tuple[str, str], Counter[str]] = {}
    for paper, page in pages.items():
        for cell in judged_oa(page.verdicts):
            row = counts.setdefault((paper, cell.copy), Counter())
            row.update(["cells", cell.verdict])
            row[UNEXPLAINED] += cell.cause == UNEXPLAINED
            saw_test_labels = page.ours.saw_test_labels(page.ours.readings(cell.row)[JUDGED])
            row["with test labels"] += cell.verdict == "reproduced" and saw_test_labels
    return counts | {("all", ""): sum(counts.values(), Counter[str]())}


def _tally_table(pages: dict[str, PaperPage]) -> Table:
    columns = ("cells", *COMPARABLE, UNEXPLAINED, "with test labels")
    rows = [(*place, *(counts[name] for name in columns)) for place, counts in tally(pages).items()]
    notes = [
        "Unexplained: of those that differ. With test labels: of those reproduced, the selector saw them, as the "
        "paper's apparently did."
    ]
    return Table("tally", "Overall accuracies with a verdict", ("Paper", "Scene", *columns), rows, notes)


def written_from_scores(pages: dict[str, PaperPage]) -> dict[Path, str]:
    """Each text file that follows from the committed scores, with its content."""
    guarded = [*map(_quick_part, pages.values()), *pages.values()]
    files = {
        RESULTS / "verdicts.csv": verdicts_csv(v for page in pages.values() for v in page.verdicts),
        RESULTS / "tally.md": render([_tally_table(pages)], "markdown"),
        baseline.BASELINE_FILE: baseline.baseline_csv(
            result for page in guarded for result in baseline.results_of(page.ours, page.verdicts)
        ),
    }
    for paper, page in pages.items():
        pictures = json.loads((RESULTS / paper / _PICTURES).read_text(encoding="utf-8"))
        files[RESULTS / paper / "README.md"] = page.markdown([Picture(**each) for each in pictures])
    return files


def write_pages() -> None:
    pages = committed_pages()
    for path, text in written_from_scores(pages).items():
        write_text(path, text)
    for paper, page in pages.items():
        for figure in page.figures:
            _draw(figure, RESULTS / paper)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    part = parser.add_mutually_exclusive_group()
    part.add_argument("--method", help="a method's label in the papers' configs")
    part.add_argument("--pages", action="store_true")
    parser.add_argument("--paper", choices=PAPERS, action="append", help="compute only this paper")
    parser.add_argument("--jobs", type=int)
    asked = parser.parse_args()
    if not asked.pages:
        for scene in filter(lambda name: not is_available(name), GUARDED):
            raise SystemExit(str(missing(standard_scene(scene))))
        for paper in asked.paper or PAPERS:
            if asked.method:
                compute_method(paper, asked.method, Workers(jobs=asked.jobs))
            else:
                compute_paper(paper, Workers(jobs=asked.jobs))
    write_pages()


if __name__ == "__main__":
    main()
