import json
import re
from pathlib import Path

import numpy as np
import pytest
import shapely
from PIL import Image

from tests.scenes.forms import write_envi
from tests.scenes.labels.field import (
    COLOURS,
    CUBE,
    PLOTS,
    TRUTH,
    boxes,
    write_map,
    write_picture,
    write_shapes,
)

PAGE = Path(__file__).parents[2] / "docs" / "your-own-data.md"


@pytest.fixture
def own_files(workspace):
    """A flight with polygons, and trays with masks and references."""
    write_map("flight.tif", CUBE)
    halves = [shapely.clip_by_rect(box, 0, top, 30, top + 6) for box in boxes() for top in (0, 6, 12, 18)]
    halves = [half for half in halves if not half.is_empty]
    write_shapes("plots.gpkg", halves, species=np.repeat(list(PLOTS), 2).tolist(), height=np.arange(6.0))
    Path("trays").mkdir()
    (
        write_envi("white", np.full((4, 30, 6), 1100, np.uint16)),
        write_envi("dark", np.full((4, 30, 6), 100, np.uint16)),
    )
    for number in range(1, 5):
        write_envi(f"trays/tray{number}", (100 + number + 1000 * CUBE).astype(np.uint16))
        write_picture(f"trays/tray{number}_mask.png", COLOURS[TRUTH])
    rows = ["tray1.hdr,gala,north", "tray2.hdr,fuji,north", "tray3.hdr,gala,south", "tray4.hdr,fuji,south"]
    Path("trays.csv").write_text("\n".join(["file,variety,grower", *rows]))


def test_the_walks_of_the_manual(own_files, hsbench):
    for command in re.findall(r"^hsbench (.*)", PAGE.read_text("utf-8"), re.MULTILINE):
        quickly = " --dry-run --repeats 2 --jobs 1" if command.startswith("compare") else ""
        assert hsbench(command + quickly).stdout
    assert Image.open("read.png").width == Image.open("trays.png").width > 1000


def test_info_shows_the_data_as_a_run_gets_them(own_files, hsbench):
    result = hsbench(
        "data info trays/tray1.hdr trays/tray2.hdr --labels 'trays/tray[12]_mask.png' --format json"
    )
    read = json.loads(result.stdout)["read"]
    assert [(entry["count"], entry["groups"]) for entry in read["classes"]] == [(160, 2), (128, 2), (252, 2)]
    assert (
        "6 Polygon" in hsbench("data info plots.gpkg").stdout
        and "fuji" in hsbench("data info trays.csv").stdout
    )


def test_repeated_flags_are_all_used(own_files, hsbench):
    pairs = " ".join(f"--cube trays/tray{n}.hdr --labels trays/tray{n}_mask.png" for n in (1, 2))
    result = hsbench(f"select {pairs} --drop-bands 2 --drop-bands 3 --method mvpca --bands 4 --format json")
    assert sorted(json.loads(result.stdout)["bands"]) == [1, 4, 5, 6]
    assert "tray2.hdr" in hsbench(f"select {pairs.rpartition('--labels')[0]} --bands 2", status=2).stderr


def test_a_preview_never_replaces_an_input(own_files, hsbench):
    mask, before = "trays/tray1_mask.png", Path("trays/tray1_mask.png").read_bytes()
    assert (
        "is an input"
        in hsbench(f"data info trays/tray1.hdr --labels {mask} --preview {mask}", status=2).stderr
    )
    assert Path(mask).read_bytes() == before
