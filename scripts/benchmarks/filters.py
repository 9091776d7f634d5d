"""filter-search against swap-search: accuracy by channel count on both kinds of split, and time."""

import argparse
import sys
from pathlib import Path

import pandas as pd
import yaml
from tabulate import tabulate

import hsbench
from hsbench.scenes.catalogue.entries import is_available

SCENES = ("indian_pines", "salinas_a", "potsdam")
COUNTS = (5, 8, 12)
TIMED_COUNT = 8


def main(arguments: list[str]) -> None:
    """Scenes that are not there are skipped. The cells are stored under runs/, so a second call resumes."""
    parser = argparse.ArgumentParser("scripts/benchmark filters")
    parser.add_argument("scenes", nargs="*", default=SCENES)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--out", type=Path, default=Path("runs", "benchmark-filters"))
    options = parser.parse_args(arguments)
    for absent in (scene for scene in options.scenes if not is_available(scene)):
        print(f"Skipped {absent}: see `hsbench data get {absent}`.", file=sys.stderr)
    scenes = filter(is_available, options.scenes)
    cells = pd.concat([_cells(scene, options.repeats, options.out) for scene in scenes])

    print(f"OA (%) with the tuned SVM and 10% training; the mean of {options.repeats} repeats.\n")
    rows = [_row(scene, split, own) for (scene, split), own in cells.groupby(["scene", "split"], sort=False)]
    header = ["Scene", "Split", *(f"{count} bands, filters" for count in COUNTS), "Gain ± standard error"]
    print(tabulate(rows, header, "github"))

    print(f"\nCPU seconds to choose {TIMED_COUNT}.\n")
    timed = cells[cells.n_bands == TIMED_COUNT]
    seconds = timed.pivot_table("select_seconds", "scene", "method", aggfunc="median", sort=False)
    seconds["ratio"] = seconds["filter-search"] / seconds["swap-search"]
    print(tabulate(seconds, "keys", "github", floatfmt=".1f"))


def _cells(scene: str, repeats: int, folder: Path) -> pd.DataFrame:
    config = {
        "scenes": [scene],
        "methods": ["swap-search", "filter-search"],
        "bands": list(COUNTS),
        "train": 0.1,
        "split": ["random", "blocks"],
        "repeats": repeats,
    }
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{scene}.yaml").write_text(yaml.safe_dump(config))
    return hsbench.run(folder / f"{scene}.yaml", out=folder / scene, debug=True).cells


def _row(scene: str, split: str, cells: pd.DataFrame) -> list[str]:
    scores = cells.pivot_table("oa", ["n_bands", "repeat"], "method")
    means = scores.groupby("n_bands").mean()
    gains = (scores["filter-search"] - scores["swap-search"]).groupby("repeat").mean()
    pairs = [f"{each['swap-search']:.1f}, {each['filter-search']:.1f}" for _, each in means.iterrows()]
    return [scene, split, *pairs, f"{gains.mean():+.2f} ± {gains.sem():.2f}"]
