"""A table that every format can show: text for people, with the numbers behind it for programs."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral, Real

Plain = str | int | float | None
MISSING = "–"


@dataclass(frozen=True)
class Entry:
    """One place in a table.

    CSV and JSON give ``number`` instead of ``text`` where there is one, and each of ``extras`` (such as a
    standard deviation) as a column beside it.
    """

    text: str
    number: float | None = None
    best: bool = False
    tied: bool = False
    extras: Mapping[str, Plain] = field(default_factory=dict)

    @classmethod
    def of(cls, value: object) -> "Entry":
        """An entry for text, a number (floats get two decimals), a truth value or None."""
        if isinstance(value, Entry):
            return value
        if isinstance(value, bool):
            return cls("yes" if value else "no")
        if isinstance(value, Integral):
            return cls(str(value), int(value))
        if isinstance(value, Real):
            number = float(value)
            return cls(f"{number:z.2f}", number) if math.isfinite(number) else cls(MISSING)
        return cls(MISSING if value is None else str(value))

    @classmethod
    def mean(
        cls, mean: float, std: float | None, best: bool = False, tied: bool = False, decimals: int = 2
    ) -> "Entry":
        """``mean ± std``, or the mean alone where the deviation is None or NaN."""
        if not math.isfinite(mean):
            return cls(MISSING)
        if std is None or not math.isfinite(std):
            return cls(f"{mean:z.{decimals}f}", float(mean), best, tied, {"std": None})
        return cls(f"{mean:z.{decimals}f} ± {std:.{decimals}f}", float(mean), best, tied, {"std": float(std)})

    @property
    def mark(self) -> str | None:
        return "best" if self.best else "tied" if self.tied else None


class Table:
    """Rows of entries under a header. Plain values in ``rows`` go through ``Entry.of``.

    ``slug`` names the table's files. ``context`` is what the title says, as leading columns for CSV and
    fields for JSON. ``legend`` says what the marks "best" and "tied" mean. ``aside`` is the heading and the texts
    of a last column for people, whose content programs get elsewhere, as from the entries' extras.
    """

    def __init__(
        self,
        slug: str,
        title: str,
        header: Iterable[object],
        rows: Iterable[Iterable[object]],
        notes: Iterable[str] = (),
        *,
        context: Mapping[str, Plain] | None = None,
        legend: tuple[str, str] = ("best in its column", "not distinguishable from it"),
        aside: tuple[str, Sequence[str]] = ("", ()),
    ) -> None:
        self.slug = slug
        self.title = title
        self.header = tuple(str(name) for name in header)
        self.rows = tuple(tuple(Entry.of(value) for value in row) for row in rows)
        self.notes = tuple(dict.fromkeys(filter(None, notes)))
        self.context = dict(context or {})
        self.legend = legend
        self.aside = aside
        if any(len(row) != len(self.header) for row in self.rows):
            raise ValueError(f"every row of table '{slug}' needs {len(self.header)} entries")

    def for_people(self) -> "Table":
        """With the aside as a column, if it says anything."""
        heading, texts = self.aside
        if not any(texts):
            return self
        rows = [(*row, text) for row, text in zip(self.rows, texts, strict=True)]
        header = (*self.header, heading)
        return Table(
            self.slug, self.title, header, rows, self.notes, context=self.context, legend=self.legend
        )

    @property
    def columns(self) -> list[list[Entry]]:
        return [[row[index] for row in self.rows] for index in range(len(self.header))]

    @property
    def numeric(self) -> list[bool]:
        """For each column, whether it holds numbers and so stands to the right."""
        return [any(entry.number is not None for entry in column) for column in self.columns]

    def explain_marks(self, best: str, tied: str) -> list[str]:
        """The sentence, if one is needed, for the marks in use, given what a format calls them."""
        used = {entry.mark for row in self.rows for entry in row}
        signs = zip(("best", "tied"), (best, tied), self.legend, strict=True)
        parts = [f"{sign} {meaning}" for mark, sign, meaning in signs if mark in used]
        return ["; ".join(parts) + "."] if parts else []
