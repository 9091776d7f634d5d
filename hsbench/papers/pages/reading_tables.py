"""Whole rows against the printed ones: the experiments on causes, and every other reading of a paper."""

from collections.abc import Sequence
from statistics import fmean

from hsbench.papers.judging.causes import UNEXPLAINED, experiment_for
from hsbench.papers.judging.claims import contest
from hsbench.papers.judging.our_scores import JUDGED, OurScores, Repeats, base_and_reading
from hsbench.papers.judging.verdicts import CLOSE, Verdict, judged_oa
from hsbench.papers.protocol.scene_copies import STAND_IN
from hsbench.reporting.tables.table import Entry, Table


def signed(number: float | None) -> Entry:
    return Entry.of(None) if number is None else Entry(f"{number:+z.1f}", float(number))


def mean_or_none(numbers: Sequence[float]) -> float | None:
    return fmean(numbers) if numbers else None


def _by_row(verdicts: Sequence[Verdict]) -> dict[tuple[str, str, str], list[Verdict]]:
    rows: dict[tuple[str, str, str], list[Verdict]] = {}
    for verdict in verdicts:
        rows.setdefault((verdict.copy, verdict.row.method, verdict.row.classifier), []).append(verdict)
    return rows


def causes_table(verdicts: Sequence[Verdict], ours: OurScores) -> Table:
    """A line for each row of the paper in which an OA differs."""
    rows, shown, notes = [], [], []
    for (copy, method, classifier), cells in _by_row(judged_oa(verdicts)).items():
        if not (differing := [cell for cell in cells if cell.verdict == "differs"]):
            continue
        experiment = experiment_for(cells[0].row)
        tried = [(cell, ours.readings(cell.row).get(experiment.reading)) for cell in cells if experiment]
        gaps = [repeats.oa - cell.row.value for cell, repeats in tried if repeats]
        shown += [repeats for _, repeats in tried if repeats]
        notes += [f"{experiment.cause}: {experiment.summary}"] if experiment and gaps else []
        rows.append(
            (
                *(ours.scene_title(copy), method, classifier, f"{len(differing)} of {len(cells)}"),
                signed(fmean(cell.delta or 0 for cell in cells)),
                experiment.cause if experiment and gaps else None,
                signed(mean_or_none(gaps)),
                f"{sum(abs(gap) > CLOSE for gap in gaps)} of {len(gaps)}" if gaps else None,
                sum(cell.cause == UNEXPLAINED for cell in differing),
            )
        )
    header = [
        "Scene",
        "Method",
        "Classifier",
        "Differ",
        "Gap",
        "Experiment",
        "Gap then",
        "Differ then",
        "Unexplained",
    ]
    key = (
        "A gap is our OA minus the printed one, averaged over the row. Each row has one experiment, which "
        "explains a number only if it brings it within 3 points and at least halves its gap."
    )
    title = f"{ours.paper.key}: why accuracies differ"
    return Table(f"paper-{ours.paper.key}-causes", title, header, rows, [key, *notes, *ours.notes_on(shown)])


def readings_table(verdicts: Sequence[Verdict], ours: OurScores, copy: str) -> Table:
    measured = [v for v in verdicts if (v.copy, v.row.metric) == (copy, "oa") and v.ours is not None]
    distinct = [verdict for verdict in measured if not verdict.row.caveat.startswith("repeats Table")]
    rows, shown = [], list[Repeats]()
    for (_, method, classifier), cells in _by_row(distinct).items():
        by_reading: dict[str, list[tuple[Repeats, float]]] = {}
        for cell in cells:
            for reading, repeats in ours.readings(cell.row).items():
                by_reading.setdefault(reading, []).append((repeats, repeats.oa - cell.row.value))
        for reading, found in sorted(by_reading.items()) if len(by_reading) > 1 else ():
            repeated, gaps = zip(*found, strict=True)
            sizes = len(gaps), min(len(repeats.scores) for repeats in repeated)
            spread = map(signed, (fmean(gaps), min(gaps), max(gaps)))
            rows.append((method, classifier, reading or "as judged", *sizes, *spread))
            shown += repeated
    header = ("Method", "Classifier", "Reading", "Cells", "Repeats", "Mean", "Lowest", "Highest")
    title = f"{ours.paper.key}: our OA minus the printed one on {ours.scene_title(copy)}, by reading"
    return Table(f"paper-{ours.paper.key}-readings-{copy}", title, header, rows, ours.notes_on(shown))


def leads_table(ours: OurScores) -> Table:
    """The paper's claim under each reading of its method and protocol that met all the baselines."""
    own = [each for each in ours.repeats if base_and_reading(each.method)[0] == ours.paper.method]
    rows, shown = [], []
    for copy, method, protocol in dict.fromkeys(
        (r.scene, r.method, base_and_reading(r.classifier)[1]) for r in own
    ):
        found = contest(ours, copy, method, protocol)
        if found.leads and copy != STAND_IN:
            reading = ", ".join(filter(None, (base_and_reading(method)[1], protocol))) or "as judged"
            lead, gain = signed(fmean(found.leads)), signed(mean_or_none(found.gains))
            rows.append((ours.scene_title(copy), reading, f"{found.wins} of {len(found.leads)}", lead, gain))
            shown += [r for r in own if (r.scene, r.method) == (copy, method) and protocol == JUDGED]
    above = f" above {ours.paper.above} bands" if ours.paper.above else ""
    return Table(
        f"paper-{ours.paper.key}-leads",
        f"{ours.paper.key}: the lead of {ours.paper.method}{above}, by reading",
        ("Scene", "Reading", "Settings won", "Over the best baseline", "Over random bands"),
        rows,
        ["OA points, averaged over the settings in which both ran.", *ours.notes_on(shown)],
    )
