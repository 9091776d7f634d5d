"""A stand-in for the 220-band Indian Pines cube, to show what its water bands do to a comparison."""

from dataclasses import dataclass

import numpy as np

from hsbench.arrays import Array
from hsbench.scenes.catalogue.data_files import StandardFile
from hsbench.scenes.catalogue.images import IMAGES
from hsbench.scenes.catalogue.kinds import WATER_BANDS, Entry

# About the level and spread of the darkest bands that the 200-band cube keeps.
_NOISE_MEAN, _NOISE_DEVIATION = 1010, 6


@dataclass(frozen=True)
class StandIn(Entry):
    real = IMAGES[0]
    name = "indian_pines_stand_in"
    title = "Indian Pines with generated water bands"
    shape = (145, 145, 220)
    class_names = real.class_names
    credit = real.credit
    notes = (
        f"{name} is Indian Pines with generated noise in place of its {len(WATER_BANDS)} water bands. Its "
        "scores are an explanation, not those of any real scene.",
    )

    @property
    def files(self) -> tuple[StandardFile, ...]:
        return self.real.files

    def with_water_bands(self, real_cube: Array) -> Array:
        noise = np.random.default_rng(0).normal(_NOISE_MEAN, _NOISE_DEVIATION, self.shape)
        cube = np.rint(noise).astype(real_cube.dtype)
        cube[:, :, ~np.isin(np.arange(1, self.shape[2] + 1), WATER_BANDS)] = real_cube
        return cube
