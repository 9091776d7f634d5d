"""Bands that span the largest volume, found by adding bands (OPBS) or by removing them (VGBS)."""

import numpy as np

from hsbench.selectors.base import About, BandSelector, best_first
from hsbench.selectors.options import option
from hsbench.selectors.selection import SelectionData
from hsbench.selectors.statistics.moments import correlation, covariance, gram, regress_out, regularised

_ROUNDING_ERROR = 1e-12


class OPBS(BandSelector):
    """Adds the band with the longest component orthogonal to those chosen. Uses no labels."""

    about = About(
        citation="Zhang, Li, Dou and Zhao, A Geometry-Based Band Selection Approach for Hyperspectral Image "
        "Analysis, IEEE TGRS 56(8), 4318-4333, 2018.",
        verified="a description",
        departures=("Once the chosen bands explain all the others, the rest follow by variance.",),
    )
    _band_matrices = 4
    supervised = random = False
    nested = True

    centre: bool = option(default=True, help="subtract each band's mean first")

    def select(self, data: SelectionData) -> list[int]:
        residual = covariance(data.pixels) if self.centre else gram(data.pixels)
        lengths = np.diag(residual)
        chosen: list[int] = []
        while len(chosen) < data.n_bands:
            left = np.where(np.diag(residual) > _ROUNDING_ERROR * lengths, np.diag(residual), 0)
            left[chosen] = 0
            if not left.any():
                break
            chosen.append(int(left.argmax()))
            residual = regress_out(residual, chosen[-1])
        explained = [band for band in best_first(lengths, len(lengths)).tolist() if band not in chosen]
        return (chosen + explained)[: data.n_bands]


class VGBS(BandSelector):
    """Removes, one by one, the band with the steepest volume gradient. Uses no labels."""

    about = About(
        citation="Geng, Sun, Ji and Zhao, A Fast Volume-Gradient-Based Band Selection Method for "
        "Hyperspectral Image, IEEE TGRS 52, 7111-7119, 2014.",
        verified="authors' bands",
        departures=("A singular covariance gets 1e-10 of its mean variance added to the diagonal.",),
    )
    _band_matrices = 5
    supervised = random = False
    nested = True

    def select(self, data: SelectionData) -> list[int]:
        moments = covariance(data.pixels)
        if np.linalg.matrix_rank(correlation(data.pixels), hermitian=True) < len(moments):
            moments = regularised(moments)
        precision = np.linalg.inv(moments)
        precision = (precision + precision.T) / 2
        remaining, removed = list(range(len(moments))), []
        while remaining:
            # The band that the others predict best: 1 / precision is its residual variance.
            steepest = int(np.diag(precision).argmax())
            removed.append(remaining.pop(steepest))
            precision = np.delete(np.delete(regress_out(precision, steepest), steepest, 0), steepest, 1)
        return removed[::-1][: data.n_bands]
