"""A model finds its bands in data that are laid out otherwise, or says which it lacks."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from hsbench import InputError, load_model, load_scene
from hsbench.experiment.band_choice.reduced_data import export_selection
from hsbench.scenes.filters.resampling import filter_weights
from hsbench.scenes.filters.responses import Filter
from hsbench.selectors.selection import Selection
from tests.saved_models.trained import BANDS, CENTRES, saved, toy_scene
from tests.scenes.forms import warned


@pytest.fixture
def model(toy, workspace):
    return load_model(saved(toy_scene(toy)))


def test_by_wavelength(toy, model):
    cube, expected = toy[0], model.predict(toy_scene(toy))
    assert model.bands == [3, 8, 12] and np.mean(expected[toy[1] > 0] == toy[1][toy[1] > 0]) > 0.6
    order = [15, 11, 7, 0, 2]
    found, said = warned(model.predict, cube[:, :, order], wavelengths=CENTRES[order] / 1000)
    assert np.array_equal(found, expected) and not said
    found, said = warned(model.predict, cube, wavelengths=CENTRES + 4)
    assert np.array_equal(found, expected) and "up to 4 nm" in said
    with pytest.raises(InputError, match=r"lacks 1 of the model's 3 bands.*620 nm \(band 12\)"):
        model.predict(cube[:, :, :11], wavelengths=CENTRES[:11])


def test_by_number(toy, model):
    expected = model.predict(toy_scene(toy))
    for cube in (toy[0], toy[0][:, :, [2, 7, 11]]):
        found, said = warned(model.predict, cube)
        assert np.array_equal(found, expected) and "matched by number" in said
    with pytest.raises(InputError, match="needs bands 3,8,12 of 16"):
        model.predict(toy[0][:, :, :14])


def test_by_name(toy, workspace):
    frame = pd.DataFrame(toy[0].reshape(-1, 16), columns=[f"B{n}" for n in range(1, 17)])
    frame.assign(kind=toy[1].ravel()).to_csv("train.csv", index=False)
    scene = load_scene(table="train.csv", label_column="kind", unlabelled=0)
    model = load_model(saved(scene))
    frame[sorted(frame)].to_csv("sorted.csv", index=False)
    found, said = warned(model.predict, "sorted.csv")
    assert np.array_equal(found, model.predict(scene)) and found.shape == (576,) and not said
    frame.rename(columns={"B8": "B80"}).to_csv("other.csv", index=False)
    with pytest.raises(InputError, match="lacks 1 of the model's 3 bands: 'B8'"):
        model.predict("other.csv")


def filter_selection():
    filters = [Filter(centre=480, fwhm=40), Filter(centre=620, fwhm=60)]
    weights = filter_weights(filters, CENTRES)
    bands = np.flatnonzero(weights.any(axis=1))
    return Selection(bands, weights[bands], details={"filters": [each.to_dict() for each in filters]})


@pytest.mark.parametrize("suffix", ["tif", "hdr", "npy", "mat", "csv"])
@pytest.mark.parametrize(
    ("selection", "options"),
    [
        (BANDS, {}),
        (BANDS, {"wavelengths": None, "drop_bands": "1-2"}),
        (Selection(np.arange(16), np.random.default_rng(0).normal(size=(16, 3)), np.full(3, 500.0)), {}),
        (filter_selection(), {}),
        (BANDS, {"preprocess": "savgol:window=3:order=1:derivative=1"}),
    ],
    ids=["bands", "no wavelengths", "derived", "filters", "preprocessed"],
)
def test_an_export_gives_the_same_map(toy, workspace, selection, options, suffix):
    scene, reduced = toy_scene(toy, **options), Path(f"reduced.{suffix}")
    model = load_model(saved(scene, "lda", selection))
    expected = warned(model.predict, toy[0], wavelengths=options.get("wavelengths", CENTRES))[0]
    warned(export_selection, scene, selection, reduced)
    found = warned(model.predict, reduced)[0]
    assert np.array_equal(found.ravel(), expected.ravel()) and len(np.unique(found)) == 4


def test_filters_are_integrated_over_another_cameras_bands(toy, workspace):
    model = load_model(saved(toy_scene(toy), "lda", filter_selection()))
    finer = np.arange(382.0, 720, 3)
    cube = np.apply_along_axis(lambda spectrum: np.interp(finer, CENTRES, spectrum), 2, toy[0])
    assert (
        np.mean(model.predict(cube, wavelengths=finer) == model.predict(toy[0], wavelengths=CENTRES)) > 0.98
    )
    with pytest.raises(InputError, match="do not cover the filter"):
        model.predict(cube, wavelengths=finer + 500)


@pytest.mark.parametrize("factor", [1e-4, 0.1, 10, 1e4])
def test_other_units_are_noticed(toy, model, factor):
    assert "far outside the training range" in warned(model.predict, toy[0] * factor, wavelengths=CENTRES)[1]
