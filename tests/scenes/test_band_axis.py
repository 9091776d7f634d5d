import numpy as np
import pytest

from hsbench.scenes.band_axis import BandAxis


def gaps_after(wavelengths, numbers=None):
    numbers = np.arange(1, len(wavelengths) + 1) if numbers is None else np.array(numbers)
    axis = BandAxis.of(np.array(wavelengths, dtype=float), numbers)
    return axis.places[:-1][axis.gaps].tolist()


def test_indian_pines_has_its_two_water_gaps_and_no_others(indian_pines):
    axis = BandAxis.of(indian_pines.wavelengths, indian_pines.band_numbers)
    assert [round(place, -2) for place in axis.places[:-1][axis.gaps]] == [1400, 1800]
    assert 9 < axis.widths.min() < axis.widths.max() < 13


@pytest.mark.parametrize(
    "wavelengths",
    [
        np.round(400 + 1.4 * np.arange(60)),
        [*range(400, 430), *range(430, 700, 10)],
        [*range(800, 1001, 10), *range(903, 1200, 10)],
        1e7 / np.arange(4000, 770, -170),
        [500],
    ],
    ids=["rounded", "two spacings", "overlap", "wavenumbers", "one band"],
)
def test_uneven_spacing_is_no_gap(wavelengths):
    assert gaps_after(wavelengths) == []


def test_one_missing_band_is_a_gap_in_any_order():
    wavelengths = np.random.default_rng(0).permutation(np.delete(np.arange(400, 600, 10), 7))
    assert gaps_after(wavelengths) == [460]


def test_dropped_bands_are_gaps_however_many():
    numbers = np.delete(np.arange(1, 21), [5, 7, 9, 11, 13])
    assert gaps_after(390 + 10 * numbers, numbers) == [440, 460, 480, 500, 520]


def test_without_wavelengths_the_numbers_show_the_gaps():
    assert BandAxis.of(None, np.array([1, 2, 3, 7, 8])).covered.tolist() == [[0.5, 3.5], [6.5, 8.5]]
    assert not BandAxis.of(
        None, np.array([1, 12, 14, 2])
    ).gaps.any()  # columns put in the order of their names
