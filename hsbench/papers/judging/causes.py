"""The experiments that look for the cause of a difference. Each covers whole rows, and no row has two."""

from collections.abc import Sequence
from dataclasses import dataclass

from hsbench.papers.judging.our_scores import ON_STAND_IN
from hsbench.papers.printed.numbers import PrintedNumber
from hsbench.papers.protocol.configs import PRINTED_BANDS

UNEXPLAINED = "unexplained"


@dataclass(frozen=True)
class Experiment:
    """``reading`` names its cells in the paper's config."""

    cause: str
    paper: str
    methods: Sequence[str]
    classifier: str
    reading: str
    summary: str


_CW_BASELINES = ("asps", "onr", "uniform", "vgbs")
_WATER_BANDS = "noise in place of the water bands of the 220-band cube."

EXPERIMENTS = (
    *(
        Experiment(
            "other-bands",
            "cw",
            ["cw"],
            classifier,
            PRINTED_BANDS,
            "the paper's own lists, in place of our cw's.",
        )
        for classifier in ("knn", "cart", "svm")
    ),
    Experiment("water-bands", "cw", _CW_BASELINES, "knn", ON_STAND_IN, _WATER_BANDS),
    Experiment(
        "water-bands-cubic-svm",
        "cw",
        _CW_BASELINES,
        "svm",
        f"{ON_STAND_IN}, cubic",
        "noise in place of the water bands, and an untuned cubic kernel in place of our tuned RBF.",
    ),
    Experiment(
        "water-bands", "iggwo", ["tmi-csa", "lscore", "walumi", "mimr-csa"], "svm", ON_STAND_IN, _WATER_BANDS
    ),
)


def experiment_for(row: PrintedNumber) -> Experiment | None:
    in_table = (each for each in EXPERIMENTS if (each.paper, each.classifier) == (row.paper, row.classifier))
    return next((each for each in in_table if row.method in each.methods), None)
