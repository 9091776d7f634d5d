"""What a saved model is, and what it found in new data."""

from collections.abc import Mapping
from typing import Any

from hsbench.band_numbers import format_numbers
from hsbench.reporting.tables.table import MISSING, Entry, Table
from hsbench.saved_models.contents import Contents
from hsbench.tasks import Metric
from hsbench.text import listed


def model_table(model: Contents) -> Table:
    origin, bands = model.provenance, model.bands
    needed = format_numbers(bands.numbers)
    if bands.wavelengths is not None and len(bands.numbers) <= 20:
        needed += f" ({', '.join(f'{centre:g}' for centre in sorted(bands.wavelengths))} nm)"
    rows = [
        (
            "predicts",
            listed((entry.name for entry in model.classes), 20) or model.target_name or "a quantity",
        ),
        ("trained on", f"{origin.n_training:,} spectra of {origin.scene}"),
        ("chosen by", origin.method),
        ("reads bands", needed),
        ("preprocessing", str(model.steps or "")),
        ("filters", ", ".join(f"{each.centre:g} (width {each.fwhm:g})" for each in model.filters)),
    ]
    notes = [f"{origin.model}.", *estimate_note(model), *origin.notes]
    return Table("model", "A saved model", ("", ""), [row for row in rows if row[1]], notes)


def estimate_note(model: Contents) -> list[str]:
    if (estimate := model.provenance.estimate) is None:
        return []
    metric = model.task.metrics[estimate.metric]
    score = f"{metric.title} was {_score(metric, estimate.value).text}"
    return [f"On its training data, the model's cross-validated {score}: {estimate.protocol}"]


def prediction_tables(model: Contents, found: Mapping[str, Any]) -> list[Table]:
    """``found`` is `Prediction.to_dict`."""
    unit, title = found["unit"], found["data"]
    notes = [f"Bands were matched {listed(found['matched'])}."]
    if found["no_data"]:
        notes.append(
            f"{found['no_data']:,} {unit} have no prediction, for want of values in the model's bands."
        )
    if found["scores"] is None:
        notes += estimate_note(model)
    if model.classes:
        rows: list[tuple[Any, ...]] = [
            (each["id"], each["name"], each["count"], each["share"]) for each in found["classes"]
        ]
        tables = [
            Table("shares", f"Classes predicted in {title}", ("id", "class", unit, "share (%)"), rows, notes)
        ]
    else:
        rows = [(found["predicted"], *(_in_units(found["values"][key]) for key in ("min", "mean", "max")))]
        heading = f"{model.target_name or 'Values'} predicted in {title}"
        tables = [Table("values", heading, (unit, "min", "mean", "max"), rows, notes)]
    if found["scores"] is not None:
        metrics = model.task.metrics.values()
        scores = [found["scored"], *(_score(metric, found["scores"][metric.name]) for metric in metrics)]
        header = (unit, *(metric.title for metric in metrics))
        caveat = f"Scores are too high if any of these {unit} trained the model."
        tables.append(
            Table(
                "scores", "Scores where the truth is known", header, [scores], [caveat, *estimate_note(model)]
            )
        )
    return tables


def _score(metric: Metric, value: float | None) -> Entry:
    return Entry.of(value) if metric.unit == "%" else _in_units(value)


def _in_units(value: float | None) -> Entry:
    return (
        Entry(MISSING)
        if value is None
        else Entry(f"{value:z.4g}" if abs(value) < 1e4 else f"{value:.0f}", value)
    )
