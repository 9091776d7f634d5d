"""The answer of `hsbench select`, as tables and as JSON."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from hsbench.band_numbers import format_numbers
from hsbench.experiment.band_choice.band_count import CountCurve
from hsbench.experiment.band_choice.centre_tolerance import CentreTolerance
from hsbench.experiment.band_choice.findings import Findings
from hsbench.experiment.band_choice.reduced_data import bands_used, in_file_order
from hsbench.experiment.store.stored_run import numbered_details
from hsbench.reporting.tables.table import Entry, Table
from hsbench.scenes.metadata.wavelengths import from_names
from hsbench.scenes.scene import Scene
from hsbench.tasks import Metric, task_of
from hsbench.text import counted, listed


def as_json(found: Findings) -> dict[str, Any]:
    """``bands`` rise, as in an exported file; ``ranking`` has them in the method's order."""
    scene, selection = found.scene, found.selection
    bands = in_file_order(scene, selection.bands)
    details = dict(numbered_details(selection, scene.band_numbers))
    answer: dict[str, Any] = {
        "method": found.method,
        "scene": scene.name,
        "n_bands": selection.size,
        "bands": scene.band_numbers[bands].tolist(),
        "wavelengths": None if scene.wavelengths is None else scene.wavelengths[bands].tolist(),
        "names": None if scene.band_names is None else [scene.band_names[band] for band in bands],
        "ranking": scene.band_numbers[selection.bands].tolist(),
        "bands_used": scene.band_numbers[bands_used(scene, selection)].tolist(),
        "filters": None,
        "details": details,
        "notes": list(_notes(found)),
    }
    if found.filters:
        del details["filters"]
        shown = {"centre", "fwhm", "shape", "name"}
        answer["filters"] = [each.model_dump(include=shown) for each in found.filters]
        answer["filter_unit"] = found.filter_unit
    if found.estimate:
        key = "accuracy" if task_of(scene).has_classes else found.metric.name
        answer |= {"metric": found.metric.name, key: found.estimate.value}
    if curve := found.curve:
        tallies = {count: curve.scoring.tally(curve.predicted[count]) for count in curve.counts}
        metrics = curve.scoring.task.metrics.values()
        answer["curve"] = [
            {"n_bands": count, **{metric.name: metric.of(tally) for metric in metrics}}
            for count, tally in tallies.items()
        ]
    if found.centre_tolerance:
        answer |= {"metric": found.metric.name, "centre_tolerance": asdict(found.centre_tolerance)}
    return _without_nan(answer)


def as_tables(found: Findings) -> list[Table]:
    scene, selection = found.scene, found.selection
    tables = [_curve_table(found.curve, found.metric)] if found.curve else []
    details = numbered_details(selection, scene.band_numbers)
    if found.filters:
        tables.append(_filter_table(found, details["feature_bands"]))
        return (
            [*tables, _tolerance_table(found, found.centre_tolerance)] if found.centre_tolerance else tables
        )
    if selection.weights is not None:
        features = [(n, format_numbers(bands)) for n, bands in enumerate(details["feature_bands"], start=1)]
        title = f"{found.method}: {counted(selection.size, 'feature')} derived from the bands of {scene.name}"
        return [*tables, Table("features", title, ("Feature", "Made of bands"), features, _notes(found))]
    if selection.per_class is not None:
        names = [scene.class_names[label] for label in sorted(scene.class_names)]
        sets = zip(names, map(format_numbers, details["per_class_bands"]), strict=True)
        tables.append(Table("classes", f"{found.method}: the bands of each class", ("Class", "Bands"), sets))
    return [*tables, _band_table(found)]


def heading(metric: Metric) -> str:
    return metric.title + " (%)" * (metric.unit == "%")


def _band_table(found: Findings) -> Table:
    scene = found.scene
    bands = in_file_order(scene, found.selection.bands)
    columns: dict[str, list[Any]] = {"Band": scene.band_numbers[bands].tolist()}
    if scene.band_names and _names_say_more(scene):
        columns["Name"] = [scene.band_names[band] for band in bands]
    if scene.wavelengths is not None:
        columns["Wavelength (nm)"] = scene.wavelengths[bands].tolist()
    title = f"{found.method}: {counted(len(bands), 'band')} of {scene.name}"
    return Table("bands", title, columns, zip(*columns.values(), strict=True), _notes(found))


def _names_say_more(scene: Scene) -> bool:
    """False if the names only repeat the bands' numbers or wavelengths."""
    names = scene.band_names or ()
    if scene.wavelengths is not None and from_names(names) is not None:
        return False
    plain = ((str(number), f"band {number}") for number in scene.band_numbers)
    return any(name.lower() not in usual for name, usual in zip(names, plain, strict=True))


