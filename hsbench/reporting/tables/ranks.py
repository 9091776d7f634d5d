"""The table of average ranks."""

from hsbench.analysis.ranks import Ranking
from hsbench.reporting.tables.notes import standing_notes
from hsbench.reporting.tables.table import Entry, Table
from hsbench.reporting.wording import series_label
from hsbench.text import counted, listed, p_value, slugify


def ranking_notes(ranking: Ranking) -> list[str]:
    notes = []
    if ranking.unranked:
        notes.append(f"Not ranked, for lack of a result in every case: {listed(ranking.unranked, 12)}.")
    if ranking.skipped_cases:
        cases = counted(ranking.skipped_cases, "case")
        notes.append(f"Left out: {cases} in which not all of these methods have a result.")
    return [*notes, *standing_notes(ranking.comparisons)]


def how_ranked(ranking: Ranking) -> str:
    metric = ranking.comparisons[0].task.main.title
    cases = f"{ranking.n_cases} cases, each one training amount, model and band count"
    if ranking.is_tested:
        return f"Each of {len(ranking.ranks)} data sets ranks the methods once, by their {metric} ranks in {cases}."
    return f"Ranks by mean {metric} in {cases}. The cases share one data set, so their ranks get no test."


def rank_table(ranking: Ranking) -> Table:
    averages, level = ranking.averages, ranking.level_with_best if ranking.is_tested else set()
    top = min(averages.values())
    rows = []
    for method, average in averages.items():
        own = ranking.ranks[:, ranking.methods.index(method)]
        entry = Entry(f"{average:.2f}", average, best=average == top, tied=average > top and method in level)
        name = ranked_label(ranking, method)
        rows.append([name, entry, *(Entry(f"{rank:g}", float(rank)) for rank in (own.min(), own.max()))])
    reading, (statistic, p) = how_ranked(ranking), ranking.friedman
    if ranking.is_tested:
        reading += (
            f" Friedman's test: chi-squared = {statistic:.2f}, "
            f"{counted(len(ranking.methods) - 1, 'degree')} of freedom, {p_value(p)}. "
            f"Nemenyi's critical difference is {ranking.critical_difference:.2f}."
        )
    sizes = {
        "cases": ranking.n_cases,
        "friedman": statistic,
        "friedman p": p,
        "data sets": len(ranking.case_ranks),
    }
    return Table(
        slugify(f"ranks-{ranking.split}"),
        f"Average rank: {ranking.split} split",
        ["method", "average rank", "best rank", "worst rank"],
        rows,
        [reading, *ranking_notes(ranking)],
        context={"split": ranking.split, **sizes},
        legend=("best", "not distinguishable from it (Friedman and Nemenyi, 5%)"),
    )


def ranked_label(ranking: Ranking, method: str) -> str:
    own = (
        series
        for comparison in ranking.comparisons
        for series in comparison.series
        if series.method == method
    )
    return max(map(series_label, own), key=len)
