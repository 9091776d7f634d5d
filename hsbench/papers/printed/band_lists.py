"""The lists of bands that the papers print. Botswana's list of 30 is damaged in our copy of the cw paper."""

import csv
from pathlib import Path


def printed_band_lists(paper: str, scene: str) -> dict[int, list[int]]:
    """Band numbers from 1, by their count."""
    with Path(__file__).with_name("band_lists.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if (row["paper"], row["scene"]) == (paper, scene)]
    lists = [list(map(int, row["bands"].split())) for row in rows]
    return {len(bands): bands for bands in lists}
