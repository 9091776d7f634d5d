"""The rank diagram: a row for each method, and a marker for each kind of split."""

from collections.abc import Mapping, Sequence

from matplotlib.ticker import MaxNLocator

from hsbench.analysis.ranks import Ranking
from hsbench.reporting.figures.canvas import (
    ROW,
    SMALL_FONT,
    WIDTH,
    Canvas,
    add_axes,
    label,
    label_rows,
    new_canvas,
    widest,
)
from hsbench.reporting.figures.palette import MARKERS, colours

_KEY_LINE = 0.17


def draw_ranks(rankings: Sequence[Ranking], labels: Mapping[str, str], metric: str) -> Canvas:
    """Rows follow the first ranking. Above them, each split's critical difference starts at its best rank."""
    averages = [ranking.averages for ranking in rankings]
    methods = list(dict.fromkeys(method for own in averages for method in own))
    names = [label(labels[method]) for method in methods]
    keys = [label(f"{ranking.split} split") for ranking in rankings]
    left, top = widest([*names, *keys]) + 0.25, 0.3 + _KEY_LINE * len(rankings)
    width, height = WIDTH - left - 0.2, (ROW if len(names) > 12 else 0.24) * len(names)
    canvas = new_canvas(top + height + 0.45)
    axes, key = add_axes(canvas, left, top, width, height), add_axes(canvas, left, 0.22, width, top - 0.3)
    label_rows(axes, names)
    label_rows(key, keys, rules=False)
    key.set_axis_off()
    last = max(len(own) for own in averages)
    limits = (1 - 0.02 * last, 1.02 * last)
    axes.set(xlim=limits, xlabel=f"Average rank by {metric} (1 is best)")
    key.set_xlim(limits)
    ticks = MaxNLocator(10, steps=[1, 2, 5, 10], integer=True).tick_values(1, last)
    axes.set_xticks([1, *(tick for tick in ticks if 1 < tick <= last)])
    axes.grid(axis="x")
    spans = [[own[method] for own in averages if method in own] for method in methods]
    axes.hlines(
        range(len(methods)), list(map(min, spans)), list(map(max, spans)), color="#aab1bb", linewidth=1.2
    )
    for index, (ranking, own) in enumerate(zip(rankings, averages, strict=True)):
        colour, marker = colours(len(rankings))[index], MARKERS[index % len(MARKERS)]
        level = ranking.level_with_best
        faces = [colour if method in level else "white" for method in own]
        rows = [methods.index(method) for method in own]
        look = {"marker": marker, "s": 26 if index == 0 else 17, "edgecolors": colour, "zorder": 3}
        axes.scatter(list(own.values()), rows, c=faces, **look)  # type: ignore[arg-type]
        best = min(own.values())
        if ranking.is_tested:
            reach = [best, best + ranking.critical_difference]
            key.plot(reach, [index] * 2, color=colour, marker="|", markevery=[1])
        key.scatter([best], [index], c=colour, **look)  # type: ignore[arg-type]
    heading = "Critical difference from the best. Filled markers cannot be told from the best; open ones can."
    if any(ranking.is_tested for ranking in rankings):
        key.text(0.01, 1 + 0.04 / (top - 0.3), heading, transform=key.transAxes, size=SMALL_FONT)
    return canvas
