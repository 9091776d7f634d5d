import numpy as np
import pytest
from sklearn.metrics import mutual_info_score

from hsbench.errors import InputError
from hsbench.selectors.registry import get_selector


def levels(values, bins=16):
    return np.minimum(bins * (values - values.min()) // np.ptp(values), bins - 1).astype(int)


@pytest.fixture(scope="module")
def X(toy):
    return toy[0].reshape(-1, 16).astype(float)


@pytest.mark.parametrize("key_bands", [(), (2, 3, 11, 12)])
@pytest.mark.parametrize("no_window", [{"window": 0}, {"threshold": 0}])
def test_without_a_window_bands_rank_by_information_with_the_map(X, key_bands, no_window):
    reference = levels(X[:, key_bands or slice(None)].mean(axis=1))
    expected = np.array([mutual_info_score(levels(band), reference) for band in X.T])
    selector = get_selector("mi-est", 16, key_bands=key_bands, bins=16, **no_window).fit(X)
    assert selector.details_["information"] == pytest.approx(expected)
    assert selector.bands_.tolist() == np.argsort(-expected).tolist()


def test_labels_can_be_the_map(X, toy):
    y = toy[1].ravel()
    selector = get_selector("mi-est", 3, reference="labels").fit(X, y)
    assert selector.details_["information"] == pytest.approx([mutual_info_score(levels(b), y) for b in X.T])


def test_a_flat_curve_keeps_picks_apart_until_the_bands_run_out(X):
    bands = get_selector("mi-est", 16, window=2, threshold=9).fit(X).bands_
    assert np.diff(np.sort(bands[:4])).min() > 2
    assert sorted(bands) == list(range(16))


def test_key_bands_keep_their_numbers_when_a_constant_band_is_left_out(X):
    padded = np.column_stack([np.zeros(len(X)), X])
    assert get_selector("mi-est", 1, key_bands=[5]).fit(padded).bands_.tolist() == [5]


@pytest.mark.parametrize("options", [{"key_bands": [16]}, {"key_bands": [1], "reference": "labels"}])
def test_unusable_key_bands_are_refused(X, toy, options):
    with pytest.raises(InputError, match="key_bands"):
        get_selector("mi-est", 3, **options).fit(X, toy[1].ravel())
