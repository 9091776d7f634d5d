"""What must be said under a table for its numbers to be read rightly."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping

from hsbench.analysis.comparison import Comparison
from hsbench.analysis.comparison import comparisons as comparisons_of
from hsbench.experiment.store.records import MethodRecord, Run
from hsbench.reporting.wording import count_name
from hsbench.text import counted, listed, shorten

_MOST_MESSAGES = 6
_LONGEST_MESSAGE = 400
_LEAK = "selected with the test labels in view, and so never marked best."


def reading_notes(comparison: Comparison) -> list[str]:
    """How to read a setting's scores, sentence by sentence."""
    notes = []
    if comparison.n_repeats > 1:
        notes.append(f"Mean ± standard deviation over {counted(comparison.n_repeats, 'repeat')}.")
    if comparison.task.main.best == "lowest":
        notes.append(f"A lower {comparison.task.main.title} is better.")
    if len(comparison.methods) > 1:
        notes += basis_notes(comparison)
    if any(series.record.channels for series in comparison.series):
        notes.append("Channels are filters over several bands, and are not marked against single bands.")
    if any(s.uses_other_count and "read_bands" in s.cells[0].details for s in comparison.series if s.selects):
        notes.append("Bands that preprocessing reads count as used: a camera would have to measure them too.")
    for name, metric in comparison.task.metrics.items():
        if any(len(series.by_repeat(name)) < len(series.cells) for series in comparison.series):
            notes.append(f"{metric.title} is undefined in some repeats, which its means leave out.")
    return notes


def basis_notes(comparison: Comparison) -> list[str]:
    """What the test of a setting rests on, where that is not repeated draws of independent pixels."""
    differences, unit = comparison.differences, comparison.split.unit_name
    if reason := why_untested(comparison):
        return [f"Differences are not tested, as {reason}."]
    if not differences.has_predictions:
        return [
            "This folder is of format 1 and keeps its older test (corrected resampled t-test), which can miss "
            "large gaps; run it again for the present one."
        ]
    notes = []
    if comparison.n_repeats == 1 or differences.is_fixed:
        cause = "given masks" if differences.is_fixed else "one repeat"
        notes.append(
            f"With {cause}, the test is on the test pixels alone, and takes the training pixels as given."
        )
    if unit != "pixel":
        notes.append(f"The test's independent units are {counted(differences.n_units, unit)}.")
    return notes


def why_untested(comparison: Comparison) -> str | None:
    differences = comparison.differences
    if differences.has_predictions:
        return f"all test pixels lie in one {comparison.split.unit_name}" if differences.n_units < 2 else None
    if differences.is_fixed or comparison.n_repeats == 1:
        lacking = "with given masks" if differences.is_fixed else "of one repeat"
        return f"a folder of format 1 lacks the predictions that a run {lacking} needs; run it again"
    return None


def setting_notes(comparison: Comparison) -> list[str]:
    """The notes of a setting's scene, split, classifier and methods, and all that went wrong in it."""
    return [
        *standing_notes([comparison]),
        *_warnings(comparison),
        *_missing_repeats(comparison),
        *_failures(comparison),
    ]


def standing_notes(comparisons: Iterable[Comparison], shown: Container[str] | None = None) -> list[str]:
    """The notes that hold for anything made from these settings, or from their ``shown`` methods, each once."""
    notes: list[str] = []
    records: dict[str, MethodRecord] = {}
    for comparison in comparisons:
        run = comparison.run
        notes += [*comparison.scene.notes, *comparison.split.notes]
        notes += run.classifiers[comparison.setting.classifier].notes
        records |= {name: run.methods[name] for name in comparison.methods if shown is None or name in shown}
    return list(dict.fromkeys([*notes, *method_notes(records)]))


def method_notes(records: Mapping[str, MethodRecord]) -> list[str]:
    leaking = [method for method, record in records.items() if record.sees_test_labels]
    return [f"{', '.join(leaking)}: {_LEAK}"] if leaking else []


def cell_troubles(run: Run) -> list[str]:
    """The warnings and failures of the run's cells, summed up for each setting."""
    notes = (note for each in comparisons_of(run) for note in (*_warnings(each), *_failures(each)))
    return list(dict.fromkeys(notes))


def _warnings(comparison: Comparison) -> list[str]:
    methods_by_message: dict[str, list[str]] = defaultdict(list)
    for series in comparison.series:
        for cell in series.cells:
            for message in dict.fromkeys(cell.warnings):
                methods_by_message[message].append(series.method)
    return _summarise("Warning", methods_by_message, "warning", "results.csv")


def _failures(comparison: Comparison) -> list[str]:
    methods_by_reason: dict[str, list[str]] = defaultdict(list)
    for failure in comparison.failures:
        methods_by_reason[failure.reason].append(failure.method)
    return _summarise("Failure", methods_by_reason, "reason", "report.html")


def _summarise(lead: str, methods_by_message: dict[str, list[str]], noun: str, home: str) -> list[str]:
    notes = [
        f"{lead} in {counted(len(methods), 'cell')} of {listed(dict.fromkeys(methods))}: "
        + shorten(message, _LONGEST_MESSAGE)
        for message, methods in methods_by_message.items()
    ]
    if len(notes) > _MOST_MESSAGES:
        notes[_MOST_MESSAGES:] = [f"See {home} for {counted(len(notes) - _MOST_MESSAGES, f'more {noun}')}."]
    return notes


def _missing_repeats(comparison: Comparison) -> list[str]:
    short = [
        f"{series.method} at {count_name(series.count)} ({len(series.cells)})"
        for series in comparison.series
        if len(series.cells) < comparison.n_repeats
    ]
    notes = [f"Fewer than {comparison.n_repeats} repeats for {listed(short, 12)}."] if short else []
    if comparison.run.unfinished:
        notes.append(f"The run is incomplete, with {counted(comparison.run.unfinished, 'cell')} to go.")
    return notes
