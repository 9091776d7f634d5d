"""Every number in the papers' tables."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class PrintedNumber:
    """A ``caveat`` says why the number is no target: it is anomalous, or repeats one from elsewhere."""

    paper: str
    table: str
    scene: str
    method: str
    classifier: str
    n_bands: int | None
    train: str
    metric: str
    class_id: int | None
    value: float
    std: float | None
    caveat: str


@cache
def printed_numbers(paper: str) -> tuple[PrintedNumber, ...]:
    with Path(__file__).with_name("numbers.csv").open(encoding="utf-8", newline="") as file:
        rows: list[dict[str, Any]] = [row for row in csv.DictReader(file) if row["paper"] == paper]
    types = {"n_bands": int, "class_id": int, "value": float, "std": float}
    for row in rows:
        row |= {key: kind(row[key]) if row[key] else None for key, kind in types.items()}
    return tuple(PrintedNumber(**row) for row in rows)
