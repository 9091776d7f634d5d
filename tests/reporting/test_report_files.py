import csv
import io
import json
from dataclasses import replace

import pytest
from PIL import Image

from hsbench.reporting import report_files
from hsbench.reporting.figures import Curve, accuracy_curve
from hsbench.reporting.report_files import Section, write_report, write_results
from hsbench.reporting.tables.table import Table
from tests.reporting.generated import hostile_run, make_run

EMPTY = replace(make_run(), cells=(), unfinished=45)


def section(*slugs, figures=True):
    return Section(
        "Against the paper",
        tables=[Table(slug, slug, ["name"], [[slug]]) for slug in slugs],
        figures=[accuracy_curve(slug, slug, "", [Curve(slug, [1, 2], [3, 4])]) for slug in slugs if figures],
    )


def names(path):
    return sorted(file.name for file in path.iterdir() if file.name != ".written")


def test_results_have_a_row_per_cell(tmp_path):
    run = hostile_run()
    write_results(run, tmp_path)
    with (tmp_path / "results.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert list(rows[0]) == [
        *("scene", "split", "train", "repeat", "method", "n_bands", "classifier", "oa", "aa", "kappa"),
        *("bands", "n_bands_used", "n_train", "n_test", "select_seconds", "classify_seconds"),
        *("tuned_C", "tuned_gamma", "warnings"),
    ]
    for row, cell in zip(rows, run.cells, strict=True):
        assert float(row["kappa"]) == cell.score("kappa")
        assert tuple(map(int, row["bands"].split())) == cell.bands
        assert row["method"] == cell.method.replace("=1+1", "'=1+1")
        assert (int(row["n_test"]), float(row["tuned_C"])) == (cell.confusion.sum(), 10)


def test_a_run_without_finished_cells_gets_an_honest_page(tmp_path):
    write_report(EMPTY, tmp_path)
    assert names(tmp_path) == ["figures", "report.html", "results.csv", "tables"]
    assert "No cell has finished" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_clashing_slugs_get_their_own_files_inside_the_folder(tmp_path):
    write_report(EMPTY, tmp_path, [section("../A b", "a/b")])
    assert names(tmp_path / "figures") == ["a-b-2.pdf", "a-b-2.png", "a-b.pdf", "a-b.png"]
    assert len(names(tmp_path / "tables")) == 10
    assert json.loads((tmp_path / "tables" / "a-b-2.json").read_text())[0]["title"] == "a/b"
    with Image.open(tmp_path / "figures" / "a-b.png") as image:
        assert image.width == 1400
    pdf = (tmp_path / "figures" / "a-b.pdf").read_bytes()
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf


def test_the_small_png_of_a_long_page_keeps_a_white_background():
    files = section("a").figures[0].render()
    small = Image.open(io.BytesIO(files.small_png()))
    assert (small.size, small.convert("RGB").getpixel((0, 0))) == (files.size, (255, 255, 255))
    assert len(files.small_png()) < len(files.png)


def test_stale_files_go_and_the_users_own_stay(tmp_path):
    write_report(EMPTY, tmp_path, [section("old")])
    for name in ("tables/mine.csv", "figures/mine.png"):
        (tmp_path / name).write_text("mine")
    write_report(EMPTY, tmp_path, [section("new", figures=False)])
    assert names(tmp_path / "figures") == ["mine.png"]
    assert names(tmp_path / "tables") == ["mine.csv", "new.csv", "new.json", "new.md", "new.tex", "new.txt"]


def test_an_interruption_keeps_the_last_page_and_leaves_nothing_for_good(tmp_path):
    def interrupt():
        raise KeyboardInterrupt

    write_report(EMPTY, tmp_path)
    page = (tmp_path / "report.html").read_bytes()
    broken = section("half")
    with pytest.raises(KeyboardInterrupt):
        write_report(EMPTY, tmp_path, [replace(broken, figures=[replace(broken.figures[0], draw=interrupt)])])
    assert (tmp_path / "report.html").read_bytes() == page
    write_report(EMPTY, tmp_path)
    assert names(tmp_path / "tables") == []


def test_workers_draw_the_same_bytes(tmp_path, monkeypatch):
    monkeypatch.setattr(report_files, "_FIGURES_PER_WORKER", 1)
    written = []
    for jobs in (1, 2):
        out = tmp_path / str(jobs)
        write_report(EMPTY, out, [section("a", "b")], jobs=jobs)
        written.append({path.relative_to(out): path.read_bytes() for path in out.rglob("*.*")})
    assert written[0] == written[1]
