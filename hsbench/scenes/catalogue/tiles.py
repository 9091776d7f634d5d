"""The standard sets of tiles: their files, classes and credit."""

import csv
from pathlib import Path

from hsbench.scenes.catalogue.data_files import StandardFile
from hsbench.scenes.catalogue.kinds import StandardTiles, unnamed

_REPOSITORY = "EnMAP-Box/enmap-box"
_FOLDER = "c93eacfd817fcd1c8f33940912f2a80d450d6a86/tests/testdata/external/specdeepmap/test_requierments"


def _potsdam_files(kind: str) -> tuple[StandardFile, ...]:
    listing = Path(__file__).with_name("potsdam_files.csv").read_text(encoding="utf-8")
    site = f"https://raw.githubusercontent.com/{_REPOSITORY}/{_FOLDER}"
    return tuple(
        StandardFile(f"potsdam/{row['name']}", int(row["size"]), row["sha256"], (f"{site}/{row['name']}",))
        for row in csv.DictReader(listing.splitlines())
        if row["name"].startswith(kind)
    )


TILES = (
    StandardTiles(
        "potsdam",
        "EnMAP tiles of Potsdam",
        (18, 32, 32, 224),
        _potsdam_files("images"),
        _potsdam_files("labels"),
        unnamed(range(1, 7)),
        f"EnMAP; from the test data of the EnMAP-Box, github.com/{_REPOSITORY}.",
        page=f"https://github.com/{_REPOSITORY}/tree/{_FOLDER}",
    ),
)
