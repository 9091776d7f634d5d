"""The table of average ranks."""

from hsbench.analysis.ranks import Ranking
from hsbench.analysis.statistics import friedman
from hsbench.reporting.tables.notes import standing_notes
from hsbench.reporting.tables.table import Entry, Table
from hsbench.text import counted, listed, p_value, slugify


def ranking_notes(ranking: Ranking) -> list[str]:
    notes = []
    if ranking.unranked:
        notes.append(f"Not ranked, for lack of a result in every case: {listed(ranking.unranked, 12)}.")
    if ranking.skipped_cases:
        cases = counted(ranking.skipped_cases, "case")
        notes.append(f"Left out: {cases} in which not all of these methods have a result.")
    return [*notes, *standing_notes(ranking.comparisons)]


def rank_table(ranking: Ranking) -> Table:
    averages, level = ranking.averages, ranking.level_with_best
    top = min(averages.values())
    rows = []
    for method, average in averages.items():
        own = ranking.ranks[:, ranking.methods.index(method)]
        entry = Entry(f"{average:.2f}", average, best=average == top, tied=average > top and method in level)
        rows.append([method, entry, *(Entry(f"{rank:g}", float(rank)) for rank in (own.min(), own.max()))])
    statistic, p = friedman(ranking.ranks)
    reading = (
        f"Ranks by mean OA in {len(ranking.ranks)} cases, each one scene, training amount, classifier and "
        f"band count. Friedman's test: chi-squared = {statistic:.2f}, "
        f"{counted(len(ranking.methods) - 1, 'degree')} of freedom, {p_value(p)}. "
        f"Nemenyi's critical difference is {ranking.critical_difference:.2f}. "
        "Cases from one scene are not independent, so both tests are optimistic."
    )
    return Table(
        slugify(f"ranks-{ranking.split}"),
        f"Average rank: {ranking.split} split",
        ["method", "average rank", "best rank", "worst rank"],
        rows,
        [reading, *ranking_notes(ranking)],
        context={"split": ranking.split, "cases": len(ranking.ranks), "friedman": statistic, "friedman p": p},
        legend=("best", "not distinguishable from it (Friedman and Nemenyi, 5%)"),
    )
