"""Our own method against the best accuracy that a paper prints."""

from dataclasses import dataclass
from statistics import fmean

from hsbench.papers.judging.our_scores import OurScores, Repeats, mean_and_std
from hsbench.papers.pages.reading_tables import signed
from hsbench.papers.printed.numbers import PrintedNumber, printed_numbers
from hsbench.reporting.tables.table import Entry, Table

OUR_METHOD = "swap-search"
# The printed table that it is measured against.
_CONTESTED = {"wlpbs": "2", "iggwo": "2", "cw": "3"}


@dataclass(frozen=True)
class Challenge:
    best_printed: PrintedNumber
    own: Repeats
    random: Repeats | None

    @property
    def lead(self) -> float:
        return self.own.oa - self.best_printed.value

    @property
    def random_wins_too(self) -> bool:
        return self.lead > 0 and self.random is not None and self.random.oa > self.best_printed.value


def challenges(ours: OurScores) -> list[Challenge]:
    best: dict[tuple[str | None, str, int | None], PrintedNumber] = {}
    for row in sorted(printed_numbers(ours.paper.key), key=lambda row: row.value):
        if (row.table, row.classifier, row.metric) == (_CONTESTED.get(row.paper), "svm", "oa"):
            best[ours.copy_of(row.scene), row.train, row.n_bands] = row
    return [
        Challenge(printed, own, ours.beside(own, "random"))
        for own in ours.where(method=OUR_METHOD, classifier="svm")
        if (printed := best.get((own.scene, own.train, own.n_bands)))
    ]


def swap_search_tables(ours: OurScores) -> list[Table]:
    if not (found := challenges(ours)):
        return []
    rows = [
        (
            *(
                f"{float(each.own.train):.0%}",
                each.own.n_bands,
                each.best_printed.method,
                each.best_printed.value,
            ),
            *(
                Entry.mean(*mean_and_std(each.own.values())),
                signed(each.lead),
                each.random and each.random.oa,
            ),
        )
        for each in found
    ]
    copy, leads = found[0].own.scene, [each.lead for each in found]
    notes = [
        f"Ahead in {sum(lead > 0 for lead in leads)} of {len(leads)} settings, by {fmean(leads):+.1f} on average. "
        f"Random bands, where they ran, also beat the printed number in {sum(c.random_wins_too for c in found)}.",
        f"Random splits, {len(found[0].own.scores)} repeats. {OUR_METHOD} sees training labels only, but was "
        "developed on this scene.",
        *ours.notes_on(each.own for each in found),
    ]
    title = f"{ours.paper.key}: {OUR_METHOD} against the best printed OA on {ours.scene_title(copy)}"
    header = ("Training", "Bands", "Best printed", "Its OA", OUR_METHOD, "Difference", "random")
    return [Table(f"paper-{ours.paper.key}-swap-search-{copy}", title, header, rows, notes)]
