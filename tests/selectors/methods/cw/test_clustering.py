from typing import get_args

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.stats import rankdata
from sklearn.metrics import adjusted_rand_score

from hsbench.errors import InputError
from hsbench.selectors.methods.cw.clustering import CLUSTERINGS, KMEDOIDS_SAMPLE, Clustering, cluster


def distances(X, centres, metric):
    if metric == "spearman":
        return cdist(rankdata(X, axis=1), rankdata(centres, axis=1), "correlation")
    if metric == "jaccard":
        return cdist(X, centres, lambda a, b: np.mean((a != b)[(a != 0) | (b != 0)]))
    options = {"minkowski": {"p": 3}, "mahalanobis": {"VI": np.linalg.inv(np.cov(X.T))}}
    return cdist(X, centres, metric, **options.get(metric, {}))


def centre(members, X, name):
    algorithm, metric = name.split("-")
    if algorithm == "kmedoids":
        among = distances(X, X[members], metric)[members]
        return X[members][among.sum(axis=0).round(9).argmin()]
    rows = X[members]
    if metric == "correlation":
        rows = rows - rows.mean(axis=1, keepdims=True)
    if metric in ("cosine", "correlation"):
        rows = rows / np.linalg.norm(rows, axis=1, keepdims=True)
    return np.median(rows, axis=0) if metric == "cityblock" else rows.mean(axis=0)


def test_the_option_offers_all_eleven():
    assert get_args(Clustering) == CLUSTERINGS and len(CLUSTERINGS) == 11


@pytest.mark.parametrize("name", CLUSTERINGS)
def test_every_spectrum_is_nearest_to_its_own_centre(name):
    rng = np.random.default_rng(0)
    X = rng.gamma(2, 1, (80, 30))
    if "jaccard" in name:
        X = np.floor(X)
    labels = cluster(X, 4, name, rng)
    centres = np.array([centre(labels == label, X, name) for label in range(4)])
    found = distances(X, centres, name.split("-")[1])
    assert found[np.arange(80), labels] == pytest.approx(found.min(axis=1), abs=1e-5)


def test_spectra_outside_the_sample_join_the_right_cluster():
    rng = np.random.default_rng(0)
    truth = rng.integers(3, size=2 * KMEDOIDS_SAMPLE + 7)
    X = (1000 * np.eye(3)[truth] + rng.normal(0, 2, (len(truth), 3))).astype(np.int16)
    assert adjusted_rand_score(truth, cluster(X, 3, "kmedoids-cityblock", rng)) == 1


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", CLUSTERINGS)
def test_no_cluster_is_empty_even_when_spectra_coincide(name):
    assert set(cluster(np.zeros((5, 3)), 4, name, np.random.default_rng(0))) == {0, 1, 2, 3}


@pytest.mark.parametrize(
    ("k", "name", "message"), [(2, "kmeans-cosin", "Did you mean"), (9, "kmeans-cosine", "1 to 3")]
)
def test_bad_requests_are_refused(k, name, message):
    with pytest.raises(InputError, match=message):
        cluster(np.eye(3), k, name, np.random.default_rng(0))
