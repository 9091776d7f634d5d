"""CSV and TSV tables with one spectrum per row."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

import numpy as np

from hsbench.arrays import Floats
from hsbench.errors import InputError, unknown, warn
from hsbench.scenes.export.exported_image import ExportedImage, format_number
from hsbench.scenes.formats import table_layout as layout
from hsbench.scenes.formats.cells import as_text, find_decimal_mark, parse_number
from hsbench.scenes.formats.table_layout import Row, filled, listed, name_key
from hsbench.scenes.formats.text import LEGACY_ENCODING, encoding_of
from hsbench.scenes.metadata import wavelengths
from hsbench.scenes.metadata.file_metadata import Column, Metadata
from hsbench.scenes.reading.file_arrays import reading
from hsbench.scenes.reading.limits import MAX_BANDS, MAX_TABLE_BYTES, format_size

_DELIMITERS = "\t;,| "
_SAMPLE_ROWS = 100
_SUMMARY = re.compile(r"(grand )?total:?|sum:?|mean:?|average:?", re.IGNORECASE)

Lines = Iterator[tuple[int, Row]]


@dataclass(frozen=True, eq=False)
class Table:
    """``named`` has the columns that were asked for, by the option that named them."""

    spectra: Floats
    metadata: Metadata
    columns: Sequence[Column]
    named: Mapping[str, Column]


def read_table(path: Path, wanted: Mapping[str, str]) -> Table:
    """Read a table; ``wanted`` maps options to the names of columns that are not bands."""
    with reading(path):
        if path.stat().st_size > MAX_TABLE_BYTES:
            raise InputError(
                f"{path} is over {format_size(MAX_TABLE_BYTES)}, the limit for a table. Save it as .npy."
            )
        content = path.read_bytes()
    encoding = encoding_of(content)
    delimiter = _find_delimiter(path, content, encoding)
    names, lines = _split_header(path, _lines(path, content, encoding, delimiter), list(wanted.values()))
    sample = list(islice(lines, _SAMPLE_ROWS))
    if not sample:
        raise InputError(f"{path} has a header but no spectra. It needs one spectrum per row.")
    rows = [row for _, row in sample]
    named = {option: _find_column(path, names, name, option) for option, name in wanted.items()}
    bands = layout.band_columns(path, names, layout.few_rows(rows), named.values())
    cells = [row[at] for row in rows for at in bands[:: 1 + len(bands) // 200] if at < len(row)]
    decimal_mark = find_decimal_mark(cells, delimiter)
    if decimal_mark is None:
        example = next(cell for cell in cells if "," in cell or "." in cell)
        raise InputError(
            f"{path}: '{example}' could be a decimal or a number of thousands. "
            "Save the table without thousands separators, or with more decimals."
        )
    spectra, others = _read_rows(path, names, bands, decimal_mark, chain(sample, lines))
    columns = {at: Column(names[at], cells, at < bands[0]) for at, cells in others.items()}
    if encoding == LEGACY_ENCODING:
        warn(f"{path} is not UTF-8, so it is read as Windows-1252. If names look wrong, save it as UTF-8.")
    elif any("\ufffd" in cell for column in columns.values() for cell in column.cells):
        warn(f"{path} has bytes that are not {encoding} text; they are read as the sign \ufffd.")
    band_names = [names[at] for at in bands]
    return Table(
        spectra,
        Metadata(wavelengths=wavelengths.from_names(band_names), band_names=band_names),
        [column for column in columns.values() if column.name or any(column.cells)],
        {option: columns[at] for option, at in named.items()},
    )


def read_columns(path: Path, sheet: str = "") -> list[Column]:
    """Every column of any table with a header, as text."""
    with reading(path):
        content = path.read_bytes()
    encoding = encoding_of(content)
    names, lines = _split_header(
        path, _lines(path, content, encoding, _find_delimiter(path, content, encoding)), []
    )
    rows = [row + [""] * (len(names) - len(row)) for _, row in lines]
    return [Column(name, [row[at] for row in rows]) for at, name in enumerate(names)]


def find_column(source: object, columns: Sequence[Column], name: str, option: str) -> Column:
    """The column of this name, whatever its letter case and spacing."""
    return columns[_find_column(Path(str(source)), [column.name for column in columns], name, option)]


def column_numbers(source: object, column: Column) -> Floats:
    """A column's numbers, with NaN where one is missing."""
    mark = find_decimal_mark(column.cells, ",") or "."
    values = [parse_number(cell, mark) for cell in column.cells]
    if None in values:
        raise InputError(
            f"{source}, column '{column.name}': '{column.cells[values.index(None)]}' is not a number."
        )
    return np.array(values, dtype=np.float64)


