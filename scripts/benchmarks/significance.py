"""How often the tables' test calls equal methods different, and how often it finds a real gap.

Each trial draws one data set of two classes and resamples it, so that the splits overlap as in a run.
Every method classifies on three bands of its own, and all bands are alike, so the methods are equal.
"""

import argparse

import numpy as np
from scipy import stats
from scipy.spatial.distance import cdist
from tabulate import tabulate

from hsbench.analysis.statistics import ALPHA, corrected_t_test, holm_for_best
from hsbench.arrays import Floats

N_PIXELS = 400
N_REPEATS = 10
N_BANDS = 3
SHARES = (0.05, 0.1, 0.3, 0.5, 0.7, 0.9)
SEPARATION, WIDER_SEPARATION = 1.0, 1.6


def resampled_scores(rng: np.random.Generator, share: float, separations: list[float], k: int) -> Floats:
    """The (method, repeat) OA of k nearest neighbours on shared stratified splits of one data set."""
    labels = np.arange(N_PIXELS) % 2
    noise = rng.normal(size=(len(separations), N_PIXELS, N_BANDS))
    pixels = noise + np.multiply.outer(separations, labels)[..., None]
    per_class = round(share * N_PIXELS / 2)
    scores = np.empty((len(separations), N_REPEATS))
    for repeat in range(N_REPEATS):
        order = np.column_stack([rng.permutation(np.flatnonzero(labels == label)) for label in (0, 1)])
        train, test = order[:per_class].ravel(), order[per_class:].ravel()
        for method, own in enumerate(pixels):
            distances = cdist(own[test], own[train], "sqeuclidean")
            votes = labels[train][distances.argpartition(k - 1, axis=1)[:, :k]].mean(axis=1)
            scores[method, repeat] = 100 * np.mean((votes > 0.5) == labels[test])
    return scores


def rates(share: float, trials: int, k: int, n_equal: int = 6) -> dict[str, float]:
    """The percentage of trials with each outcome, and the mean lead of a method that is really better."""
    rng = np.random.default_rng(0)
    sizes = (share * N_PIXELS, (1 - share) * N_PIXELS)
    outcomes = []
    for _ in range(trials):
        scores = resampled_scores(rng, share, [*[SEPARATION] * n_equal, WIDER_SEPARATION], k)
        equal, better = scores[:-1], scores[-1]
        best, *others = equal[np.argsort(-equal.mean(axis=1))]
        outcomes.append(
            {
                "plain": stats.ttest_rel(equal[0], equal[1]).pvalue < ALPHA,
                "corrected": corrected_t_test(equal[0] - equal[1], *sizes).significant,
                "any": holm_for_best([corrected_t_test(best - other, *sizes).p for other in others]).min()
                < ALPHA,
                "gap": np.mean(better - equal[0]) / 100,
                "found": corrected_t_test(better - equal[0], *sizes).significant,
            }
        )
    return {name: 100 * float(np.mean([outcome[name] for outcome in outcomes])) for name in outcomes[0]}


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="significance", description=__doc__)
    parser.add_argument("--trials", type=int, default=1000)
    parser.add_argument("--neighbours", type=int, default=7, help="an odd number; 7 is the knn default")
    options = parser.parse_args(arguments)
    header = [
        "Training",
        "Two equal, plain t-test (%)",
        "Two equal, corrected (%)",
        "Any of six equal unmarked (%)",
        "Real gap (points)",
        "Gap found (%)",
    ]
    rows = [[f"{share:.0%}", *rates(share, options.trials, options.neighbours).values()] for share in SHARES]
    print(tabulate(rows, header, tablefmt="github", floatfmt=".1f"))
