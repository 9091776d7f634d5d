"""Copy what is worth keeping from the run folders in runs/ to results/. Called by scripts/regenerate."""

import csv
import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path

from hsbench.experiment.store.records import Run
from hsbench.experiment.store.stored_run import load_run
from hsbench.files import write_text
from hsbench.papers import baseline
from hsbench.papers.figures import paper_figures
from hsbench.papers.published import PAPERS
from hsbench.papers.report import Reproduction
from hsbench.papers.verdicts import COMPARABLE, Verdict, comparable_oa, verdicts_csv
from hsbench.reporting.answer import headline
from hsbench.reporting.figures import Figure
from hsbench.reporting.page.contents import Contents
from hsbench.reporting.tables.formats import csv_text, render
from hsbench.reporting.tables.table import Table
from hsbench.selectors.listing import as_markdown, describe
from hsbench.selectors.registry import BUILT_IN
from hsbench.text import slugify

ROOT = Path(__file__).parents[1]
RUNS, RESULTS = ROOT / "runs", ROOT / "results"
METHODS_PAGE = ROOT / "docs" / "methods.md"
_METHODS_HEADING = "## all\n"
_CELL = ("scene", "split", "train", "repeat", "method", "n_bands", "classifier")
_METRICS = ("oa", "aa", "kappa")


def methods_page() -> str:
    """The page's own introduction, then a section per method from the code."""
    introduction = METHODS_PAGE.read_text("utf-8").partition(_METHODS_HEADING)[0]
    return introduction + "\n\n".join(as_markdown(describe(name)) for name in BUILT_IN) + "\n"


def _finished(name: str) -> Run:
    run = load_run(RUNS / name)
    if run.failures or run.unfinished or any(scene.notes for scene in run.scenes.values()):
        raise SystemExit(f"runs/{name} is incomplete or not on the standard files, so it is not published.")
    return run


def _publish(
    name: str, title: str, findings: Iterable[str], tables: Sequence[Table], figures: Sequence[Figure]
) -> None:
    source, target = RUNS / name, RESULTS / name
    shutil.rmtree(target, ignore_errors=True)
    pictures = {figure: source / "figures" / f"{slugify(figure.slug)}.png" for figure in figures}
    page = [
        f"# {title}",
        "\n".join(f"- {finding}" for finding in findings),
        render(tables, "markdown").strip(),
    ]
    page += [f"**{f.title}.** {f.caption}\n\n![{f.title}]({path.name})" for f, path in pictures.items()]
    write_text(target / "README.md", "\n\n".join(page) + "\n")
    for file in (source / "config.yaml", *pictures.values()):
        shutil.copy(file, target)
    with (source / "results.csv").open(encoding="utf-8-sig", newline="") as cells:
        scores = [
            [*(cell[name] for name in _CELL), *(f"{float(cell[name]):.2f}" for name in _METRICS)]
            for cell in csv.DictReader(cells)
        ]
    write_text(target / "scores.csv", csv_text([*_CELL, *_METRICS], scores))


def _tally(by_paper: dict[str, list[Verdict]]) -> Table:
    rows = []
    for paper, verdicts in (by_paper | {"all": [v for each in by_paper.values() for v in each]}).items():
        if cells := comparable_oa(verdicts, baseline.SCENE):
            rows.append((paper, len(cells), *(sum(v.verdict == name for v in cells) for name in COMPARABLE)))
    return Table("tally", "Comparable OA cells on Indian Pines", ("Paper", "Cells", *COMPARABLE), rows)


def main() -> None:
    for name, title in (("leaderboard", "Leaderboard"), ("twelve_bands", "Twelve bands against all 200")):
        run = _finished(name)
        contents = Contents(run)
        kept = ("OA", "Gain over random") if name == "leaderboard" else ("OA", "Gain over all bands")
        tables = [by_name[key] for by_name in contents.setting_tables.values() for key in kept]
        _publish(name, title, headline(run), [*contents.rank_tables, *tables], contents.rank_figures)

    papers = {key: Reproduction(_finished(key)) for key in PAPERS}
    for key, paper in papers.items():
        _publish(key, paper.paper.title, paper.findings, paper.tables, paper_figures(paper.paper, paper.ours))
    verdicts = {key: paper.verdicts for key, paper in papers.items()}
    write_text(RESULTS / "verdicts.csv", verdicts_csv(v for each in verdicts.values() for v in each))
    write_text(RESULTS / "tally.md", render([_tally(verdicts)], "markdown"))

    guarded = [*(Reproduction(_finished(f"{key}-quick")) for key in PAPERS), *papers.values()]
    write_text(
        baseline.BASELINE_FILE,
        baseline.baseline_csv(r for each in guarded for r in baseline.results_of(each)),
    )
    write_text(METHODS_PAGE, methods_page())


if __name__ == "__main__":
    main()
