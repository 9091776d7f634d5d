"""The figure that opens the page: each method's gain over a control, with its interval."""

from collections.abc import Mapping

import numpy as np

from hsbench.analysis.statistics import Estimate
from hsbench.reporting.figures.canvas import FONT, Canvas, add_axes, label_rows, new_canvas, widest
from hsbench.reporting.figures.palette import FAINT, GREY, INK, colours

# Narrower than the other figures, so that its text can be read on a phone.
_WIDTH = 4.8
_TOP, _BOTTOM = 0.08, 0.45


def draw_gains(gains: Mapping[str, Estimate], numbers: list[str], x_label: str) -> Canvas:
    """A row for each gain, with ``numbers`` and the verdicts at the right. The margin is shaded."""
    names, estimates = list(gains), list(gains.values())
    verdicts = [estimate.verdict if estimate.tested else "untested" for estimate in estimates]
    left, right = widest(names, FONT) + 0.14, widest(numbers, FONT) + widest(verdicts, FONT) + 0.26
    full_width = max(_WIDTH, left + right + 1.8)
    width, height = full_width - left - right, (0.16 if len(names) > 12 else 0.22) * len(names)
    canvas = new_canvas(_TOP + height + _BOTTOM, full_width)
    axes = add_axes(canvas, left, _TOP, width, height)
    label_rows(axes, names, size=FONT)

    blue, orange, green = colours(3)
    shades = [{"better": blue, "worse": orange, "equivalent": green}.get(each, GREY) for each in verdicts]
    means, lows, highs, margins = np.array([[e.mean, e.low, e.high, e.margin] for e in estimates]).T
    rows, margin = np.arange(len(names)), float(np.median(margins))
    axes.axvspan(-margin, margin, color=FAINT, alpha=0.7, linewidth=0, zorder=0)
    axes.axvline(0, color=INK, linewidth=0.6, zorder=1)
    axes.hlines(rows, np.fmin(lows, means), np.fmax(highs, means), color=shades, linewidth=1.6)
    axes.scatter(means, rows, s=20, c=shades, zorder=3)
    axes.locator_params(axis="x", nbins=6)
    place = {"transform": axes.get_yaxis_transform(), "va": "center_baseline"}
    edge = 1 + (widest(numbers, FONT) + 0.1) / width
    for row, number, verdict, shade in zip(rows, numbers, verdicts, shades, strict=True):
        axes.text(edge, row, number.replace("-", "−"), ha="right", **place)  # type: ignore[arg-type]
        axes.text(edge + 0.1 / width, row, verdict, color=shade, **place)  # type: ignore[arg-type]
    canvas.supxlabel(x_label, y=0.06 / canvas.get_figheight(), size="medium")
    return canvas
