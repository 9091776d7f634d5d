import numpy as np
import pytest
from scipy.io import loadmat
from sklearn.cross_decomposition import PLSRegression
from sklearn.model_selection import PredefinedSplit, cross_val_predict

from hsbench import get_selector

rng = np.random.default_rng(0)
X = np.cumsum(rng.normal(size=(50, 30)), axis=1)
Y = X[:, 7] - X[:, 21] + rng.normal(0, 0.2, 50)
NOISE = rng.normal(size=(150, 30))
BRIEF = {
    "cars": {"runs": 3},
    "vip": {},
    "mc-uve": {"subsets": 40},
    "ipls": {},
    "random-frog": {"steps": 2000},
}


def rmsecv(bands, fold_of_sample, most=3):
    def error(count):
        pls = PLSRegression(count, scale=False)
        predicted = cross_val_predict(pls, X[:, bands], Y, cv=PredefinedSplit(fold_of_sample))
        return np.sqrt(np.mean((predicted - Y) ** 2))

    return min(error(count) for count in range(1, min(most, len(bands)) + 1))


def test_vip_follows_from_scikit_learns_components():
    ours = get_selector("vip", 3).fit(X, Y).details_
    peer = PLSRegression(ours["components"], scale=False).fit(X, Y)
    explained = peer.y_loadings_[0] ** 2 * np.sum(peer.x_scores_**2, axis=0)
    np.testing.assert_allclose(ours["vip"], np.sqrt(30 * peer.x_weights_**2 @ explained / explained.sum()))
    assert np.sum(ours["vip"] ** 2) == pytest.approx(30)


def test_mc_uve_equals_a_loop_over_scikit_learn():
    ours, draws = (
        get_selector("mc-uve", 3, subsets=20, share=0.8).fit(X, Y).details_,
        np.random.default_rng(0),
    )
    subsets = [draws.permutation(50)[:40] for _ in range(20)]
    b = [PLSRegression(ours["components"], scale=False).fit(X[rows], Y[rows]).coef_[0] for rows in subsets]
    np.testing.assert_allclose(ours["reliability"], np.abs(np.mean(b, axis=0) / np.std(b, axis=0, ddof=1)))


def test_ipls_adds_the_interval_that_scikit_learn_finds_best():
    fold, intervals, chosen = np.argsort(np.argsort(Y)) % 5, np.arange(30).reshape(5, 6).tolist(), []
    for _ in range(2):
        chosen += min((i for i in intervals if i[0] not in chosen), key=lambda i: rmsecv(chosen + i, fold))
    ours = get_selector("ipls", 12, width=6, components=3).fit(X, Y)
    assert ours.bands_.tolist() == chosen
    assert ours.details_["rmsecv"][-1] == pytest.approx(rmsecv(chosen, fold))


def test_cross_validation_keeps_groups_whole():
    groups = np.arange(50) // 13
    ours = get_selector("ipls", 2, components=3).fit(X, Y, groups=[f"day {g}" for g in groups])
    assert ours.details_["rmsecv"][-1] == pytest.approx(rmsecv(ours.bands_, groups))


def test_cars_without_sampling_equals_a_loop_over_scikit_learn():
    bands = np.arange(30)
    for i in range(8):
        b = PLSRegression(min(3, len(bands)), scale=False).fit(X[:, bands], Y).coef_[0]
        bands = bands[np.argsort(-np.abs(b))[: round(30 * (2 / 30) ** (i / 7))]]
        ours = get_selector("cars", len(bands), sampling=False, rounds=8, components=3).fit(X, Y)
        assert set(ours.bands_) == set(bands)
        assert ours.details_["sizes"][i] == len(bands)


@pytest.mark.parametrize("name", BRIEF)
@pytest.mark.parametrize("task", ["quantity", "classes"])
def test_planted_bands_are_found(name, task):
    y = NOISE[:, 4] - NOISE[:, 17] + NOISE[::-1, 0] / 5
    y = y if task == "quantity" else np.where(NOISE[:, 4] > 0.4, 2, NOISE[:, 17] > 0)
    assert set(get_selector(name, 2, **BRIEF[name]).fit(NOISE, y).bands_) == {4, 17}


@pytest.mark.parametrize(
    ("name", "options"), [("cars", {}), ("cars", {"sampling": False}), ("random-frog", {})]
)
def test_the_wavelengths_of_moisture_in_corn(shared, name, options):
    corn = loadmat(shared / "data/quantities/corn_m51.mat")
    selector = get_selector(name, 2, **options).fit(corn["X"], corn["y"].ravel())
    assert sorted(1100 + 2 * selector.bands_) == [1908, 2108]
