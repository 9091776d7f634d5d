"""Which figures a run gets, and what their captions say."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from hsbench.analysis.comparison import Comparison
from hsbench.analysis.predictions import confusion_shares, measured_and_predicted
from hsbench.analysis.ranks import Ranking
from hsbench.analysis.series import Series
from hsbench.experiment.store.records import SceneRecord
from hsbench.reporting.figures.bands import draw_frequencies, draw_selections
from hsbench.reporting.figures.canvas import Figure, label
from hsbench.reporting.figures.classes import draw_grid
from hsbench.reporting.figures.curves import Curve, accuracy_curve
from hsbench.reporting.figures.filters import filter_figure
from hsbench.reporting.figures.gains import draw_gains
from hsbench.reporting.figures.maps import maps_figure
from hsbench.reporting.figures.predictions import draw_predictions, draw_residuals
from hsbench.reporting.figures.preview import preview_figure
from hsbench.reporting.figures.ranks import draw_ranks
from hsbench.reporting.figures.timing import draw_times
from hsbench.reporting.tables.ranks import how_ranked, ranked_label
from hsbench.reporting.wording import Scale, count_range, margin_phrase, series_label, setting_slug, size
from hsbench.scenes.filters.responses import filters_of
from hsbench.scenes.preview import Preview
from hsbench.text import distinct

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
        errors = [_per_class, _confusion, _maps] if comparison.task.has_classes else [_predictions]
        if not splits_drawn:
            kinds = [_accuracy, _selections, _frequencies, _filters, *errors, _times]
        elif split not in splits_drawn:
            kinds = [_accuracy, *errors]
        else:
            further += 1
            kinds = [_accuracy] if further <= _MOST_FURTHER_CURVES else []
        if found := [figure for kind in kinds for figure in kind(comparison)]:
            figures[comparison] = found
    return figures


def accuracy_figure(comparison: Comparison) -> Figure | None:
    return next(_accuracy(comparison), None)


def gain_figure(comparison: Comparison) -> Figure | None:
    """Each method against random bands at the leader's count; without them, against all bands."""
    baseline = comparison.random_at(_leader(comparison).count) or comparison.reference
    shown = [s for s in comparison.showcase if s is not baseline and not np.isnan(s.mean())]
    if baseline is None or not shown:
        return None
    shown.sort(key=lambda series: (series.is_reference, series.record.channels))
    scale, gains = Scale(comparison), list(comparison.gains(shown, baseline).values())
    over = f"{count_range(baseline)} random bands" if baseline.is_random else "all bands"
    numbers = [scale.signed(gain.mean) for gain in gains]
    draw = partial(
        draw_gains,
        dict(zip(_names(comparison, shown), gains, strict=True)),
        numbers,
        scale.gain_heading(over),
    )
    caption = (
        f"Methods {_at_count(comparison, shown)}, with 95% intervals; to the right is better. "
        f"The shaded margin is {margin_phrase(comparison)}."
    )
    title = f"Gain over {'random' if baseline.is_random else 'all'} bands"
    return Figure(setting_slug(comparison, "gain"), title, caption, draw)


def data_figure(scene: SceneRecord) -> Figure | None:
    """None for a run of format 1, which stored no preview."""
    if scene.preview is None:
        return None
    return preview_figure(Preview(**scene.preview), f"data-{scene.name}", f"What was read: {scene.name}")


def rank_figure(rankings: Sequence[Ranking]) -> Figure:
    caption = " ".join(dict.fromkeys(map(how_ranked, rankings)))
    if any(ranking.is_tested for ranking in rankings):
        caption += " The bars show Nemenyi's critical difference at 5%."
    labels = {method: ranked_label(ranking, method) for ranking in rankings for method in ranking.methods}
    metric = Scale(rankings[0].comparisons[0]).name
    # Without their comparisons, which would take the whole run along to a worker that draws.
    bare = [replace(ranking, comparisons=()) for ranking in rankings]
    return Figure("ranks", "Average ranks", caption, partial(draw_ranks, bare, labels, metric))


def _leader(comparison: Comparison) -> Series:
    return comparison.winner or comparison.showcase[0]


def _names(comparison: Comparison, shown: Sequence[Series]) -> list[str]:
    """Row labels, with the band count where it is not the leader's."""
    count = _leader(comparison).count
    brackets = ("" if series.count == count else f" ({count_range(series)})" for series in shown)
    return distinct(label(series_label(s) + bracket) for s, bracket in zip(shown, brackets, strict=True))


def _at_count(comparison: Comparison, shown: Sequence[Series]) -> str:
    leader = _leader(comparison)
    exceptions = " or the number in brackets" if any(s.count != leader.count for s in shown) else ""
    return f"at {count_range(leader)} band{'' if leader.count == 1 else 's'}{exceptions}"


def _accuracy(comparison: Comparison) -> Iterator[Figure]:
    scale, curves = Scale(comparison), []
    scored = [s for s in comparison.series if not s.is_reference and not np.isnan(s.mean())]
    for method in comparison.methods:
        if own := [series for series in scored if series.method == method]:
            x, y, margin = zip(*((s.mean_count, s.mean(), s.margin()) for s in own), strict=True)
            curves.append(Curve(series_label(own[0]), x, y, margin, control=own[0].is_random))
    if not curves:
        return
    everything = comparison.reference
    caption = f"{scale.title} in the single repeat."
    if comparison.n_repeats > 1:
        caption = (
            f"Mean {scale.name} over {comparison.n_repeats} repeats, with that mean's 95% interval on "
            "this scene. Whether two methods differ is for the tables' paired test to say."
        )
    xs = {x for curve in curves for x in curve.x}
    yield accuracy_curve(
        setting_slug(comparison, "accuracy"),
        f"{scale.title} against band count" if len(xs) > 1 else f"{scale.title} at {min(xs):.0f} bands",
        caption,
        curves,
        reference=(f"all {size(everything)}", everything.mean()) if everything else None,
        y_label=scale.heading,
        lower_is_better=scale.lower_is_better,
    )


