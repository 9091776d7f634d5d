"""Estimates, verdicts and the standard tests, on plain arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Literal

import numpy as np
from scipy import special, stats

from hsbench.arrays import Floats

ALPHA = 0.05

Verdict = Literal["better", "worse", "equivalent", "undecided"]


@dataclass(frozen=True)
class Estimate:
    """A mean difference with its 95% interval and the two-sided p-value against zero; NaN where there is no test.

    ``margin`` is the largest difference that counts as none.
    """

    mean: float
    low: float = np.nan
    high: float = np.nan
    p: float = np.nan
    margin: float = 0.0
    lower_is_better: bool = False

    @property
    def tested(self) -> bool:
        return not np.isnan(self.p)

    @property
    def significant(self) -> bool:
        return self.p < ALPHA

    @property
    def verdict(self) -> Verdict:
        """From the interval alone. A difference that is certain but within the margin is "equivalent"."""
        gain = self.as_gain()
        if -self.margin <= gain.low and gain.high <= self.margin:
            return "equivalent"
        return "better" if gain.low > 0 else "worse" if gain.high < 0 else "undecided"

    def reversed(self) -> "Estimate":
        """The same difference, taken the other way round."""
        return replace(self, mean=0.0 - self.mean, low=0.0 - self.high, high=0.0 - self.low)

    def as_gain(self) -> "Estimate":
        """On a scale where positive is better."""
        return replace(self.reversed(), lower_is_better=False) if self.lower_is_better else self


def t_test(mean: float, variance: float, freedom: float) -> Estimate:
    """Student's test of a mean with this variance."""
    if not variance:
        return Estimate(mean, mean, mean, float(mean == 0))
    error = np.sqrt(variance)
    reach = float(special.stdtrit(freedom, 1 - ALPHA / 2) * error)
    return Estimate(mean, mean - reach, mean + reach, float(2 * special.stdtr(freedom, -abs(mean) / error)))


def corrected_t_test(differences: Floats, n_train: float, n_test: float) -> Estimate:
    """Nadeau and Bengio's corrected resampled t-test, for runs of format 1, which kept only each repeat's scores.

    Resamples of one data set overlap, so the variance of their mean is taken as (1/n + n_test/n_train) times
    that of one difference, instead of 1/n times. The ratio counts as at least 1: with more than half of
    the pixels training, the published test calls equal methods different too often.
    """
    n, mean = len(differences), float(np.mean(differences))
    if n < 2:
        return Estimate(mean)
    # Scores move in steps of one test pixel, so differences that happen to be equal are not a certainty.
    rounding_variance = (100 / n_test) ** 2 / 12
    variance = max(float(np.var(differences, ddof=1)), rounding_variance)
    return t_test(mean, (1 / n + max(1, n_test / n_train)) * variance, n - 1)


def mean_margin(scores: Floats) -> float:
    """Half the width of Student's 95% interval for the mean over splits of this scene; NaN for one score."""
    n = len(scores)
    if n < 2:
        return np.nan
    return float(special.stdtrit(n - 1, 1 - ALPHA / 2) * np.std(scores, ddof=1) / np.sqrt(n))


def holm(p_values: Sequence[float]) -> Floats:
    """Holm's adjusted p-values. A NaN stays NaN and does not count as a test."""
    adjusted = np.array(p_values, dtype=float)
    order = np.argsort(adjusted)[: np.count_nonzero(~np.isnan(adjusted))]
    adjusted[order] = np.minimum(1, np.maximum.accumulate(adjusted[order] * np.arange(len(order), 0, -1)))
    return adjusted


def adjusted_for_best(p_values: Sequence[float]) -> Floats:
    """Adjust the two-sided tests of the leader against the others, so that the truly best method is shown to be
    worse in at most 5% of runs (Gupta's subset selection).

    It could be beaten by chance by any of the others, but only in one direction, which halves each p-value.
    """
    return np.minimum(1, np.array(p_values, dtype=float) * max(1, len(p_values) / 2))


def rounded(score: float) -> float:
    """Without the last digits, in which equal scores that were summed in another order differ."""
    return float(f"{score:.10e}")


def rank_rows(scores: Floats) -> Floats:
    """The rank of each score within its row, 1 for the highest; equal scores share their ranks."""
    return np.asarray(stats.rankdata(-np.vectorize(rounded)(scores), axis=1), dtype=float)


def friedman(ranks: Floats) -> tuple[float, float]:
    """Friedman's chi-squared, corrected for ties, and its p-value, from (data sets, methods) ranks.

    Unlike SciPy's function, this takes two methods, and rows that are all ties.
    """
    k = ranks.shape[1]
    centred = ranks - (k + 1) / 2
    spread = np.sum(centred**2)
    statistic = float((k - 1) * np.sum(centred.sum(axis=0) ** 2) / spread) if spread else 0.0
    return statistic, float(special.chdtrc(k - 1, statistic))


def critical_difference(n_methods: int, n_data_sets: int) -> float:
    """The gap between two average ranks that Nemenyi's test calls significant."""
    quantile = stats.studentized_range.ppf(1 - ALPHA, n_methods, np.inf)
    return float(quantile * np.sqrt(n_methods * (n_methods + 1) / (12 * n_data_sets)))


def rank_correlation(first: Sequence[float], second: Sequence[float]) -> float:
    """Spearman's correlation; NaN where either side is constant."""
    ranks = rank_rows(np.array([first, second]))
    return float(stats.pearsonr(*ranks).statistic) if np.ptp(ranks, axis=1).all() else np.nan


def stability(selections: Sequence[Sequence[int]], tolerance: int = 0) -> float:
    """The percentage of bands that two selections share, averaged over all pairs of selections.

    Bands at most ``tolerance`` numbers apart count as shared, and each is matched only once.
    """
    pairs = combinations([sorted(set(bands)) for bands in selections], 2)
    shares = [_matches(a, b, tolerance) / max(len(a), len(b), 1) for a, b in pairs]
    return 100 * float(np.mean(shares)) if shares else np.nan


def _matches(first: list[int], second: list[int], tolerance: int) -> int:
    """On a line, matching from the left finds the largest matching."""
    i = j = matched = 0
    while i < len(first) and j < len(second):
        if abs(first[i] - second[j]) <= tolerance:
            i, j, matched = i + 1, j + 1, matched + 1
        elif first[i] < second[j]:
            i += 1
        else:
            j += 1
    return matched
