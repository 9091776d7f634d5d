import csv
import json
from pathlib import Path

import numpy as np
import pytest

from hsbench.experiment.config.yaml_files import load_config, shipped_configs
from hsbench.papers.published import PAPERS, published
from hsbench.papers.verdicts import judge
from hsbench.selectors.selection import Selection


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
    copy = [row for paper in PAPERS for row in published(paper) if row.table != "text"]
    assert [(r["paper"], r["table"], r["scene"], r["metric"], float(r["value"])) for r in source] == [
        (r.paper, r.table, r.scene, r.metric, r.value) for r in copy
    ]


@pytest.mark.parametrize("paper", PAPERS)
def test_a_papers_config_covers_every_printed_cell(paper):
    planned = {
        (scene.name, method.label, classifier.label, str(train), None if method.name == "all" else count)
        for grid in load_config(shipped_configs() / "papers" / f"{paper}.yaml").grids()
        for scene in grid.scenes
        for method in grid.methods
        for classifier in grid.classifiers
        for train in grid.train
        for count in grid.bands
    }
    rows = [row for row in published(paper) if row.classifier and row.table != "text"]
    assert planned >= {
        (r.scene, r.method, r.classifier, r.train, None if r.method == "all" else r.n_bands) for r in rows
    }
    assert any(method == PAPERS[paper].method for _, method, *_ in planned)


def test_the_check_passes_and_then_fails_on_a_sabotaged_selector(hsbench, monkeypatch):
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
    said = hsbench(f"{command} --out sabotaged", status=1).stderr
    assert "OA moved" in said and "was reproduced, and is now 'differs'" in said and "still chosen" in said
