import numpy as np
import pandas as pd
import pytest

from hsbench import HsbenchWarning, InputError, get_selector, load_scene

AT = np.arange(400.0, 901, 10)
X = np.outer([1, 2, 3], AT)


def fitted(file, **data):
    return get_selector("sensor", curves=file).fit(X, image=load_scene(cube=X, **data))


@pytest.fixture
def camera(tmp_path):
    (tmp_path / "camera.csv").write_text("band,centre,fwhm\nred,660,30\nswir,1600,90\nblue,480,60\n")
    return tmp_path / "camera.csv"


def test_a_channel_that_is_not_covered_is_named_and_left_out(camera):
    with pytest.warns(HsbenchWarning, match=r"left out.*swir \(1600 nm\)"):
        np.testing.assert_allclose(fitted(camera, wavelengths=AT).transform(X)[0], [660, 480], atol=0.1)


def test_it_needs_wavelengths_that_it_covers(camera):
    with pytest.raises(InputError, match="needs the bands' wavelengths"):
        fitted(camera)
    with pytest.raises(InputError, match="cover no channel"):
        fitted(camera, wavelengths=AT + 2000)


@pytest.mark.filterwarnings("ignore::hsbench.errors.HsbenchWarning")
@pytest.mark.parametrize(("file", "absent"), [("Sentinel_2A.csv", []), ("Landsat_8.csv", ["Cirrus"])])
def test_real_curves_equal_a_sum_on_a_fine_grid(shared, indian_pines, file, absent):
    path = shared / "data" / "sensors" / file
    curves = pd.read_csv(path, sep="\t", index_col=0).drop(columns=absent)
    spectra, order = indian_pines.spectra(np.arange(0, 21000, 1000)), np.argsort(indian_pines.wavelengths)
    grid = np.arange(400, 2500, 0.1)
    fine = np.array([np.interp(grid, indian_pines.wavelengths[order], each[order]) for each in spectra])
    responses = np.column_stack([np.interp(grid, curves.index, curves[name]) for name in curves])
    expected = fine @ responses / responses.sum(axis=0)
    selector = get_selector("sensor", curves=path).fit(spectra, image=indian_pines)
    assert [each["name"] for each in selector.details_["filters"]] == list(curves)
    np.testing.assert_allclose(selector.transform(spectra), expected, rtol=3e-4)
