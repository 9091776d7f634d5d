"""The leaderboard in one figure: each method's gain over random bands."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from hsbench.leaderboard.standings import Standing, mean_and_margin
from hsbench.leaderboard.tables import KIND_TITLES, Leaderboard
from hsbench.reporting.figures import canvas as style
from hsbench.reporting.figures.palette import GREY, MARKERS, colours

_SHARE_OF_DOTS_SHOWN = 0.96  # a few very poor scores would otherwise squeeze all the rest


def gain_figure(leaderboard: Leaderboard) -> style.Figure:
    shown = [each for each in leaderboard.overall if each.is_complete and each.method != "random"]
    caption = "Large markers are means across data sets, with their 95% intervals. Dots are single data sets."
    axis = f"Gain over random bands, {leaderboard.board.task.margin_unit} ({leaderboard.models[0]})"
    return style.Figure("gains", "Gain over random bands", caption, partial(_draw, shown, axis))


def _draw(shown: Sequence[Standing], axis: str) -> style.Canvas:
    names = [style.label(each.method) for each in shown]
    left, top, height = style.widest(names) + 0.25, 0.35, style.ROW * len(names)
    canvas = style.new_canvas(top + height + 0.45)
    axes = style.add_axes(canvas, left, top, style.WIDTH - left - 0.2, height)
    style.label_rows(axes, names)
    axes.axvline(0, color=GREY, linewidth=0.8)
    for (kind, title), colour, marker in zip(KIND_TITLES.items(), colours(5), MARKERS, strict=False):
        rows = [row for row, each in enumerate(shown) if each.kind == kind]
        if not rows:
            continue
        gains = np.array([shown[row].gains for row in rows])
        means, margins = np.array([mean_and_margin(own) for own in gains]).T
        axes.scatter(
            gains.ravel(), np.repeat(rows, gains.shape[1]), s=5, color=colour, alpha=0.35, linewidths=0
        )
        axes.errorbar(means, rows, xerr=margins, fmt=marker, color=colour, elinewidth=1, label=title)
    everything = np.array([each.gains for each in shown])
    lowest = min(np.quantile(everything, 1 - _SHARE_OF_DOTS_SHOWN), everything.mean(axis=1).min(), 0)
    axes.set(xlim=(1.1 * lowest - 1, 1.05 * everything.max() + 1), xlabel=axis)
    axes.grid(axis="x")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=5, fontsize=style.SMALL_FONT)
    return canvas
