"""Accuracy against band count, or against anything else."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator
from scipy.optimize import isotonic_regression

from hsbench.arrays import Floats
from hsbench.reporting.figures.canvas import (
    ROW,
    SMALL_FONT,
    WIDTH,
    Canvas,
    Figure,
    add_axes,
    fit_text,
    label,
    label_rows,
    new_canvas,
    text_width,
    widest,
)
from hsbench.reporting.figures.palette import FAINT, GREY, INK, MARKERS, colours

MOST_IN_ONE_PANEL = 12
_MOST_MARKERS = 25
_MOST_TICKS = 12
_DASHES, _DOTS = (0, (4, 2)), (0, (1, 1.5))

Level = tuple[str, float]


@dataclass(frozen=True, eq=False)
class Curve:
    """A line with an optional interval of ``y ± margin``.

    A ``control`` is grey and dashed. A curve that ``follows`` another, by label, is dashed in that one's
    colour, as for a published curve beside ours.
    """

    label: str
    x: Sequence[float]
    y: Sequence[float]
    margin: Sequence[float] | None = None
    control: bool = False
    follows: str | None = None
    ceiling: float = np.inf

    @property
    def bounds(self) -> Floats:
        margin = np.nan_to_num(np.zeros(len(self.y)) if self.margin is None else self.margin)
        return np.clip([self.y - margin, self.y + margin], min(0, *self.y), max(self.ceiling, *self.y))


def accuracy_curve(
    slug: str,
    title: str,
    caption: str,
    curves: Sequence[Curve],
    *,
    reference: Level | None = None,
    chosen: Level | None = None,
    x_label: str = "Number of bands",
    y_label: str = "Overall accuracy (%)",
    lower_is_better: bool = False,
) -> Figure:
    """Curves named at their ends, a panel each where there are many, or rows where all are at one x.

    ``reference`` is a named horizontal line, such as ("all 200 bands", 81.2), and ``chosen`` a vertical one.
    """
    ceiling = 100 if y_label.endswith("(%)") else np.inf
    curves = [replace(curve, ceiling=ceiling) for curve in curves if len(curve.x)]
    best_first = sorted(curves, key=lambda curve: float(np.mean(curve.y)) * (1 if lower_is_better else -1))
    if len({x for curve in curves for x in curve.x}) == 1:
        return Figure(slug, title, caption, partial(_draw_rows, best_first, reference, y_label))
    if needs_panels(curves):
        return Figure(slug, title, caption, partial(_draw_panels, best_first, reference, x_label, y_label))
    return Figure(slug, title, caption, partial(_draw_together, curves, reference, chosen, x_label, y_label))


def needs_panels(curves: Sequence[Curve]) -> bool:
    return sum(not curve.control and curve.follows is None for curve in curves) > MOST_IN_ONE_PANEL


def _plot(axes: Axes, curve: Curve, colour: str, marker: str, size: float = 4) -> None:
    dashed = curve.control or curve.follows is not None
    if len(curve.x) == 1:
        axes.vlines(curve.x, *curve.bounds, color=colour, linewidth=1)
    elif curve.margin is not None:
        axes.fill_between(curve.x, *curve.bounds, color=colour, alpha=0.14, linewidth=0)
    axes.plot(
        curve.x,
        curve.y,
        color=colour,
        linestyle=_DASHES if dashed else "-",
        marker=marker,
        markersize=size,
        markevery=-(-len(curve.x) // _MOST_MARKERS),
        markerfacecolor="white" if dashed else colour,
        markeredgewidth=0.8,
    )


def _ticks(curves: Sequence[Curve], most: int) -> list[float]:
    """The x values themselves where they are few and far enough apart, else round numbers."""
    xs = np.unique([x for curve in curves for x in curve.x])
    if len(xs) < 2 or (len(xs) <= most and np.diff(xs).min() >= np.ptp(xs) / (2 * most)):
        return xs.tolist()
    rounded = MaxNLocator(most - 1, steps=[1, 2, 5, 10], integer=True).tick_values(xs[0], xs[-1])
    return [x for x in rounded if xs[0] <= x <= xs[-1]]


def spread_out(wanted: Sequence[float], gap: float, low: float, high: float) -> Floats:
    """The positions nearest to ``wanted`` that keep their order, lie ``gap`` apart and stay within bounds."""
    order = np.argsort(wanted, kind="stable")
    steps = gap * np.arange(len(order))
    fitted = isotonic_regression(np.asarray(wanted, dtype=float)[order] - steps).x
    placed = np.empty(len(order))
    placed[order] = np.clip(fitted, low, high - steps.max(initial=0)) + steps
    return placed


def _draw_together(
    curves: Sequence[Curve], reference: Level | None, chosen: Level | None, x_label: str, y_label: str
) -> Canvas:
    names = [label(curve.label) for curve in curves] + ([label(reference[0])] if reference else [])
    width, height = WIDTH - 1.1 - widest(names), max(3.0, 0.14 * len(names))
    canvas = new_canvas(height + 0.65)
    axes = add_axes(canvas, 0.55, 0.2, width, height)
    leaders = [curve.label for curve in curves if not curve.control and curve.follows is None]
    looks = dict(zip(leaders, zip(colours(len(leaders)), 2 * MARKERS, strict=False), strict=True))
    ends = []
    for curve in curves:
        colour, marker = looks.get(curve.follows or curve.label, (GREY, "o"))
        _plot(axes, curve, colour, marker)
        ends.append((curve.y[-1], colour, marker, curve.label in looks))
    if reference:
        axes.axhline(reference[1], color=INK, linestyle=_DOTS, linewidth=1)
        ends.append((reference[1], INK, "", False))
    if chosen:
        axes.axvline(chosen[1], color=INK, linewidth=0.7)
        axes.text(chosen[1], 1.01, chosen[0], transform=axes.get_xaxis_transform(), ha="center", va="bottom")
    ticks = _ticks(curves, _MOST_TICKS)
    axes.margins(x=0.02)
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.grid(axis="y")
    # The very wide intervals of two or three repeats are cut off, rather than flatten the curves.
    heights = [*(y for curve in curves for y in curve.y), *(end[0] for end in ends)] or [0]
    reach = max(0.04 * np.abs(heights).max(), np.ptp(heights) / 3) or 1
    low, high = np.clip(axes.get_ylim(), min(heights) - reach, max(heights) + reach)
    axes.set_ylim(low, high)
    place = {"transform": axes.get_yaxis_transform(), "clip_on": False}
    rows = spread_out([end[0] for end in ends], 0.135 * (high - low) / height, low, high)
    for name, row, (y, colour, marker, filled) in zip(names, rows, ends, strict=True):
        axes.plot(
            1 + np.array([0.02, 0.22, 0.32]) / width,
            [y, row, row],
            color="#c3c9d1",
            linewidth=0.5,
            markeredgecolor=colour,
            marker=marker,
            markevery=[2],
            markerfacecolor=colour if filled else "white",
            scalex=False,
            **place,  # type: ignore[arg-type]
        )
        axes.text(1 + 0.4 / width, row, name, va="center_baseline", size=SMALL_FONT, **place)  # type: ignore[arg-type]
    return canvas


def _draw_panels(curves: Sequence[Curve], reference: Level | None, x_label: str, y_label: str) -> Canvas:
    leaders = [curve for curve in curves if not curve.control and curve.follows is None]
    controls = [curve for curve in curves if curve.control]
    n_columns = 6 if len(leaders) > 20 else 5
    n_rows = -(-len(leaders) // n_columns)
    step_x, step_y = (WIDTH - 0.55) / n_columns, 1.12
    canvas = new_canvas(n_rows * step_y + 0.8)
    heights = [*(y for curve in curves for y in curve.y), *([reference[1]] if reference else [])]
    xs = [x for curve in curves for x in curve.x]
    x_limits, y_limits = _padded(xs), _padded(heights)
    x_ticks = _ticks(curves, 5 if max(xs) < 1000 else 3)
    levels = MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(*y_limits)
    y_ticks = [y for y in levels if y_limits[0] <= y <= y_limits[1]]
    context = [np.column_stack([curve.x, curve.y]) for curve in leaders]
    for index, curve in enumerate(leaders):
        row, column = divmod(index, n_columns)
        axes = add_axes(canvas, 0.55 + column * step_x, 0.5 + row * step_y, step_x - 0.12, step_y - 0.24)
        axes.set(xlim=x_limits, ylim=y_limits, yticks=y_ticks if column == 0 else [])
        shown_ticks = x_ticks if index + n_columns >= len(leaders) else []
        axes.set_xticks(shown_ticks, [f"{tick:g}" for tick in shown_ticks])
        axes.add_collection(LineCollection(context, color=FAINT, linewidth=0.6, zorder=0), autolim=False)
        for control in controls:
            axes.plot(control.x, control.y, color=GREY, linestyle=_DASHES, linewidth=0.9)
        if reference:
            axes.plot(x_limits, [reference[1]] * 2, color=INK, linestyle=_DOTS, linewidth=0.9)
        for own in (curve, *(other for other in curves if other.follows == curve.label)):
            _plot(axes, own, colours(1)[0], "o", size=2.5)
        axes.text(0.03, 1.03, fit_text(curve.label, step_x - 0.1), transform=axes.transAxes, size=SMALL_FONT)
    key = [("the one named", colours(1)[0], "-"), ("the others", "#c9ced5", "-")]
    key += [(label(control.label), GREY, _DASHES) for control in controls[:2]]  # type: ignore[misc]
    key += [(label(reference[0]), INK, _DOTS)] if reference else []  # type: ignore[list-item]
    _line_key(add_axes(canvas, 0.55, 0.05, WIDTH - 0.67, 0.2), key)
    canvas.supxlabel(x_label, y=0.08 / canvas.get_figheight(), x=0.53, size="medium")
    canvas.supylabel(y_label, x=0.012, size="medium")
    return canvas


def _padded(values: Sequence[float]) -> tuple[float, float]:
    margin = 0.07 * (np.ptp(values) or 1)
    return min(values) - margin, max(values) + margin


def _line_key(axes: Axes, entries: Sequence[tuple[str, str, object]]) -> None:
    axes.set(xlim=(0, axes.bbox.width / axes.figure.dpi), ylim=(-1, 1))
    axes.set_axis_off()
    x = 0.0
    for name, colour, dashes in entries:
        axes.plot([x, x + 0.25], [0, 0], color=colour, linestyle=dashes)
        axes.text(x + 0.31, 0, name, va="center_baseline", size=SMALL_FONT)
        x += text_width(name) + 0.55


def _draw_rows(ordered: Sequence[Curve], reference: Level | None, y_label: str) -> Canvas:
    names = [label(curve.label) for curve in ordered]
    left, height = widest(names) + 0.25, max(0.6, (ROW if len(names) > 12 else 0.24) * len(names))
    canvas = new_canvas(height + 0.7)
    axes = add_axes(canvas, left, 0.25, WIDTH - left - 0.45, height)
    label_rows(axes, names)
    shades = [GREY if curve.control else colours(1)[0] for curve in ordered]
    rows = range(len(ordered))
    axes.hlines(rows, *np.hstack([curve.bounds for curve in ordered]), color=shades)
    axes.scatter([curve.y[0] for curve in ordered], rows, s=18, c=shades, zorder=3)
    if reference:
        axes.axvline(reference[1], color=INK, linestyle=_DOTS, linewidth=1)
        axes.autoscale_view()
        place = axes.get_xaxis_transform()
        axes.text(
            reference[1], 1.01, reference[0], transform=place, ha="center", va="bottom", size=SMALL_FONT
        )
    axes.set_xlabel(y_label)
    return canvas
