"""What was read: a false-colour picture under the labels, beside the mean spectrum of each class."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array

from hsbench.arrays import Array
from hsbench.band_numbers import format_numbers
from hsbench.reporting.figures.canvas import WIDTH, Canvas, ClassKey, Figure, add_axes, label, new_canvas
from hsbench.reporting.figures.palette import FAINT, colours
from hsbench.scenes.preview import Preview
from hsbench.text import shorten

_TALLEST = 2.4
_LOWEST = 1.7
_GAP_IN_SPACINGS = 5
_TOP = 0.25
_GAP = 0.1
_WIDEST_PICTURE = 2.0
_LABEL_OPACITY = 0.6
_SPARSE_SHARE = 0.01  # below it, single labelled pixels are too small to see and get a dot


def preview_figure(preview: Preview, slug: str = "data", title: str = "What was read") -> Figure:
    return Figure(slug, title, _caption(preview), partial(_draw, preview))


def _caption(preview: Preview) -> str:
    sentences = []
    if preview.picture is not None:
        bands = ", ".join(map(str, preview.picture_bands))
        shown = f"Bands {bands} as red, green and blue" if bands else "The images in false colour"
        labels = (
            "" if preview.overlay is None else ", and the labels over them, which should follow what is seen"
        )
        sentences.append(f"{shown}{labels}. Pixels without data are white.")
        if preview.n_images_shown < preview.n_images:
            sentences.append(f"{preview.n_images_shown} of the {preview.n_images:,} images are shown.")
    each = f"range of {preview.target_name}" if preview.target_name else "class"
    sentences.append(
        "The mean spectrum." if len(preview.names) == 1 else f"The mean spectrum of each {each}."
    )
    if preview.dropped_numbers:
        sentences.append(
            f"Shaded bands are left out: {shorten(format_numbers(preview.dropped_numbers), 120)}."
        )
    return " ".join(sentences)


def _draw(preview: Preview) -> Canvas:
    entries = [
        f"{shorten(name, 22)} ({count:,})" for name, count in zip(preview.names, preview.counts, strict=True)
    ]
    key = ClassKey(entries, WIDTH - 0.2)
    width, height = _picture_size(preview)
    full_height = max(height, _LOWEST)
    canvas = new_canvas(_TOP + full_height + 0.5 + key.height + 0.08)
    left = _GAP
    if preview.picture is not None:
        for overlay in [None] if preview.overlay is None else [None, preview.overlay]:
            axes = add_axes(canvas, left, _TOP, width, height)
            _draw_picture(axes, preview.picture, overlay, len(preview.names))
            axes.set_title("False colour" if overlay is None else label(preview.target_name) or "Labels")
            left += width + _GAP
    left += 0.45
    _draw_spectra(add_axes(canvas, left, _TOP, WIDTH - left - 0.15, full_height), preview)
    key.draw(canvas, 0.1, _TOP + full_height + 0.5)
    return canvas


def _picture_size(preview: Preview) -> tuple[float, float]:
    if preview.picture is None:
        return 0, _TALLEST
    rows, columns = preview.picture.shape[:2]
    widest = _WIDEST_PICTURE * (1.5 if preview.overlay is None else 1)
    scale = min(widest / columns, _TALLEST / rows)
    return max(columns * scale, 0.7), max(rows * scale, 0.3)


def _draw_picture(axes: Axes, picture: Array, overlay: Array | None, n_classes: int) -> None:
    if overlay is not None:
        palette = to_rgba_array(["white", *colours(n_classes)])[:, :3]
        shown = np.repeat(picture.mean(axis=2, keepdims=True) / 255, 3, axis=2)  # grey, so colour means class
        labelled = overlay > 0
        shown[labelled] += _LABEL_OPACITY * (palette[overlay[labelled]] - shown[labelled])
        picture = shown
        if labelled.mean() < _SPARSE_SHARE:
            rows, columns = np.nonzero(labelled)
            axes.scatter(columns, rows, s=5, c=palette[overlay[labelled]], linewidths=0, zorder=2)
    axes.imshow(picture, interpolation="none", aspect="auto")
    axes.set(xticks=[], yticks=[])
    axes.spines[:].set(visible=True, color=FAINT)


def _draw_spectra(axes: Axes, preview: Preview) -> None:
    """Lines break at gaps and at dropped bands, which are shaded half-way to their neighbours."""
    kept, dropped = np.asarray(preview.band_numbers), preview.dropped_numbers
    in_nanometres = preview.wavelengths is not None and len(preview.dropped_wavelengths) == len(dropped)
    if in_nanometres:
        kept, dropped = np.asarray(preview.wavelengths), preview.dropped_wavelengths  # type: ignore[assignment]
    positions = np.concatenate([kept, dropped])
    order = np.argsort(positions, kind="stable")
    positions, is_dropped = positions[order], order >= len(kept)
    means = np.pad(preview.means, ((0, 0), (0, len(dropped))), constant_values=np.nan)[:, order]
    steps = np.diff(positions)
    widest = _GAP_IN_SPACINGS * np.median(steps) if len(steps) > 20 else np.inf
    gaps = np.flatnonzero(steps > widest) + 1
    along, means = np.insert(positions.astype(float), gaps, np.nan), np.insert(means, gaps, np.nan, axis=1)
    blank = np.isnan(means[0])
    alone = ~blank & np.r_[True, blank[:-1]] & np.r_[blank[1:], True]
    for mean, colour in zip(means, colours(len(means)), strict=True):
        axes.plot(along, mean, color=colour, linewidth=1, marker=".", markevery=alone.tolist())
    edges = np.r_[positions[0], (positions[1:] + positions[:-1]) / 2, positions[-1]]
    for first, stop in np.flatnonzero(np.diff(np.r_[0, is_dropped, 0])).reshape(-1, 2):
        axes.axvspan(edges[first], edges[stop], color=FAINT, linewidth=0.5, zorder=0)
    axes.margins(x=0.01)
    axes.set_xlabel("Wavelength (nm)" if in_nanometres else "Band")
    by = f" by {shorten(preview.target_name, 24)}" if preview.target_name and preview.picture is None else ""
    axes.set_title(f"Mean spectra{by}{'; dropped bands shaded' if dropped else ''}")
