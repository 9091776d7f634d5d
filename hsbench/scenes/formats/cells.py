"""Numbers in table cells, as spreadsheets of any country write them."""

import re
from collections.abc import Iterable

_MISSING = frozenset({"", "na", "n/a", "nan", "null", "<na>", "#n/a", "?"})
# As a label, "-" or "none" may well be a class.
_NOT_A_VALUE = _MISSING | {
    "-",
    "--",
    "–",
    "—",
    ".",
    "none",
    "missing",
    "nodata",
    "no data",
    "n.a.",
    "n.d.",
    "nd",
}
# A spreadsheet's errors, in any language: #DIV/0!, #NAME?, #WERT!, #NV.
_SPREADSHEET_ERROR = re.compile(r"#(?:[^\s#]{2,12}[!?]|n/?[vdb]|#+)")
_PLAIN_SIGNS = str.maketrans("−\uff0d\uff0e\uff0c\uff0b", "--.,+")
_GROUP_SPACE = re.compile(r"(?<=\d)[ '’\u00a0\u202f\u2009](?=\d{3}(?!\d))")
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(\{other}\d*)?") for mark, other in (".,", ",.")
}


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def is_gap(cell: str) -> bool:
    """Whether the cell stands for a missing number."""
    text = cell.lower()
    return text in _NOT_A_VALUE or (text[0] == "#" and _SPREADSHEET_ERROR.fullmatch(text) is not None)


def parse_number(cell: str, decimal_mark: str) -> float | None:
    """NaN for a missing value, and None for text."""
    text = _GROUP_SPACE.sub("", cell.strip().translate(_PLAIN_SIGNS))
    if is_gap(text):
        return float("nan")
    group_mark = "," if decimal_mark == "." else "."
    if "_" in text or (group_mark in text and not _GROUPED[group_mark].fullmatch(text)):
        return None
    try:
        return float(text.replace(group_mark, "").replace(",", "."))
    except ValueError:
        return None


def any_number(cell: str) -> float | None:
    """The number in a cell under either decimal mark; None for text and missing values."""
    if is_gap(cell):
        return None
    number = parse_number(cell, ".")
    return parse_number(cell, ",") if number is None else number


def find_decimal_mark(cells: Iterable[str], delimiter: str) -> str | None:
    """The decimal mark that these numbers use, or None if 1,234 could as well be a thousand."""
    votes = {".": 0, ",": 0}
    doubtful, has_whole_numbers = set(), False
    for cell in cells:
        readings = [mark for mark in votes if parse_number(cell, mark) is not None]
        if len(readings) == 1:
            votes[readings[0]] += 1
        elif readings and any(character.isdigit() for character in cell):
            marks = set(cell) & set(votes)
            doubtful |= marks
            has_whole_numbers |= not marks
    if any(votes.values()):
        return max(votes, key=votes.__getitem__)
    if not doubtful or (doubtful == {"."} and delimiter != ";"):
        return "."
    if len(doubtful) > 1 or has_whole_numbers or delimiter == ",":
        return None
    return doubtful.pop()


def as_text(cell: str) -> str:
    """A cell that a spreadsheet will not run as a formula."""
    is_formula = cell.lstrip().startswith(("=", "+", "-", "@")) and cell != "-" and any_number(cell) is None
    return f"'{cell}" if is_formula else cell
