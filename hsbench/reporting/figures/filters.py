"""Filters, drawn over the mean spectra that they are to tell apart."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from hsbench.experiment.store.records import SceneRecord
from hsbench.reporting.figures.canvas import (
    SMALL_FONT,
    WIDTH,
    Canvas,
    ClassKey,
    Figure,
    add_axes,
    new_canvas,
    text_width,
)
from hsbench.reporting.figures.palette import GREY, INK, colours
from hsbench.scenes.band_axis import BandAxis
from hsbench.scenes.filters.responses import Filter
from hsbench.text import shorten

SLUG = "filters"
_MOST_CLASSES_NAMED = 24
_LEFT, _WIDTH, _HEIGHT = 0.7, WIDTH - 1.3, 2.3
_LINE = 0.13


def filter_figure(scene: SceneRecord, filters: Sequence[Filter], title: str, slug: str = SLUG) -> Figure:
    unit = "bands" if scene.wavelengths is None else "nm"
    caption = (
        "Each filter's response in grey, over the mean spectra. "
        f"Above it are its centre and its full width at half maximum, in {unit}."
    )
    return Figure(slug, title, caption, partial(_draw, scene, filters))


def _draw(scene: SceneRecord, filters: Sequence[Filter]) -> Canvas:
    named = 0 < len(scene.class_names) <= _MOST_CLASSES_NAMED
    key = ClassKey(scene.class_names.values(), WIDTH - 0.2) if named else None
    axis = BandAxis.of(scene.wavelengths, scene.band_numbers)
    low, high = axis.covered[0, 0], axis.covered[-1, 1]
    lines = _lines_of_labels(filters, _WIDTH / (high - low))
    top = _LINE * (1 + max(lines)) + 0.15
    canvas = new_canvas(top + _HEIGHT + 0.5 + (key.height + 0.05 if key else 0))
    if key:
        key.draw(canvas, 0.1, top + _HEIGHT + 0.47)

    responses = add_axes(canvas, _LEFT, top, _WIDTH, _HEIGHT)
    spectra = add_axes(canvas, _LEFT, top, _WIDTH, _HEIGHT)
    spectra.set_facecolor("none")
    _draw_spectra(spectra, scene, axis)
    spectra.set(xlim=(low, high), xlabel="Wavelength (nm)" if axis.in_nanometres else "Band", ylabel="Mean")
    responses.set(xlim=(low, high), ylim=(0, 1), xticks=[], yticks=[0, 0.5, 1], ylabel="Response")
    responses.yaxis.tick_right()
    responses.yaxis.set_label_position("right")
    responses.spines["right"].set_visible(True)
    for filter_, line in zip(filters, lines, strict=True):
        _draw_filter(responses, filter_, 1 + (0.04 + line * _LINE) / _HEIGHT)
    return canvas


def _draw_spectra(axes: Axes, scene: SceneRecord, axis: BandAxis) -> None:
    order = np.argsort(axis.positions)
    breaks = np.flatnonzero(np.diff(axis.stretch_of_place[axis.place_of_band[order]])) + 1
    positions = np.insert(np.array(axis.positions)[order], breaks, np.nan)
    for spectrum, colour in zip(scene.mean_spectra, colours(len(scene.mean_spectra)), strict=True):
        axes.plot(positions, np.insert(spectrum[order], breaks, np.nan), color=colour, linewidth=0.8)


def _draw_filter(axes: Axes, filter_: Filter, label_height: float) -> None:
    low, high = filter_.reach
    at = np.union1d(np.linspace(low, high, 200), filter_.wavelengths)
    outline = np.r_[low, at, high], np.r_[0, filter_.at(at), 0]
    axes.fill(*outline, color=GREY, alpha=0.18, linewidth=0)
    axes.plot(*outline, color=GREY, linewidth=0.5)
    axes.text(
        filter_.centre, label_height, _label(filter_), ha="center", va="bottom", size=SMALL_FONT, color=INK
    )


def _label(filter_: Filter) -> str:
    digits = 0 if filter_.fwhm >= 5 else 1
    return f"{shorten(filter_.name, 14)} {round(filter_.centre, digits):g}/{round(filter_.fwhm, digits):g}".strip()


def _lines_of_labels(filters: Sequence[Filter], inches_per_unit: float) -> list[int]:
    """For each filter, the lowest line on which its label has room."""
    taken_up_to: list[float] = []
    lines = [0] * len(filters)
    for index in np.argsort([each.centre for each in filters]).tolist():
        middle, half = filters[index].centre * inches_per_unit, text_width(_label(filters[index])) / 2 + 0.03
        lines[index] = next(
            (n for n, end in enumerate(taken_up_to) if end <= middle - half), len(taken_up_to)
        )
        taken_up_to[lines[index] : lines[index] + 1] = [middle + half]
    return lines
