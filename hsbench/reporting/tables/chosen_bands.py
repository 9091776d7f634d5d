"""The answer of `hsbench select`, as tables and as JSON."""

from typing import Any

import numpy as np

from hsbench.band_numbers import format_numbers
from hsbench.experiment.band_choice.band_count import CountCurve
from hsbench.experiment.store.stored_run import numbered_details
from hsbench.reporting.tables.table import Entry, Table
from hsbench.scenes.scene import Scene
from hsbench.selectors.selection import Selection
from hsbench.text import counted


def as_json(scene: Scene, method: str, selection: Selection, curve: CountCurve | None) -> dict[str, Any]:
    """``bands`` rise, as in an exported file; ``ranking`` has them in the method's order."""
    bands = np.sort(selection.bands)
    answer: dict[str, Any] = {
        "method": method,
        "scene": scene.name,
        "n_bands": selection.size,
        "bands": scene.band_numbers[bands].tolist(),
        "wavelengths": None if scene.wavelengths is None else scene.wavelengths[bands].tolist(),
        "ranking": scene.band_numbers[selection.bands].tolist(),
        "details": numbered_details(selection, scene.band_numbers),
        "notes": list(scene.notes),
    }
    if curve:
        answer["accuracy"] = curve.expected_accuracy
        answer["curve"] = [{"n_bands": count, "oa": curve.accuracy(count)} for count in sorted(curve.correct)]
    return answer


def as_tables(scene: Scene, method: str, selection: Selection, curve: CountCurve | None) -> list[Table]:
    tables = [_curve_table(curve)] if curve else []
    details = numbered_details(selection, scene.band_numbers)
    if selection.weights is not None:
        features = [(n, format_numbers(bands)) for n, bands in enumerate(details["feature_bands"], start=1)]
        title = f"{method}: {counted(selection.size, 'feature')} derived from the bands of {scene.name}"
        return [*tables, Table("features", title, ("Feature", "Made of bands"), features, scene.notes)]
    if selection.per_class is not None:
        names = [scene.class_names[label] for label in sorted(scene.class_names)]
        sets = zip(names, map(format_numbers, details["per_class_bands"]), strict=True)
        tables.append(Table("classes", f"{method}: the bands of each class", ("Class", "Bands"), sets))
    bands = np.sort(selection.bands)
    columns = {"Band": scene.band_numbers[bands].tolist()}
    if scene.wavelengths is not None:
        columns["Wavelength (nm)"] = scene.wavelengths[bands].tolist()
    title = f"{method}: {counted(len(bands), 'band')} of {scene.name}"
    return [*tables, Table("bands", title, columns, zip(*columns.values(), strict=True), scene.notes)]


def _curve_table(curve: CountCurve) -> Table:
    chosen = curve.smallest_sufficient()
    rows = [
        (
            count,
            Entry.mean(curve.accuracy(count), curve.fold_accuracies(count).std(ddof=1), best=count == chosen),
        )
        for count in sorted(curve.correct)
    ]
    best = max(map(curve.accuracy, curve.correct))
    notes = [
        curve.protocol,
        f"Expect about {curve.expected_accuracy:.1f}%: each fold scored at the count that the other folds choose.",
    ]
    if curve.accuracy(chosen) < best - curve.tolerance:
        notes.append("No set that meets the constraints comes within the tolerance of all bands.")
    legend = (f"the fewest bands within {curve.tolerance:g} of the best", "")
    return Table(
        "curve", "Cross-validated accuracy by band count", ("Bands", "OA (%)"), rows, notes, legend=legend
    )
