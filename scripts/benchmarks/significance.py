"""How often the paired test calls equal methods different, and how often it finds a real gap.

Each trial draws one data set and splits it ten times, so that the splits overlap as in a run. The figures for
fewer repeats come from the first of those splits.
"""

import argparse
from collections import defaultdict
from functools import cache

import numpy as np
from tabulate import tabulate

from hsbench.analysis.paired_test import PairedTest
from hsbench.analysis.pixel_scores import PIXEL_SCORES
from hsbench.analysis.statistics import Estimate, t_test
from hsbench.splits.split import Split
from hsbench.tasks import CLASSES, QUANTITY
from scripts.benchmarks._simulated_runs import SCENARIOS, Scenario, SimulatedRun, simulate

SHARES = (0.05, 0.1, 0.3, 0.5, 0.7, 0.9)
REPEATS = (5, 10)
METRICS = {**CLASSES.metrics, **QUANTITY.metrics}


@cache
def _paired_test(scenario: Scenario, splits: tuple[Split, ...], metric: str) -> PairedTest:
    n_pixels = len(scenario.truth)
    units = np.arange(n_pixels) if scenario.units is None else scenario.units
    share = float(np.mean([len(split.train) for split in splits])) / n_pixels
    tests = [split.test for split in splits]
    return PairedTest(PIXEL_SCORES[metric], scenario.truth, units, tests, share, np.unique(scenario.truth))


def estimates(scenario: Scenario, run: SimulatedRun, metric: str, n_repeats: int) -> list[Estimate]:
    """The equal method against the first one, and the better method against the first one."""
    test = _paired_test(scenario, run.splits[:n_repeats], metric)
    first, *others = deviations = [test.deviations(own[:n_repeats]) for own in run.predicted]
    scores = [each.score for each in deviations]
    if PIXEL_SCORES[metric].squared:  # a run takes the root in each repeat
        repeats = (zip(run.splits[:n_repeats], own, strict=False) for own in run.predicted)
        errors = ([own - scenario.truth[split.test] for split, own in each] for each in repeats)
        scores = [np.mean([np.sqrt(own @ own / len(own)) for own in each]) for each in errors]
    found = []
    for other, score in zip(others, scores[1:], strict=True):
        variance = test.variance(other, first, scenario.seeded)
        assert variance is not None
        gain = METRICS[metric].merit(score) - METRICS[metric].merit(scores[0])
        found.append(t_test(gain, variance.total, variance.freedom))
    return found


def rates(name: str, share: float, trials: int) -> dict[tuple[str, int], tuple[float, float, float]]:
    """For each metric and number of repeats: the percentage of false differences, that of gaps found, and the gap."""
    scenario, outcomes = SCENARIOS[name], defaultdict(list)
    for run in simulate(scenario, share, trials):
        for key in ((metric, n_repeats) for metric in scenario.metrics for n_repeats in REPEATS):
            equal, better = estimates(scenario, run, *key)
            outcomes[key].append((100 * equal.significant, 100 * (better.low > 0), better.mean))
    return {key: tuple(np.mean(each, axis=0)) for key, each in outcomes.items()}


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="significance", description=__doc__)
    parser.add_argument("--trials", type=int, default=1000)
    parser.add_argument("--scenario", choices=SCENARIOS, action="append", help="default: all")
    options = parser.parse_args(arguments)
    rows = []
    for name in options.scenario or SCENARIOS:
        by_share = [rates(name, share, options.trials) for share in SHARES]
        for key in by_share[0]:
            metric, n_repeats = key
            gaps = [found[key][2] for found in by_share]
            digits = 1 if METRICS[metric].unit == "%" else 2
            gap = f"{min(gaps):.{digits}f}–{max(gaps):.{digits}f}"
            cells = ("{:.1f} / {:.1f}".format(*found[key]) for found in by_share)
            rows.append([name, METRICS[metric].title, gap, n_repeats, *cells])
    print("Equal methods told apart / the real gap found, in percent of the data sets, by training share:\n")
    header = ["Scenario", "Metric", "Gap", "Repeats", *(f"{share:.0%}" for share in SHARES)]
    print(tabulate(rows, header, tablefmt="github", disable_numparse=True))
