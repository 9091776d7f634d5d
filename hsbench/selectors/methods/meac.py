"""Minimum estimated abundance covariance."""

from dataclasses import replace
from typing import Literal

import numpy as np
from scipy.linalg import qr

from hsbench.arrays import Floats, Ints
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.methods.mnf import MNF
from hsbench.selectors.options import option
from hsbench.selectors.selection import SelectionData
from hsbench.selectors.statistics.moments import regress_out

_SINGULAR = 1e-12


class MEAC(BandSelector):
    """Minimum estimated abundance covariance: the bands that best unmix the class means. Uses labels.

    With M the class means on a set of bands and N their noise covariance, least-squares abundances have the
    total variance trace((M' N^-1 M)^-1). The search starts from the best pair and adds the band that leaves
    the smallest variance.
    """

    about = About(
        citation="Yang, Du, Su and Sheng, IEEE GRSL 8(1), 138-142, 2011.",
        verified="unverified",
        departures=(
            "With fewer bands than classes the inverse does not exist, and the pseudo-inverse is used.",
            "The starting pair is the best of all pairs by the same criterion.",
            "Sets whose class means are singular come last, by their rank and then by the pseudo-inverse.",
            "The noise is white by default. Without an image, noise=neighbours falls back as mnf does.",
        ),
    )
    _band_matrices = 3
    random = False
    nested = True

    noise: Literal["white", "neighbours"] = option(
        default="white", help="noise covariance: the identity, or MNF's estimate from neighbouring pixels"
    )

    @property
    def needs_layout(self) -> bool:
        return self.noise == "neighbours"

    def select(self, data: SelectionData) -> Ints:
        means = np.stack([data.X[data.y == label].mean(axis=0) for label in range(data.n_classes)], axis=1)
        bands = np.arange(len(means))
        noise = _noise_covariance(data) if self.needs_layout else np.eye(len(bands))

        def best_pair_from(first: int) -> tuple[int, float, int]:
            later = bands[first + 1 :]
            slopes = noise[first, later] / noise[first, first]
            variances = noise[later, later] - slopes * noise[first, later]
            rows = _whitened(means[later] - np.outer(slopes, means[first]), variances)
            return _best_addition(_whitened(means[[first]], noise[first, [first]]), rows)

        chosen = [min(range(len(bands) - 1), key=lambda first: best_pair_from(first)[:2], default=0)]
        held = np.empty((0, data.n_classes))
        while len(chosen) < data.n_bands:
            # Regressing the last band's noise out of the others whitens the set one band at a time.
            last, free = chosen[-1], np.setdiff1d(bands, chosen)
            held = np.vstack([held, _whitened(means[[last]], noise[last, [last]])])
            held = qr(held, mode="economic")[1]  # the same singular values, in at most a row per class
            means = means - np.outer(noise[last] / noise[last, last], means[last])
            noise = regress_out(noise, last)
            chosen.append(int(free[_best_addition(held, _whitened(means[free], noise[free, free]))[2]]))
        return np.array(chosen)


def _noise_covariance(data: SelectionData) -> Floats:
    """MNF's estimate, recovered from its full transform, which whitens the noise."""
    whitening = MNF().select(replace(data, n_bands=data.pixels.n_bands)).weights
    assert whitening is not None
    colouring = np.linalg.inv(whitening)
    return colouring.T @ colouring


def _whitened(means: Floats, variances: Floats) -> Floats:
    return means / np.sqrt(variances)[:, None]


def _best_addition(held: Floats, rows: Floats) -> tuple[int, float, int]:
    """The missing rank, the abundance variance and the position of the best row to put under ``held``."""
    stacked = np.concatenate([np.broadcast_to(held, (len(rows), *held.shape)), rows[:, None]], axis=1)
    values = np.linalg.svd(stacked, compute_uv=False)
    singular = values <= _SINGULAR * values[:, :1]
    missing, variance = singular.sum(axis=1), (np.where(singular, np.inf, values) ** -2).sum(axis=1)
    best = int(np.lexsort((variance, missing))[0])
    return int(missing[best]), float(variance[best]), best
