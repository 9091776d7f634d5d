"""A cut, altered or misleading file of labels gives a scene or one clear error."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from hsbench import InputError
from hsbench.scenes.labels.shape_files import contents
from tests.scenes.labels.field import CUBE, FORMS, load, write_shapes, write_text

PARSERS = [
    "shapefile",
    "geopackage-in-the-next-zone",
    "geojson",
    "labelme",
    "roi-text",
    "roi-xml",
    "roi-xml-on-the-map",
    "points-on-the-map",
    "palette",
]
ROUNDS = 24


@pytest.mark.parametrize("form", PARSERS)
def test_random_damage(form):
    written, rng = FORMS[form](), np.random.default_rng(0)
    parts = {path: path.read_bytes() for path in sorted(Path().iterdir())}
    for attempt in range(ROUNDS):
        path = list(parts)[attempt % len(parts)]
        content = bytearray(parts[path])
        if attempt % 5 == 4:
            del content[rng.integers(len(content)) :]
        for at in rng.integers(len(content), size=rng.integers(1, 4)) if content else ():
            content[at] = rng.choice([rng.integers(256), *b'09-e.,"'])
        path.write_bytes(content)
        try:
            assert load(written)[0].labels.shape == CUBE.shape[:2]
        except InputError as error:
            assert path.stem in str(error)
        path.write_bytes(parts[path])


@pytest.mark.parametrize("form", [form for form in PARSERS if not form.startswith("points")])
def test_a_cut_file_is_refused(form):
    path = Path(FORMS[form]())
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    with pytest.raises(InputError, match=path.stem):
        load(path)


@pytest.mark.parametrize("name", ["plots.shp", "plots.gpkg", "plots.geojson", "plots.vrt", "plots.xml"])
def test_a_virtual_file_under_any_name_is_not_followed(name):
    write_shapes("plots.shp"), write_shapes("real.gpkg")
    layer = '<OGRVRTLayer name="real"><SrcDataSource>real.gpkg</SrcDataSource></OGRVRTLayer>'
    with pytest.raises(InputError, match=name):
        load(write_text(name, f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"))


def test_a_linked_coordinate_system_is_not_fetched():
    document = json.loads(Path(FORMS["geojson"]()).read_text())
    document["crs"] = {"type": "link", "properties": {"href": "system.wkt", "type": "ogcwkt"}}
    with pytest.raises(InputError, match="not as an EPSG code"):
        load(write_text("plots.geojson", json.dumps(document)))


def test_a_view_is_not_run():
    with closing(sqlite3.connect(write_shapes("plots.gpkg"))) as database:
        database.executescript("ALTER TABLE plots RENAME TO kept; CREATE VIEW plots AS SELECT * FROM kept;")
    with pytest.raises(InputError, match="is a view"):
        load("plots.gpkg")


def test_xml_entities_are_refused():
    with pytest.raises(InputError, match="entities"):
        load(
            write_text("rois.xml", '<!DOCTYPE r [<!ENTITY a "b">]><RegionsOfInterest>&a;</RegionsOfInterest>')
        )


def test_a_line_of_any_length_ends_soon():
    shapes = [{"label": "a", "shape_type": "line", "points": [[0, 0.5], [1e11, 0.5]]}]
    assert load(write_text("line.json", json.dumps({"shapes": shapes})))[0].labels.sum() == 30


@pytest.mark.parametrize("limit", ["MAX_SHAPES", "MAX_SHAPE_FILE_BYTES"])
@pytest.mark.parametrize("form", ["shapefile", "geojson", "labelme", "roi-text", "roi-xml"])
def test_limits(form, limit, monkeypatch):
    monkeypatch.setattr(contents, limit, 2)
    with pytest.raises(InputError, match="limit"):
        load(FORMS[form]())
