import csv
import io
import json
import sys
from dataclasses import replace

import pandas as pd
import pytest
from PIL import Image

from hsbench import Results
from hsbench.experiment.running.runner import Workers
from hsbench.reporting import report_files
from hsbench.reporting.figures import Curve, Figure, accuracy_curve
from hsbench.reporting.report_files import Section, write_report, write_results
from hsbench.reporting.tables.table import Table
from tests.reporting.generated import hostile_run, make_run, quantity_run

EMPTY = replace(make_run(), cells=(), unfinished=45)


def section(*slugs, figures=True):
    return Section(
        "Against the paper",
        tables=[Table(slug, slug, ["name"], [[slug]]) for slug in slugs],
        figures=[accuracy_curve(slug, slug, "", [Curve(slug, [1, 2], [3, 4])]) for slug in slugs if figures],
    )


def names(path):
    return sorted(file.name for file in path.iterdir() if not file.name.startswith("."))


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


def test_comparisons_hold_each_pair_both_ways_round_with_its_verdict(tmp_path):
    run = replace(make_run({"a": 80, "b": 80, "c": 60, "all": 95}), margin=0.1)
    write_results(run, tmp_path)
    frame = Results(run, tmp_path).comparisons
    assert frame.equals(pd.read_csv(tmp_path / "comparisons.csv")) and len(frame) == 2 * 4 * 3
    assert (
        " ".join(frame) == "scene split train classifier n_bands method against difference low high p verdict"
    )
    at_10 = frame[frame.n_bands == 10].set_index(["method", "against"])
    assert at_10.verdict["a"].to_dict() == {"b": "undecided", "c": "better", "all": "worse"}
    means = Results(run, tmp_path).table()[10]
    assert at_10.difference["c", "a"] == pytest.approx(means["c"] - means["a"])
    assert at_10.low["c", "a"] == -at_10.high["a", "c"]
    assert ((frame.p < 0.05) == (frame.low * frame.high > 0)).all()


@pytest.mark.parametrize("unit", [1e-9, 1e6])
def test_a_margin_is_a_percentage_of_the_rmse_in_any_unit(tmp_path, unit):
    run = quantity_run({"a": 1, "b": 1.2}, unit, counts=(5,))
    first, wide = (Results(replace(run, margin=margin), tmp_path).comparisons.iloc[0] for margin in (15, 35))
    assert (first.verdict, wide.verdict) == ("better", "equivalent")
    assert first.difference == pytest.approx(-0.2 * unit, rel=0.15)


def test_a_second_report_makes_only_what_changed(tmp_path, monkeypatch):
    run, drawn, render = (
        make_run({"a": 80, "random": 70}, counts=(5,), repeats=1, image=False),
        [],
        Figure.render,
    )
    Results(run, tmp_path).report()
    monkeypatch.setattr(Figure, "render", lambda figure: drawn.append(figure.slug) or render(figure))
    times = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("?*.*")}
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "hsbench.reporting.report_files", None)  # and Matplotlib with it
        Results(run, tmp_path).report()
    damaged = next(tmp_path.glob("figures/time-*.pdf"))
    damaged.write_text("damaged")
    Results(run, tmp_path).report()
    assert [path for path, time in times.items() if path.stat().st_mtime_ns != time] == [damaged]
    Results(replace(run, margin=30), tmp_path).report()
    assert [slug.split("-")[0] for slug in drawn] == ["time", "gain"]
    assert "equivalent" in (tmp_path / "comparisons.csv").read_text()


def test_a_run_without_finished_cells_gets_an_honest_page(tmp_path):
    write_report(EMPTY, tmp_path)
    assert names(tmp_path) == ["comparisons.csv", "figures", "report.html", "results.csv", "tables"]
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
        write_report(EMPTY, out, [section("a", "b")], workers=Workers(jobs))
        written.append({path.relative_to(out): path.read_bytes() for path in out.rglob("?*.*")})
    assert written[0] == written[1]