def _selections(comparison: Comparison) -> Iterator[Figure]:
    if shown := [series for series in comparison.showcase if series.selects]:
        names = _names(comparison, shown)
        leader = next((name for name, s in zip(names, shown, strict=True) if s.competes), names[0])
        bands = {name: series.cells[0].bands for name, series in zip(names, shown, strict=True)}
        caption = (
            f"Each method's bands in its first repeat, {_at_count(comparison, shown)}, the most accurate on top. "
            f"The lines across the mean spectra are the bands of {leader}."
        )
        draw = partial(draw_selections, comparison.scene, bands, leader)
        yield Figure(setting_slug(comparison, "bands"), "Selected bands", caption, draw)


def _frequencies(comparison: Comparison) -> Iterator[Figure]:
    if shown := [series for series in comparison.showcase if series.selects and len(series.cells) > 1]:
        repeats = ([cell.bands for cell in series.cells] for series in shown)
        draw = partial(
            draw_frequencies, comparison.scene, dict(zip(_names(comparison, shown), repeats, strict=True))
        )
        caption = f"The share of the repeats in which each band was chosen, {_at_count(comparison, shown)}."
        yield Figure(setting_slug(comparison, "frequency"), "Selection frequency", caption, draw)


def _filters(comparison: Comparison) -> Iterator[Figure]:
    """Each method's filters in its first repeat, at its largest count."""
    largest = {series.method: series for series in comparison.series if series.record.channels}
    for method, series in largest.items():
        if filters := filters_of(series.cells[0].details):
            slug = setting_slug(comparison, f"filters-{method[:30]}")
            yield filter_figure(comparison.scene, filters, f"The filters of {method}", slug)


def _class_labels(comparison: Comparison) -> list[str]:
    return [label(name) for name in comparison.split.class_names.values()]


def _per_class(comparison: Comparison) -> Iterator[Figure]:
    shown = comparison.showcase
    scores = np.array([series.class_scores for series in shown])
    caption = f"Each class's accuracy, averaged over the repeats, {_at_count(comparison, shown)}."
    if np.isnan(scores).any():
        caption += " Grey classes have no test pixels."
    draw = partial(draw_grid, scores, _names(comparison, shown), _class_labels(comparison), "Accuracy (%)")
    yield Figure(setting_slug(comparison, "per-class"), "Per-class accuracy", caption, draw)


def _confusion(comparison: Comparison) -> Iterator[Figure]:
    leader, names = _leader(comparison), _class_labels(comparison)
    shares = confusion_shares(leader)
    caption = (
        f"Where {leader.method} with {size(leader)} puts the test pixels of each class, pooled over the "
        "repeats. Each row adds up to 100%; shares under 2% are not written out."
    )
    titles = ("Predicted class", "True class")
    draw = partial(draw_grid, shares, names, names, "Test pixels (%)", titles, smallest_number=2)
    yield Figure(setting_slug(comparison, "confusion"), "Confusion", caption, draw)


def _predictions(comparison: Comparison) -> Iterator[Figure]:
    """The leader beside all bands."""
    scale, shown = Scale(comparison), dict.fromkeys(filter(None, (_leader(comparison), comparison.reference)))
    panels = [
        (
            f"{label(series.method)} ({count_range(series)}): {scale.name} {scale.score(series)}",
            *measured_and_predicted(comparison.split, series),
        )
        for series in shown
    ]
    target, dots = label(comparison.scene.target_name or "value"), "A dot for each test pixel of each repeat."
    caption = f"{dots} On the line, the prediction is right."
    draw = partial(draw_predictions, panels, target)
    yield Figure(setting_slug(comparison, "predicted"), "Predicted against measured", caption, draw)
    caption = (
        f"{dots} A slope or a bend shows something that the model misses, and a funnel an error that grows."
    )
    yield Figure(
        setting_slug(comparison, "residuals"), "Residuals", caption, partial(draw_residuals, panels, target)
    )


def _maps(comparison: Comparison) -> Iterator[Figure]:
    """The best methods, and always the controls."""
    controls = [series for series in comparison.showcase if series.record.name in ("random", "all")][:2]
    others = [series for series in comparison.showcase if series not in controls]
    shown = [*others[: _MOST_MAPS - len(controls)], *controls]
    cells, names = [series.cells[0] for series in shown], [series_label(series) for series in shown]
    if figure := maps_figure(
        comparison.run, cells, setting_slug(comparison, "maps"), "Classification maps", names
    ):
        yield figure


def _times(comparison: Comparison) -> Iterator[Figure]:
    scale = Scale(comparison)
    shown = [
        series for series in comparison.showcase if not series.is_reference and not np.isnan(series.mean())
    ]
    if len(shown) > 1:
        seconds = [float(np.median([cell.select_seconds for cell in series.cells])) for series in shown]
        caption = (
            f"Mean {scale.name} against the median time of one selection, {_at_count(comparison, shown)}. "
            "Filled points are the methods that no faster one beats."
        )
        scores = [series.mean() for series in shown]
        draw = partial(
            draw_times, _names(comparison, shown), seconds, scores, scale.heading, scale.lower_is_better
        )
        yield Figure(setting_slug(comparison, "time"), f"{scale.title} against selection time", caption, draw)
