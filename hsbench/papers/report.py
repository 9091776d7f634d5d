"""A run set against its paper: what `reproduce` prints, the paper's part of the report, and its Markdown page."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from hsbench.experiment.running.runner import Workers
from hsbench.experiment.store.records import Run
from hsbench.files import write_text
from hsbench.papers.judging.claims import findings
from hsbench.papers.judging.our_scores import OurScores
from hsbench.papers.judging.score_sheet import ScoreSheet
from hsbench.papers.judging.verdicts import verdicts_csv, verdicts_for
from hsbench.papers.pages import cw_tables
from hsbench.papers.pages.printed_tables import curve_tables, printed_tables
from hsbench.papers.pages.reading_tables import causes_table, leads_table, readings_table
from hsbench.papers.pages.run_figures import run_figures
from hsbench.papers.pages.run_tables import run_tables
from hsbench.papers.pages.score_figures import accuracy_figures, agreement_figure
from hsbench.papers.pages.swap_search_table import swap_search_tables
from hsbench.reporting.figures.canvas import Figure
from hsbench.reporting.report_files import Section, write_report
from hsbench.reporting.tables.formats import escape_markdown, render
from hsbench.reporting.tables.table import Table
from hsbench.text import slugify


class Picture(NamedTuple):
    """A figure that has been drawn."""

    file: str
    title: str
    caption: str

    @classmethod
    def of(cls, figure: Figure) -> "Picture":
        return cls(f"{slugify(figure.slug)}.png", figure.title, figure.caption)


class PaperPage:
    """All that follows from a paper's scores, in the order in which a reviewer reads it."""

    def __init__(self, sheet: ScoreSheet) -> None:
        self.sheet, self.ours = sheet, OurScores(sheet)
        self.paper = self.ours.paper
        self.verdicts = verdicts_for(self.ours)

    @cached_property
    def findings(self) -> list[str]:
        return findings(self.ours, self.verdicts)

    @property
    def absent_scenes(self) -> list[str]:
        absent = {v.row.scene: v.note for v in self.verdicts if v.verdict == "not run" and not v.copy}
        return [f"Not run on {scene}: {command}." for scene, command in absent.items()]

    @cached_property
    def sections(self) -> list[Section]:
        ours, verdicts = self.ours, self.verdicts
        curves = accuracy_figures(ours)
        opening = agreement_figure(verdicts, ours) or (curves.pop(0) if curves else None)
        printed = printed_tables(verdicts, ours) if verdicts else curve_tables(ours)
        causes = [causes_table(verdicts, ours)]
        readings = [leads_table(ours), *(readings_table(verdicts, ours, copy) for copy in ours.scenes)]
        if self.paper.key == "cw":
            printed += cw_tables.as_printed(ours)
            causes += [cw_tables.lead_on_stand_in(ours), cw_tables.likeness_of_readings(ours)]
        summary = [
            f"The paper's claim: {self.paper.claim}",
            f"Our finding: {' '.join(self.findings)}" * bool(self.findings),
        ]
        sections = [
            Section(
                f"Against the paper: {self.paper.title}",
                list(filter(None, summary)),
                figures=[opening] if opening else [],
            ),
            Section("The paper's tables", self.absent_scenes, _filled(printed)),
            Section("Causes", tables=_filled(causes)),
            Section("Other readings", tables=_filled(readings)),
            Section("Our own method", tables=swap_search_tables(ours)),
            Section("The paper's curves", figures=curves),
        ]
        return [section for section in sections if section.paragraphs or section.tables or section.figures]

    @property
    def tables(self) -> list[Table]:
        return [table for section in self.sections for table in section.tables]

    @property
    def figures(self) -> list[Figure]:
        return [figure for section in self.sections for figure in section.figures]

    def markdown(self, other_figures: Sequence[Picture] = ()) -> str:
        """The page, which shows its figures from files beside it."""
        blocks: list[str] = []
        for section in self.sections:
            blocks.append(f"## {section.title}" if blocks else f"# {self.paper.title}")
            blocks += map(escape_markdown, section.paragraphs)
            blocks.append(render(section.tables, "markdown").strip())
            blocks += (_shown(Picture.of(figure)) for figure in section.figures)
        if other_figures:
            blocks += ["## The paper's other figures", *map(_shown, other_figures)]
        return "\n\n".join(filter(None, blocks)) + "\n"


class Reproduction(PaperPage):
    """The page of a run folder, which also has the maps, curves and times that scores do not hold."""

    def __init__(self, run: Run) -> None:
        super().__init__(ScoreSheet.of_run(run))
        self.run = run

    @cached_property
    def details(self) -> Section:
        tables, figures = _filled(run_tables(self.run, self.ours)), run_figures(self.run, self.ours)
        return Section("The paper's other figures", tables=tables, figures=figures)

    def write(self, folder: Path, workers: Workers) -> None:
        write_text(folder / "verdicts.csv", verdicts_csv(self.verdicts))
        details = [self.details] if self.details.tables or self.details.figures else []
        write_report(self.run, folder, [*self.sections, *details], workers)
        write_text(
            folder / "findings.txt", "".join(f"{line}\n" for line in (*self.findings, *self.absent_scenes))
        )


def _filled(tables: Iterable[Table]) -> list[Table]:
    return [table for table in tables if table.rows]


def _shown(picture: Picture) -> str:
    title = escape_markdown(picture.title)
    return f"![{title}]({picture.file})\n\n**{title}.** {escape_markdown(picture.caption)}"
