"""The catalogue and the data commands. Downloads go to a server on the loopback address only."""

import hashlib
import json
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from hsbench import InputError, load_scene
from hsbench.cli import main
from hsbench.scenes.catalogue import entries
from hsbench.scenes.catalogue.downloads import download_scene
from hsbench.scenes.catalogue.kinds import StandardTable, numbered
from hsbench.scenes.catalogue.tables import TABLES
from hsbench.scenes.catalogue.tiles import TILES
from hsbench.scenes.loading import SceneMissing
from tests.scenes.forms import write_envi, write_mat, write_npy


def hsbench(*arguments):
    return CliRunner().invoke(main, ["data", *arguments], catch_exceptions=False)


class Mirrors(BaseHTTPRequestHandler):
    def do_GET(self):
        _, behaviour, name = self.path.split("/")
        self.server.requests.append(behaviour)
        content = Path(name).read_bytes()
        body = {"page": b"<html>Log in</html>", "altered": content[:-1] + b"?", "long": content * 2}.get(
            behaviour, content
        )
        self.send_response(403 if behaviour == "forbidden" else 200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:100] if behaviour == "cut" else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Mirrors) as server:
        server.requests, server.url = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def tiny(square, server, monkeypatch):
    """A standard scene whose only working site is the last."""

    def standard_file(path):
        content = Path(path).read_bytes()
        sites = ("forbidden", "page", "cut", "altered", "long", "good")
        urls = tuple(f"{server.url}/{site}/{path}" for site in sites)
        return entries.StandardFile(path, len(content), hashlib.sha256(content).hexdigest(), urls)

    files = standard_file(write_mat("Tiny", square[0])), standard_file(write_mat("Tiny_gt", square[1]))
    scene = entries.StandardScene("tiny", "Tiny", (6, 6, 5), *files, {1: "a", 2: "b", 7: "c"}, "Generated.")
    monkeypatch.setitem(entries.SCENES, "tiny", scene)
    return scene


def test_a_missing_scene_gives_the_command_and_downloads_nothing(tiny, server):
    with pytest.raises(SceneMissing, match=f"(?s)hsbench data get tiny.*{tiny.cube.urls[0]}"):
        load_scene("tiny")
    assert not server.requests and not entries.is_available("tiny")


def test_get_tries_the_sites_in_turn(tiny, server, square):
    assert "tiny is ready" in hsbench("get", "tiny").output
    assert server.requests == ["forbidden", "page", "cut", "altered", "long", "good"] * 2
    scene = load_scene("tiny")
    assert np.array_equal(scene.cube, square[0]) and scene.class_names[7] == "c" and not scene.notes
    assert "already here" in hsbench("get", "tiny").output and len(server.requests) == 12


def test_a_failed_download_says_why_and_leaves_nothing(tiny, monkeypatch):
    monkeypatch.setitem(
        entries.SCENES, "tiny", replace(tiny, cube=replace(tiny.cube, urls=tiny.cube.urls[:-1]))
    )
    with pytest.raises(InputError, match=r"(?s)HTTP 403.*web page.*was cut.*checksum.*larger.*data add tiny"):
        download_scene("tiny")
    assert not list(Path("data").iterdir())


def test_a_given_mirror_replaces_the_known_sites(tiny, server):
    received = {}
    download_scene("tiny", [f"{server.url}/own/"], lambda file, size: received.update({file: size}))
    assert server.requests == ["own", "own"]
    assert received == {file: file.size for file in (tiny.cube, tiny.labels)}


def test_add_knows_files_by_content(tiny):
    Path("Tiny.mat").rename("download (1)")
    assert "still needs Tiny_gt.mat" in hsbench("add", "tiny", "download (1)").output
    assert "tiny is ready." in hsbench("add", "tiny", "Tiny_gt.mat").output
    assert not load_scene("tiny").notes


