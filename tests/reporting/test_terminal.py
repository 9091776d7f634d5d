from dataclasses import replace

import pytest

from hsbench.reporting.answer import headline
from hsbench.reporting.terminal import all_tables, summary
from tests.reporting.generated import make_run, quantity_run, with_cells

NINE = {f"m{n}": 70 + n for n in range(7)} | {"random": 60, "all": 80}
MANY = {f"m{n}": 50 + n for n in range(40)} | {"random": 40, "all": 45}
SETTINGS = {"splits": ("random", "blocks"), "classifiers": ("svm", "knn", "cart"), "side": 12, "repeats": 2}


def ends_with_the_answer(text, run):
    return " ".join(text.split()).endswith(" ".join(headline(run)))


def test_a_run_like_the_default_one_is_printed_whole():
    run = make_run(NINE, **SETTINGS)
    text = summary(run)
    assert len(text.splitlines()) <= 58 and "more method" not in text
    assert text.count("\nm0 ") == 3 and text.count("best in its column") == 1
    assert "\nblocks, cart: " in text and ends_with_the_answer(text, run)
    assert all_tables(run).count("\nm0 ") == 18 and all_tables(run).count("best in its column") == 1


@pytest.mark.parametrize("make", [make_run, quantity_run])
def test_a_large_run_keeps_the_winner_and_the_controls_within_the_limit(make):
    run = make(MANY if make is make_run else MANY | {"m39": 1}, scenes="abc", counts=(5,), **SETTINGS)
    run = with_cells(run, lambda cell: replace(cell, warnings=(f"{cell.setting} " * 9,)))
    text = summary(run)
    assert len(text.splitlines()) <= 58 and ends_with_the_answer(text, run)
    winner = headline(run)[0].partition("), ")[2].split()[0]
    assert {text.count(f"\n{name} ") for name in (winner, "random", "all")} == {len(run.task.metrics)}
    assert "more methods, with --all-tables" in text and "more settings" in text and "more notes" in text
