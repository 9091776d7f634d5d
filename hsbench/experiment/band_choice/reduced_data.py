"""Writing a scene with only what a selection uses."""

from pathlib import Path

import numpy as np

from hsbench.arrays import Ints
from hsbench.errors import InputError, warn
from hsbench.scenes.export.writing import check_export, export_bands, export_features
from hsbench.scenes.filters.responses import filters_of
from hsbench.scenes.preprocessing.scene_steps import as_measured
from hsbench.scenes.scene import Scene
from hsbench.selectors.selection import Selection


def bands_used(scene: Scene, selection: Selection) -> Ints:
    """The measured bands that the selection needs: its own, and those that preprocessing reads."""
    steps = scene.preprocessing
    return in_file_order(scene, selection.bands if steps is None else steps.giving(selection.bands).reads)


def in_file_order(scene: Scene, bands: Ints) -> Ints:
    return bands[np.argsort(scene.band_numbers[bands])]


def check_can_export(scene: Scene, path: Path) -> None:
    if scene.images:
        raise InputError(
            f"--export writes one image, and these data are {len(scene.images)}. Export each with its own "
            "--cube and --method fixed:bands=LIST, or give --save and apply the model to them all."
        )
    check_export(scene, path)


def export_selection(scene: Scene, selection: Selection, path: Path) -> None:
    """With preprocessing, the bands that it reads as they were measured, so that it can be repeated on them."""
    check_can_export(scene, path)
    if scene.preprocessing is not None:
        used = bands_used(scene, selection)
        export_bands(as_measured(scene), used, path)
        warn(f"{path} holds the {len(used)} bands that are used, as measured and not preprocessed.")
    elif selection.weights is None:
        export_bands(scene, bands_used(scene, selection), path)
    elif (filters := filters_of(selection.details)) and scene.wavelengths is not None:
        centres, widths = np.array([(each.centre, each.fwhm) for each in filters]).T
        names = [f"Filter {n} ({centre:g} nm)" for n, centre in enumerate(centres, start=1)]
        export_features(scene, selection.features, names, path, centres, widths)
    else:
        noun = "Filter" if filters else "Feature"
        export_features(scene, selection.features, [f"{noun} {n + 1}" for n in range(selection.size)], path)
