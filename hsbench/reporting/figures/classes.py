"""Per-class accuracy and confusion, as grids of percentages."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps

from hsbench.arrays import Floats
from hsbench.reporting.figures.canvas import (
    ROW,
    SMALL_FONT,
    WIDTH,
    Canvas,
    add_axes,
    add_colour_bar,
    label_rows,
    new_canvas,
    widest,
)
from hsbench.reporting.figures.palette import FAINT, INK

_MOST_NUMBERS = 260
_NARROWEST_COLUMN = 0.115
_SLANT = np.radians(50)


def draw_grid(
    percentages: Floats,
    rows: Sequence[str],
    columns: Sequence[str],
    scale_title: str,
    axis_titles: tuple[str, str] = ("", ""),
    smallest_number: float = 0,
) -> Canvas:
    """Shade a grid, and write in the values from ``smallest_number`` up where there is room. NaN is grey."""
    x_title, y_title = axis_titles
    left = max(widest(rows), widest(columns[:3]) * np.cos(_SLANT)) + (0.4 if y_title else 0.2)
    column_width = np.clip((WIDTH - left - 0.8) / len(columns), _NARROWEST_COLUMN, 0.6)
    row_height = min(column_width, ROW if len(rows) > 20 else 0.22 if len(rows) > 8 else 0.3)
    width, height = column_width * len(columns), row_height * len(rows)
    slant = _SLANT if column_width > 0.16 else np.pi / 2
    fits_level = widest(columns) < column_width - 0.05
    bottom = (0.15 if fits_level else widest(columns) * np.sin(slant)) + (0.42 if x_title else 0.22)
    canvas = new_canvas(0.12 + max(height, 1) + bottom, max(WIDTH, left + width + 0.8))
    left += (canvas.get_figwidth() - left - width - 0.8) / 2
    axes = add_axes(canvas, left, 0.12, width, height)
    shades = colormaps["Blues"].with_extremes(bad=FAINT)
    edges = (np.arange(n + 1) - 0.5 for n in (len(columns), len(rows)))
    mesh = axes.pcolormesh(*edges, percentages, cmap=shades, vmin=0, vmax=100)
    label_rows(axes, rows, rules=False)
    axes.set_xticks([])
    axes.spines[:].set_visible(False)
    below = len(rows) - 0.5 + 0.06 / row_height
    for index, name in enumerate(columns):
        text = axes.text(index, below, name, size=SMALL_FONT, ha="center", va="top")
        if not fits_level:
            text.set(rotation=np.degrees(slant), rotation_mode="anchor", ha="right", va="center")
    written = np.argwhere(percentages >= smallest_number)
    if len(written) <= _MOST_NUMBERS and column_width > 0.2:
        for row, column in written:
            value = percentages[row, column]
            colour = "white" if value > 60 else INK
            axes.text(column, row, f"{value:.0f}", color=colour, size=6, ha="center", va="center_baseline")
    if x_title:
        axes.text(0.5, 1 - (height + bottom - 0.1) / height, x_title, transform=axes.transAxes, ha="center")
    if y_title:
        x = -(widest(rows) + 0.22) / width
        axes.text(x, 0.5, y_title, transform=axes.transAxes, rotation=90, ha="center", va="center")
    add_colour_bar(
        add_axes(canvas, left + width + 0.12, 0.12, 0.1, np.clip(height, 1, 1.6)), mesh, scale_title
    )
    return canvas
