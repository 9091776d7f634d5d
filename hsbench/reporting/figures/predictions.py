"""A quantity's predictions against what was measured, and their residuals."""

import numpy as np
from matplotlib.axes import Axes

from hsbench.arrays import Floats
from hsbench.reporting.figures.canvas import WIDTH, Canvas, add_axes, new_canvas
from hsbench.reporting.figures.palette import INK, colours

_SIDE, _GAP, _LEFT, _TOP = 2.75, 0.65, 0.7, 0.25
_MOST_VECTOR_POINTS = 2_000

Panels = list[tuple[str, Floats, Floats]]


def draw_predictions(panels: Panels, target: str) -> Canvas:
    """A panel for each (name, measured, predicted), with the line on which the two agree."""
    canvas, all_axes = _side_by_side(panels, _SIDE)
    limits = _limits([values for _, *both in panels for values in both])
    for axes, (_, measured, predicted) in zip(all_axes, panels, strict=True):
        axes.plot(limits, limits, color=INK, linewidth=0.6)
        _dots(axes, measured, predicted)
        axes.set(xlim=limits, ylim=limits, xlabel=f"Measured {target}", ylabel=f"Predicted {target}")
    return canvas


def draw_residuals(panels: Panels, target: str) -> Canvas:
    """Against the prediction, since against the measurement even a sound model's residuals slope."""
    canvas, all_axes = _side_by_side(panels, 0.7 * _SIDE)
    reach = max(map(abs, _limits([predicted - measured for _, measured, predicted in panels])))
    limits = _limits([predicted for *_, predicted in panels])
    for axes, (_, measured, predicted) in zip(all_axes, panels, strict=True):
        axes.axhline(0, color=INK, linewidth=0.6)
        _dots(axes, predicted, predicted - measured)
        axes.set(
            xlim=limits, ylim=(-reach, reach), xlabel=f"Predicted {target}", ylabel="Predicted − measured"
        )
    return canvas


def _side_by_side(panels: Panels, height: float) -> tuple[Canvas, list[Axes]]:
    canvas = new_canvas(_TOP + height + 0.5)
    left = _LEFT if len(panels) > 1 else (WIDTH - _SIDE) / 2
    all_axes = [add_axes(canvas, left + n * (_SIDE + _GAP), _TOP, _SIDE, height) for n in range(len(panels))]
    for axes, (name, *_) in zip(all_axes, panels, strict=True):
        axes.set_title(name)
    return canvas, all_axes


def _limits(arrays: list[Floats]) -> tuple[float, float]:
    values = np.concatenate(arrays)
    values = values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
    room = 0.04 * (np.ptp(values) or 1)
    return values.min() - room, values.max() + room


def _dots(axes: Axes, x: Floats, y: Floats) -> None:
    is_many = len(x) > _MOST_VECTOR_POINTS
    look = {"markersize": 1.5 if is_many else 3, "alpha": 0.25 if is_many else 0.5, "markeredgewidth": 0}
    axes.plot(x, y, "o", color=colours(1)[0], rasterized=is_many, **look)  # type: ignore[arg-type]
