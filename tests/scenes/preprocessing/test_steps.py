import json
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import savgol_filter
from scipy.stats import zscore

from hsbench import HsbenchWarning, InputError, load_scene
from hsbench.scenes.preprocessing import scene_steps
from hsbench.scenes.preprocessing.chain import Preprocessing
from hsbench.scenes.preprocessing.scene_steps import as_measured, preprocessed
from hsbench.scenes.preprocessing.steps import steps_text

X = np.random.default_rng(0).uniform(0.1, 0.9, (12, 30))
EVEN = 400.0 + 10 * np.arange(30)


def scene_of(steps, spectra=X, **data):
    return preprocessed(load_scene(cube=spectra, **data), steps)


def values(*arguments, **data):
    return scene_of(*arguments, **data).cube[:, 0]


@given(st.sampled_from([5, 7, 11]), st.integers(2, 4), st.integers(0, 2), st.sampled_from([None, EVEN]))
def test_savgol_equals_scipys(window, order, derivative, wavelengths):
    ours = values(f"savgol:window={window}:order={order}:derivative={derivative}", wavelengths=wavelengths)
    np.testing.assert_allclose(ours, savgol_filter(X, window, order, derivative), atol=1e-10)


def test_steps_apply_in_order():
    expected = savgol_filter(zscore(np.log10(1 / X), axis=1, ddof=1), 5, 2, 1)
    np.testing.assert_allclose(values("absorbance, SNV,savgol:window=5:derivative=1"), expected, atol=1e-12)


@pytest.mark.parametrize(
    "data",
    [{"drop_bands": 13}, {"drop_bands": 13, "wavelengths": EVEN}, {"wavelengths": np.delete(EVEN, 12)}],
)
def test_no_window_crosses_a_gap(data):
    spectra = X if "drop_bands" in data else np.delete(X, 12, axis=1)
    expected = np.hstack([savgol_filter(part, 7, 2, 1) for part in (X[:, :12], X[:, 13:])])
    np.testing.assert_allclose(values("savgol:window=7:derivative=1", spectra, **data), expected, atol=1e-12)


def test_a_derivative_is_exact_for_a_parabola_on_uneven_unordered_bands():
    rng = np.random.default_rng(0)
    at = rng.permutation(400 + np.cumsum(rng.uniform(8, 12, 30)))
    slopes = values("savgol:derivative=1", np.outer([1, 2], at**2), wavelengths=at)[0]
    np.testing.assert_allclose(slopes, 2 * at * np.median(np.diff(np.sort(at))), rtol=1e-6)


@pytest.mark.parametrize(
    ("steps", "reads"),
    [
        ("absorbance", [0, 20]),
        ("savgol:window=3", [0, 1, 2, 19, 20, 21]),
        ("savgol:window=3,savgol:window=3", [0, 1, 2, 3, 18, 19, 20, 21, 22]),
        ("snv,savgol:window=3", list(range(30))),
    ],
)
def test_the_bands_read_are_all_that_is_needed(steps, reads):
    scene = scene_of(steps, wavelengths=EVEN)
    narrowed = scene.preprocessing.giving(np.array([20, 0]))
    assert narrowed.reads.tolist() == reads and ("count as used" in scene.notes[-1]) == (len(reads) > 2)
    stored = Preprocessing.from_dict(json.loads(json.dumps(narrowed.to_dict())))
    for each in (narrowed, stored, pickle.loads(pickle.dumps(narrowed))):
        np.testing.assert_allclose(each(X[:, reads]), scene.cube[:, 0, [20, 0]], atol=1e-12)
    np.testing.assert_array_equal(as_measured(scene).cube[:, 0], X)


def test_a_large_cube_is_preprocessed_as_it_is_read(monkeypatch):
    kept = scene_of("snv", X.reshape(3, 4, 30)).cube
    monkeypatch.setattr(scene_steps, "_MOST_VALUES_KEPT", 0)
    lazy = scene_of("snv", X.reshape(3, 4, 30)).cube
    assert not isinstance(lazy, np.ndarray)
    for index in (np.s_[1:], np.s_[1, 2], np.s_[:, :, 4], np.s_[..., 2:5], kept[..., 0] > 0):
        np.testing.assert_allclose(lazy[index], kept[index])


def test_spectra_without_an_absorbance_are_left_out_and_the_band_is_named():
    spectra = X.copy()
    spectra[3, 7] = 0
    with pytest.warns(HsbenchWarning, match="1 of 12 spectra.*drop_bands=8"):
        scene = scene_of("absorbance", spectra, labels=[1, 2] * 6)
    assert np.flatnonzero(scene.labels == 0).tolist() == np.flatnonzero(~scene.valid).tolist() == [3]


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ("snw", "Did you mean 'snv'"),
        ("savgol:window=4", "odd"),
        ("savgol:windw=5", "Did you mean 'window'"),
        ("savgol:window=5,derivative=1", "colons"),
        ("savgol:derivative=3", "order=3"),
        ("savgol:window=31", "has 30"),
        ("snv,absorbance", "Put it first"),
    ],
)
def test_bad_steps_are_refused(steps, message):
    with pytest.raises(InputError, match=f"preprocess.*{message}"):
        scene_of(steps)


def test_bands_on_different_scales_are_not_combined_in_silence():
    scene = load_scene(cube=X)
    origin = replace(scene.origin, metadata=replace(scene.origin.metadata, gains=np.repeat([40.0, 80.0], 15)))
    with pytest.warns(HsbenchWarning, match="different gains"):
        preprocessed(replace(scene, origin=origin), "snv")


def test_every_spelling_gives_one_text():
    spellings = ("snv,savgol:deriv=1", ["snv", {"savgol": {"derivative": 1}}], ["SNV", "savgol:Derivative=1"])
    assert set(map(steps_text, spellings)) == {"snv,savgol:window=11:order=2:derivative=1"}
    assert steps_text("none") is None
