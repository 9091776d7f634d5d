"""Classification maps beside the ground truth."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from matplotlib.colors import to_rgba_array

from hsbench.arrays import Ints
from hsbench.experiment.store.records import Cell, Run
from hsbench.reporting.figures.canvas import (
    SMALL_FONT,
    WIDTH,
    Canvas,
    ClassKey,
    Figure,
    add_axes,
    fit_text,
    new_canvas,
)
from hsbench.reporting.figures.palette import FAINT, colours
from hsbench.text import counted

_TALLEST_MAP = 2.8
_GAP = 0.12
_TITLE = 0.34


def maps_figure(
    run: Run, cells: Sequence[Cell], slug: str, title: str, names: Sequence[str] | None = None
) -> Figure | None:
    """The ground truth and each cell's map, headed by ``names`` or the methods; None if no cell has one.

    Only first repeats on an image have one. The cells must share their scene and its classes.
    """
    named = zip(names or [cell.method for cell in cells], cells, strict=True)
    shown = [
        (name, c) for name, c in named if c.predicted is not None and run.scenes[c.setting.scene].is_image
    ]
    if not shown:
        return None
    split = run.split_of(shown[0][1].setting)
    panels = [("Ground truth", counted(len(split.class_names), "class", "classes"), split.truth)]
    for name, cell in shown:
        labelled = run.split_of(cell.setting).truth > 0
        predicted = np.zeros_like(split.truth)
        predicted[labelled] = np.asarray(cell.predicted)
        derived = run.methods[cell.method].derives_features
        size = counted(cell.n_bands, "feature") if derived else counted(len(set(cell.bands)), "band")
        panels.append((name, f"{size}, OA {cell.score('oa'):.1f}%", predicted))
    caption = (
        "The class given to every labelled pixel in the first repeat, training pixels included; "
        "OA counts that repeat's test pixels only. Unlabelled pixels are white."
    )
    return Figure(slug, title, caption, partial(_draw, panels, dict(split.class_names)))


def _draw(panels: Sequence[tuple[str, str, Ints]], class_names: Mapping[int, str]) -> Canvas:
    rows, columns = panels[0][2].shape
    aspect = rows / columns
    most_columns = 6 if aspect > 1.5 else 4 if aspect > 0.5 else 2 if aspect > 0.25 else 1
    n_rows = -(-len(panels) // most_columns)
    n_columns = -(-len(panels) // n_rows)
    step = (WIDTH - _GAP) / n_columns
    height = min((step - _GAP) * aspect, _TALLEST_MAP)
    width = height / aspect
    key = ClassKey(class_names.values(), WIDTH - 0.2)
    maps_height = n_rows * (height + _TITLE + 0.06)
    canvas = new_canvas(maps_height + key.height + 0.2)
    palette = np.round(255 * to_rgba_array(["white", *colours(len(class_names))])[:, :3]).astype(np.uint8)
    for index, (name, detail, labels) in enumerate(panels):
        row, column = divmod(index, n_columns)
        left = _GAP / 2 + column * step + (step - width) / 2
        axes = add_axes(canvas, left, _TITLE + 0.02 + row * (height + _TITLE + 0.06), width, height)
        places = np.zeros(labels.shape, dtype=np.intp)
        for place, class_id in enumerate(class_names, start=1):
            places[labels == class_id] = place
        axes.imshow(palette[places], interpolation="none", aspect="auto")
        axes.set(xticks=[], yticks=[])
        axes.spines[:].set(visible=True, color=FAINT)
        heading = f"{fit_text(name, step - 0.05)}\n{detail}"
        axes.text(
            0.5,
            1 + 0.04 / height,
            heading,
            transform=axes.transAxes,
            ha="center",
            va="bottom",
            size=SMALL_FONT,
        )
    key.draw(canvas, 0.1, maps_height + 0.08)
    return canvas
