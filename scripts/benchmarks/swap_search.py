"""The CPU time of swap-search on Indian Pines: against scikit-learn's forward selection, and by pixels."""

import time
from typing import Any

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.feature_selection import SequentialFeatureSelector
from sklearn.model_selection import ShuffleSplit, train_test_split
from tabulate import tabulate

from hsbench import get_selector, load_scene
from hsbench.arrays import Array

SHARES = (0.05, 0.1, 0.2, 0.4, 0.8)


def main(arguments: list[str]) -> None:
    """``arguments`` are the band counts to compare at; the last is also timed against training pixels."""
    counts = [int(argument) for argument in arguments] or [6, 30]
    scene = load_scene("indian_pines")
    assert scene.labels is not None
    X, y = np.asarray(scene.cube)[scene.labels > 0].astype(float), scene.labels[scene.labels > 0]
    training = {
        share: train_test_split(X, y, train_size=share, stratify=y, random_state=0)[::2] for share in SHARES
    }
    get_selector("swap-search", 2).fit(*training[0.05])  # compiles, or loads the compiled code

    rows = []
    for count in counts:
        ours = _seconds(get_selector("swap-search", count), *training[0.2])
        peer = _seconds(_forward_selection(count), *training[0.2])
        rows.append([count, ours, peer, peer / ours])
    print("Indian Pines, 20% training. The peer is SequentialFeatureSelector with LDA and one hold-out.\n")
    print(tabulate(rows, ["Bands", "swap-search (s)", "Peer (s)", "Times faster"], "github", floatfmt=".2f"))

    rows = []
    for pixels, labels in training.values():
        seconds = _seconds(get_selector("swap-search", counts[-1]), pixels, labels)
        rows.append([len(labels), seconds, 1000 * seconds / len(labels)])
    print(f"\n{counts[-1]} bands, by the number of training pixels.\n")
    print(tabulate(rows, ["Training pixels", "Seconds", "Seconds per 1000"], "github", floatfmt=".2f"))


def _forward_selection(count: int) -> SequentialFeatureSelector:
    """A cheap wrapper: a closed-form classifier, one split and no swaps."""
    hold_out = ShuffleSplit(n_splits=1, test_size=0.3, random_state=0)
    return SequentialFeatureSelector(LinearDiscriminantAnalysis(), n_features_to_select=count, cv=hold_out)


def _seconds(selector: Any, X: Array, y: Array) -> float:
    started = time.process_time()
    selector.fit(X, y)
    return time.process_time() - started