def _notes(found: Findings) -> tuple[str, ...]:
    scene, notes = found.scene, list(found.scene.notes)
    used = bands_used(scene, found.selection)
    if len(used) > len(found.selection.bands):
        numbers = format_numbers(scene.band_numbers[used])
        notes.append(
            f"With those that preprocessing reads, {len(used)} of {scene.n_bands} are used: {numbers}."
        )
    if found.filters and scene.preprocessing is not None:
        notes.append("The filters average the preprocessed spectrum, which no optical filter could do.")
    if found.estimate and not found.curve:
        notes.append(f"Expect about {_stated(found.metric, found.estimate.value)}: {found.estimate.protocol}")
    return tuple(notes)


def _filter_table(found: Findings, feature_bands: list[list[int]]) -> Table:
    filters, unit = found.filters, found.filter_unit
    columns: dict[str, list[Any]] = {"Filter": list(range(1, len(filters) + 1))}
    if any(each.name for each in filters):
        columns["Name"] = [each.name for each in filters]
    columns[f"Centre ({unit})"] = [_length(each.centre) for each in filters]
    columns[f"FWHM ({unit})"] = [_length(each.fwhm) for each in filters]
    columns["Shape"] = [each.shape for each in filters]
    columns["Made of bands"] = list(map(format_numbers, feature_bands))
    title = f"{found.method}: {counted(len(filters), 'filter')} for {found.scene.name}"
    simulated = "Channels are simulated by averaging measured bands, without a new camera's own noise."
    return Table("filters", title, columns, zip(*columns.values(), strict=True), (*_notes(found), simulated))


def _tolerance_table(found: Findings, study: CentreTolerance) -> Table:
    metric, unit = found.metric, found.filter_unit
    shift = f"{study.shift:g} {unit}"
    header = ["Filter", f"{metric.title}, -{shift}", f"{metric.title}, +{shift}"]
    header += [f"Lowest centre ({unit})", f"Highest centre ({unit})"]
    rows = [
        (
            number,
            *(_score(metric, score) for score in (each.lower, each.higher)),
            *map(_length, (each.lowest_centre, each.highest_centre)),
        )
        for number, each in enumerate(study.filters, start=1)
    ]
    cost = f"{study.cost:g} {task_of(found.scene).margin_unit}".replace(" %", "%")
    notes = [
        f"As designed: {_stated(metric, study.as_designed)}. With every centre off by {shift}, either way at "
        f"random: {_stated(metric, study.all_moved)}, or {_stated(metric, study.all_moved_without_retraining)} "
        "if the model is not retrained.",
        "Each row moves one filter and retrains the model. Between its lowest and highest centre that costs "
        f"under {'1 point' if cost == '1 points' else cost}; moves of "
        f"{listed(f'{each:g}' for each in study.shifts_tried)} {unit} are tried.",
        f"{study.protocol} Compare these scores with one another only, as all the labels went into the design.",
    ]
    return Table("centre-tolerance", "If a filter misses its centre", header, rows, notes)


def _curve_table(curve: CountCurve, metric: Metric) -> Table:
    chosen = curve.smallest_sufficient()
    rows = []
    for count in curve.counts:
        score, spread = (
            curve.score(count),
            float(np.std(curve.scoring.by_fold(curve.predicted[count]), ddof=1)),
        )
        text = f"{_number(metric, score)} ± {spread:.{_decimals(metric, score)}f}"
        rows.append((count, Entry(text, score, best=count == chosen, extras={"std": spread})))
    notes = [
        curve.protocol,
        f"Expect about {_stated(metric, curve.expected_score)}: each fold scored at the count that the other "
        "folds choose.",
    ]
    if (fewer := curve.smallest_within_noise) < chosen:
        notes.append(
            f"With {counted(fewer, curve.noun)}, the score is within one standard error of the best."
        )
    if curve.noun != "band":
        notes.append(f"The last row is all {curve.all_bands} measured bands, without filters.")
    if curve.falls_short:
        notes.append("No set that meets the constraints comes within the tolerance of all bands.")
    within = f"{curve.tolerance:g}{'' if metric.unit == '%' else '%'}"
    legend = (f"the fewest {curve.noun}s within {within} of the best", "")
    title = f"Cross-validated {'accuracy' if metric.unit == '%' else metric.title} by {curve.noun} count"
    return Table("curve", title, (f"{curve.noun.title()}s", heading(metric)), rows, notes, legend=legend)


def _decimals(metric: Metric, score: float) -> int:
    """Two for a percentage; else enough for four digits, as a quantity may be of any size."""
    if metric.unit == "%" or not math.isfinite(score) or not score:
        return 2
    return min(max(3 - math.floor(math.log10(abs(score))), 0), 12)


def _number(metric: Metric, score: float) -> str:
    return f"{score:z.{_decimals(metric, score)}f}"


def _score(metric: Metric, score: float) -> Entry:
    return Entry(_number(metric, score), score) if math.isfinite(score) else Entry.of(None)


def _stated(metric: Metric, score: float) -> str:
    return (
        f"{score:.1f}% {metric.title}" if metric.unit == "%" else f"{metric.title} {_number(metric, score)}"
    )


def _length(value: float) -> Entry:
    return Entry(f"{value:.1f}", value)


def _without_nan(value: Any) -> Any:
    """JSON has no NaN."""
    if isinstance(value, dict):
        return {key: _without_nan(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_without_nan, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value
