"""TunedSVC against scikit-learn on one core: 30 evenly spaced, standardised bands, the same folds and grid."""

import argparse
import multiprocessing
import sysconfig
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.model_selection import GridSearchCV, StratifiedKFold, train_test_split
from sklearn.multiclass import OneVsRestClassifier
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from hsbench import load_scene
from hsbench.models.svm.tuned_svc import DEFAULT_CS, DEFAULT_GAMMAS, TunedSVC
from scripts.benchmarks._memory import peak_bytes

BANDS = 30
CS, GAMMAS = list(DEFAULT_CS), [gamma / BANDS for gamma in DEFAULT_GAMMAS]
FOLDS = StratifiedKFold(5)
INDIAN_PINES, SALINAS_A, PAVIA = "Indian Pines", "Salinas-A", "lossy Pavia University"
FILES = {
    SALINAS_A: ("scenes/SalinasA_corrected.mat", "scenes/SalinasA_gt.mat"),
    PAVIA: ("lossy/PaviaU_8bit.mat", "labels/PaviaU_gt.mat"),
}
PEERS = {
    "grid-search": "GridSearchCV",
    "precomputed": "precomputed kernel",
    "intelex": "scikit-learn-intelex",
    "thundersvm": "ThunderSVM, CPU",
    "liquidsvm": "liquidSVM",
}
_MODULES = {"intelex": "sklearnex", "thundersvm": "thundersvm", "liquidsvm": "liquidSVM"}


class Case(NamedTuple):
    scene: str
    share: float
    multiclass: str = "ovo"

    def __str__(self) -> str:
        return f"{self.scene}, {self.share:.0%}" + (", one-versus-rest" if self.multiclass == "ovr" else "")


SEARCHES = {
    "indian-pines-10": Case(INDIAN_PINES, 0.1),
    "indian-pines-20": Case(INDIAN_PINES, 0.2),
    "salinas-a": Case(SALINAS_A, 0.1),
    "one-versus-rest": Case(INDIAN_PINES, 0.1, "ovr"),
    "pavia-10": Case(PAVIA, 0.1),
    "indian-pines-70": Case(INDIAN_PINES, 0.7),
}
OTHERS = {
    "prediction": Case(INDIAN_PINES, 0.2),
    "memory": Case(PAVIA, 0.7),
    "approximations": Case(INDIAN_PINES, 0.5),
}


class Data(NamedTuple):
    X: np.ndarray
    y: np.ndarray
    X_test: np.ndarray
    y_test: np.ndarray
    scene: np.ndarray  # every pixel


class Search(NamedTuple):
    seconds: float
    megabytes: float
    scores: Any  # by C and gamma; None where the peer does not tell
    predicted: np.ndarray


def main(arguments: list[str]) -> None:
    cases = SEARCHES | OTHERS
    parser = argparse.ArgumentParser(prog="scripts/benchmark svm", description=__doc__)
    parser.add_argument(
        "cases", nargs="*", help=f"of {', '.join(cases)}; all of them take about half an hour"
    )
    parser.add_argument("--peers", nargs="+", choices=list(PEERS), default=list(PEERS))
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="default: %(default)s")
    given = parser.parse_args(arguments)
    if unknown := [name for name in given.cases if name not in cases]:
        parser.error(f"unknown case {unknown[0]}; choose from {', '.join(cases)}")
    names = [name for name in given.cases or cases if _available(name, cases[name], given.data)]
    if searches := [SEARCHES[name] for name in names if name in SEARCHES]:
        for peer, module in _MODULES.items():
            if peer in given.peers and not find_spec(module):
                print(f"{PEERS[peer]} is skipped: it is not installed.\n")
                given.peers.remove(peer)
        header = "Case|Search|CPU s|× TunedSVC|Peak MB|Largest cell difference, points|Equal predictions, %"
        _print(header, (row for case in searches for row in search_rows(case, given.data, given.peers)))
    reports = {"prediction": prediction, "memory": memory, "approximations": approximations}
    for name in names:
        if name in reports:
            reports[name](OTHERS[name], given.data)


