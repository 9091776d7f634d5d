"""A leaderboard's tables, and the advice that follows from them."""

from collections.abc import Iterator, Sequence

import numpy as np

from hsbench.arrays import Floats
from hsbench.leaderboard.boards import Board
from hsbench.leaderboard.scores import Kind, Scores
from hsbench.leaderboard.standings import Standing, least_leaking, mean_and_margin, standings
from hsbench.reporting.tables.table import MISSING, Entry, Table
from hsbench.text import counted, listed, slugify

KIND_TITLES: dict[Kind, str] = {
    "supervised": "uses labels",
    "unsupervised": "no labels",
    "control": "control",
    "features": "uses more bands",
    "all": "all bands",
}
_FEW_SAMPLES = 200
_NEARLY_PERFECT = 97.0
Cases = Sequence[tuple[str, str]]


class Leaderboard:
    """A board's scores on ``data_sets``, by default all of its own. The first model of the scores leads."""

    def __init__(self, board: Board, scores: Scores, data_sets: Sequence[str] = ()) -> None:
        self.board, self.scores = board, scores
        self.cases = least_leaking(scores, data_sets or board.data_sets)
        self.models = list(dict.fromkeys(row.model for row in scores.rows))
        self._unit = board.task.margin_unit.replace("the RMSE", "the larger RMSE")
        self.overall = self.standings(self.cases)

    def standings(self, cases: Cases, model: str | None = None, counts: Sequence[int] = ()) -> list[Standing]:
        return standings(self.scores, self.board.task, model or self.models[0], cases, counts)

    def main_table(self) -> Table:
        return self._standings_table(f"{counted(len(self.cases), 'data set')}", self.cases, self.models[0])

    def further_tables(self) -> Iterator[Table]:
        yield self._by_data_set()
        yield self._by_band_count()
        for field, names in self.board.fields.items():
            cases = [case for case in self.cases if case[0] in names]
            if 0 < len(cases) < len(self.cases):
                yield self._standings_table(f"{field} sets", cases, self.models[0])
        for model in self.models[1:]:
            yield self._standings_table(counted(len(self.cases), "data set"), self.cases, model)
        leaking = [(scene, "random") for scene, split in self.cases if split != "random"]
        if leaking := [case for case in leaking if case in self.scores.data_sets]:
            yield self._standings_table("images under random splits", leaking, self.models[0])
        yield self._protocol()

    def advice(self) -> list[str]:
        small = [case for case in self.cases if self.scores.data_sets[case].n_train < _FEW_SAMPLES]
        few = f"With under {_FEW_SAMPLES} training spectra ({counted(len(small), 'data set')})"
        lines = [
            self._advice("With labels", self.overall, ("supervised", "unsupervised", "control")),
            self._advice("Without labels", self.overall, ("unsupervised", "control")),
            self._advice(few, self.standings(small), ("supervised", "unsupervised", "control"))
            if small
            else "",
        ]
        return [line for line in lines if line]

    def _advice(self, when: str, found: Sequence[Standing], kinds: Sequence[Kind]) -> str:
        ranked = [each for each in found if each.kind in kinds and each.is_complete]
        if not ranked:
            return ""
        best, *others = sorted(ranked, key=lambda each: each.ranks.mean())
        if best.kind == "control":
            return f"{when}, use {best.method} bands: no method ranks above them."
        gain = f"{_with_interval(best.gains).text} {self.board.task.margin_unit} over random bands"
        after = f"; next is {others[0].method} at {others[0].ranks.mean():.1f}" if others else ""
        return f"{when}, use {best.method}: {gain}, and a mean rank of {best.ranks.mean():.1f}{after}."

    def _standings_table(self, where: str, cases: Cases, model: str) -> Table:
        rows = [
            [
                *(each.method, KIND_TITLES[each.kind], each.n_data_sets),
                *(
                    _with_interval(each.gains),
                    _with_interval(each.gaps),
                    _with_interval(each.ranks, signed=False),
                ),
                None if each.kind in ("all", "features") else _number(each.stability, ".0f"),
                _number(each.seconds, ".2f"),
            ]
            for each in _by_kind(self.standings(cases, model))
        ]
        notes = [
            f"Gain is over random bands, and gap to the best other method that chooses bands; both are in "
            f"{self._unit}, and positive is better. Scores are averaged over the band counts, then "
            "over the data sets; ± is the 95% interval across data sets. Only methods that choose bands and have "
            "every data set are ranked. Stability is the share of bands that two repeats have in common, a neighbour "
            "counting as the same. Seconds are the median for one selection."
        ]
        header = ["method", "kind", "sets", "gain", "gap", "rank", "stability, %", "seconds"]
        title = f"Leaderboard: {where}, {model}"
        return Table(slugify(title), title, header, rows, notes, context={"data": where, "model": model})

    def _by_data_set(self) -> Table:
        metric = self.board.task.main
        choosing = [each for each in self.overall if np.isfinite(each.ranks).all()]
        medians = np.median([each.scores for each in choosing], axis=0)
        easy = [metric.unit == "%" and median >= _NEARLY_PERFECT for median in medians]
        header = [f"{scene}{' †' * bool(mark)}" for (scene, _), mark in zip(self.cases, easy, strict=True)]
        digits = ".1f" if metric.unit == "%" else "#.3g"
        rows = []
        for each in _by_kind(self.overall):
            leads = (each.gaps >= 0) & (each.kind not in ("all", "features"))
            scores = (_number(score, digits, best) for score, best in zip(each.scores, leads, strict=True))
            rows.append([each.method, *scores])
        notes = [f"† The median method scores {_NEARLY_PERFECT:g} or more, so this set tells little."] * any(
            easy
        )
        title = f"{metric.title} on each data set, averaged over the band counts, {self.models[0]}"
        legend = ("the best method that chooses bands", "")
        return Table("by-data-set", title, ["method", *header], rows, notes, legend=legend)

    def _by_band_count(self) -> Table:
        counts = sorted({row.n_bands for row in self.scores.rows if row.kind != "all"})
        at_count = [{each.method: each for each in self.standings(self.cases, counts=[n])} for n in counts]
        rows = [
            [
                each.method,
                *(_with_interval(at[each.method].gains) if each.method in at else None for at in at_count),
            ]
            for each in _by_kind(self.overall)
        ]
        title = f"Gain over random bands at each band count, in {self._unit}, {self.models[0]}"
        return Table("by-band-count", title, ["method", *(counted(n, "band") for n in counts)], rows)

    def _protocol(self) -> Table:
        rows = [
            [each.scene, each.description, each.n_labelled, each.n_train]
            for each in self.scores.data_sets.values()
        ]
        absent = [name for name in self.board.data_sets if name not in dict(self.cases)]
        notes = [f"Left out of these tables: {listed(absent, 9)}."] if absent else []
        return Table(
            "data-sets", "Data sets and splits", ["data set", "split", "spectra", "training"], rows, notes
        )


def _by_kind(found: Sequence[Standing]) -> list[Standing]:
    return sorted(found, key=lambda each: list(KIND_TITLES).index(each.kind))


def _number(value: float, digits: str, best: bool = False) -> Entry:
    return Entry(format(value, digits), float(value), bool(best)) if np.isfinite(value) else Entry(MISSING)


def _with_interval(values: Floats, signed: bool = True) -> Entry:
    mean, margin = mean_and_margin(values)
    if np.isnan(mean):
        return Entry(MISSING)
    text = f"{mean:+z.1f}" if signed else f"{mean:.1f}"
    if np.isnan(margin):
        return Entry(text, mean, extras={"margin": None})
    return Entry(f"{text} ± {margin:.1f}", mean, extras={"margin": margin})
