import csv
import json
from pathlib import Path

import numpy as np
import pytest

from hsbench.papers.judging.score_sheet import Score, ScoreSheet
from hsbench.papers.judging.verdicts import judge
from hsbench.papers.printed.band_lists import printed_band_lists
from hsbench.papers.printed.numbers import printed_numbers
from hsbench.papers.printed.papers import PAPERS
from hsbench.papers.protocol.configs import shipped_config
from hsbench.papers.report import PaperPage
from hsbench.selectors.selection import Selection
from scripts.publish_papers import RESULTS


@pytest.mark.parametrize(
    ("difference", "std", "metric", "verdict"),
    [
        (-1.0, None, "oa", "reproduced"),
        (1.01, 0.2, "oa", "close"),
        (1.5, 0.8, "kappa", "reproduced"),
        (2.1, 5, "oa", "close"),
        (2.1, 5, "kappa", "close"),
        (9.0, 5, "aa", "reproduced"),
        (-3.0, 0, "oa", "close"),
        (3.01, 5, "oa", "differs"),
    ],
)
def test_the_rule(difference, std, metric, verdict):
    assert judge(difference, std, metric) == verdict


def test_our_copy_has_every_number_of_the_papers_tables(shared):
    with (shared / "papers" / "published.csv").open(encoding="utf-8") as file:
        source = [row for row in csv.DictReader(file) if row["table"] != "text"]
    copy = [row for paper in PAPERS for row in printed_numbers(paper) if row.table != "text"]
    assert [(r["paper"], r["table"], r["scene"], r["metric"], float(r["value"])) for r in source] == [
        (r.paper, r.table, r.scene, r.metric, r.value) for r in copy
    ]


@pytest.mark.parametrize("paper", PAPERS)
def test_a_papers_config_covers_every_printed_cell(paper):
    planned = {
        (scene.name, method.label, classifier.label, str(train), None if method.name == "all" else count)
        for grid in shipped_config(PAPERS[paper]).grids()
        for scene in grid.scenes
        for method in grid.methods
        for classifier in grid.classifiers
        for train in grid.train
        for count in grid.bands
    }
    rows = [row for row in printed_numbers(paper) if row.classifier and row.table != "text"]
    assert planned >= {
        (r.scene, r.method, r.classifier, r.train, None if r.method == "all" else r.n_bands) for r in rows
    }
    assert any(method == PAPERS[paper].method for _, method, *_ in planned)


def test_the_check_passes_and_then_fails_on_a_sabotaged_selector_in_the_same_folder(hsbench, monkeypatch):
    command = "reproduce iggwo --quick --check --debug --format json"
    result = hsbench(f"{command} --out sound")
    assert "Check passed" in result.stderr and json.loads(result.stdout)
    with Path("sound/verdicts.csv").open(encoding="utf-8-sig") as file:
        verdicts = list(csv.DictReader(file))
    [oa] = [v for v in verdicts if (v["scene"], v["table"], v["metric"]) == ("indian_pines", "2", "oa")]
    assert (
        float(oa["delta"]) == pytest.approx(float(oa["ours"]) - 79.72, abs=1e-3)
        and "test labels" in oa["note"]
    )
    absent = [v for v in verdicts if v["scene"] == "salinas"]
    assert (
        all(v["verdict"] == "not run" and "hsbench data get salinas" in v["note"] for v in absent) and absent
    )

    def first_bands(self, data):
        return Selection(np.arange(data.n_bands))

    monkeypatch.setattr("hsbench.selectors.methods.ig_gwo.selector.IGGWO.select", first_bands)
    said = hsbench(f"{command} --out sound", status=1).stderr
    assert "OA moved" in said and "was reproduced, and is now 'differs'" in said and "still chosen" in said


def test_our_copy_has_the_papers_band_lists(shared):
    with (shared / "papers" / "published_bands.csv").open(encoding="utf-8") as file:
        whole = [row for row in csv.DictReader(file) if "MISMATCH" not in row["note"]]
    assert len(whole) == 14
    for row in whole:
        assert printed_band_lists("cw", row["scene"])[int(row["n_bands"])] == list(
            map(int, row["bands"].split())
        )


@pytest.mark.parametrize(
    ("judged", "on_stand_in", "cause"),
    [
        (10, 2.9, "water-bands"),
        (10, -3.1, "unexplained"),
        (3.5, 2.5, "unexplained"),
        (10, None, "unexplained"),
        (2, 0, ""),
    ],
)
def test_a_cause_needs_an_experiment_that_closes_the_gap(judged, on_stand_in, cause):
    printed = 64.62  # evenly spaced bands, Table 3
    gaps = {"indian_pines": judged, "indian_pines_stand_in": on_stand_in}
    scores = [
        Score(scene, "random", "0.7", 1, "uniform", 10, "knn", printed + gap, 0, 0, (), {})
        for scene, gap in gaps.items()
        if gap is not None
    ]
    conditions = json.loads((RESULTS / "cw" / "conditions.json").read_text("utf-8"))
    [verdict] = [v for v in PaperPage(ScoreSheet(tuple(scores), conditions)).verdicts if v.ours is not None]
    assert (verdict.delta, verdict.cause) == (pytest.approx(judged), cause)


def test_a_score_sheet_survives_its_files(tmp_path):
    score = Score(
        "a", "random", "0.5", 2, "m (x, y)", 3, "svm", 80.25, 70.5, 60.0, (1, 2, 3, 9), {1: 50.0, 7: 99.25}
    )
    sheet = ScoreSheet((score,), {"paper": "cw"})
    sheet.write(tmp_path)
    assert ScoreSheet.read(tmp_path) == sheet


def test_the_check_covers_botswana(hsbench, shared):
    hsbench(f"data add botswana_labelled {shared.as_posix()}/data/scenes")
    result = hsbench("reproduce cw --scene botswana --quick --check --debug --out run")
    assert "Check passed" in result.stderr and "Table 2: OA on botswana_labelled" in result.stdout
    with Path("run/verdicts.csv").open(encoding="utf-8-sig") as file:
        verdicts = {row["method"]: row for row in csv.DictReader(file) if row["copy"] == "botswana_labelled"}
    assert verdicts["asps"]["verdict"] == "not run" and "needs the image" in verdicts["asps"]["note"]
    assert verdicts["onr"]["ours"] and "may choose other bands" in verdicts["onr"]["note"]
