"""An author sets a method among the committed scores. Only Indian Pines is at hand here."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from hsbench import load_scene, select
from hsbench.leaderboard.boards import BOARDS, Board
from hsbench.leaderboard.scores import read_scores
from scripts.publish_leaderboards import page

EVENLY = """
from hsbench import get_selector

mine = get_selector("uniform")
"""


@pytest.fixture
def lda_only(monkeypatch):
    """The real data and splits, with one quick model and band count."""
    whole = Board.config

    def cut_down(board):
        config = whole(board)
        return config.model_copy(update={"classifiers": config.classifiers[1:], "bands": [5]})

    monkeypatch.setattr(Board, "config", cut_down)


def test_only_the_new_method_runs_and_a_copy_of_uniform_scores_what_is_committed(hsbench, lda_only):
    Path("mine.py").write_text(EVENLY)
    result = hsbench("leaderboard --methods mine.py:mine --out run --debug --format json")
    assert "salinas_a" in result.stderr
    cells = pd.read_csv("run/results.csv").query("split == 'blocks'")
    assert cells.method.nunique() == 1
    [committed] = [
        row
        for row in read_scores(BOARDS["classes"].folder).rows
        if (row.scene, row.split, row.model, row.method, row.n_bands)
        == ("indian_pines", "blocks", "lda", "uniform", 5)
    ]
    assert cells.oa.tolist() == pytest.approx(committed.repeats, abs=0.05)
    with_lda = next(table for table in json.loads(result.stdout) if table.get("model") == "lda")
    assert {"mine.py:mine", "swap-search", "random"} <= {row["method"] for row in with_lda["rows"]}


def test_other_splits_are_refused_before_any_work(hsbench, monkeypatch):
    whole = Board.config
    monkeypatch.setattr(Board, "config", lambda board: whole(board).model_copy(update={"seed": 1}))
    assert "not those behind" in hsbench("leaderboard --methods opbs --out run", status=2).stderr
    assert not Path("run").exists()


@pytest.mark.parametrize("task", BOARDS)
def test_the_published_page_is_what_the_committed_scores_say(task, hsbench):
    published = (BOARDS[task].folder / "README.md").read_text("utf-8")
    assert published == page(BOARDS[task]), "run python -m scripts.publish_leaderboards --methods"
    assert "Without labels, use" in hsbench(f"leaderboard --task {task}").stdout


@pytest.mark.parametrize(("when", "labels"), [("With labels", [1, 2] * 15), ("Without labels", None)])
def test_select_follows_the_advice(when, labels):
    spectra = np.random.default_rng(0).normal(size=(30, 8))
    scene = load_scene(cube=spectra, labels=labels)
    [advised] = re.findall(rf"- {when}, use (\S+):", page(BOARDS["classes"]))
    by_default, as_advised = (select(scene, method, bands=3, progress=False) for method in (None, advised))
    assert by_default.to_dict() == as_advised.to_dict()
