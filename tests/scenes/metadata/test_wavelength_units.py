import numpy as np
import pytest

from hsbench import InputError, load_scene
from hsbench.scenes.metadata.wavelengths import from_names
from tests.scenes.forms import WAVELENGTHS, field_with_border, warned, write_envi

CUBE, _ = field_with_border()
WAVENUMBERS = np.arange(4000, 700, -170.0)


def loaded(axis, unit=None, **fields):
    header = write_envi("field", CUBE, wavelength=axis.tolist(), **fields)
    scene, said = warned(load_scene, cube=header, wavelength_unit=unit)
    return scene.wavelengths, said


@pytest.mark.parametrize(
    "fields",
    [
        {"wavelength_units": "Wavenumber"},
        {"wavelength_units": "1/cm"},
        {"wavelength_units": "Unknown", "z_plot_titles": ["Wavenumbers (cm-1)", "Absorbance"]},
        {"unit": "cm-1"},
        {"unit": "cm-1", "wavelength_units": "Nanometers"},
    ],
)
def test_stated_wavenumbers_become_nanometres(fields):
    wavelengths, said = loaded(WAVENUMBERS, **fields)
    assert np.allclose(wavelengths, 1e7 / WAVENUMBERS) and not said


@pytest.mark.parametrize("unit", [" cm-1", "cm^-1", " cm⁻¹", " [1/cm]", " (cm−1)"])
def test_wavenumbers_in_names(unit):
    assert from_names([f"4000{unit}", f"2000{unit}"]).tolist() == [2500, 5000]


def test_a_doubtful_unit_is_said():
    wavelengths, said = loaded(WAVENUMBERS)
    assert np.allclose(wavelengths, 1e7 / WAVENUMBERS) and "cm-1 is assumed" in said
    for axis in (WAVENUMBERS[::-1], WAVELENGTHS[::-1]):
        wavelengths, said = loaded(axis)
        assert np.array_equal(wavelengths, axis) and "nm is assumed" in said and "wavelength_unit" in said
    assert "far from visible" in loaded(WAVELENGTHS, wavelength_units="Micrometers")[1]
    assert (
        not loaded(WAVELENGTHS)[1] and not loaded(WAVELENGTHS / 1e3)[1] and not loaded(WAVENUMBERS, "nm")[1]
    )


def test_the_unit_makes_wavelengths_of_whole_numbers():
    axis = np.arange(1.0, 21)
    assert loaded(axis)[0] is None and np.array_equal(loaded(axis, "um")[0], axis * 1e3)


def test_a_unit_that_cannot_apply_is_refused():
    with pytest.raises(InputError, match="furlong"):
        loaded(WAVELENGTHS, "furlong")
    with pytest.raises(InputError, match="gives no wavelengths"):
        load_scene(cube=write_envi("bare", CUBE), wavelength_unit="nm")
