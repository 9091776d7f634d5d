"""The cw paper's lists of bands, tally of wins and Rand indices, and what the stand-in says of its lead."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from statistics import fmean

import numpy as np

from hsbench.band_numbers import format_numbers
from hsbench.papers.judging.our_scores import JUDGED, ON_STAND_IN, OurScores, base_and_reading
from hsbench.papers.pages.reading_tables import signed
from hsbench.papers.printed.band_lists import printed_band_lists
from hsbench.papers.printed.numbers import PrintedNumber, printed_numbers
from hsbench.papers.protocol import clusterings
from hsbench.papers.protocol.configs import PRINTED_BANDS
from hsbench.papers.protocol.scene_copies import STAND_IN, why_not_run
from hsbench.reporting.tables.table import Entry, Table
from hsbench.scenes.catalogue.kinds import WATER_BANDS

_SCENES = ("indian_pines", "botswana", "pavia_university")
_NUMBERS_IN_220 = [number for number in range(1, 221) if number not in WATER_BANDS]
_COUNTS_OF_READINGS = (20, 40)
_RENUMBERED = "On indian_pines our bands are numbered as in the 220-band cube, as the paper's appear to be."


def as_printed(ours: OurScores) -> list[Table]:
    tables = [make(ours, scene, copy) for scene, copy in _copies(ours) for make in (_band_lists, _wins)]
    return [*tables, _rand_indices(ours)]


def _copies(ours: OurScores) -> list[tuple[str, str]]:
    return [(scene, copy) for scene in _SCENES if (copy := ours.copy_of(scene))]


def _as_the_paper_numbers(bands: Sequence[int], copy: str) -> list[int]:
    return [_NUMBERS_IN_220[band - 1] for band in bands] if copy == "indian_pines" else list(bands)


def _band_lists(ours: OurScores, scene: str, copy: str) -> Table:
    first = {each.n_bands: each.scores[0].bands for each in ours.where(scene=copy, method="cw")}
    rows = [
        (count, format_numbers(printed), format_numbers(_as_the_paper_numbers(first[count], copy)))
        for count, printed in printed_band_lists("cw", scene).items()
        if first.get(count)
    ]
    spaced = [(count, *(text.replace(",", ", ") for text in lists)) for count, *lists in rows]
    notes = [
        "Ours are the first repeat's.",
        *[_RENUMBERED] * (copy == "indian_pines"),
        *ours.scene_notes(copy),
    ]
    title = f"cw, Table 5: selected bands on {ours.scene_title(copy)}"
    return Table(f"paper-cw-bands-{copy}", title, ("Count", "Printed", "Ours"), spaced, notes)


def likeness(ours: OurScores, scene: str, method: str) -> tuple[float, float] | None:
    """The percentage of bands shared with the printed lists, and the mean distance between the sorted lists."""
    copy, printed = ours.copy_of(scene) or "", printed_band_lists("cw", scene)
    lists = {
        (score.n_bands, score.repeat): _as_the_paper_numbers(score.bands, copy)
        for each in ours.where(scene=copy, method=method)
        for score in each.scores
        if score.bands and score.n_bands in _COUNTS_OF_READINGS
    }
    if not lists:
        return None
    shared = [100 * len(set(bands) & set(printed[count])) / count for (count, _), bands in lists.items()]
    distances = [np.abs(np.subtract(bands, printed[count])).mean() for (count, _), bands in lists.items()]
    return fmean(shared), fmean(distances)


def likeness_of_readings(ours: OurScores) -> Table:
    copies, rows = _copies(ours), []
    for label, method in ours.conditions["methods"].items():
        found = [likeness(ours, scene, label) for scene, _ in copies]
        if method["name"] in ("cw", "random") and any(found):
            numbers = [number for pair in found for number in pair or (None, None)]
            entries = [None if number is None else Entry(f"{number:.1f}", number) for number in numbers]
            rows.append((base_and_reading(label)[1] or ("as judged" if label == "cw" else label), *entries))
    measures = ("shared (%)", "distance")
    header = ["Reading", *(f"{ours.scene_title(copy)}: {name}" for _, copy in copies for name in measures)]
    notes = [
        "Means over repeats, at 20 and 40 bands. The distance is in bands, between the two lists when sorted.",
        _RENUMBERED,
        *(note for _, copy in copies for note in ours.scene_notes(copy)),
    ]
    title = "cw: how like the printed lists each reading's bands are"
    return Table("paper-cw-likeness", title, header, rows if len(rows) > 1 else [], notes)


def _wins(ours: OurScores, scene: str, copy: str) -> Table:
    methods = [name for name in ("cw", *ours.paper.baselines) if not why_not_run(name, copy)]
    printed: dict[tuple[str, int | None], dict[str, float]] = {}
    here: dict[tuple[str, int | None], dict[str, float]] = {}
    for row in printed_numbers("cw"):
        if (row.scene, row.metric) == (scene, "oa") and len(values := ours.values(row)):
            printed.setdefault((row.classifier, row.n_bands), {})[row.method] = row.value
            here.setdefault((row.classifier, row.n_bands), {})[row.method] = values.mean()
    complete = [setting for setting, entrants in here.items() if len(entrants) == len(methods)]
    theirs, own = (
        Counter(_sole_winner(source[setting]) for setting in complete) for source in (printed, here)
    )
    return Table(
        f"paper-cw-wins-{copy}",
        f"cw: outright wins on {ours.scene_title(copy)}",
        ("Method", "Printed", "Ours"),
        [(method, theirs[method], own[method]) for method in methods if complete],
        [
            f"Among these methods, in {len(complete)} pairs of classifier and band count; a tie counts for nobody.",
            *ours.scene_notes(copy),
        ],
    )


def _sole_winner(scores: dict[str, float]) -> str | None:
    first, second, *_ = sorted(scores, key=scores.__getitem__, reverse=True)
    return first if scores[first] != scores[second] else None


def _rand_indices(ours: OurScores) -> Table:
    rows = [
        (name, *(Entry(f"{fmean(found[kind]):.4f}", fmean(found[kind])) for kind in ("plain", "adjusted")))
        for name, found in ours.rand_indices.items()
    ]
    return Table(
        "paper-cw-rand-indices",
        f"cw: the plain and the adjusted Rand index on {ours.scene_title(clusterings.SCENE)}",
        ("Clustering", "Plain", "Adjusted"),
        rows,
        [
            "The paper calls its index adjusted, but prints the formula of the plain one. Unlabelled pixels "
            "count as a class, and centres are fitted on a sample of the image.",
            *ours.scene_notes(clusterings.SCENE),
        ],
    )


def lead_on_stand_in(ours: OurScores) -> Table:
    """The lead of the paper's own lists over its baselines: as printed, on the real bands and on the stand-in."""
    rows = []
    for classifier in ("knn", "cart", "svm"):
        if leads := leads_of_printed_lists(ours, classifier):
            printed, real, stand_in = leads
            share = f"{(stand_in - real) / (printed - real):.0%}" if printed - real > 1 else None
            rows.append((classifier, *map(signed, leads), share))
    notes = [
        "The OA of the paper's own lists minus the mean of asps, onr, uniform and vgbs, averaged over the band "
        "counts. The last column is the share of the gap between the first two that the stand-in closes.",
        *ours.scene_notes(STAND_IN),
    ]
    header = ("Classifier", "Printed", "200 real bands", "With stand-in water bands", "Accounted for")
    return Table("paper-cw-stand-in", "cw: the paper's lead on Indian Pines", header, rows, notes)


def leads_of_printed_lists(ours: OurScores, classifier: str) -> tuple[float, float, float] | None:
    """As printed, on the real bands, and on the stand-in; None unless the run has every cell."""
    rows = [
        row
        for row in printed_numbers("cw")
        if (row.scene, row.classifier) == ("indian_pines", classifier) and not row.method.endswith("-like")
    ]

    def lead(oa_of: Callable[[PrintedNumber], float]) -> float:
        own, others = (
            [oa_of(row) for row in rows if (row.method == "cw") == is_own] for is_own in (True, False)
        )
        return fmean(own) - fmean(others)

    def measured(row: PrintedNumber, scene_reading: str) -> float:
        reading = ", ".join(filter(None, (scene_reading, PRINTED_BANDS * (row.method == "cw"))))
        return ours.readings(row)[reading].oa

    try:
        real, stand_in = (lead(partial(measured, scene_reading=each)) for each in (JUDGED, ON_STAND_IN))
    except KeyError:
        return None
    return lead(lambda row: row.value), real, stand_in
