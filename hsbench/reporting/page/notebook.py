"""A table as a piece of HTML that a notebook styles itself."""

from html import escape

from hsbench.reporting.tables.table import Entry, Table


def table_html(table: Table) -> str:
    table = table.for_people()
    header = "".join(f"<th>{escape(name)}</th>" for name in table.header)
    rows = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in table.rows)
    notes = " ".join((*table.explain_marks("Bold:", "italic:"), *table.notes))
    return (
        f"<table><caption>{escape(table.title)}</caption><thead><tr>{header}</tr></thead>"
        f"<tbody>{rows}</tbody></table><p><small>{escape(notes)}</small></p>"
    )


def _cell(entry: Entry) -> str:
    text = escape(entry.text)
    if entry.best or entry.tied:
        text = f"<b>{text}</b>" if entry.best else f"<i>{text}</i>"
    return f"<td>{text}</td>"
