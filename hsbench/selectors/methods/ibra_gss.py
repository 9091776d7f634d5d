"""Inter-band redundancy analysis, followed by greedy spectral selection."""

from collections.abc import Callable, Sequence
from typing import Annotated

import numpy as np
from pydantic import Field
from scipy.signal import find_peaks

from hsbench.arrays import Floats, Ints
from hsbench.metrics import confusion_matrix
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.information import band_histograms, entropy
from hsbench.selectors.statistics.moments import correlation, regress_out, regularised
from hsbench.selectors.statistics.training_pixels import folds, standardised

_MOST_LOPSIDED = 5
_GIVE_UP_BELOW_BEST = 0.05
_HALVINGS = 5  # each trains on either half, which makes ten scores
_GREY_LEVELS = 1024
_LDA_RIDGE = 1e-6

Thresholds = Annotated[Sequence[Annotated[float, Field(gt=1)]], Field(min_length=1)]


class IBRAGSS(BandSelector):
    """Takes the centres of runs of collinear bands (IBRA), then searches among them by F1 (GSS). Uses labels."""

    about = About(
        citation="Morales, Sheppard, Logan and Shaw, Remote Sensing 13(18), 3649, 2021.",
        verified="a description",
        departures=(
            "IBRA gives the authors' eight lists of candidates on Indian Pines from their correlations, which "
            "are over 5 × 5 patches padded with zeros. Here they are over the scene's real pixels.",
            "A set is scored by LDA on single pixels, not by a convolutional network on patches.",
            "Entropy is over 1,024 grey levels that span the scene, not over distinct values, of which "
            "floating-point bands all have equally many.",
            "Too short a list of candidates is completed with the bands least collinear with it. That decides "
            "most of the answer on smooth laboratory spectra, which have few candidates.",
        ),
    )
    _band_matrices = 3

    thresholds: Thresholds | Annotated[float, Field(gt=1)] = option(
        default=(12, 11, 10, 9, 8, 7, 6, 5), help="variance inflation factors above which two bands are alike"
    )

    def select(self, data: SelectionData) -> Selection:
        correlations = correlation(data.pixels)
        entropies = entropy(band_histograms(data.pixels, _GREY_LEVELS, common_range=True))
        invertible = regularised(correlations)
        lists = {}
        for threshold in np.atleast_1d(self.thresholds).tolist():
            found = ibra_candidates(correlations, threshold)
            lists[threshold] = found[np.argsort(-entropies[found], kind="stable")].tolist()
        queues = {
            threshold: _completed(found, data.n_bands, invertible) for threshold, found in lists.items()
        }
        score = MacroF1(data, np.unique(np.concatenate(list(queues.values()))))
        answers = {
            key: greedy_search(queue, data.n_bands, invertible, score) for key, queue in queues.items()
        }
        threshold = max(answers, key=lambda key: answers[key][0])
        f1, bands = answers[threshold]
        return Selection(
            np.array(bands), details={"threshold": threshold, "candidates": len(lists[threshold]), "f1": f1}
        )


def ibra_candidates(correlations: Floats, threshold: float) -> Ints:
    """The bands whose run of collinear neighbours reaches about equally far to either side."""
    inflation = np.round(1 / np.maximum(1 - correlations**2, 1e-12), 2)

    def reach(neighbours: Floats) -> int:
        unlike = np.flatnonzero(neighbours <= threshold)
        return int(unlike[0]) + 1 if len(unlike) else len(neighbours)

    # As in the authors' program, the walk to the left stops short of the first band.
    lopsided = np.array([abs(reach(row[1:i][::-1]) - reach(row[i + 1 :])) for i, row in enumerate(inflation)])
    minima = find_peaks(np.pad(-lopsided, 1, constant_values=-len(lopsided)))[0] - 1
    return minima[lopsided[minima] < _MOST_LOPSIDED]


def greedy_search(
    candidates: list[int], count: int, correlations: Floats, score: Callable[[list[int]], float]
) -> tuple[float, list[int]]:
    """Keep exchanging the most collinear member for the next candidate. The best score and its bands."""
    bands = candidates[:count]
    best = score(bands), bands
    for candidate in candidates[count:]:
        # Rounded, since two bands alone always inflate each other equally.
        inflation = np.diag(np.linalg.inv(correlations[np.ix_(bands, bands)])).astype(np.float32)
        bands = [*np.delete(bands, np.argmax(inflation)).tolist(), candidate]
        latest = score(bands)
        if latest > best[0]:
            best = latest, bands
        elif latest <= best[0] - _GIVE_UP_BELOW_BEST:
            break
    return best


def _completed(candidates: list[int], count: int, correlations: Floats) -> list[int]:
    if len(candidates) >= count:
        return candidates
    bands, residual = list(candidates), correlations
    for place in range(count):
        if place == len(bands):
            unexplained = np.diag(residual).copy()
            unexplained[bands] = -np.inf
            bands.append(int(np.argmax(unexplained)))
        residual = regress_out(residual, bands[place])
    return bands


class MacroF1:
    """LDA's macro F1 over random halves of the training pixels, for any set among the sorted ``columns``."""

    def __init__(self, data: SelectionData, columns: Ints) -> None:
        X, y = standardised(data.X[:, columns]), data.y
        self._columns, self._classes = columns, np.arange(data.n_classes)
        self._halves = []
        for fitting, held in (fold for _ in range(_HALVINGS) for fold in folds(data, 2, shuffle=True)):
            labels, coded, sizes = np.unique(y[fitting], return_inverse=True, return_counts=True)
            means = np.array([X[fitting[coded == label]].mean(axis=0) for label in range(len(labels))])
            deviations = X[fitting] - means[coded]
            pooled = deviations.T @ deviations / len(fitting) + _LDA_RIDGE * np.eye(len(columns))
            self._halves.append((labels, np.log(sizes), means, pooled, X[held], y[held]))

    def __call__(self, bands: list[int]) -> float:
        places = np.searchsorted(self._columns, sorted(bands))
        scores = []
        for labels, log_priors, means, pooled, X, y in self._halves:
            slopes = np.linalg.solve(pooled[np.ix_(places, places)], means[:, places].T)
            offsets = log_priors - np.sum(means[:, places].T * slopes, axis=0) / 2
            counts = confusion_matrix(
                y, labels[np.argmax(X[:, places] @ slopes + offsets, axis=1)], self._classes
            )
            mentions = counts.sum(axis=0) + counts.sum(axis=1)
            scores.append(np.mean(2 * np.diag(counts)[mentions > 0] / mentions[mentions > 0]))
        return float(np.mean(scores))