def _lines(path: Path, content: bytes, encoding: str, delimiter: str) -> Lines:
    """The rows that are not empty, trimmed, with their line numbers."""
    text = io.TextIOWrapper(io.BytesIO(content), encoding, errors="replace")
    tidy = (line.replace("\ufeff", "").replace("\u200b", "").replace("\x1a", "") for line in text)
    reader = csv.reader(
        map(str.strip, tidy) if delimiter == " " else tidy, delimiter=delimiter, skipinitialspace=True
    )
    try:
        for row in reader:
            if any(trimmed := [cell.strip() for cell in row]):
                yield reader.line_num, trimmed
    except csv.Error as error:
        raise InputError(
            f"{path}, line {reader.line_num}: {error}. Look for a quote left open above."
        ) from error


def _find_delimiter(path: Path, content: bytes, encoding: str) -> str:
    """The first that splits most lines alike. Commas come late, as they may be decimal marks."""
    for delimiter in _DELIMITERS:
        try:
            rows = [
                row for _, row in islice(_lines(path, content[: 2**22], encoding, delimiter), _SAMPLE_ROWS)
            ]
        except InputError:
            continue
        if not rows:
            raise InputError(f"{path} is empty. It needs a header and one spectrum per row.")
        width = layout.common_width(rows)
        if width > MAX_BANDS:
            raise InputError(
                f"{path} has {width:,} columns; the limit is {MAX_BANDS:,}. Is each row one spectrum?"
            )
        if width > 1 and (width > 2 or delimiter == "," or "," not in rows[-1][0]):
            return delimiter
    return ","


def _split_header(path: Path, lines: Lines, named: Sequence[str]) -> tuple[Row, Lines]:
    sample = list(islice(lines, _SAMPLE_ROWS))
    rows = [row for _, row in sample]
    if not rows:
        raise InputError(f"{path} is empty. It needs a header and one spectrum per row.")
    first = layout.first_full_row(rows, named)
    header, body = rows[first], rows[first + 1 :]
    if not layout.is_header(header, layout.few_rows(body)):
        warn(f"{path} has no header, so its columns are called 1, 2, 3 and so on.")
        return [str(at + 1) for at in range(len(header))], chain(sample[first:], lines)
    names = [header[0].removeprefix("#").strip() or header[0], *header[1:]]
    if body and all(len(row) == len(names) + 1 and row[-1] for row in body):
        if len({row[0] for row in body}) < len(body):
            raise InputError(
                f"{path}: the header has {len(names)} cells and the rows {len(names) + 1}. Name every column."
            )
        names.insert(0, "")  # R leaves its column of row names out of the header.
    data = (line for line in chain(sample[first + 1 :], lines) if line[1] != header)
    return [unicodedata.normalize("NFC", name) for name in names], data


def _find_column(path: Path, names: Row, name: str, option: str) -> int:
    name = unicodedata.normalize("NFC", str(name))
    found = [at for at, other in enumerate(names) if other == name]
    found = found or [at for at, other in enumerate(names) if name_key(other) == name_key(name)]
    if len(found) > 1:
        raise InputError(f"{option}: {path} has {len(found)} columns called '{name}'. Rename all but one.")
    if not found:
        choices = [other for other in names if other and not wavelengths.name_pattern(other)]
        if not choices:
            raise InputError(f"{option}: {path} has no column '{name}'; its columns are {listed(names)}.")
        raise InputError(f"{option}: {path}: {unknown('column', name, choices[:40])}")
    return found[0]


