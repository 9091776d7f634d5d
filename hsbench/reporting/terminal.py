"""What a run prints: its tables, the notes once, and the answer last."""

import textwrap
from collections.abc import Iterable, Sequence

from hsbench.analysis.comparison import Comparison, comparisons
from hsbench.experiment.store.records import Run, Setting
from hsbench.reporting.answer import headline, in_brief, leading_setting
from hsbench.reporting.tables.formats import terminal_grid
from hsbench.reporting.tables.notes import reading_notes, setting_notes
from hsbench.reporting.tables.scores import score_table
from hsbench.reporting.tables.table import Table
from hsbench.text import counted, one_line, shorten

MOST_LINES = 58  # a run adds two on standard error
_WIDTH = 110
_MOST_SETTING_LINES = 8
_MOST_NOTE_LINES = 9
_MOST_ANSWER_LINES = 12
_FRAME = 4  # a table's title, header and rule, and the line after it
_FEWEST_ROWS = 5


def summary(run: Run) -> str:
    """The first setting's tables and a line for each other setting, within ``MOST_LINES``."""
    answer = _cut(_wrapped([" ".join(headline(run))]), _MOST_ANSWER_LINES, "The report has the rest.")
    first = leading_setting(run) or next(iter(comparisons(run)), None)
    if first is None:
        return "\n".join(answer)
    others = [comparison for comparison in comparisons(run) if comparison is not first]
    tables = _tables(first)
    notes = [*_reading(tables, [first]), *_data_warnings(run)]
    notes += (note for comparison in (first, *others) for note in setting_notes(comparison))
    below = [
        *_other_settings(first, others),
        *_cut(_wrapped(dict.fromkeys(notes), "  "), _MOST_NOTE_LINES, "The report has more notes."),
        "",
        *answer,
    ]
    room = max(_FEWEST_ROWS, (MOST_LINES - len(below)) // len(tables) - _FRAME)
    if len(first.methods) > room:
        tables = _tables(first, _foremost(first, room - 1))
    left_out = len(first.methods) - len(tables[0].rows)
    rest = [f"… and {counted(left_out, 'more method')}, with --all-tables"] if left_out else []
    return "\n".join([*(line for table in tables for line in (terminal_grid(table), *rest, "")), *below])


def all_tables(run: Run) -> str:
    """Every setting's tables, each setting with its own notes."""
    by_setting = {comparison: _tables(comparison) for comparison in comparisons(run)}
    blocks: list[str] = []
    for comparison, tables in by_setting.items():
        blocks += map(terminal_grid, tables)
        blocks.append("\n".join(_wrapped(setting_notes(comparison), "  ")))
    everything = [table for tables in by_setting.values() for table in tables]
    blocks.append("\n".join(_wrapped([*_reading(everything, by_setting), *_data_warnings(run)], "  ")))
    blocks.append("\n".join(_wrapped([" ".join(headline(run))])))
    return "\n\n".join(filter(None, blocks))


def _tables(comparison: Comparison, methods: Sequence[str] | None = None) -> list[Table]:
    return [score_table(comparison, metric, methods) for metric in comparison.task.metrics]


def _foremost(comparison: Comparison, count: int) -> list[str]:
    """The controls and the best of the others."""
    ranked = sorted(comparison.showcase, key=lambda series: not (series.is_reference or series.is_random))
    winner = [comparison.winner.method] if comparison.winner else []
    return list(dict.fromkeys([*winner, *(series.method for series in ranked), *comparison.methods]))[:count]


def _reading(tables: Sequence[Table], settings: Iterable[Comparison]) -> list[str]:
    legend = max(
        (table.explain_marks("*", "~") for table in tables), key=lambda said: len("".join(said)), default=[]
    )
    sentences = dict.fromkeys(note for comparison in settings for note in reading_notes(comparison))
    return [" ".join([*legend, *sentences])]


def _data_warnings(run: Run) -> list[str]:
    count = sum(len(scene.warnings) for scene in run.scenes.values())
    return [f"The report lists {counted(count, 'warning')} about the data."] if count else []


def _other_settings(first: Comparison, others: Sequence[Comparison]) -> list[str]:
    varying = [key for key in Setting._fields if len({getattr(c.setting, key) for c in (first, *others)}) > 1]
    shown = others if len(others) <= _MOST_SETTING_LINES else others[: _MOST_SETTING_LINES - 1]
    names = [shorten(", ".join(getattr(each.setting, key) for key in varying), 40) + ":" for each in shown]
    width = max(map(len, names), default=0)
    lines = [f"{name:{width}} {one_line(in_brief(each))}" for name, each in zip(names, shown, strict=True)]
    if len(shown) < len(others):
        lines.append(f"… and {counted(len(others) - len(shown), 'more setting')}, with --all-tables")
    return [*lines, ""] if lines else []


def _wrapped(paragraphs: Iterable[str], indent: str = "") -> list[str]:
    wrapper = textwrap.TextWrapper(_WIDTH, subsequent_indent=indent, break_on_hyphens=False)
    return [line for paragraph in paragraphs for line in wrapper.wrap(one_line(paragraph))]


def _cut(lines: list[str], most: int, pointer: str) -> list[str]:
    return lines if len(lines) <= most else [*lines[: most - 1], f"… {pointer}"]