def search_rows(case: Case, folder: Path, peers: list[str]) -> Iterator[str]:
    """Times cover the search and the final fit. Predictions are compared at the peer's best C and gamma."""
    data = load(case, folder)
    ours = measure(_ours, data, case.multiclass)
    yield f"{case}|TunedSVC|{ours.seconds:.2f}|1|{ours.megabytes:.0f}||"
    searches = {
        "grid-search": _grid_search,
        "precomputed": _precomputed,
        "intelex": _intelex,
        "thundersvm": _thundersvm,
        "liquidsvm": _liquidsvm,
    }
    for name in peers:
        if name == "thundersvm" and case.multiclass == "ovr":
            continue
        peer = measure(searches[name], data, case.multiclass)
        if peer.scores is None:
            gap, expected = "", ours.predicted
        else:
            gap = f"{100 * np.abs(peer.scores - ours.scores).max():.2f}"
            fixed = TunedSVC(*_best(peer.scores), multiclass=case.multiclass).fit(data.X, data.y)
            expected = fixed.predict(data.X_test)
        yield (
            f"|{PEERS[name]}|{peer.seconds:.2f}|{peer.seconds / ours.seconds:.1f}|{peer.megabytes:.0f}|"
            f"{gap}|{100 * np.mean(peer.predicted == expected):.2f}"
        )


def prediction(case: Case, folder: Path) -> None:
    data = load(case, folder)
    ours = TunedSVC(CS, GAMMAS, FOLDS).fit(data.X, data.y)
    peer = SVC(C=ours.C_, gamma=ours.gamma_).fit(data.X, data.y)
    runs = [[_timed(model.predict, data.scene) for model in (ours, peer)] for _ in range(5)]
    fast, slow = np.median([[seconds for seconds, _ in run] for run in runs], axis=0)
    equal = 100 * np.mean(runs[0][0][1] == runs[0][1][1])
    row = f"{case}|{len(data.scene):,}|{fast:.3f}|{slow:.3f}|{slow / fast:.1f}|{equal:.2f}"
    _print("Whole scene|Pixels|TunedSVC, CPU s|SVC, CPU s|Ratio|Equal predictions, %", [row])


def memory(case: Case, folder: Path) -> None:
    data = load(case, folder)
    ours = measure(_ours, data, case.multiclass)
    row = f"{case}|{len(data.y):,}|{ours.seconds:.1f}|{ours.megabytes:.0f}|{4e-6 * len(data.y) ** 2:.0f}"
    _print("Full search|Training pixels|CPU s|Peak MB|The whole float32 kernel, MB", [row])


def approximations(case: Case, folder: Path) -> None:
    variants: dict[str, dict[str, Any]] = {
        "full search": {},
        "halving": {"halving": True},
        "tuning_pixels=2000": {"tuning_pixels": 2000},
        "tuning_pixels=500": {"tuning_pixels": 500},
    }
    seconds, oa = np.empty((2, len(variants), 5))
    TunedSVC(1, 1).fit([[0], [1]], [0, 1]).predict([[0]])  # compiling is not timed
    for seed in range(5):
        data = load(case, folder, seed)
        for row, options in enumerate(variants.values()):
            seconds[row, seed], model = _timed(TunedSVC(CS, GAMMAS, FOLDS, **options).fit, data.X, data.y)
            oa[row, seed] = 100 * model.score(data.X_test, data.y_test)
    rows = [
        f"{name}|{spent.mean():.2f}|{seconds[0].mean() / spent.mean():.1f}|{scored.mean():.2f}|"
        f"{np.mean(scored - oa[0]):+.2f}|{np.min(scored - oa[0]):+.2f}"
        for name, spent, scored in zip(variants, seconds, oa, strict=True)
    ]
    _print(f"{case}, 5 splits|CPU s|Speed-up|OA|Mean change|Worst change", rows)


def load(case: Case, folder: Path, seed: int = 0) -> Data:
    if case.scene in FILES:
        scene = load_scene(cube=folder / FILES[case.scene][0], labels=folder / FILES[case.scene][1])
    else:
        scene = load_scene("indian_pines")
    assert scene.labels is not None
    bands = np.linspace(0, scene.n_bands - 1, BANDS).round().astype(int)
    X, y = np.asarray(scene.cube)[..., bands].reshape(-1, BANDS).astype(float), scene.labels.ravel()
    train, test = train_test_split(
        np.flatnonzero(y), train_size=case.share, stratify=y[y > 0], random_state=seed
    )
    X = StandardScaler().fit(X[train]).transform(X)
    return Data(X[train], y[train], X[test], y[test], X)


