"""Reading filters from a table: a list of centres and widths, or measured curves in wide or long form."""

import os
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator

from hsbench.arrays import Floats
from hsbench.errors import InputError, warn
from hsbench.scenes.filters.responses import MOST_POINTS, Filter
from hsbench.scenes.formats.cells import any_number, is_gap
from hsbench.scenes.formats.table import column_numbers, read_columns
from hsbench.scenes.formats.table.names import name_key
from hsbench.scenes.metadata.file_metadata import Column
from hsbench.scenes.metadata.wavelengths import to_nanometres
from hsbench.scenes.reading.file_argument import split_source
from hsbench.seeds import key_of
from hsbench.text import listed, one_line, shorten

MOST_BYTES = 64 * 2**20
MOST_FILTERS = 2000
_FEWEST_IN_A_CURVE = 3
_NOISE_BELOW_ZERO = 0.05  # of the peak

# Column names, in lower case with spaces between their words.
_UNIT = r"(?<![a-z])(nm|nanomet(?:er|re)s?|[uμ]m|micromet(?:er|re)s?|microns?|cm\^?-1)\b"
_WAVELENGTH = r"wave ?(length|number)|lambda|λ|\b(sr )?wa?ve?l\b|\bwl\b|^(nm|[uμ]m)$"
_CENTRE = r"cent(er|re|ral)|\bcwl\b"
_WIDTH = r"fwhm|width|\bbw\b|band ?pass"
_LOWER = r"^(from|start|min(imum)?|low(er)?|cut ?on)\b|\b(start|min|lower)\b"
_UPPER = r"^(to|end|stop|max(imum)?|high|upper|cut ?off)\b|\b(end|max|upper)\b"
_NAMES = (r"^(band|channel|filter|name|part|sku|item|model)s?( ?(name|id|number|no))?$", r"name|^id$")
_RESPONSES = (r"relative.*response|\b(rsr|srf)\b", r"response|sensitivity", r"transmi|^t\b", r"value|weight")
_USUAL_HEADER = ("centre", "center", "cwl", "fwhm", "wavelength", "wavelength_nm", "band", "response")
_TOTAL = r"^((grand )?totals?|sum|mean|average)$"
_ROW_NUMBER = r"^(|x|index|row|unnamed 0)$"
_FORMS = (
    "Give a list with the columns centre and fwhm; or curves, as a wavelength column and a column for each "
    "channel, or as the columns wavelength, band and response."
)


@dataclass(frozen=True, repr=False)
class CurveFile:
    """A file's filters. Its ``repr`` stands for their content, so stored results follow edits to the file."""

    source: Path  # FILE, or FILE:sheet for a workbook
    filters: tuple[Filter, ...]

    def __fspath__(self) -> str:
        return str(self.source)

    def __str__(self) -> str:
        return self.source.name

    def __repr__(self) -> str:
        return f"CurveFile({key_of([each.to_dict() for each in self.filters])[:24]})"


def curve_file(source: Any) -> CurveFile:
    if isinstance(source, CurveFile):
        return source
    if not isinstance(source, str | os.PathLike) or not str(source).strip():
        raise InputError(f"found {source!r:.60}, but the path of a table is needed. {_FORMS}")
    filters = tuple(read_filters(source))
    return CurveFile(Path(source).expanduser().absolute(), filters)


# The type of a selector's option that names such a file.
CurveOption = Annotated[Any, PlainValidator(lambda source: None if source is None else curve_file(source))]


def read_filters(source: Any) -> list[Filter]:
    """The filters of a file, in its order and in nanometres."""
    path, sheet = split_source(source)
    if not path.is_file():
        raise InputError(f"{path} {'is not a file' if path.exists() else 'does not exist'}. {_FORMS}")
    if path.stat().st_size > MOST_BYTES:
        raise InputError(f"{path} is over {MOST_BYTES // 2**20} MB, the limit for a file of filters.")
    columns = read_columns(path, sheet, _USUAL_HEADER)
    table = _Table(path, [column for column in columns if not all(map(is_gap, column.cells))])
    filters = table.filters()
    if not filters:
        raise InputError(f"{path} holds no filter that passes any light. {_FORMS}")
    return filters


