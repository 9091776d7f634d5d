"""The five papers, and what each claims."""

from dataclasses import dataclass

from hsbench.errors import unknown


@dataclass(frozen=True)
class Paper:
    """``method`` is the paper's own, which it claims beats ``baselines`` at more than ``above`` bands.

    With ``infers_count`` the method sets its own band count, so a printed number stands against ours at any.
    """

    key: str
    title: str
    claim: str
    method: str
    baselines: tuple[str, ...]
    above: int = 0
    infers_count: bool = False


PAPERS = {
    paper.key: paper
    for paper in (
        Paper(
            "wlpbs",
            "Weighted linear prediction",
            "Weighting the pixels in linear prediction chooses better bands than plain linear prediction or "
            "mutual information does.",
            "wlpbs",
            ("lpbs", "mifs", "mi-est"),
        ),
        Paper(
            "maxmargin",
            "Band weights from the SVM margin",
            "The bands that most widen each class's SVM margin beat those of MVPCA, AP and MEAC, most clearly "
            "above 15 bands.",
            "max-margin",
            ("mvpca", "ap", "meac"),
            above=15,
        ),
        Paper(
            "iggwo",
            "Information gain with a grey wolf optimiser",
            "A grey wolf search for bands of high information gain, in each subset of the spectrum, beats five "
            "other selectors.",
            "ig-gwo",
            ("tmi-csa", "lscore", "stmigr-like", "walumi", "mimr-csa"),
        ),
        Paper(
            "splitmerge",
            "Split and merge",
            "Splitting unlike neighbours and merging correlated bands classifies better than four other "
            "reductions to the same count.",
            "split-merge",
            ("mnf", "fsfs", "walumi", "waludi"),
            infers_count=True,
        ),
        Paper(
            "cw",
            "Cluster-wise selection",
            "The bands that set each cluster of pixels apart beat five other unsupervised selectors in 60% of "
            "the settings.",
            "cw",
            ("asps", "mpwr-like", "onr", "uniform", "vgbs"),
        ),
    )
}


def find_paper(key: str) -> Paper:
    if key.lower() not in PAPERS:
        raise unknown("paper", key, PAPERS)
    return PAPERS[key.lower()]
