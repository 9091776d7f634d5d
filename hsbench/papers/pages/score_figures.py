"""The figures that need nothing but scores: printed against ours, and accuracy by band count."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from hsbench.papers.judging.causes import UNEXPLAINED
from hsbench.papers.judging.our_scores import JUDGED, OurScores, Repeats, base_and_reading
from hsbench.papers.judging.verdicts import CLOSE, Verdict, judged_oa
from hsbench.papers.protocol.configs import PRINTED_BANDS
from hsbench.papers.protocol.scene_copies import STAND_IN
from hsbench.reporting.figures.canvas import SMALL_FONT, Canvas, Figure, add_axes, new_canvas
from hsbench.reporting.figures.curves import Curve, accuracy_curve
from hsbench.reporting.figures.palette import FAINT, GREY, MARKERS, colours

_SIDE, _GAP = 2.5, 0.6  # of a panel, in inches


def agreement_figure(verdicts: Sequence[Verdict], ours: OurScores) -> Figure | None:
    cells = judged_oa(verdicts)
    if not cells:
        return None
    by_scene: dict[str, list[Verdict]] = {}
    for cell in cells:
        by_scene.setdefault(ours.scene_title(cell.copy), []).append(cell)
    caption = (
        "Every overall accuracy that has a verdict. The grey strip is within 3 points of the printed number; a "
        "hollow point differs, and no experiment has found why."
    )
    return Figure(
        f"paper-{ours.paper.key}-agreement", "Printed against ours", caption, partial(_draw, by_scene)
    )


def _draw(by_scene: dict[str, list[Verdict]]) -> Canvas:
    methods = list(dict.fromkeys(cell.row.method for cells in by_scene.values() for cell in cells))
    canvas = new_canvas(_SIDE + 0.7, len(by_scene) * (_SIDE + _GAP) + 1.05)
    for panel, (scene, cells) in enumerate(by_scene.items()):
        axes = add_axes(canvas, _GAP - 0.1 + panel * (_SIDE + _GAP), 0.25, _SIDE, _SIDE)
        both = np.array([(cell.row.value, cell.ours) for cell in cells])
        ends = np.array([both.min() - CLOSE, both.max() + CLOSE])
        axes.fill_between(ends, ends - CLOSE, ends + CLOSE, color=FAINT, linewidth=0)
        axes.plot(ends, ends, color=GREY, linewidth=0.6)
        for index, (method, colour) in enumerate(zip(methods, colours(len(methods)), strict=True)):
            own = np.array([cell.row.method == method for cell in cells])
            faces = np.array(["white" if cell.cause == UNEXPLAINED else colour for cell in cells])
            look: dict[str, Any] = {
                "s": 16,
                "marker": MARKERS[index % len(MARKERS)],
                "edgecolors": colour,
                "linewidths": 0.8,
            }
            axes.scatter(both[own, 0], both[own, 1], facecolors=faces[own].tolist(), zorder=3, **look)
            axes.scatter([], [], facecolors=colour, label=method, **look)
        axes.set(xlim=ends, ylim=ends, xlabel="Printed OA (%)", ylabel="Our OA (%)", title=scene)
    axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1), fontsize=SMALL_FONT, handletextpad=0.2)
    return canvas


def accuracy_figures(ours: OurScores) -> list[Figure]:
    """The paper's curves: a figure for each scene and classifier on which its method met its baselines."""
    paper = ours.paper
    methods = (paper.method, f"{paper.method} ({PRINTED_BANDS})", *paper.baselines, "random")
    figures = []
    for copy, train, classifier in dict.fromkeys((r.scene, r.train, r.classifier) for r in ours.repeats):
        setting = ours.where(scene=copy, train=train, classifier=classifier)
        counts = {each.n_bands for each in setting if each.method in paper.baselines}
        if len(counts) < 2 or copy == STAND_IN or base_and_reading(classifier)[1] != JUDGED:
            continue
        lines = {name: [r for r in setting if r.method == name and r.n_bands in counts] for name in methods}
        shown = [each for line in lines.values() if len(line) > 1 for each in line]
        figures.append(
            accuracy_curve(
                f"paper-accuracy-{copy}-{classifier}",
                f"Accuracy by band count: {ours.scene_title(copy)}, {ours.split_of(setting[0])['description']}, "
                f"{classifier}",
                " ".join(["Means over repeats.", *ours.notes_on(shown)]),
                [_curve(name, line) for name, line in lines.items() if len(line) > 1],
            )
        )
    return figures


def _curve(method: str, line: Sequence[Repeats]) -> Curve:
    return Curve(
        method, [each.n_bands for each in line], [each.oa for each in line], control=method == "random"
    )
