"""Which figures a run gets, and what their captions say."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from hsbench.analysis.comparison import Comparison, Series
from hsbench.analysis.ranks import Ranking
from hsbench.reporting.figures.bands import draw_frequencies, draw_selections
from hsbench.reporting.figures.canvas import Figure, label
from hsbench.reporting.figures.classes import draw_grid
from hsbench.reporting.figures.curves import Curve, accuracy_curve
from hsbench.reporting.figures.maps import maps_figure
from hsbench.reporting.figures.ranks import draw_ranks
from hsbench.reporting.figures.timing import draw_times
from hsbench.text import distinct, listed

_MOST_FURTHER_CURVES = 8
_MOST_MAPS = 7


def setting_figures(comparisons: Sequence[Comparison]) -> dict[Comparison, list[Figure]]:
    """Every figure for a scene's first setting, fewer for its other splits, and curves for some others."""
    figures: dict[Comparison, list[Figure]] = {}
    further = 0
    for comparison in comparisons:
        if not comparison.series:
            continue
        scene, split, *_ = comparison.setting
        splits_drawn = {drawn.setting.split for drawn in figures if drawn.setting.scene == scene}
        if not splits_drawn:
            kinds = [_accuracy, _selections, _frequencies, _per_class, _confusion, _maps, _times]
        elif split not in splits_drawn:
            kinds = [_accuracy, _per_class, _confusion, _maps]
        else:
            further += 1
            kinds = [_accuracy] if further <= _MOST_FURTHER_CURVES else []
        if found := [figure for kind in kinds for figure in kind(comparison)]:
            figures[comparison] = found
    return figures


def accuracy_figure(comparison: Comparison) -> Figure | None:
    return next(_accuracy(comparison), None)


def rank_figure(rankings: Sequence[Ranking]) -> Figure:
    cases = listed(f"{len(ranking.ranks)} on the {ranking.split} split" for ranking in rankings)
    caption = (
        f"Each method's rank by mean OA, averaged over the cases ({cases}); a case is one scene, training "
        "amount, classifier and band count. The bars show Nemenyi's critical difference at 5%, which "
        "is optimistic where cases share a scene."
    )
    return Figure("ranks", "Average ranks", caption, partial(draw_ranks, rankings))


def _leader(comparison: Comparison) -> Series:
    return comparison.winner or comparison.showcase[0]


def _names(comparison: Comparison, shown: Sequence[Series]) -> list[str]:
    """Row labels, with the band count where it is not the leader's."""
    count = _leader(comparison).count
    return distinct(label(s.label if s.count == count else f"{s.label} ({s.count_range})") for s in shown)


def _at_count(comparison: Comparison, shown: Sequence[Series]) -> str:
    leader = _leader(comparison)
    exceptions = " or the number in brackets" if any(s.count != leader.count for s in shown) else ""
    return f"at {leader.count_range} band{'' if leader.count == 1 else 's'}{exceptions}"


def _accuracy(comparison: Comparison) -> Iterator[Figure]:
    curves = []
    for method in comparison.methods:
        if own := [s for s in comparison.series if s.method == method and not s.is_reference]:
            x, y, margin = zip(*((s.mean_count, s.mean(), s.margin()) for s in own), strict=True)
            curves.append(Curve(own[0].label, x, y, margin, control=own[0].record.name == "random"))
    if not curves:
        return
    everything = comparison.reference
    caption = "Overall accuracy in the single repeat."
    if comparison.n_repeats > 1:
        caption = (
            f"Mean overall accuracy over {comparison.n_repeats} repeats, with that mean's 95% interval on "
            "this scene. Whether two methods differ is for the tables' paired test to say."
        )
    xs = {x for curve in curves for x in curve.x}
    yield accuracy_curve(
        comparison.slug("accuracy"),
        "Accuracy against band count" if len(xs) > 1 else f"Accuracy at {min(xs):.0f} bands",
        caption,
        curves,
        reference=(f"all {everything.size}", everything.mean()) if everything else None,
    )


