import numpy as np

from hsbench.scenes import preview
from hsbench.scenes.preview import preview_of
from tests.scenes.labels.field import CUBE, TRUTH, load


def test_means_and_dropped_bands():
    shown = preview_of(load(TRUTH, cube=CUBE, drop_bands="2", wavelengths=[500, 550, 560, 660, 850, 900])[0])
    np.testing.assert_allclose(shown.means[2], np.delete(CUBE[TRUTH == 3].mean(axis=0), 1), rtol=1e-5)
    assert (shown.counts, shown.dropped_wavelengths, shown.picture_bands) == ([80, 64, 126], [550], [5, 4, 3])
    assert np.array_equal(shown.overlay, TRUTH)


def test_a_single_point_survives_the_reduction(monkeypatch):
    monkeypatch.setattr(preview, "_LONGEST_SIDE", 10)
    labels = np.zeros_like(TRUTH)
    labels[4, 7] = 9
    shown = preview_of(load(labels, cube=CUBE)[0])
    assert shown.picture.shape == (8, 10, 3) and np.argwhere(shown.overlay).tolist() == [[1, 2]]


def test_a_target_is_shown_by_quartile():
    shown = preview_of(load(cube=CUBE[0, :8], target=np.arange(8))[0])
    assert shown.names == ["0 to 1", "2 to 3", "4 to 5", "6 to 7"] and shown.picture is None
