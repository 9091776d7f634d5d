"""A table's rows as text, whatever separator, encoding or workbook they come in."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from statistics import median_low

from hsbench.errors import InputError, warn
from hsbench.scenes.formats.table import workbook
from hsbench.scenes.formats.text import encoding_of
from hsbench.scenes.reading.failures import reading
from hsbench.scenes.reading.limits import MAX_TABLE_BYTES, format_size

Row = list[str]
Lines = Iterator[tuple[int, Row]]

SAMPLE_ROWS = 100
MAX_COLUMNS = 1_000_000

_DELIMITERS = "\t;,| "
_INVISIBLE = re.compile("[\ufeff\u200b\x1a\0]")


@dataclass(frozen=True, eq=False)
class Sheet:
    """``lines`` gives the rows that are not empty, trimmed, with their numbers; ``title`` is for messages."""

    title: str
    lines: Lines
    delimiter: str


def open_sheet(path: Path, sheet: str = "") -> Sheet:
    with reading(path):
        if path.stat().st_size > MAX_TABLE_BYTES:
            raise InputError(
                f"{path} is over {format_size(MAX_TABLE_BYTES)}, the limit for a table. Save it as .npy."
            )
        if workbook.is_workbook(path):
            name, rows = workbook.read_sheet(path, sheet)
            return Sheet(f"{path}:{name}", _tidied(rows), "\t")
        content = path.read_bytes()
    if sheet:
        raise InputError(
            f"{path} is a text file, so it has no sheet '{sheet}'. To name a column, give --label-column NAME."
        )
    encoding = encoding_of(content)
    if not encoding.startswith("utf"):
        warn(f"{path} is not UTF-8, so it is read as {encoding}. If names look wrong, save it as UTF-8.")
    elif not content.isascii() and "\ufffd" in content.decode(encoding, errors="replace"):
        warn(f"{path} has bytes that are not {encoding} text; they are read as the sign \ufffd.")
    delimiter = _find_delimiter(path, content, encoding)
    return Sheet(str(path), _text_lines(path, content, encoding, delimiter), delimiter)


def _tidied(lines: Lines) -> Lines:
    for number, row in lines:
        if any(trimmed := [cell.strip() for cell in row]):
            yield number, trimmed


def _text_lines(path: Path, content: bytes, encoding: str, delimiter: str) -> Lines:
    def visible_lines() -> Iterator[str]:
        for line in io.TextIOWrapper(io.BytesIO(content), encoding, errors="replace"):
            if line.count(delimiter) > MAX_COLUMNS:
                raise InputError(f"{path} has over {MAX_COLUMNS:,} columns, the limit for a table.")
            text = _INVISIBLE.sub("", line)
            yield text.strip() if delimiter == " " else text

    reader = csv.reader(visible_lines(), delimiter=delimiter, skipinitialspace=True)
    try:
        yield from _tidied((reader.line_num, row) for row in reader)
    except (csv.Error, UnicodeError) as error:
        raise InputError(
            f"{path}, line {reader.line_num}: {error}. Look for a quote left open above."
        ) from error


def _find_delimiter(path: Path, content: bytes, encoding: str) -> str:
    """The first that splits most lines alike. Commas come late, as they may be decimal marks."""
    for delimiter in _DELIMITERS:
        try:
            lines = list(islice(_text_lines(path, content[: 2**22], encoding, delimiter), SAMPLE_ROWS))
        except InputError:
            continue
        if not lines:
            break
        rows = [row for _, row in lines]
        width = common_width(rows)
        if width > 1 and (width > 2 or delimiter == "," or rows[-1][0].count(",") < 1 + (delimiter != " ")):
            return delimiter
    return ","


def filled(row: Row) -> int:
    return len(row) - row.count("")


def common_width(rows: Sequence[Row]) -> int:
    return Counter(map(len, reversed(rows))).most_common(1)[0][0]


def full_rows(rows: Sequence[Row]) -> list[int]:
    """The positions of the rows that are no titles or remarks."""
    usual_filled, usual_width = median_low(map(filled, rows[len(rows) // 2 :])), common_width(rows)
    return [
        position
        for position, row in enumerate(rows)
        if filled(row) > usual_filled / 2 and len(row) >= usual_width - 1
    ] or [0]


def few_rows(rows: Sequence[Row]) -> Sequence[Row]:
    """Enough rows to judge the columns by, and few enough to be quick in a wide table."""
    return rows[: max(5, 5_000 // len(rows[0]))] if rows else rows


def cells_at(rows: Sequence[Row], at: int) -> Row:
    return [row[at] if at < len(row) else "" for row in rows]