def _selections(comparison: Comparison) -> Iterator[Figure]:
    if shown := [series for series in comparison.showcase if series.selects]:
        names = _names(comparison, shown)
        leader = next((name for name, s in zip(names, shown, strict=True) if s.competes), names[0])
        bands = {name: series.cells[0].bands for name, series in zip(names, shown, strict=True)}
        caption = (
            f"Each method's bands in its first repeat, {_at_count(comparison, shown)}, the most accurate on top. "
            f"The lines across the class mean spectra are the bands of {leader}."
        )
        draw = partial(draw_selections, comparison.scene, bands, leader)
        yield Figure(comparison.slug("bands"), "Selected bands", caption, draw)


def _frequencies(comparison: Comparison) -> Iterator[Figure]:
    if shown := [series for series in comparison.showcase if series.selects and len(series.cells) > 1]:
        repeats = ([cell.bands for cell in series.cells] for series in shown)
        draw = partial(
            draw_frequencies, comparison.scene, dict(zip(_names(comparison, shown), repeats, strict=True))
        )
        caption = f"The share of the repeats in which each band was chosen, {_at_count(comparison, shown)}."
        yield Figure(comparison.slug("frequency"), "Selection frequency", caption, draw)


def _class_labels(comparison: Comparison) -> list[str]:
    return [label(name) for name in comparison.split.class_names.values()]


def _per_class(comparison: Comparison) -> Iterator[Figure]:
    shown = comparison.showcase
    scores = np.array([series.class_scores for series in shown])
    caption = f"Each class's accuracy, averaged over the repeats, {_at_count(comparison, shown)}."
    if np.isnan(scores).any():
        caption += " Grey classes have no test pixels."
    draw = partial(draw_grid, scores, _names(comparison, shown), _class_labels(comparison), "Accuracy (%)")
    yield Figure(comparison.slug("per-class"), "Per-class accuracy", caption, draw)


def _confusion(comparison: Comparison) -> Iterator[Figure]:
    leader, names = _leader(comparison), _class_labels(comparison)
    counts = np.sum([cell.confusion for cell in leader.cells], axis=0)
    sizes = counts.sum(axis=1, keepdims=True)
    shares = np.divide(100 * counts, sizes, out=np.full(counts.shape, np.nan), where=sizes > 0)
    caption = (
        f"Where {leader.method} with {leader.size} puts the test pixels of each class, pooled over the "
        "repeats. Each row adds up to 100%; shares under 2% are not written out."
    )
    titles = ("Predicted class", "True class")
    draw = partial(draw_grid, shares, names, names, "Test pixels (%)", titles, smallest_number=2)
    yield Figure(comparison.slug("confusion"), "Confusion", caption, draw)


def _maps(comparison: Comparison) -> Iterator[Figure]:
    """The best methods, and always the controls."""
    controls = [series for series in comparison.showcase if series.record.name in ("random", "all")][:2]
    others = [series for series in comparison.showcase if series not in controls]
    shown = [*others[: _MOST_MAPS - len(controls)], *controls]
    cells, names = [series.cells[0] for series in shown], [series.label for series in shown]
    if figure := maps_figure(comparison.run, cells, comparison.slug("maps"), "Classification maps", names):
        yield figure


def _times(comparison: Comparison) -> Iterator[Figure]:
    shown = [series for series in comparison.showcase if not series.is_reference]
    if len(shown) > 1:
        seconds = [float(np.median([cell.select_seconds for cell in series.cells])) for series in shown]
        caption = (
            f"Mean overall accuracy against the median time of one selection, {_at_count(comparison, shown)}. "
            "Filled points are the methods that no faster one beats."
        )
        draw = partial(draw_times, _names(comparison, shown), seconds, [series.mean() for series in shown])
        yield Figure(comparison.slug("time"), "Accuracy against selection time", caption, draw)
