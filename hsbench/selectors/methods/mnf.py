"""The minimum noise fraction transform."""

from typing import Literal

import numpy as np
from scipy.linalg import eigh

from hsbench.arrays import Floats
from hsbench.errors import warn
from hsbench.scenes.scene import row_strips
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.moments import covariance, regularised, summary
from hsbench.selectors.statistics.pixels import Pixels, shared

_STEPS = {"right": (0, 1), "below": (1, 0), "diagonal": (1, 1)}


class MNF(BandSelector):
    """Projects on the components with the best signal-to-noise ratio; selects no bands. Uses no labels."""

    about = About(
        citation="Green, Berman, Switzer and Craig, A Transformation for Ordering Multispectral Data in "
        "Terms of Image Quality with Implications for Noise Removal, IEEE TGRS 26(1), 65-74, 1988.",
        verified="a description",
        departures=(
            "The noise covariance gets 1e-10 of its mean variance added to the diagonal.",
            "Without an image, a band's noise is what regression on the other bands leaves of it.",
        ),
    )
    _band_matrices = 7
    supervised = random = False
    nested = needs_layout = True

    neighbour: Literal["right", "below", "diagonal"] = option(
        default="right", help="the pixel whose difference from each pixel estimates the noise"
    )

    def select(self, data: SelectionData) -> Selection:
        ratios, vectors = eigh(covariance(data.pixels), regularised(self._noise(data.pixels)))
        weights = vectors[:, ::-1][:, : data.n_bands]
        weights = weights * np.sign(weights[np.abs(weights).argmax(axis=0), np.arange(data.n_bands)])
        return Selection(
            np.arange(data.pixels.n_bands),
            weights=weights,
            offsets=summary(data.pixels).mean @ weights,
            details={"eigenvalues": ratios[::-1].tolist()},
        )

    def _noise(self, pixels: Pixels) -> Floats:
        if pixels.is_image:
            noise = _difference_covariance(pixels, *_STEPS[self.neighbour]) / 2
            if noise.any():
                return noise
            warn(f"mnf: '{self.neighbour}' neighbours show no noise here; it is estimated by regression.")
        return np.diag(1 / np.diag(np.linalg.inv(regularised(covariance(pixels)))))


@shared
def _difference_covariance(pixels: Pixels, down: int, across: int) -> Floats:
    """The covariance of the differences between valid pixels this far apart; 0 if there are none."""
    scatter, total, count = np.zeros((pixels.n_bands, pixels.n_bands)), np.zeros(pixels.n_bands), 0
    for strip in row_strips(pixels.cube):
        values, valid = pixels.rows(slice(strip.start, min(strip.stop + down, pixels.cube.shape[0])))
        here, there = np.s_[: len(valid) - down, : valid.shape[1] - across], np.s_[down:, across:]
        both = valid[here] & valid[there]
        differences = values[there][both] - values[here][both]
        scatter += differences.T @ differences
        total += differences.sum(axis=0)
        count += len(differences)
    return (scatter - np.outer(total, total) / count) / count if count > 1 else np.zeros_like(scatter)
