"""A run set against its paper: what `reproduce` prints, and the paper's part of the report."""

from functools import cached_property
from pathlib import Path

from hsbench.experiment.store.records import Run
from hsbench.files import write_text
from hsbench.papers.claims import claims
from hsbench.papers.figures import paper_figures
from hsbench.papers.layouts import paper_tables
from hsbench.papers.our_results import OurResults
from hsbench.papers.published import find_paper
from hsbench.papers.readings import readings_table, swap_search_table
from hsbench.papers.side_tables import side_tables
from hsbench.papers.verdicts import comparable_oa, tally, verdicts_csv, verdicts_for
from hsbench.reporting.report_files import Section, write_report
from hsbench.reporting.tables.table import Table


class Reproduction:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.paper = find_paper(run.paper or "")
        self.ours = OurResults(run)
        self.verdicts = verdicts_for(self.paper.key, self.ours)

    @cached_property
    def findings(self) -> list[str]:
        tallies = [
            f"Comparable OA cells on {self.ours.scene_title(scene)}: {tally(cells)}."
            for scene in self.run.scenes
            if (cells := comparable_oa(self.verdicts, scene))
        ]
        absent = {v.row.scene: v.note for v in self.verdicts if v.verdict == "not run"}
        not_run = [f"Not run on {scene}: {command}." for scene, command in absent.items()]
        return [*tallies, *claims(self.paper, self.ours), *not_run]

    @cached_property
    def tables(self) -> list[Table]:
        by_scene = [
            make(self.paper.key, scene, self.ours)
            for scene in self.run.scenes
            for make in (readings_table, swap_search_table)
        ]
        return [
            *paper_tables(self.verdicts, self.ours),
            *side_tables(self.paper, self.ours),
            *filter(None, by_scene),
        ]

    def write(self, folder: Path, jobs: int) -> None:
        write_text(folder / "verdicts.csv", verdicts_csv(self.verdicts))
        title = f"Against the paper: {self.paper.title}"
        section = Section(title, self.findings, self.tables, paper_figures(self.paper, self.ours))
        write_report(self.run, folder, [section], jobs)
        write_text(folder / "findings.txt", "".join(f"{finding}\n" for finding in self.findings))