def _read_rows(
    path: Path, names: Row, bands: list[int], decimal_mark: str, lines: Lines
) -> tuple[Floats, dict[int, Row]]:
    others: dict[int, Row] = {at: [] for at in sorted(set(range(len(names))) - set(bands))}
    spectra, remarks = bytearray(), []
    for line, row in lines:
        if len(row) <= bands[-1] and (filled(row) == 1 or row[0].startswith("#")):
            remarks.append(line)
            continue
        if len(row) <= bands[-1] or any(row[len(names) :]):
            raise InputError(
                f"{path}, line {line}: {len(row)} cells, but the header has {len(names)}. "
                "Complete the row, and put quotes round text that holds the separator."
            )
        spectra += _spectrum(path, line, row, names, bands, decimal_mark).tobytes()
        for at, cells in others.items():
            cells.append(row[at] if at < len(row) else "")
    if any(
        _SUMMARY.fullmatch(cells[-1]) and cells.count(cells[-1]) == 1 for cells in others.values() if cells
    ):
        warn(f"{path}: the last row sums up the others, and is passed over.")
        del spectra[-8 * len(bands) :]
        others = {at: cells[:-1] for at, cells in others.items()}
    if not spectra:
        raise InputError(f"{path} has a header but no spectra. It needs one spectrum per row.")
    if remarks:
        warn(f"{path}: {len(remarks)} line(s) without a spectrum are passed over, from line {remarks[0]}.")
    return np.frombuffer(spectra).reshape(-1, len(bands)), others


def _spectrum(path: Path, line: int, row: Row, names: Row, bands: list[int], decimal_mark: str) -> Floats:
    cells = [row[at] for at in bands]
    try:
        if decimal_mark == ".":
            return np.array(cells, dtype=np.float64)
        if "." not in "".join(cells):
            return np.array([cell.replace(",", ".") for cell in cells], dtype=np.float64)
    except ValueError:
        pass  # A missing value or an unusual spelling: go cell by cell.
    values = [parse_number(cell, decimal_mark) for cell in cells]
    if None in values:
        at = bands[values.index(None)]
        raise InputError(
            f"{path}, line {line}, column '{names[at]}': '{row[at][:40]}' is not a number like "
            f"12{decimal_mark}5. Correct it, or leave the cell empty."
        )
    return np.array(values, dtype=np.float64)


def write(image: ExportedImage, path: Path) -> list[str]:
    """A table keeps its other columns; an image gets row, column and label."""
    centres, names = image.metadata.wavelengths, image.names
    named = wavelengths.from_names(names)
    if centres is not None and (named is None or not np.array_equal(named, centres)):
        names = [f"{format_number(centre)} nm" for centre in centres]
    elif image.is_image and image.band_numbers is not None and centres is None:
        names = [f"band {number}" for number in image.band_numbers]
    before = [column for column in image.columns if column.before_bands]
    after = [column for column in image.columns if not column.before_bands]
    place = ["row", "column", *(["label"] if image.labels is not None else [])] if image.is_image else []
    header = [*place, *(column.name for column in before), *names, *(column.name for column in after)]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(
            file, delimiter="," if path.suffix.lower() == ".csv" else "\t", lineterminator="\n"
        )
        writer.writerow(map(as_text, header))
        for pixel, values in enumerate(_value_cells(image)):
            writer.writerow(
                [
                    *(_pixel_cells(image, pixel) if image.is_image else []),
                    *(as_text(column.cells[pixel]) for column in before),
                    *values,
                    *(as_text(column.cells[pixel]) for column in after),
                ]
            )
    return image.holds("georeferencing", "scale factors")


def _pixel_cells(image: ExportedImage, pixel: int) -> list[object]:
    row, column = divmod(pixel, image.shape[1])
    if image.labels is None:
        return [row + 1, column + 1]
    return [row + 1, column + 1, as_text(image.class_names.get(int(image.labels[row, column]), ""))]


def _value_cells(image: ExportedImage) -> Iterator[Row]:
    for strip in image.strips():
        absent = image.metadata.missing_in(strip) & ~np.isinf(strip)
        for spectrum, gaps in zip(
            strip.reshape(-1, strip.shape[2]), absent.reshape(-1, strip.shape[2]), strict=True
        ):
            yield [
                "" if gap else format_number(value)
                for value, gap in zip(spectrum.tolist(), gaps, strict=True)
            ]
