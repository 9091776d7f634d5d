"""OCF, ONR, ASPS and FNGBS on small data; test_reference_bands.py holds them to their authors' bands."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from hsbench import get_selector
from hsbench.errors import HsbenchWarning
from hsbench.selectors.methods.asps import adapted_ends
from hsbench.selectors.methods.fngbs import group_ends
from hsbench.selectors.methods.onr import band_cosines, best_bands
from hsbench.selectors.statistics.pixels import Pixels

seeds = st.integers(0, 9999)


def drifting(seed, bands=8):
    return np.random.default_rng(seed).normal(size=(30, bands)).cumsum(axis=1)


@given(seeds, st.integers(1, 8), st.sampled_from(["trc", "nc"]))
def test_ocf_finds_the_best_of_all_cuts(seed, count, objective):
    X = drifting(seed)
    distances, variances = cdist(X.T, X.T), X.var(axis=0)
    scales = np.sort(distances)[:, 6]
    W = np.exp(-(distances**2) / np.outer(scales, scales))

    def cost(groups):
        if objective == "trc":
            return max(np.delete(W[run[variances[run].argmax()]], run).sum() for run in groups)
        return -sum((W[np.ix_(run, run)].sum() - len(run)) / W[run].sum() for run in groups)

    selector = get_selector("ocf", count, objective=objective, ranking="mvpca").fit(X)
    groups = [np.flatnonzero(selector.details_["group"] == group + 1) for group in range(count)]
    best = min(cost(np.split(np.arange(8), cuts)) for cuts in combinations(range(1, 8), count - 1))
    assert cost(groups) == pytest.approx(best)
    assert selector.bands_.tolist() == [run[variances[run].argmax()] for run in groups]


@given(seeds, st.integers(1, 8), st.sampled_from([0.08, 0.15, 1.0]))
def test_onr_finds_the_best_of_all_sets(seed, count, cap):
    X = drifting(seed)
    unit = (X - X.min()) / np.linalg.norm(X - X.min(), axis=0)

    def cost(bands):
        total = 0
        for band in set(range(8)) - set(bands):
            sides = unit[:, [b for b in bands if b < band][-1:] + [b for b in bands if b > band][:1]]
            total += min(cap, np.linalg.lstsq(sides, unit[:, band])[1][0] ** 0.5)
        return total

    found = best_bands(band_cosines(Pixels.of(X)), count, cap)
    assert cost(found) == pytest.approx(min(map(cost, combinations(range(8), count))))


def test_onr_ties_go_to_the_smallest_last_band():
    assert best_bands(np.eye(9), 3, cap=0.25).tolist() == [0, 1, 2]


@given(seeds, st.integers(1, 40), st.integers(1, 40))
def test_groups_are_never_empty(seed, bands, count):
    X, count = np.random.default_rng(seed).normal(size=(3, bands)), min(count, bands)
    for ends in (adapted_ends(cdist(X.T, X.T), count), group_ends(cdist(X.T, X.T), count)):
        assert len(ends) == count
        assert (np.diff([-1, *ends, bands]) > 0).all()


@pytest.fixture(scope="module")
def two_spectral_regions():
    """Bands 0-2 and 3-7 show different pictures, and bands 1 and 6 have the least noise."""
    rng = np.random.default_rng(0)
    pictures = rng.uniform(50, 100, (7, 5, 2)).repeat(10, axis=0).repeat(10, axis=1)[:66]
    noise = np.array([1, 0.2, 1, 1, 1, 1, 0.2, 1])
    return pictures.repeat([3, 5], axis=2) + noise * rng.normal(size=(66, 50, 8))


def test_asps_noise_equals_a_direct_computation(two_spectral_regions):
    cube = two_spectral_regions.copy()
    cube[0, 0] = np.nan
    selector = get_selector("asps", 2).fit(cube[1], image=cube)
    for band, image in enumerate((cube / np.nanmax(cube, axis=(0, 1))).transpose(2, 0, 1)):
        blocks = [image[r : r + 10, c : c + 10] for r in range(0, 60, 10) for c in range(0, 50, 10)][1:]
        deviations = np.array([block.std(ddof=1) for block in blocks])
        counts, edges = np.histogram(deviations, int(0.33 * 29))
        inside = (deviations >= edges[counts.argmax()]) & (deviations <= edges[counts.argmax() + 1])
        assert selector.details_["noise"][band] == pytest.approx(deviations[inside].mean())
    assert selector.bands_.tolist() == [1, 6]


def test_asps_picks_by_entropy_without_a_block(two_spectral_regions):
    X = two_spectral_regions.reshape(-1, 8)
    expected = get_selector("asps", 3, pick="entropy").fit(X).bands_.tolist()
    assert get_selector("asps", 3).fit(X).bands_.tolist() == expected
    with pytest.warns(HsbenchWarning, match="no block"):
        selector = get_selector("asps", 3, block_size=60).fit(X, image=two_spectral_regions)
    assert selector.bands_.tolist() == expected


@pytest.mark.parametrize(
    ("name", "option", "curve"), [("asps", "blocks", "noise"), ("fngbs", "sample", "entropy")]
)
def test_only_sampling_depends_on_the_seed(two_spectral_regions, name, option, curve):
    cube = two_spectral_regions
    for share in (1, 0.3):
        first, second = (
            get_selector(name, 2, random_state=seed, **{option: share}).fit(cube[0], image=cube)
            for seed in (0, 1)
        )
        assert first.random == (share < 1) == (first.details_[curve] != second.details_[curve]).any()
