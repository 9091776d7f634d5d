"""``reproduce``: running the papers' protocols, and checking them against the committed results."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from hsbench.api.execution import execute
from hsbench.api.progress import announce, progress_display
from hsbench.api.results import Results
from hsbench.errors import InputError
from hsbench.experiment.planning.plan import Plan, make_plan
from hsbench.experiment.running.runner import Workers
from hsbench.experiment.store.run_folder import check_folder, holding
from hsbench.files import write_text
from hsbench.papers.judging import baseline
from hsbench.papers.judging.verdicts import verdicts_csv
from hsbench.papers.printed.papers import PAPERS
from hsbench.papers.protocol import clusterings
from hsbench.papers.protocol.configs import paper_configs
from hsbench.papers.protocol.scene_copies import GUARDED
from hsbench.papers.report import Reproduction
from hsbench.scenes.catalogue.entries import is_available, spelled


@dataclass(frozen=True)
class PlannedPapers:
    """A plan and a folder for each paper. ``summary`` is where the verdicts of several go together."""

    plans: Sequence[Plan]
    folders: Sequence[Path]
    summary: Path | None
    scene: str | None
    quick: bool
    check: bool


@dataclass(frozen=True)
class Check:
    """``drifts`` are the differences from the baseline, and ``skipped`` says what could not be compared."""

    drifts: Sequence[str]
    skipped: Sequence[str]
    tolerance: float = baseline.OA_TOLERANCE


def plan_papers(
    paper: str,
    scene: str | None = None,
    *,
    quick: bool = False,
    check: bool = False,
    out: Path | None = None,
    guarded_only: bool = False,
    root: Path = Path("runs"),
) -> PlannedPapers:
    """Everything that can be wrong with the request is found here. A check keeps to the baseline's scenes."""
    if check and scene is not None and spelled(scene) not in (*GUARDED, "botswana"):
        raise InputError(f"--check guards {' and '.join(GUARDED[:2])} only; leave out --scene.")
    configs = paper_configs(paper, scene, quick, guarded_only=check or guarded_only)
    root, together = out or root, paper.lower() == "all"
    if out and together:
        check_folder(out, own_files=(*PAPERS, "verdicts.csv"))
    folders = [out if out and not together else root / config.name for config in configs]
    for folder in folders:
        check_folder(folder)
    summary = root / "verdicts.csv" if together else None
    return PlannedPapers(list(map(make_plan, configs)), folders, summary, scene, quick, check)


def run_papers(planned: PlannedPapers, workers: Workers) -> list[Reproduction]:
    """Compute each paper and write its report. A check trusts no stored cell."""
    reproductions = []
    for plan, folder in zip(planned.plans, planned.folders, strict=True):
        with holding(folder):
            run = execute(plan, folder, workers, recompute=planned.check)._run
            if (
                run.paper == "cw"
                and not planned.check
                and clusterings.is_wanted(planned.scene, planned.quick)
            ):
                with progress_display("clusterings") as show:
                    run = clusterings.add_rand_indices(folder, planned.quick, show)
            announce(f"Report: {folder / Results(run, folder, workers).report().name}")
        reproductions.append(Reproduction(run))
    if planned.summary:
        write_text(planned.summary, verdicts_csv(v for each in reproductions for v in each.verdicts))
    return reproductions


def check_papers(reproductions: Sequence[Reproduction]) -> Check:
    drifts = [drift for each in reproductions for drift in baseline.drifts(each.ours, each.verdicts)]
    skipped = [
        f"{each.run.title} on {scene}, whose file is not here (see 'hsbench data info {scene}')."
        for each in reproductions
        for scene in baseline.unchecked_scenes(each.ours)
        if scene in GUARDED[:2] and not is_available(scene)
    ]
    return Check(drifts, skipped)
