"""The five papers, and every number in their tables."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from hsbench.errors import unknown


@dataclass(frozen=True)
class Paper:
    """``method`` is the paper's own, which it claims beats ``baselines`` at more than ``above`` bands."""

    key: str
    title: str
    method: str
    baselines: tuple[str, ...]
    above: int = 0


PAPERS = {
    paper.key: paper
    for paper in (
        Paper("wlpbs", "Weighted linear prediction", "wlpbs", ("lpbs", "mifs", "mi-est")),
        Paper(
            "maxmargin", "Band weights from the SVM margin", "max-margin", ("mvpca", "ap", "meac"), above=15
        ),
        Paper(
            "iggwo",
            "Information gain with a grey wolf optimiser",
            "ig-gwo",
            ("tmi-csa", "lscore", "stmigr-like", "walumi", "mimr-csa"),
        ),
        Paper("splitmerge", "Split and merge", "split-merge", ("mnf", "fsfs", "walumi", "waludi")),
        Paper("cw", "Cluster-wise selection", "cw", ("asps", "mpwr-like", "onr", "uniform", "vgbs")),
    )
}


def find_paper(key: str) -> Paper:
    if key.lower() not in PAPERS:
        raise unknown("paper", key, PAPERS)
    return PAPERS[key.lower()]


@dataclass(frozen=True)
class Published:
    """One printed number. A ``caveat`` says why it is no target: it is anomalous or copied from elsewhere."""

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
def published(paper: str) -> tuple[Published, ...]:
    with Path(__file__).with_name("published.csv").open(encoding="utf-8", newline="") as file:
        rows: list[dict[str, Any]] = [row for row in csv.DictReader(file) if row["paper"] == paper]
    types = {"n_bands": int, "class_id": int, "value": float, "std": float}
    for row in rows:
        row |= {key: kind(row[key]) if row[key] else None for key, kind in types.items()}
    return tuple(Published(**row) for row in rows)
