"""Whole rows against the printed ones: what each reading of a paper scores, and what swap-search does."""

from statistics import fmean

from hsbench.papers.our_results import OurResults, mean_and_std
from hsbench.papers.published import Published, published
from hsbench.reporting.tables.notes import method_notes
from hsbench.reporting.tables.table import Entry, Table

OUR_METHOD = "swap-search"
# The printed settings that swap-search is measured against.
_CONTESTED = {"wlpbs": "2", "iggwo": "2", "cw": "3"}


def _signed(number: float) -> Entry:
    return Entry(f"{number:+z.2f}", float(number))


def _printed_oa(paper: str, scene: str) -> list[Published]:
    return [r for r in published(paper) if (r.scene, r.metric) == (scene, "oa") and r.table != "text"]


def readings_table(paper: str, scene: str, ours: OurResults) -> Table | None:
    differences: dict[tuple[str, str], dict[str, list[float]]] = {}
    repeats: dict[tuple[str, str, str], int] = {}
    records = {}
    for row in _printed_oa(paper, scene):
        for reading, series in sorted(ours.readings(row).items()):
            by_reading = differences.setdefault((row.method, row.classifier), {})
            by_reading.setdefault(reading, []).append(series.mean() - row.value)
            repeats[row.method, row.classifier, reading] = len(series.cells)
            records[series.method] = series.record
    rows = [
        (
            *key,
            reading or "as judged",
            len(deltas),
            repeats[*key, reading],
            *map(_signed, (fmean(deltas), min(deltas), max(deltas))),
        )
        for key, by_reading in differences.items()
        for reading, deltas in by_reading.items()
    ]
    header = ("Method", "Classifier", "Reading", "Cells", "Repeats", "Mean", "Lowest", "Highest")
    title = f"{paper}: our OA minus the printed one on {ours.scene_title(scene)}, by reading"
    notes = [*ours.scene_notes(scene), *method_notes(records)]
    return Table(f"paper-{paper}-readings-{scene}", title, header, rows, notes) if rows else None


def swap_search_table(paper: str, scene: str, ours: OurResults) -> Table | None:
    best: dict[tuple[str, int | None], Published] = {}
    for row in sorted(_printed_oa(paper, scene), key=lambda row: row.value):
        if row.table == _CONTESTED.get(paper) and row.classifier == "svm":
            best[row.train, row.n_bands] = row
    rows, leads, notes = [], [], set()
    for setting in ours.as_published(scene):
        for series in setting.series:
            if series.method == OUR_METHOD and (printed := best.get((setting.setting.train, series.count))):
                leads.append(series.mean() - printed.value)
                score = Entry.mean(*mean_and_std(series.scores["oa"]))
                share = f"{float(printed.train):.0%}"
                rows.append((share, series.count, printed.method, printed.value, score, _signed(leads[-1])))
                notes |= {
                    f"Random splits, {len(series.cells)} repeats; swap-search sees training labels only."
                }
                notes |= set(ours.run.classifiers["svm"].notes)
    if not rows:
        return None
    wins = sum(lead > 0 for lead in leads)
    outcome = f"Ahead in {wins} of {len(leads)} settings, by {fmean(leads):+.2f} on average."
    return Table(
        f"paper-{paper}-swap-search-{scene}",
        f"{paper}: swap-search against the best printed OA on {ours.scene_title(scene)}",
        ("Training", "Bands", "Best printed", "Its OA", OUR_METHOD, "Difference"),
        rows,
        [outcome, *sorted(notes), *ours.scene_notes(scene)],
    )
