import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.stats import norm

from hsbench import InputError
from hsbench.scenes.band_axis import BandAxis
from hsbench.scenes.filters.resampling import filter_weights, resample
from hsbench.scenes.filters.responses import Filter

SIGMAS_IN_FWHM = 2 * np.sqrt(2 * np.log(2))


@given(st.integers(0, 999), st.floats(600, 800), st.floats(10, 100), st.sampled_from(["gaussian", "flat"]))
def test_equals_an_integral_on_uneven_unordered_bands(seed, centre, fwhm, shape):
    rng = np.random.default_rng(seed)
    wavelengths = 350 + np.cumsum(rng.uniform(7, 11, 80))
    spectrum, order = rng.uniform(size=80), rng.permutation(80)
    grid = np.linspace(centre - 2 * fwhm, centre + 2 * fwhm, 40_001)
    gaussian = norm.pdf(grid, centre, fwhm / SIGMAS_IN_FWHM)
    response = gaussian if shape == "gaussian" else 1.0 * (abs(grid - centre) <= fwhm / 2)
    expected = np.average(np.interp(grid, wavelengths, spectrum), weights=response)
    weights = filter_weights([Filter(centre=centre, fwhm=fwhm, shape=shape)], wavelengths[order])
    assert spectrum[order] @ weights == pytest.approx(expected, abs=5e-4)


def test_a_measured_curve_equals_quadrature_of_the_true_spectrum():
    at, response = np.array([500.0, 520, 590, 640]), np.array([0, 80, 35, 0.0])
    light = quad(lambda x: np.interp(x, at, response), 500, 640, points=at)[0]
    expected = quad(lambda x: np.interp(x, at, response) * np.sin(x / 90), 500, 640, points=at)[0] / light
    wavelengths = np.r_[400:560:2.0, 560:800:3.0]
    weights = filter_weights([Filter.measured("green", at, response)], wavelengths)
    assert np.sin(wavelengths / 90) @ weights == pytest.approx(expected, abs=2e-5)


def test_where_detectors_overlap_the_light_counts_once():
    wavelengths = np.r_[400:701:10.0, 600:1000:10.0]
    weights = filter_weights([Filter(centre=700, fwhm=100)], wavelengths)[:, 0]
    assert wavelengths @ weights == pytest.approx(700, abs=0.01)
    assert weights[wavelengths == 650].tolist() == [pytest.approx(weights[wavelengths == 750][0] / 2)] * 2


def test_nothing_is_interpolated_across_a_gap():
    wavelengths = np.r_[400:601:10.0, 700:901:10.0]
    flat = [Filter(centre=centre, fwhm=40, shape="flat") for centre in (500, 595, 650, 905)]
    weights, coverage = resample(flat, BandAxis.of(wavelengths, np.arange(len(wavelengths))))
    np.testing.assert_allclose(coverage, [1, 0.75, 0, 0.5])
    np.testing.assert_allclose(weights.sum(axis=0), [1, 1, 0, 1])
    assert not weights[wavelengths > 600, 1].any()
    with pytest.raises(InputError, match=r"400 to 600, 700 to 900 nm.*650 nm and 905 nm"):
        filter_weights(flat, wavelengths)


def test_a_filter_survives_json_and_moves_whole():
    triangle = Filter.measured(
        "red", np.arange(600.0, 701, 10), np.array([0, 0, 0, 1, 2, 3, 4, 2, 0, 0, 0.0])
    )
    assert (triangle.centre, triangle.fwhm) == (655, 30) and Filter.from_dict(triangle.to_dict()) == triangle
    assert triangle.moved(7).at(np.array([667.0, 677])).tolist() == [1, 0.5]
    with pytest.raises(InputError, match="rising"):
        Filter.from_dict(triangle.to_dict() | {"response": [1]})