@dataclass(eq=False)
class _Table:
    path: Path
    columns: list[Column]

    def filters(self) -> list[Filter]:
        numeric = [column for column in self.columns if _is_numeric(column)]
        if len(numeric) < 2:
            raise InputError(f"{self.path} has fewer than two columns of numbers. {_FORMS}")
        if all(any_number(column.name) is not None for column in numeric):
            return self._without_names(numeric)
        if width := _named(numeric, _WIDTH):
            others = [column for column in numeric if column is not width]
            if centre := _named(others, _CENTRE, _WAVELENGTH, "peak"):
                return self._list(centre, width)
        lower, upper = _named(numeric, _LOWER), _named(numeric, _UPPER)
        if lower and upper and lower is not upper:
            return self._list_of_edges(lower, upper)
        if _named(numeric, _CENTRE):
            raise InputError(f"{self.path} has centres but no column of widths. Call that column fwhm.")
        wavelength = _named(numeric, _WAVELENGTH) or next(
            (column for column in numeric if not self._counts_rows(column)), numeric[0]
        )
        channel = self._name_column(but=[wavelength])
        if channel and self._is_long(wavelength, channel, numeric):
            return self._long(wavelength, channel, numeric)
        return self._wide(wavelength, numeric)

    def _is_long(self, wavelength: Column, channel: Column, numeric: list[Column]) -> bool:
        """A wide table may have a column of remarks, which names no channels."""
        if len(set(channel.cells)) == len(channel.cells):
            return False
        wavelengths = list(filter(None, wavelength.cells))
        return (
            bool(_named([channel], *_NAMES)) or len(numeric) == 2 or len(set(wavelengths)) < len(wavelengths)
        )

    def _without_names(self, numeric: list[Column]) -> list[Filter]:
        """No header, or one of wavelengths over a row for each channel."""
        made_up = all(column.name.isdecimal() and int(column.name) < 150 for column in numeric)
        names = self._name_column(but=numeric)
        if names and len(numeric) > _FEWEST_IN_A_CURVE and not made_up:
            at = self._nanometres(Column("", [column.name for column in numeric]))
            rows = np.column_stack([self._numbers(column) for column in numeric])
            return self._curves([(name, at, row) for name, row in zip(names.cells, rows, strict=True)])
        if not made_up:  # the first row was taken for a header
            self.columns = [Column(str(n), [c.name, *c.cells]) for n, c in enumerate(self.columns, start=1)]
            numeric = [column for column in self.columns if _is_numeric(column)]
        if len(numeric) == 3 and self._counts_rows(numeric[0]):
            numeric = numeric[1:]
        second = self._numbers(numeric[-1])
        if len(numeric) == 2 and np.nanmin(second) > 0.01 * np.nanmax(second):
            warn(f"{self.path} does not name its columns; they are read as centre and width.")
            return self._list(*numeric)
        return self._wide(numeric[0], numeric)

    def _list(self, centre: Column, width: Column) -> list[Filter]:
        written, centres = self._numbers(centre), self._nanometres(centre)
        widths = self._numbers(width)
        if _unit(width) and _unit(width) != _unit(centre) and not _unit(width).startswith("cm"):
            widths = widths * self._nanometres(Column(f"({_unit(width)})", ["1"]))
        else:
            widths = widths * np.nan_to_num(centres / written, nan=1)
        return self._listed(centres, widths, "gaussian", [centre, width])

    def _list_of_edges(self, lower: Column, upper: Column) -> list[Filter]:
        low, high = self._nanometres(lower), self._nanometres(upper)
        return self._listed((low + high) / 2, np.abs(high - low), "flat", [lower, upper])

    def _listed(self, centres: Floats, widths: Floats, shape: str, used: list[Column]) -> list[Filter]:
        self._check_count(len(centres))
        shapes = _named(self.columns, "shape|profile")
        names = self._name_column(but=[*used, shapes])
        filters = []
        for row, (centre, width) in enumerate(zip(centres.tolist(), widths.tolist(), strict=True)):
            name = one_line(names.cells[row]) if names else ""
            if (np.isnan(centre) and np.isnan(width)) or re.search(_TOTAL, _words(name)):
                continue  # a heading, a remark or a spreadsheet's sum
            if not (1e-3 <= width < 2 * centre < 1e9):
                cells = " and ".join(f"'{shorten(column.cells[row], 20)}'" for column in used)
                raise InputError(
                    f"{self.path}, filter {shorten(name, 40) or row + 1}: {cells} make no passband. "
                    "Each filter needs a centre and a width above 0."
                )
            own_shape = self._shape(shapes.cells[row]) if shapes and shapes.cells[row] else shape
            entries = {"centre": round(centre, 6), "fwhm": round(width, 6), "shape": own_shape, "name": name}
            filters.append(Filter.from_dict(entries))
        return list(dict.fromkeys(filters))

    def _shape(self, cell: str) -> str:
        if re.match("gauss|normal", cell.lower()):
            return "gaussian"
        if re.match("flat|box|rect|square|top", cell.lower()):
            return "flat"
        raise InputError(
            f"{self.path}: the shape '{shorten(cell, 40)}' is not known. Write gaussian or flat."
        )

    def _wide(self, wavelength: Column, numeric: list[Column]) -> list[Filter]:
        """A column for each channel, on the nearest column of wavelengths to its left."""
        at, curves = self._nanometres(wavelength), []
        for column in numeric:
            if column is wavelength or re.search(_WAVELENGTH, _words(column.name)):
                at = self._nanometres(column)
            elif not self._counts_rows(column):
                curves.append((column.name, at, self._numbers(column)))
        return self._curves(curves)

    def _long(self, wavelength: Column, channel: Column, numeric: list[Column]) -> list[Filter]:
        """A row for each channel and wavelength."""
        others = [c for c in numeric if c is not wavelength and c is not channel and not self._counts_rows(c)]
        response = _named(others, *_RESPONSES) or (others[0] if len(others) == 1 else None)
        if response is None:
            raise InputError(f"{self.path}: no column is plainly the response. Call that column response.")
        if len(others) > 1:
            warn(
                f"{self.path.name}: the responses are taken from the column '{response.name}'. "
                "To use another, leave this one out of the file."
            )
        at, values = self._nanometres(wavelength), self._numbers(response)
        rows: dict[str, list[int]] = {}
        key = ""
        for row, name in enumerate(channel.cells):
            key = name_key(name).rstrip(".") or key  # a name that is written once holds for the rows below
            rows.setdefault(key, []).append(row)
        return self._curves([(channel.cells[own[0]], at[own], values[own]) for own in rows.values()])

    def _curves(self, curves: Sequence[tuple[str, Floats, Floats]]) -> list[Filter]:
        self._check_count(len(curves))
        found = {one_line(name): None for name, _, values in curves if not (values > 0).any()}
        if found and len(found) < len(curves):
            warn(f"{self.path.name}: no response is above 0 for {listed(found)}, which is left out.")
        return [self._curve(one_line(name), at, values) for name, at, values in curves if (values > 0).any()]

    def _curve(self, name: str, at: Floats, values: Floats) -> Filter:
        place = f"{self.path}, channel '{shorten(name, 40)}'"
        known = np.isfinite(at) & np.isfinite(values)
        at, values = np.unique(np.column_stack([at, values])[known], axis=0).T
        if not _FEWEST_IN_A_CURVE <= len(at) <= MOST_POINTS or not values.max() > 0:
            raise InputError(
                f"{place}: a curve needs {_FEWEST_IN_A_CURVE} to {MOST_POINTS:,} points, but it has "
                f"{len(at):,}. {_FORMS}"
            )
        if len(twice := at[1:][np.diff(at) == 0]):
            raise InputError(f"{place}: {twice[0]:g} nm has two responses. Keep one curve for each channel.")
        if values.min() < -_NOISE_BELOW_ZERO * values.max():
            raise InputError(
                f"{place}: the response is {values.min():g} at {at[values.argmin()]:g} nm. "
                "It cannot be negative; leave a missing value empty."
            )
        return Filter.measured(name, at, values)

    def _name_column(self, but: Sequence[Column | None]) -> Column | None:
        others = [column for column in self.columns if column not in but]
        return _named(others, *_NAMES) or next((c for c in others if not _is_numeric(c)), None)

    def _counts_rows(self, column: Column) -> bool:
        """Whether these are the row numbers that R and pandas write."""
        if not (re.search(_ROW_NUMBER, _words(column.name)) or column is self.columns[0]):
            return False
        numbers = self._numbers(column)
        return numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())

    def _numbers(self, column: Column) -> Floats:
        return column_numbers(self.path, Column(column.name, [_bare(cell) for cell in column.cells]))

    def _nanometres(self, column: Column) -> Floats:
        numbers = self._numbers(column)
        known = ~np.isnan(numbers)
        converted = to_nanometres(numbers[known], _unit(column))
        if converted is None or converted.max() > 1e8:
            raise InputError(
                f"{self.path}, column '{shorten(column.name, 40)}': {np.nanmin(numbers):g} to "
                f"{np.nanmax(numbers):g} are not wavelengths in nm or µm. {_FORMS}"
            )
        numbers[known] = converted
        return numbers

    def _check_count(self, count: int) -> None:
        if count > MOST_FILTERS:
            raise InputError(f"{self.path} has {count:,} filters; the limit is {MOST_FILTERS:,}. Keep fewer.")


def _words(name: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name[:200]))
    return " ".join(re.findall(r"cm\^?-1|[^\W_]+", spaced.lower()))


def _named(columns: Sequence[Column], *patterns: str) -> Column | None:
    """The first column that matches the earliest pattern."""
    return next((c for pattern in patterns for c in columns if re.search(pattern, _words(c.name))), None)


def _unit(column: Column) -> str:
    found = re.search(_UNIT, _words(column.name)) or re.search(_UNIT, _words(column.cells[0]))
    return found[1] if found else ""


def _bare(cell: str) -> str:
    """A number without its unit, as catalogues write ``550 nm`` and ``92%``."""
    return re.sub(r"(?<=\d) ?(nm|[uµμ]m|%)$", "", cell) if cell[-1:] in "m%" else cell


def _is_numeric(column: Column) -> bool:
    """Whether most cells are numbers, so that one mistyped cell is an error and not a reason to skip them."""
    filled = [cell for cell in column.cells if not is_gap(cell)]
    sample = filled[:: 1 + len(filled) // 50]
    return 2 * sum(any_number(_bare(cell)) is not None for cell in sample) > len(sample)
