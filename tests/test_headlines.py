"""The pages under results/, and the figures that the README and docs quote, follow from the committed scores."""

from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import spearmanr

from hsbench.api.leaderboard import committed_leaderboard
from hsbench.leaderboard.boards import BOARDS
from hsbench.papers.judging.verdicts import judged_oa
from hsbench.papers.pages.swap_search_table import challenges
from hsbench.papers.printed.papers import PAPERS
from scripts.publish_papers import RESULTS, committed_page, counts, summaries

ROOT = Path(__file__).parents[1]


def assert_says(page, *phrases):
    text = " ".join((ROOT / page).read_text("utf-8").split())
    assert [phrase for phrase in phrases if phrase not in text] == []


def by_method(standings):
    return {each.method: each for each in standings}


@pytest.fixture(scope="module")
def papers():
    return {paper: committed_page(paper) for paper in PAPERS}


@pytest.fixture(scope="module")
def classes():
    return committed_leaderboard(BOARDS["classes"])


def test_the_papers_pages_and_summaries(papers):
    for name, text in summaries(papers).items():
        assert (RESULTS / name).read_text("utf-8").splitlines() == text.splitlines()
    for paper, page in papers.items():
        assert (RESULTS / paper / "README.md").read_text("utf-8").startswith(page.markdown().rstrip())


def test_the_verdict_counts(papers):
    cells = judged_oa([verdict for page in papers.values() for verdict in page.verdicts])
    n = counts(cells)
    assert_says(
        "README.md",
        f"within 3 points of {n['reproduced'] + n['close']} of {n['cells']} printed",
        f"{n['reproduced']} are reproduced, {n['with test labels']} of them with the test labels",
        f"Of the {n['differs']} that differ, {n['unexplained']} have no known cause",
    )
    assert_says(
        "docs/reproduction.md",
        f"Of {n['cells']} judged OA cells, {n['reproduced']} are reproduced, {n['close']} are close",
        f"and {n['differs']} differ",
        f"In {n['with test labels']} of the reproduced",
        *(f"| `{cause}` | {count} |" for cause, count in Counter(c.cause for c in cells).items() if cause),
    )


def test_the_leaderboard_for_classes(classes):
    found = by_method(classes.overall)
    ranks = {name: each.ranks.mean() for name, each in found.items() if np.isfinite(each.ranks).all()}
    first, second, *_ = sorted(ranks, key=ranks.get)
    methods = [name for name in ranks if found[name].kind != "control"]
    with_lda = by_method(classes.standings(classes.cases, "lda"))
    agreement = spearmanr([ranks[m] for m in methods], [with_lda[m].ranks.mean() for m in methods]).statistic
    on_random, on_blocks = (
        np.mean([each.scores for each in classes.standings([("indian_pines", split)])])
        for split in ("random", "blocks")
    )
    shared = (
        f"{ranks[first]:.1f} among {len(ranks)}",
        f"above {sum(ranks[name] > ranks['random'] for name in methods)} of the {len(methods)} methods",
        f"random splits add {on_random - on_blocks:.0f} points",
    )
    assert_says(
        "README.md",
        *shared,
        f"Over {len(classes.cases)} data sets and 3 to 20 bands, `{first}` has the best mean rank",
        f"by only {found[first].gaps.mean():.1f} points",
    )
    assert_says(
        "docs/leaderboard.md", *shared, f"`{second}` at {ranks[second]:.1f}", f"correlate at {agreement:.2f}"
    )


def test_the_leaderboard_for_a_quantity():
    board = committed_leaderboard(BOARDS["quantity"])
    ranked = sorted((each.ranks.mean(), each.method) for each in board.overall if each.kind != "all")
    assert_says("docs/leaderboard.md", *(f"`{method}` ({rank:.1f})" for rank, method in ranked[:3]))
    at_ten = by_method(board.standings(board.cases, counts=[10]))
    lower = at_ten["swap-search"].scores < at_ten["all"].scores
    assert_says("docs/swap-search.md", f"in {lower.sum()} of {len(lower)} data sets")


def test_the_results_of_swap_search(classes, papers):
    own = by_method(classes.overall)["swap-search"]
    rows = zip(classes.cases, own.gains, own.gaps, strict=True)
    printed = [challenge for page in papers.values() for challenge in challenges(page.ours)]
    assert_says(
        "docs/swap-search.md",
        *(f"| `{scene}` | {gain:+.1f} | {gap:+.1f} |" for (scene, _), gain, gap in rows),
        f"in {sum(each.lead > 0 for each in printed)} of {len(printed)} settings",
        f"In {sum(each.random_wins_too for each in printed)} of those, random bands do too",
    )
