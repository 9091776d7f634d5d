"""Tables as LaTeX floats that pdflatex compiles with booktabs alone."""

import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache

from hsbench.reporting.tables.table import Entry, Table
from hsbench.text import distinct, one_line, slugify

# What fits the full width of a journal page in \footnotesize; larger tables continue in further floats.
_LINE_CHARACTERS = 104
_PAGE_ROWS = 42
_WIDEST_COLUMN = 36
_COLUMN_GAP = 2
# LaTeX stops with an error when too many floats wait for a page.
_FLOATS_IN_A_ROW = 16

_SYMBOLS = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},
    **{character: f"${character}$" for character in "<>|"},
    "\\": r"$\backslash$",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "`": r"\`{}",
    '"': "''",
    "±": r"$\pm$",
    "×": r"$\times$",
    "−": "$-$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "≠": r"$\neq$",
    "≈": r"$\approx$",
    "→": r"$\rightarrow$",
    "·": r"$\cdot$",
    "°": r"$^\circ$",
    "²": "$^2$",
    "–": "--",
    "—": "---",
    "…": r"\dots{}",
    "’": "'",
    "\N{LEFT SINGLE QUOTATION MARK}": "`",
    "“": "``",
    "”": "''",
    "\N{LATIN SMALL LETTER DOTLESS I}": r"\i{}",
    **{
        letter: f"\\{name}{{}}"
        for letter, name in zip("ßøØæÆœŒłŁ", ("ss", "o", "O", "ae", "AE", "oe", "OE", "l", "L"), strict=True)
    },
}
_COMBINING = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_ACCENTS = dict(zip(_COMBINING, "`'^~=u.\"rHvc", strict=True))
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"


@cache
def _character(character: str) -> str:
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    base, *accents = list(unicodedata.normalize("NFKD", character))
    if base in _GREEK:
        name = unicodedata.name(base).split()[-1].replace("LAMDA", "LAMBDA")
        return f"$\\{name.title() if base.isupper() else name.lower()}$"
    if not base.isascii():
        return f"{{[}}U+{ord(character):04X}{{]}}"
    letter = _SYMBOLS.get(base, base)
    for accent in accents:
        if accent in _ACCENTS:
            letter = f"\\{_ACCENTS[accent]}{{{letter}}}"
        elif not unicodedata.combining(accent):
            letter += _character(accent)
    return letter


def escape_latex(text: str) -> str:
    """``text`` as ASCII LaTeX. A character that pdflatex has no font for is given as its code point."""
    composed = unicodedata.normalize("NFC", one_line(text))
    return "".join(map(_character, composed.replace("--", "-\0-"))).replace("\0", "{}")


def latex_tables(tables: Sequence[Table]) -> str:
    labels = distinct(slugify(table.slug) for table in tables)
    floats = [text for table, label in zip(tables, labels, strict=True) for text in _floats(table, label)]
    for index in range(_FLOATS_IN_A_ROW, len(floats), _FLOATS_IN_A_ROW):
        floats[index] = "\\clearpage\n" + floats[index]
    return "% Needs \\usepackage{booktabs}\n" + "\n".join(floats)


def _entry(entry: Entry) -> str:
    text = escape_latex(entry.text)
    if entry.number is not None:
        text = text.replace("-", "$-$") if "--" not in text else text
    return f"\\textbf{{{text}}}" if entry.best else f"\\underline{{{text}}}" if entry.tied else text


def _column_groups(widths: Sequence[int], n_keys: int) -> list[list[int]]:
    """Columns that fit a line together, each group led by the first ``n_keys``."""
    groups = [list(range(n_keys))]
    for column in range(n_keys, len(widths)):
        needed = sum(min(widths[index], _WIDEST_COLUMN) + _COLUMN_GAP for index in (*groups[-1], column))
        if needed > _LINE_CHARACTERS and len(groups[-1]) > n_keys:
            groups.append(list(range(n_keys)))
        groups[-1].append(column)
    return groups


def _floats(table: Table, label: str) -> Iterator[str]:
    widths = [
        max([len(name), *(len(entry.text) for entry in column)])
        for name, column in zip(table.header, table.columns, strict=True)
    ]
    aligns = [
        f"p{{{_WIDEST_COLUMN / _LINE_CHARACTERS:.2f}\\linewidth}}"
        if width > _WIDEST_COLUMN
        else "lr"[numeric]
        for width, numeric in zip(widths, table.numeric, strict=True)
    ]
    first_names_the_row = len({row[0].text for row in table.rows}) == len(table.rows)
    groups = _column_groups(widths, min(1 if first_names_the_row else 2, len(widths)))
    parts = [(group, start) for group in groups for start in range(0, len(table.rows) or 1, _PAGE_ROWS)]
    notes = [escape_latex(note) for note in (*table.explain_marks("Bold:", "underlined:"), *table.notes)]
    title = escape_latex(table.title)
    for index, (group, start) in enumerate(parts):
        rows = table.rows[start : start + _PAGE_ROWS]
        lines = [
            r"\begin{table}[htbp]",
            r"\centering\footnotesize\setlength{\tabcolsep}{4pt}",
            f"\\caption{{{title} (continued)}}" if index else f"\\caption{{{title}}}\\label{{tab:{label}}}",
            f"\\begin{{tabular}}{{{''.join(aligns[column] for column in group)}}}",
            r"\toprule",
            " & ".join(escape_latex(table.header[column]) for column in group) + r" \\",
            r"\midrule",
            *(" & ".join(_entry(row[column]) for column in group) + r" \\" for row in rows),
            r"\bottomrule",
            r"\end{tabular}",
        ]
        if notes and index == len(parts) - 1:
            lines += [r"\par\smallskip\raggedright\scriptsize", *(f"{note}\\par" for note in notes)]
        yield "\n".join([*lines, r"\end{table}"]) + "\n"
