"""The score against selection time."""

from collections.abc import Sequence

import numpy as np
from matplotlib.collections import LineCollection

from hsbench.arrays import Floats
from hsbench.reporting.figures.canvas import SMALL_FONT, WIDTH, Canvas, add_axes, new_canvas, text_width
from hsbench.reporting.figures.palette import GREY, colours

SHORTEST_TIME = 0.001
_LINE_HEIGHT = 0.125
_NEAR = 0.06


def draw_times(
    names: Sequence[str],
    seconds: Sequence[float],
    scores: Sequence[float],
    y_label: str,
    lower_is_better: bool,
) -> Canvas:
    """A named point for each method. Those that no faster method beats are filled."""
    size = np.array([WIDTH - 0.8, 2.6 if len(names) <= 12 else 4.4])
    canvas = new_canvas(size[1] + 0.6)
    axes = add_axes(canvas, 0.6, 0.12, *size)
    points = np.column_stack([np.log10(np.maximum(seconds, SHORTEST_TIME)), scores])
    margin = 0.08 * (np.ptp(scores) or 1)
    low = np.array([np.floor(points[:, 0].min()) - 0.15, min(scores) - margin])
    high = np.array([max(np.ceil(points[:, 0].max()), low[0] + 1.15) + 0.15, max(scores) + margin])
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    axes.set(xlabel="Selection time (s, logarithmic)", ylabel=y_label)
    powers = range(round(low[0]), round(high[0]) + 1)
    axes.set_xticks(powers, [f"{'≤ ' * (10.0**n <= SHORTEST_TIME)}{10.0**n:g}" for n in powers])
    axes.grid()
    times, heights = points.T
    merits = -heights if lower_is_better else heights
    beaten = ((times <= times[:, None]) & (merits > merits[:, None])).any(axis=1)
    faces = ["white" if is_beaten else colours(1)[0] for is_beaten in beaten]
    axes.scatter(times, heights, s=18, c=faces, edgecolors=colours(1)[0], linewidths=0.9, zorder=3)

    per_inch = (high - low) / size
    halves = np.array([[text_width(name) / 2 + 0.02, _LINE_HEIGHT / 2] for name in names])
    anchors = (points - low) / per_inch
    centres = place_labels(anchors, halves, size)
    for name, centre in zip(names, low + centres * per_inch, strict=True):
        axes.text(centre[0], centre[1], name, ha="center", va="center", size=SMALL_FONT)
    edges = np.clip(anchors, centres - halves, centres + halves)
    far = np.linalg.norm(edges - anchors, axis=1) > 1.5 * _NEAR
    leaders = np.stack([points, low + edges * per_inch], axis=1)[far]
    axes.add_collection(LineCollection(list(leaders), color=GREY, linewidth=0.4), autolim=False)
    return canvas


def place_labels(anchors: Floats, halves: Floats, size: Floats) -> Floats:
    """The centre of each label: the nearest spot to its anchor that is inside ``size`` and covers nothing.

    ``halves`` holds half of each label's width and height.
    """
    angles = np.radians([0, 180, 90, 270, 30, 330, 150, 210, 60, 300, 120, 240])
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    sides = directions / np.abs(directions).max(axis=1, keepdims=True)
    distances = _NEAR * np.arange(0.8, 40)[:, None, None]
    taken, taken_halves = anchors, np.full(anchors.shape, 0.035)
    for anchor, half in zip(anchors, halves, strict=True):
        spots = (anchor + sides * half + directions * distances).reshape(-1, 2)
        overlaps = (np.abs(spots[:, None] - taken) < half + taken_halves).all(axis=2).sum(axis=1)
        outside = ((spots < half) | (spots > size - half)).any(axis=1)
        taken = np.vstack([taken, spots[np.argmin(overlaps + len(taken) * outside)]])
        taken_halves = np.vstack([taken_halves, half])
    return taken[len(anchors) :]
