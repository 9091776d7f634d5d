"""What the papers report outside their accuracy tables: band lists, counts, times and tallies."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from hsbench.band_numbers import format_numbers
from hsbench.papers.clusterings import SCENE as CLUSTERED_SCENE
from hsbench.papers.our_results import OurResults, base_and_reading
from hsbench.papers.published import Paper, published
from hsbench.reporting.tables.scores import score_table
from hsbench.reporting.tables.table import Entry, Table


def side_tables(paper: Paper, ours: OurResults) -> list[Table]:
    tables = [] if published(paper.key) else [score_table(setting, "oa") for setting in ours.comparisons]
    if ours.clusterings:
        tables.append(_adjusted_rand(ours))
    makers = {"splitmerge": [_inferred_counts], "cw": [_band_lists, _wins, _times], "iggwo": [_times]}
    for scene in ours.run.scenes:
        for make in makers.get(paper.key, ()):
            slug, title, header, found, note = make(paper, scene, ours)
            if rows := list(found):
                where, notes = ours.scene_title(scene), [note, *ours.scene_notes(scene)]
                tables.append(
                    Table(
                        f"paper-{paper.key}-{slug}-{scene}",
                        f"{paper.key}: {title} on {where}",
                        header,
                        rows,
                        notes,
                    )
                )
    return tables


Parts = tuple[str, str, tuple[str, ...], Iterator[tuple[object, ...]], str]


def _adjusted_rand(ours: OurResults) -> Table:
    rows = [
        (name, *(Entry(f"{np.mean(found[k]):.4f}", float(np.mean(found[k]))) for k in ("plain", "adjusted")))
        for name, found in ours.clusterings.items()
    ]
    return Table(
        "paper-cw-rand-indices",
        f"cw: the plain and the adjusted Rand index on {ours.scene_title(CLUSTERED_SCENE)}",
        ("Clustering", "Plain", "Adjusted"),
        rows,
        [
            "The paper calls its index adjusted, but prints the formula of the plain one. Unlabelled pixels "
            "count as a class, and centres are fitted on a sample of the image.",
            *ours.scene_notes(CLUSTERED_SCENE),
        ],
    )


def _inferred_counts(paper: Paper, scene: str, ours: OurResults) -> Parts:
    printed = next(r.n_bands for r in published(paper.key) if (r.scene, r.method) == (scene, paper.method))
    rows = (
        (series.method, Entry(f"{details['rho']:.3f}", details["rho"]), details["merged"], printed)
        for setting in ours.as_published(scene)
        for series in setting.series
        if "rho" in (details := series.cells[0].details)
    )
    note = "The plain label has rho searched to give the printed count; the others use the paper's rho."
    return "counts", "merged bands", ("Method", "rho", "Ours", "Printed"), rows, note


def _band_lists(paper: Paper, scene: str, ours: OurResults) -> Parts:
    def rows() -> Iterator[tuple[object, ...]]:
        for setting in list(ours.as_published(scene))[:1]:
            for count in setting.counts:
                own, printed = (setting.find(name, count) for name in (paper.method, "cw (printed bands)"))
                if own and printed:
                    theirs = set(printed.cells[0].bands)
                    shared = np.mean([len(theirs.intersection(cell.bands)) for cell in own.cells])
                    by_chance = len(theirs) ** 2 / len(setting.scene.band_numbers)
                    for source, bands, numbers in (
                        ("Table 5", theirs, (None, None)),
                        ("ours", own.cells[0].bands, (shared, by_chance)),
                    ):
                        yield count, source, *numbers, format_numbers(bands)

    note = "Our list is the first repeat's; the bands shared with Table 5 are a mean over repeats."
    return "bands", "selected bands", ("Count", "Source", "Shared", "By chance", "Bands"), rows(), note


def _wins(paper: Paper, scene: str, ours: OurResults) -> Parts:
    contests: dict[tuple[str, int | None], list[tuple[str, float, float]]] = {}
    for row in published(paper.key):
        if (row.scene, row.metric) == (scene, "oa") and len(values := ours.values(row)):
            contests.setdefault((row.classifier, row.n_bands), []).append(
                (row.method, row.value, values.mean())
            )
    complete = [entrants for entrants in contests.values() if len(entrants) == 1 + len(paper.baselines)]
    printed, here = (Counter(_sole_winner(entrants, source) for entrants in complete) for source in (1, 2))
    rows = (
        (method, printed[method], here[method]) for method in (paper.method, *paper.baselines) if complete
    )
    note = f"Of {len(complete)} pairs of classifier and band count; a tie counts for nobody."
    return "wins", "outright wins", ("Method", "Printed", "Ours"), rows, note


def _sole_winner(entrants: list[tuple[str, float, float]], source: int) -> str | None:
    first, second, *_ = sorted(entrants, key=lambda entrant: entrant[source], reverse=True)
    return first[0] if first[source] != second[source] else None


def _times(paper: Paper, scene: str, ours: OurResults) -> Parts:
    seconds: dict[str, list[float]] = {}
    for cell in ours.run.cells:
        if cell.setting.scene == scene and base_and_reading(cell.method)[1] != "printed bands":
            seconds.setdefault(cell.method, []).append(cell.select_seconds)
    rows = ((method, np.mean(times), max(times)) for method, times in seconds.items())
    note = (
        "Seconds for one selection on one core, band statistics included, over all band counts and repeats."
    )
    return "times", "selection time", ("Method", "Mean", "Longest"), rows, note
