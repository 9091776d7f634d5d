import csv
import io
import json
import re
import shutil
import subprocess
import sys
from html import unescape

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from hsbench.errors import InputError
from hsbench.reporting.page.contents import Contents
from hsbench.reporting.tables.formats import SUFFIXES, csv_text, render
from hsbench.reporting.tables.latex import escape_latex
from hsbench.reporting.tables.table import Entry, Table
from hsbench.text import distinct, slugify
from tests.reporting.generated import HOSTILE, hostile_run, make_run

SCORES = Table(
    "scores",
    "Scores",
    ["method", "OA", "delta"],
    [
        ["a", Entry.mean(81.234, 0.5, best=True), -1.5],
        ["b", Entry.mean(80, 1, tied=True), np.int64(2)],
        ["c", Entry.mean(7, None), float("nan")],
    ],
    ["A note."],
)
LISTING = Table("listing", "Listing", ["method", "labels"], [["007", True], ["1e5", None]])


def read_csv(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_terminal_text_keeps_marked_numbers_in_line():
    assert render([SCORES], "table").splitlines() == [
        "Scores",
        "method              OA      delta",
        "--------  --------------  ---------",
        "a         81.23 ± 0.50 *    -1.50",
        "b         80.00 ± 1.00 ~        2",
        "c                 7.00          –",
        "* best in its column; ~ not distinguishable from it.",
        "A note.",
    ]


@pytest.mark.parametrize("format", SUFFIXES)
def test_text_that_looks_like_a_number_is_kept(format):
    text = render([LISTING], format)
    assert "007" in text and "1e5" in text


def test_several_tables_are_one_csv_with_plain_numbers():
    rows = read_csv(render([SCORES, LISTING], "csv"))
    assert [row["table"] for row in rows] == ["Scores"] * 3 + ["Listing"] * 2
    assert [rows[0][name] for name in ("OA", "OA std", "OA mark", "delta", "notes")] == [
        *("81.234", "0.5", "best", "-1.5", "A note.")
    ]
    assert rows[2]["delta"] == rows[3]["OA"] == ""


def test_several_tables_are_one_json_with_plain_numbers():
    scores, listing = json.loads(render([SCORES, LISTING], "json"))
    assert scores["rows"][1] == {"method": "b", "OA": 80, "OA std": 1, "OA mark": "tied", "delta": 2}
    assert scores["rows"][2]["delta"] is None
    assert listing["rows"][0] == {"method": "007", "labels": "yes"}


def test_columns_of_one_name_are_all_kept():
    table = Table("t", "T", ["scene", "x", "x", "notes"], [[1, 2, 3, 4]], ["n"], context={"scene": "s"})
    assert list(read_csv(render([table], "csv"))[0].values()) == ["s", "1", "2", "3", "4", "n"]
    assert list(json.loads(render([table], "json"))[0]["rows"][0].values()) == [1, 2, 3, 4]


@pytest.mark.parametrize("format", SUFFIXES)
def test_a_table_without_rows_still_has_its_header(format):
    assert ("method" in render([Table("t", "T", ["method"], [])], format)) == (format != "json")


def test_no_tables_are_an_empty_json_list():
    assert json.loads(render([], "json")) == []


def test_unknown_format_and_uneven_rows_are_refused():
    with pytest.raises(InputError, match="latex"):
        render([SCORES], "latx")
    with pytest.raises(ValueError, match="2 entries"):
        Table("t", "T", ["a", "b"], [[1]])


def test_csv_disarms_formulas_but_not_negative_numbers():
    values = ["=1+1", "+a", "-b", "@c", " =d", "\t=e", -1.5, "-2", "-1e-3", np.float32(0.5), None]
    header, row = csv.reader(io.StringIO(csv_text(["=h"], [values])))
    assert header == ["'=h"]
    assert row == ["'=1+1", "'+a", "'-b", "'@c", "' =d", "' =e", "-1.5", "-2", "-1e-3", "0.5", ""]


@given(
    st.sampled_from([*HOSTILE, "1. x", "- x", "> x", "&amp;"])
    | st.text("ab1 _*`[]()<>|\\&#!~$.-+", min_size=1)
)
def test_markdown_shows_names_as_written(name):
    name = name.strip() or "x"
    table = Table("t", name, [name], [[name]], [name])
    html = MarkdownIt().enable(["table", "strikethrough"]).render(render([table], "markdown"))
    shown = re.findall(r"<(?:strong|th|td|li)\b[^>]*>([^<]*)</(?:strong|th|td|li)>", html)
    assert [unescape(text) for text in shown] == [name] * 4


def test_latex_escapes():
    assert (
        escape_latex("a_b & 50% --x é κ Λ 玉") == r"a\_b \& 50\% -{}-x \'{e} $\kappa$ $\Lambda$ {[}U+7389{]}"
    )


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex on the PATH")
def test_latex_tables_compile_and_fit_the_page(tmp_path):
    many = make_run(
        {f"method-{n}": 70 for n in range(45)},
        counts=(5,),
        repeats=2,
        classes=[f"class {n}" for n in range(60)],
    )
    letters = "".join(map(chr, [*range(32, 0x250), *range(0x370, 0x400), *range(0x2000, 0x2200)]))
    words = " ".join(re.findall(".", letters, flags=re.DOTALL))
    odd = Table("odd", "Odd", ["[a]", "*"], [["[b]", "word " * 40], ["*c", -1]], [words[:1500], words[1500:]])
    tables = [*Contents(hostile_run()).tables, *Contents(many).tables, odd]
    (tmp_path / "tables.tex").write_text(render(tables, "latex"), encoding="ascii")
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage[margin=2cm]{geometry}\usepackage{booktabs}"
        r"\begin{document}\input{tables}\end{document}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]
    assert "Overfull" not in done.stdout


@given(st.lists(st.text(max_size=300) | st.sampled_from(["a", "A", "a-2", "../a", "con"])))
def test_file_names_are_safe_and_distinct(texts):
    names = distinct(map(slugify, texts))
    assert len(set(names)) == len(texts)
    assert all(re.fullmatch(r"[a-z0-9_][a-z0-9_-]{0,110}", name) and name != "con" for name in names)


def test_formats_import_nothing_heavy():
    code = "import sys, hsbench.reporting.tables.formats; print({'numpy', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