def measure(search: Callable[..., Any], data: Data, multiclass: str) -> Search:
    """Run a search in a fresh process, so that the peak memory is its own."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("forkserver")) as process:
        return process.submit(_measure, search, data._replace(scene=np.empty(0)), multiclass).result()


def _measure(search: Callable[..., Any], data: Data, multiclass: str) -> Search:
    warnings.filterwarnings("ignore", "The least populated class")
    # Imports and compiling are not timed. Two classes would not reach the one-versus-rest solver.
    search(data.X[:30], np.arange(30) % 3, multiclass)
    seconds, (scores, predict) = _timed(search, data.X, data.y, multiclass)
    return Search(seconds, peak_bytes() / 1e6, scores, predict(data.X_test))


def _ours(X: np.ndarray, y: np.ndarray, multiclass: str) -> tuple[np.ndarray, Callable]:
    model = TunedSVC(CS, GAMMAS, FOLDS, multiclass=multiclass).fit(X, y)
    return model.scores_, model.predict


def _searcher(svc: Any, multiclass: str, grid: dict[str, list[float]], refit: bool = True) -> GridSearchCV:
    if multiclass == "ovr":
        svc, grid = OneVsRestClassifier(svc), {f"estimator__{name}": values for name, values in grid.items()}
    return GridSearchCV(svc, grid, cv=FOLDS, refit=refit, error_score="raise")


def _grid_search(
    X: np.ndarray, y: np.ndarray, multiclass: str, svc: Any = SVC
) -> tuple[np.ndarray, Callable]:
    search = _searcher(svc(), multiclass, {"C": CS, "gamma": GAMMAS}).fit(X, y)
    return search.cv_results_["mean_test_score"].reshape(len(CS), -1), search.predict


def _intelex(X: np.ndarray, y: np.ndarray, multiclass: str) -> tuple[np.ndarray, Callable]:
    from sklearnex.svm import SVC as IntelSVC

    return _grid_search(X, y, multiclass, lambda: IntelSVC(n_jobs=1))


def _thundersvm(X: np.ndarray, y: np.ndarray, multiclass: str) -> tuple[np.ndarray, Callable]:
    from thundersvm import SVC as ThunderSVC

    class Thunder(ClassifierMixin, BaseEstimator):
        """Its own class predates today's scikit-learn."""

        def __init__(self, C: float = 1.0, gamma: float = 1.0) -> None:
            self.C, self.gamma = C, gamma

        def fit(self, X: np.ndarray, y: np.ndarray) -> "Thunder":
            self.classes_, self.svc_ = (
                np.unique(y),
                ThunderSVC(C=self.C, gamma=self.gamma, n_jobs=1).fit(X, y),
            )
            return self

        def predict(self, X: np.ndarray) -> np.ndarray:
            return self.svc_.predict(X)

    return _grid_search(X, y, multiclass, Thunder)


def _liquidsvm(X: np.ndarray, y: np.ndarray, multiclass: str) -> tuple[None, Callable]:
    """The same grid, but it draws its own five folds and tunes each binary machine by itself."""
    sysconfig.get_config_vars()["SO"] = sysconfig.get_config_var("EXT_SUFFIX")  # its name before Python 3.11
    from liquidSVM import mcSVM

    kind, widths = "AvA_hinge" if multiclass == "ovo" else "OvA_hinge", [gamma**-0.5 for gamma in GAMMAS]
    model = mcSVM(X, y, mcType=kind, threads=1, folds=5, scale=False, c_values=CS, gammas=widths, display=0)
    return None, model.predict


def _precomputed(X: np.ndarray, y: np.ndarray, multiclass: str) -> tuple[np.ndarray, Callable]:
    search = _searcher(SVC(kernel="precomputed"), multiclass, {"C": CS}, refit=False)
    columns = [search.fit(rbf_kernel(X, gamma=gamma), y).cv_results_["mean_test_score"] for gamma in GAMMAS]
    scores = np.column_stack(columns)
    C, gamma = _best(scores)
    svc = SVC(C=C, gamma=gamma)
    return scores, (OneVsRestClassifier(svc) if multiclass == "ovr" else svc).fit(X, y).predict


def _best(scores: np.ndarray) -> tuple[float, float]:
    row, column = divmod(int(scores.argmax()), len(GAMMAS))
    return CS[row], GAMMAS[column]


def _timed(function: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    started = time.process_time()
    result = function(*arguments)
    return time.process_time() - started, result


def _available(name: str, case: Case, folder: Path) -> bool:
    missing = [folder / file for file in FILES.get(case.scene, ()) if not (folder / file).is_file()]
    if missing:
        print(f"{name} is skipped: {missing[0]} does not exist. Give its folder as --data.\n")
    return not missing


def _print(header: str, rows: Iterable[str]) -> None:
    """A Markdown table, each row as soon as it is measured, since one can take minutes."""
    print(f"| {header.replace('|', ' | ')} |\n{'|---' * (header.count('|') + 1)}|")
    for row in rows:
        print(f"| {row.replace('|', ' | ')} |", flush=True)
    print()
