"""What the papers report that needs more of a run than its scores: merged counts and times."""

from statistics import fmean

from hsbench.experiment.store.records import Run
from hsbench.papers.judging.our_scores import OurScores
from hsbench.papers.printed.numbers import printed_numbers
from hsbench.reporting.tables.table import Entry, Table


def run_tables(run: Run, ours: OurScores) -> list[Table]:
    make = {"splitmerge": _merged_counts, "cw": _times, "iggwo": _times}.get(ours.paper.key)
    return [make(run, ours, scene) for scene in run.scenes] if make else []


def _merged_counts(run: Run, ours: OurScores, scene: str) -> Table:
    printed = {row.method: row.n_bands for row in printed_numbers("splitmerge") if row.scene == scene}
    merged = {
        cell.method: cell.details
        for cell in run.cells
        if cell.setting.scene == scene and "rho" in cell.details
    }
    rows = [
        (
            method,
            Entry(f"{details['rho']:.3f}", details["rho"]),
            details["merged"],
            printed.get(ours.paper.method),
        )
        for method, details in merged.items()
    ]
    return Table(
        f"paper-splitmerge-counts-{scene}",
        f"splitmerge: merged bands on {ours.scene_title(scene)}",
        ("Method", "rho", "Ours", "Printed"),
        rows,
        ["The plain label has rho searched to give the printed count.", *ours.scene_notes(scene)],
    )


def _times(run: Run, ours: OurScores, scene: str) -> Table:
    seconds: dict[str, list[float]] = {}
    for cell in run.cells:
        if cell.setting.scene == scene and run.methods[cell.method].name != "fixed":
            seconds.setdefault(cell.method, []).append(cell.select_seconds)
    note = (
        "Seconds for one selection on one core, band statistics included, over all band counts and repeats."
    )
    return Table(
        f"paper-{ours.paper.key}-times-{scene}",
        f"{ours.paper.key}: selection time on {ours.scene_title(scene)}",
        ("Method", "Mean", "Longest"),
        [(method, fmean(times), max(times)) for method, times in seconds.items()],
        [note, *ours.scene_notes(scene)],
    )
