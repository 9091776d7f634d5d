"""Cross-validating PLS on band subsets, beside scikit-learn's PLSRegression on the same subsets and folds."""

import argparse
import time
from pathlib import Path

import numpy as np
from scipy.io import loadmat
from sklearn.cross_decomposition import PLSRegression
from sklearn.model_selection import KFold
from tabulate import tabulate

from hsbench.arrays import Floats, Ints
from hsbench.models.pls.cross_validation import CrossValidatedPLS
from hsbench.splits.split import Folds

COMPONENTS = 10
SUBSETS = 100
SIZES = (10, 30, 100)


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark pls", description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="default: %(default)s")
    rows = [
        [name, size, *measure(X, y, size)]
        for name, (X, y) in data_sets(parser.parse_args(arguments).data / "quantities").items()
        for size in SIZES
    ]
    print(
        f"CPU ms for the 5-fold RMSECV of a subset with {COMPONENTS} components, over {SUBSETS} subsets. hsbench's "
        "time includes its set-up, and it also gives every smaller number of components.\n"
    )
    headers = ["Spectra", "Bands", "hsbench", "PLSRegression", "Times as fast", "Largest relative difference"]
    print(tabulate(rows, headers, "github", floatfmt=["", "", ".2f", ".1f", ".0f", ".0e"]))


def data_sets(folder: Path) -> dict[str, tuple[Floats, Floats]]:
    rng = np.random.default_rng(0)
    X = np.cumsum(rng.normal(size=(2000, 200)), axis=1)
    sets = {"generated, 2000 × 200": (X, X[:, 50] - X[:, 120] + rng.normal(size=2000))}
    if not folder.is_dir():
        print(f"The real spectra are skipped: {folder} does not exist. Give its parent as --data.\n")
        return sets
    corn, meat = (
        loadmat(folder / "corn_m51.mat"),
        np.loadtxt(folder / "tecator.csv", delimiter=",", skiprows=1),
    )
    return {
        "corn, 80 × 700": (corn["X"], corn["y"].ravel()),
        "Tecator, 215 × 100": (meat[:, :100], meat[:, 101]),
    } | sets


def measure(X: Floats, y: Floats, size: int) -> list[float]:
    rng, folds = np.random.default_rng(0), list(KFold(5, shuffle=True, random_state=0).split(X))
    subsets = [rng.permutation(X.shape[1])[:size] for _ in range(SUBSETS)]
    CrossValidatedPLS(X, y[:, None], folds).errors(COMPONENTS, subsets[0])  # loads the compiled code

    started = time.process_time()
    validation = CrossValidatedPLS(X, y[:, None], folds)
    ours = np.array([validation.errors(COMPONENTS, bands)[-1] for bands in subsets])
    between = time.process_time()
    theirs = np.array([peer_error(X, y, bands, folds) for bands in subsets])
    our_ms, their_ms = np.diff([started, between, time.process_time()]) * 1000 / SUBSETS
    return [our_ms, their_ms, their_ms / our_ms, np.abs(ours / theirs - 1).max()]


def peer_error(X: Floats, y: Floats, bands: Ints, folds: Folds) -> float:
    X, squares = X[:, bands], 0.0
    for fitting, held in folds:
        model = PLSRegression(COMPONENTS, scale=False).fit(X[fitting], y[fitting])
        squares += np.sum((model.predict(X[held]) - y[held]) ** 2)
    return float(np.sqrt(squares / len(y)))