def test_another_copy_is_added_only_on_request_and_always_noted(tiny, square):
    copy = write_envi("lossy", square[0] // 4)
    refused = hsbench("add", "tiny", "Tiny_gt.mat", copy)
    assert refused.exit_code == 2 and "--accept-different" in refused.output and not Path("data").exists()
    assert hsbench("add", "tiny", "Tiny_gt.mat", copy, "--accept-different").exit_code == 0
    scene = load_scene("tiny")
    assert np.array_equal(scene.cube, square[0] // 4) and "not the standard file" in scene.notes[0]
    assert "different copy" in hsbench("list").output
    hsbench("get", "tiny")
    assert not load_scene("tiny").notes


def test_files_of_another_shape_or_scene_are_refused(tiny, square):
    assert (
        "is 6×6×5" in hsbench("add", "tiny", write_npy("c", square[0][:, :, :4]), "--accept-different").output
    )
    assert "belongs to tiny" in hsbench("add", "ksc", "Tiny.mat").output


def test_a_file_changed_in_the_data_folder_is_noticed(tiny, square):
    download_scene("tiny")
    write_mat("data/Tiny", square[0] + 1)
    with pytest.raises(InputError, match="checksum differs"):
        load_scene("tiny")


def test_the_stand_in_is_the_real_cube_between_bands_of_noise(indian_pines):
    scene = load_scene("indian_pines_stand_in")
    water = np.isin(scene.band_numbers, [*range(104, 109), *range(150, 164), 220])
    assert np.array_equal(scene.cube[:, :, ~water], indian_pines.cube) and scene.cube[:, :, water].std() < 7
    assert scene.class_names == indian_pines.class_names and "generated noise" in scene.notes[0]


def test_list_has_every_scene():
    listed = {
        scene["name"]: scene["status"] for scene in json.loads(hsbench("list", "--format", "json").stdout)
    }
    assert list(listed) == entries.scene_names() and {"potsdam", "coffee"} < set(listed)
    assert (listed["indian_pines"], listed["ksc"]) == ("built in", "missing")


def test_info_describes_cubes_maps_tables_and_scenes(square):
    cube, labels = square
    cube[:, :, 2] = 5
    header = write_envi("field", cube, wavelength=[400, 500, 600, 700, 800])
    (array,) = json.loads(hsbench("info", header, "--format", "json").stdout)["arrays"]
    assert (array["shape"], array["type"], array["dead_bands"]) == ([6, 6, 5], "int16", [3])
    assert (array["min"], array["max"]) == (cube.min(), cube.max())
    assert "400 to 800 nm" in hsbench("info", header).output
    (array,) = json.loads(hsbench("info", write_mat("truth", labels), "--format", "json").stdout)["arrays"]
    assert {entry["label"]: entry["count"] for entry in array["classes"]} == {0: 22, 1: 5, 2: 3, 7: 6}
    Path("leaves.csv").write_text("species,400,410\n" + "oak,1,2\nelm,2,3\n" * 2)
    assert "oak 2" in " ".join(hsbench("info", "leaves.csv").output.split())
    assert "Oats 20" in " ".join(hsbench("info", "indian_pines").output.split())
    assert "Mud flats" in hsbench("info", "ksc").output


@pytest.fixture
def leaves(server, monkeypatch):
    """A standard table of three samples, each measured twice."""
    content = "kind,400,410\n" + "".join(f"{1 + row // 4},{row},{row * row}\n" for row in range(6))
    Path("leaves.csv").write_text(content, newline="")
    checksum = hashlib.sha256(content.encode()).hexdigest()
    file = entries.StandardFile("leaves.csv", len(content), checksum, (f"{server.url}/good/leaves.csv",))
    table = StandardTable(
        "leaves",
        "Leaves",
        (6, 2),
        file,
        {"label_column": "kind"},
        "Us.",
        numbered("oak, elm"),
        groups=lambda _: list("aabbcc"),
    )
    monkeypatch.setitem(entries.SCENES, "leaves", table)
    return table


def test_a_table_is_fetched_and_loaded_by_name(leaves):
    assert "leaves is ready" in hsbench("get", "leaves").output
    scene = load_scene("leaves", drop_bands=1)
    assert (scene.name, scene.credit, scene.class_names) == ("leaves", "Us.", {1: "oak", 2: "elm"})
    assert scene.cube.ravel().tolist() == [0, 1, 4, 9, 16, 25] and not scene.notes
    assert scene.groups.ravel().tolist() == [0, 0, 1, 1, 2, 2]


def test_a_table_without_an_address_is_made_by_the_user_and_noted(leaves, monkeypatch):
    unpublished = replace(leaves, table=replace(leaves.table, urls=()), made_from="Export it.")
    monkeypatch.setitem(entries.SCENES, "leaves", unpublished)
    assert "Export it." in hsbench("get", "leaves").output
    content = Path("leaves.csv").read_text()
    Path("longer.csv").write_text(content + "2,9,9\n")
    assert "has 7 spectra" in hsbench("add", "leaves", "longer.csv", "--accept-different").output
    Path("mine.txt").write_text(content.replace(",", ";"))
    assert hsbench("add", "leaves", "mine.txt").exit_code == 2
    assert hsbench("add", "leaves", "mine.txt", "--accept-different").exit_code == 0
    assert "not the standard file" in load_scene("leaves").notes[0]


@pytest.mark.filterwarnings("ignore::hsbench.errors.HsbenchWarning")
@pytest.mark.parametrize("entry", [*TILES, *TABLES], ids=lambda entry: entry.name)
def test_the_real_tables_and_tiles_are_what_the_catalogue_says(entry, shared):
    assert f"{entry.name} is ready." in hsbench("add", entry.name, str(shared / "data")).output
    scene = load_scene(entry.name)
    assert scene.class_names == entry.class_names and (scene.labels is None) == (not entry.class_names)
    if isinstance(entry, StandardTable):
        assert (len(scene.cube), scene.n_bands) == entry.shape and not scene.warnings
        groups = {"tablets": 31, "mayonnaise": 54, "soil_moisture": 5}.get(entry.name)
        assert groups == (None if scene.groups is None else len(np.unique(scene.groups)))
    else:
        assert np.count_nonzero(scene.labels) == 5672
