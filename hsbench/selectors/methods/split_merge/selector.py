"""Split-and-merge: insert virtual bands where neighbours differ, then average the bands that are alike."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, PositiveFloat

from hsbench.arrays import Floats, Ints
from hsbench.errors import warn
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.methods.split_merge.swarm_fusion import fusion_weights
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.moments import correlation, covariance, gram
from hsbench.selectors.statistics.pixels import Pixels, shared

# Each sweep can triple the bands, so with a rho near 1 splitting has to end somewhere.
_MOST_BANDS = 10_000
_BISECTIONS, _NEARBY_TRIALS = 24, 40


@dataclass(frozen=True, eq=False)
class _Bands:
    """Real and virtual bands, a row each, held without their pixels."""

    weights: Floats  # on the input bands
    vectors: Floats  # whose dot products are the bands' covariances

    def __len__(self) -> int:
        return len(self.weights)

    def mapped(self, combine: Callable[[Floats], Floats]) -> "_Bands":
        return _Bands(combine(self.weights), combine(self.vectors))

    def directions(self) -> Floats:
        """Unit vectors, whose dot products are the correlations."""
        lengths = np.linalg.norm(self.vectors, axis=1, keepdims=True)
        return self.vectors / np.where(lengths > 0, lengths, 1)

    def means(self, groups: list[Ints]) -> "_Bands":
        return self.mapped(lambda rows: np.array([rows[group].mean(axis=0) for group in groups]))


@dataclass(frozen=True, eq=False)
class _Outcome:
    rho: float
    bands: _Bands
    groups: list[Ints]


class SplitMerge(BandSelector):
    """Split weakly correlated neighbours, then average correlated bands into features. Uses no labels.

    Column j of ``selection_.weights`` says how much of each input band is in output j. ``details_`` holds
    ``rho`` and the number of ``merged`` bands, and ``fusion_rmse`` when those are fused into one.
    """

    about = About(
        citation="Rashwan and Dobigeon, A Split-and-Merge Approach for Hyperspectral Band Selection, IEEE "
        "GRSL 14(8), 1378-1382, 2017, doi:10.1109/LGRS.2017.2713462.",
        verified="a description",
        departures=(
            "The paper gives neither alpha nor d_init: they are 0.5 and one band spacing here. Splitting "
            f"also ends once there are {_MOST_BANDS:,} bands.",
            "The printed merging loop never leaves the first band. Here the first unmerged band gathers the "
            "run that follows it, which comes nearest the published count; merge=across gathers from the "
            "whole spectrum, as the printed inner loop does.",
            "Without rho, it is searched to give n_bands. If none is found, the outcome with the fewest "
            "bands above n_bands is taken, with a warning, and its most correlated groups are joined.",
            "The swarm fusion is unpublished. Our reading (fusion=pso) is the weighted mean of the merged "
            "bands whose average RMSE to them is least.",
        ),
    )
    _band_matrices = 6
    supervised = False

    rho: Annotated[float, Field(gt=-1, lt=1)] | None = option(
        default=None, help="the correlation threshold; if given, it decides the count in place of n_bands"
    )
    alpha: Annotated[float, Field(gt=0, lt=1)] = option(
        default=0.5, help="the weight of the first virtual band, and the factor that shrinks the step"
    )
    d_init: PositiveFloat = option(default=1.0, help="the first step, in band spacings")
    d_min: PositiveFloat = option(
        default=0.1, help="the step at which splitting ends; at d_init or above, nothing is split"
    )
    merge: Literal["contiguous", "across"] = option(
        default="contiguous", help="merge runs of neighbours, or correlated bands from anywhere"
    )
    fusion: Literal["none", "pso"] = option(
        default="none", help="pso fuses the merged bands into one feature by a particle swarm"
    )

    @property
    def takes_count(self) -> bool:
        return self.rho is None and self.fusion == "none"

    @property
    def random(self) -> bool:
        return self.fusion == "pso"

    def select(self, data: SelectionData) -> Selection:
        inputs = _Bands(np.eye(data.pixels.n_bands), _covariance_root(data.pixels))
        outcome = self._meeting(inputs, data.n_bands) if self.rho is None else self._at(inputs, self.rho)
        weights = outcome.bands.means(outcome.groups).weights.T
        details = {"rho": outcome.rho, "merged": len(outcome.groups)}
        if self.fusion == "pso":
            products = weights.T @ gram(data.pixels) @ weights / data.pixels.n_pixels
            shares, details["fusion_rmse"] = fusion_weights(products, data.rng)
            weights = weights @ shares[:, None]
        return Selection(np.arange(len(inputs)), weights=weights, details=details)

    def _at(self, bands: _Bands, rho: float) -> _Outcome:
        step = self.d_init
        while step > self.d_min and len(bands) < _MOST_BANDS:
            before, bands = len(bands), self._split(bands, rho)
            if len(bands) == before:
                break
            step *= self.alpha
        return _Outcome(rho, bands, self._groups(bands, rho))

    def _split(self, bands: _Bands, rho: float) -> _Bands:
        """One sweep: two virtual bands go between each pair of neighbours correlated less than rho."""
        directions = bands.directions()
        neighbours = (directions[:-1] * directions[1:]).sum(axis=1)
        # Exact opposites can sum to a constant, which has no correlation with anything.
        weak = np.flatnonzero((neighbours < rho) & (neighbours > -1 + 1e-9))
        shares = np.tile([self.alpha, 1 - self.alpha], len(weak))[:, None]
        left = np.repeat(weak, 2)
        return bands.mapped(lambda rows: np.insert(rows, left + 1, shares * (rows[left] + rows[left + 1]), 0))

    def _groups(self, bands: _Bands, rho: float) -> list[Ints]:
        directions = bands.directions()
        groups, waiting = [], np.arange(len(bands))
        while len(waiting):
            anchor = waiting[0]
            alike = (directions[anchor:] @ directions[anchor])[waiting - anchor] > rho
            alike[0] = True
            if self.merge == "contiguous":
                alike = np.logical_and.accumulate(alike)
            groups.append(waiting[alike])
            waiting = waiting[~alike]
        return groups

    def _meeting(self, inputs: _Bands, count: int) -> _Outcome:
        """Search for a rho that leaves ``count`` groups."""
        above = _Outcome(1.0, inputs, list(np.arange(len(inputs))[:, None]))
        # Thresholds crowd towards 1, so the search is on the angle whose cosine is rho.
        narrow, wide = 0.0, np.pi
        for trial in range(_BISECTIONS + _NEARBY_TRIALS):
            if len(above.groups) == count:
                return above
            # The count does not always rise with rho, so one that bisection jumps over may lie nearby.
            nearby = max(trial - _BISECTIONS + 1, 0)
            angle = (narrow + wide) / 2 * 1.004 ** (nearby * (-1) ** nearby)
            outcome = self._at(inputs, float(np.cos(angle)))
            if count <= len(outcome.groups) < len(above.groups):
                above = outcome
            if not nearby:
                narrow, wide = (angle, wide) if len(outcome.groups) > count else (narrow, angle)
        if len(above.groups) > count:
            warn(
                f"split-merge found no rho that gives {count} bands; rho={above.rho:.6g} gives "
                f"{len(above.groups)}, of which the most correlated were joined."
            )
        return self._joined(above, count)

    def _joined(self, outcome: _Outcome, count: int) -> _Outcome:
        groups = list(outcome.groups)
        while len(groups) > count:
            directions = outcome.bands.means(groups).directions()
            size = len(groups)
            if self.merge == "contiguous":
                first, second = np.arange(size - 1), np.arange(1, size)
            else:
                first, second = np.triu_indices(size, 1)
            pair = (directions @ directions.T)[first, second].argmax()
            groups[first[pair]] = np.concatenate([groups[first[pair]], groups.pop(second[pair])])
        return _Outcome(outcome.rho, outcome.bands, groups)


@shared
def _covariance_root(pixels: Pixels) -> Floats:
    """A matrix R with R R' equal to the band covariance, even a singular one."""
    variances, axes = np.linalg.eigh(correlation(pixels))
    return np.sqrt(np.diag(covariance(pixels)))[:, None] * axes * np.sqrt(np.maximum(variances, 0))
