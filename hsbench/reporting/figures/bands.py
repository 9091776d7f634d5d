"""Where in the spectrum the methods choose their bands, and how often."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap, Normalize

from hsbench.arrays import Floats, Ints
from hsbench.experiment.store.records import SceneRecord
from hsbench.reporting.figures.canvas import (
    ROW,
    WIDTH,
    Canvas,
    ClassKey,
    add_axes,
    add_colour_bar,
    label_rows,
    new_canvas,
    widest,
)
from hsbench.reporting.figures.palette import INK, colours

_MOST_CLASSES_NAMED = 24
# Multispectral bands lie far and unevenly apart with nothing missing between them.
_FEWEST_IN_A_SPECTRUM = 30


def _positions(scene: SceneRecord) -> Floats:
    return np.asarray(scene.band_numbers if scene.wavelengths is None else scene.wavelengths, dtype=float)


def _spacing(positions: Floats) -> float:
    return (float(np.median(np.abs(np.diff(positions)))) if len(positions) > 1 else 0) or 1.0


def _unbroken_stretches(scene: SceneRecord) -> list[Ints]:
    """Lines must not bridge dropped bands, nor the water absorption gaps of a file that never had them."""
    positions = _positions(scene)
    gaps = np.diff(scene.band_numbers) > 1
    if len(positions) >= _FEWEST_IN_A_SPECTRUM:
        gaps |= np.abs(np.diff(positions)) > 3 * _spacing(positions)
    return np.split(np.arange(len(positions)), np.flatnonzero(gaps) + 1)


def _spectral_axis(axes: Axes, scene: SceneRecord, named: bool = True) -> None:
    positions = _positions(scene)
    margin = max(_spacing(positions), 0.01 * np.ptp(positions))
    axes.set_xlim(positions.min() - margin, positions.max() + margin)
    if not named:
        axes.set_xticks([])
    elif scene.wavelengths is None:
        axes.locator_params(axis="x", integer=True)
        axes.set_xlabel("Band number")
    else:
        axes.set_xlabel("Wavelength (nm)")


def draw_selections(scene: SceneRecord, selections: Mapping[str, Sequence[int]], leader: str) -> Canvas:
    """Class mean spectra under the ``leader``'s bands, and a row of ticks for every selection."""
    positions = _positions(scene)
    chosen = {name: positions[np.isin(scene.band_numbers, bands)] for name, bands in selections.items()}
    named = len(scene.class_names) <= _MOST_CLASSES_NAMED
    key = ClassKey(scene.class_names.values(), WIDTH - 0.2) if named else None
    left, top = max(0.7, widest(chosen) + 0.2), key.height + 0.2 if key else 0.1
    width, rows_height = WIDTH - left - 0.2, ROW * len(chosen)
    canvas = new_canvas(top + 2.1 + rows_height + 0.5)
    if key:
        key.draw(canvas, 0.1, 0.08)

    axes = add_axes(canvas, left, top, width, 2.0)
    stretches = _unbroken_stretches(scene)
    shades = colours(len(scene.mean_spectra))
    lines = [
        np.column_stack([positions[s], spectrum[s]]) for s in stretches for spectrum in scene.mean_spectra
    ]
    axes.add_collection(LineCollection(lines, colors=shades, linewidths=0.8))
    if lone := [stretch[0] for stretch in stretches if len(stretch) == 1]:
        xs = np.repeat(positions[lone], len(shades))
        axes.scatter(xs, scene.mean_spectra[:, lone].T.ravel(), s=4, c=shades * len(lone), linewidths=0)
    axes.autoscale_view()
    axes.vlines(
        chosen[leader], 0, 1, transform=axes.get_xaxis_transform(), color=INK, linewidth=0.5, alpha=0.45
    )
    axes.set_ylabel("Mean")
    _spectral_axis(axes, scene, named=False)

    axes = add_axes(canvas, left, top + 2.05, width, rows_height)
    rows = np.repeat(np.arange(len(chosen)), [len(xs) for xs in chosen.values()])
    axes.vlines(np.concatenate(list(chosen.values())), rows - 0.32, rows + 0.32, color=INK, linewidth=1)
    label_rows(axes, list(chosen))
    _spectral_axis(axes, scene)
    return canvas


def draw_frequencies(scene: SceneRecord, selections: Mapping[str, Sequence[Sequence[int]]]) -> Canvas:
    """For each method, the share of its repeats that chose each band."""
    positions = _positions(scene)
    half = max(_spacing(positions), np.ptp(positions) / 400) / 2
    left, height = max(0.3, widest(selections) + 0.2), max(1.1, ROW * len(selections))
    canvas = new_canvas(height + 0.6)
    axes = add_axes(canvas, left, 0.12, WIDTH - left - 0.8, height)
    shares = 100 * np.array(
        [
            np.mean([np.isin(scene.band_numbers, bands) for bands in own], axis=0)
            for own in selections.values()
        ]
    )
    rows, columns = np.nonzero(shares)
    corners = np.array([[-half, -0.4], [half, -0.4], [half, 0.4], [-half, 0.4]])
    boxes = np.column_stack([positions[columns], rows])[:, None] + corners
    # The palest blues are left out, so that a band chosen once still shows on paper.
    blues = ListedColormap(colormaps["Blues"](np.linspace(0.15, 1, 101)))
    marks = PolyCollection(
        list(boxes), array=shares[rows, columns], cmap=blues, norm=Normalize(0, 100), linewidths=0
    )
    axes.add_collection(marks)
    label_rows(axes, list(selections))
    _spectral_axis(axes, scene)
    add_colour_bar(add_axes(canvas, WIDTH - 0.68, 0.12, 0.1, min(height, 1.6)), marks, "Repeats (%)")
    return canvas
