from dataclasses import replace
from unittest.mock import patch

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from hsbench.scenes import scene
from hsbench.selectors.statistics import pixels as pixels_module
from hsbench.selectors.statistics.moments import covariance, gram, informative_bands
from hsbench.selectors.statistics.pixels import Pixels


@given(
    seed=st.integers(0, 99),
    axes=st.permutations(range(3)),
    share_valid=st.sampled_from([0.3, 1]),
    step=st.integers(1, 2),
)
def test_one_pass_gives_numpys_covariance_however_far_the_mean(seed, axes, share_valid, step):
    rng = np.random.default_rng(seed)
    cube = 1e7 + rng.normal(size=(20, 7, 6)) + 50 * (np.arange(20) > 2)[:, None, None]
    cube = np.ascontiguousarray(cube.transpose(axes)).transpose(np.argsort(axes))
    valid, bands = rng.random((20, 7)) < share_valid, np.arange(0, 6, step)
    spectra, pixels = cube[valid][:, bands], replace(Pixels.of(cube), valid=valid).only(bands)
    with patch.object(pixels_module, "_PIXELS_PER_BLOCK", 1), patch.object(scene, "_VALUES_PER_STRIP", 300):
        assert np.allclose(covariance(pixels), np.cov(spectra.T, bias=True), rtol=1e-11, atol=0)
        assert np.allclose(gram(pixels), spectra.T @ spectra, rtol=1e-12, atol=0)


@given(changed=st.lists(st.tuples(st.integers(0, 59), st.integers(0, 5)), max_size=6))
def test_copies_and_constants_are_found_wherever_they_end(changed):
    spectra = np.outer(np.arange(60), [1, 0, 1, 0, 2, 1]).astype(float)
    for pixel, band in changed:
        spectra[pixel, band] = -1
    firsts = np.unique(spectra, axis=1, return_index=True)[1]
    with patch.object(pixels_module, "_PIXELS_PER_BLOCK", 1):
        found = informative_bands(Pixels.of(spectra))
    assert found.tolist() == sorted(band for band in firsts if np.ptp(spectra[:, band]))


def test_opbs_needs_one_pass_over_the_cube(toy):
    class Counting:
        shape, dtype, rows_read = toy[0].shape, toy[0].dtype, 0

        def __getitem__(self, rows):
            self.rows_read += len(toy[0][rows])
            return toy[0][rows]

    pixels = Pixels(cube := Counting(), np.arange(16), is_image=True)
    with patch.object(scene, "_VALUES_PER_STRIP", toy[0][0].size):
        covariance(pixels.only(informative_bands(pixels)))
    assert cube.rows_read == 24 + 1
