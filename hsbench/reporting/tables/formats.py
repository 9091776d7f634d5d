"""Tables as terminal text, Markdown, LaTeX, CSV and JSON. Users' text stays text in each."""

import csv
import io
import json
import math
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from numbers import Integral, Real

from hsbench.errors import unknown
from hsbench.reporting.tables.latex import latex_tables
from hsbench.reporting.tables.table import MISSING, Entry, Plain, Table
from hsbench.text import distinct, one_line

SUFFIXES = {"table": ".txt", "markdown": ".md", "latex": ".tex", "csv": ".csv", "json": ".json"}

_NOTE_WIDTH = 100
_SIGNS = {"best": " *", "tied": " ~", None: "  "}
_EMPHASIS = {"best": "**", "tied": "_", None: ""}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
# An underscore inside a word means nothing in Markdown, and names are full of them.
_MARKDOWN_SPECIAL = re.compile(r"[\\`*\[\]|~$#]|(?<![^\W_])_|_(?![^\W_])")


def render(tables: Sequence[Table], format: str) -> str:
    """The tables as one document that ends with a line break.

    JSON is a list with an object per table. CSV has one header, the union of the tables' columns.
    """
    if format not in _RENDERERS:
        raise unknown("format", format, _RENDERERS)
    is_for_programs = format in ("csv", "json")
    return _RENDERERS[format](tables if is_for_programs else [table.for_people() for table in tables])


def csv_text(header: Iterable[object], rows: Iterable[Iterable[object]]) -> str:
    """CSV in which no text is taken for a formula by a spreadsheet. None and NaN are empty."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerows([_csv_field(value) for value in row] for row in (header, *rows))
    return out.getvalue()


def _csv_field(value: object) -> object:
    plain = _plain(value)
    if not isinstance(plain, str):
        return plain
    text = one_line(plain)
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(text)
    return f"'{text}" if is_formula else text


def _plain(value: object) -> Plain:
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value) if math.isfinite(value) else None
    return str(value)


def _grid(table: Table, show: Callable[[Entry], str], header: Sequence[str], style: str) -> str:
    from tabulate import tabulate

    return tabulate(
        [[show(entry) for entry in row] for row in table.rows],
        header,
        tablefmt=style,
        disable_numparse=True,
        colalign=["right" if numeric else "left" for numeric in table.numeric] if table.rows else None,
    )


def terminal_grid(table: Table) -> str:
    """The title and the rows, without the notes."""
    table = table.for_people()
    # A blank that tabulate does not strip keeps marked and unmarked numbers in line.
    blank = "\ue000"
    marked = any(entry.mark for row in table.rows for entry in row)
    padded = [marked and numeric for numeric in table.numeric]

    def show(entry: Entry) -> str:
        needs_room = entry.mark or (marked and (entry.number is not None or entry.text == MISSING))
        return one_line(entry.text) + (_SIGNS[entry.mark].replace(" ", blank) if needs_room else "")

    header = [one_line(name) + 2 * blank * pad for name, pad in zip(table.header, padded, strict=True)]
    grid = _grid(table, show, header, "simple").replace(blank, " ")
    return "\n".join(filter(None, [one_line(table.title), *(line.rstrip() for line in grid.split("\n"))]))


def _terminal(table: Table) -> str:
    notes = [
        textwrap.fill(one_line(note), _NOTE_WIDTH, subsequent_indent="  ", break_on_hyphens=False)
        for note in (*table.explain_marks("*", "~"), *table.notes)
    ]
    return "\n".join(filter(None, [terminal_grid(table), *notes])) + "\n"


def escape_markdown(text: str) -> str:
    text = one_line(text).strip().replace("&", "&amp;").replace("<", "&lt;")
    return _MARKDOWN_SPECIAL.sub(r"\\\g<0>", text)


def _markdown_note(note: str) -> str:
    """A list item whose first characters do not start a quotation or another list."""
    return "- " + re.sub(r"^(\d*)((?<=\d)[.)](?!\S)|(?<!\d)[-+>])", r"\1\\\2", escape_markdown(note))


def _markdown(table: Table) -> str:
    def show(entry: Entry) -> str:
        return _EMPHASIS[entry.mark] + escape_markdown(entry.text) + _EMPHASIS[entry.mark]

    blocks = [
        f"**{escape_markdown(table.title)}**" if table.title else "",
        _grid(table, show, [escape_markdown(name) for name in table.header], "pipe"),
        "\n".join(map(_markdown_note, (*table.explain_marks("Bold:", "italic:"), *table.notes))),
    ]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _records(table: Table) -> tuple[list[str], list[list[Plain]]]:
    """The table with plain values, and a column for each extra and for the marks."""
    names: list[str] = []
    columns: list[Sequence[object]] = []
    for name, entries in zip(table.header, table.columns, strict=True):
        names.append(name)
        columns.append([_value(entry) for entry in entries])
        for extra in dict.fromkeys(key for entry in entries for key in entry.extras):
            names.append(f"{name} {extra}")
            columns.append([entry.extras.get(extra) for entry in entries])
        if any(entry.mark for entry in entries):
            names.append(f"{name} mark")
            columns.append([entry.mark for entry in entries])
    return distinct(names), [[_plain(value) for value in row] for row in zip(*columns, strict=True)]


def _value(entry: Entry) -> Plain:
    if entry.number is not None:
        return entry.number
    return None if entry.text == MISSING else entry.text


def _csv(tables: Sequence[Table]) -> str:
    leading: dict[str, None] = {}
    body: dict[str, None] = {}
    records = []
    for table in tables:
        context = ({"table": table.title or table.slug} if len(tables) > 1 else {}) | table.context
        names, rows = _records(table)
        *names, notes = distinct([*context, *names, "notes"])
        leading |= dict.fromkeys(context)
        body |= dict.fromkeys(names)
        for index, row in enumerate(rows):
            record = dict(zip(names, [*context.values(), *row], strict=True))
            if table.notes and index == 0:
                record[notes] = " ".join(table.notes)
            records.append(record)
    header = list(leading | body | {name: None for record in records for name in record})
    return csv_text(header, ([record.get(name) for name in header] for record in records))


def _json(tables: Sequence[Table]) -> str:
    documents = []
    for table in tables:
        names, rows = _records(table)
        records = [dict(zip(names, row, strict=True)) for row in rows]
        context = {name: _plain(value) for name, value in table.context.items()}
        documents.append(
            {"slug": table.slug, "title": table.title, **context, "rows": records, "notes": table.notes}
        )
    return json.dumps(documents, indent=2, allow_nan=False) + "\n"


_RENDERERS: dict[str, Callable[[Sequence[Table]], str]] = {
    "table": lambda tables: "\n".join(map(_terminal, tables)),
    "markdown": lambda tables: "\n".join(map(_markdown, tables)),
    "latex": latex_tables,
    "csv": _csv,
    "json": _json,
}
