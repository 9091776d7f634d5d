"""The adaptive subspace partition strategy."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from hsbench.arrays import Floats, Ints
from hsbench.errors import warn
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.band_distances import (
    band_distances,
    best_of_each,
    even_ends,
    offsets_and_scales,
    runs,
)
from hsbench.selectors.statistics.grey_levels import rounded_entropies
from hsbench.selectors.statistics.information import binned
from hsbench.selectors.statistics.pixels import Pixels, shared


class ASPS(BandSelector):
    """Moves even group boundaries to where bands differ, and keeps one band per group. Uses no labels.

    The default is the paper's ASPS-MN, and ``pick="entropy"`` is ASPS-IE.
    """

    about = About(
        citation="Wang, Li and Li, Hyperspectral Band Selection via Adaptive Subspace Partition Strategy, "
        "IEEE JSTARS 12, 4940-4950, 2019.",
        verified="authors' bands",
        departures=(
            "The groups and pick=entropy give the authors' bands. The noise estimate follows their steps, "
            "but their program sometimes drops a value at a bin edge and then picks another band.",
            "Noise is estimated from all blocks, not a random tenth; blocks=0.1 samples as they do.",
            "Without an image that holds a whole block, entropy picks the bands.",
            "A boundary with no room to move stays. A band with no positive value is divided by its "
            "largest magnitude, not its maximum.",
        ),
    )
    _band_matrices = 5
    supervised = False

    pick: Literal["noise", "entropy"] = option(
        default="noise", help="keep each group's least noisy band, or that with the highest entropy"
    )
    blocks: Annotated[float, Field(gt=0, le=1)] = option(
        default=1.0, help="share of the image blocks drawn to estimate a band's noise"
    )
    block_size: Annotated[int, Field(ge=2)] = option(default=10, help="side of a block, in pixels")

    @property
    def needs_layout(self) -> bool:
        return self.pick == "noise"

    @property
    def random(self) -> bool:
        return self.pick == "noise" and self.blocks != 1

    def select(self, data: SelectionData) -> Selection:
        groups = runs(adapted_ends(band_distances(data.pixels, "peak"), data.n_bands))
        if self.pick == "noise" and data.pixels.is_image:
            deviations = _block_deviations(data.pixels, self.block_size)
            if len(deviations):
                drawn = max(1, int(round(self.blocks * len(deviations), 6)))
                noise = np.array([_commonest(data.rng.choice(band, drawn, False)) for band in deviations.T])
                return Selection(best_of_each(groups, -noise), curves={"noise": noise})
            warn(f"asps: no block of {self.block_size} x {self.block_size} valid pixels; picking by entropy.")
        entropies = rounded_entropies(data.pixels, "peak")
        return Selection(best_of_each(groups, entropies), curves={"entropy": entropies})


def adapted_ends(distances: Floats, count: int) -> Ints:
    """The last band of each group, after moving each even boundary once between its neighbours."""
    ends = even_ends(len(distances), count)
    for group in range(count - 1):
        # As in the authors' program, the span begins with the last band of the group before.
        first = ends[group - 1] if group else 0
        span = distances[first : ends[group + 1] + 1, first : ends[group + 1] + 1]
        ratios = [_within_over_between(span, size) for size in range(2, len(span) - 1)]
        if ratios:
            ends[group] = first + 1 + np.argmin(ratios)
    return ends


def _within_over_between(span: Floats, size: int) -> float:
    """How poorly the first ``size`` bands of the span separate from the rest."""
    within = sum(run.sum() / (run.size - len(run)) for run in (span[:size, :size], span[size:, size:]))
    between = span[:size, size:].max()
    return within / between if between > 0 else np.inf


@shared
def _block_deviations(pixels: Pixels, side: int) -> Floats:
    """(blocks, bands): the standard deviation of each whole block of valid pixels."""
    height, across = pixels.cube.shape[0], pixels.cube.shape[1] // side
    deviations = [np.empty((0, pixels.n_bands))]
    for top in range(0, height - side + 1, side):
        values, valid = pixels.rows(slice(top, top + side))
        whole = valid[:, : across * side].reshape(side, across, side).all(axis=(0, 2))
        blocks = values[:, : across * side].reshape(side, across, side, pixels.n_bands)[:, whole]
        deviations.append(blocks.std(axis=(0, 2), ddof=1))
    return np.concatenate(deviations) / offsets_and_scales(pixels, "peak")[1]


def _commonest(deviations: Floats) -> float:
    """The mean of the fullest histogram bin: most blocks are uniform, so this is the noise."""
    values = np.sort(deviations)
    codes = binned(values, max(1, 33 * len(values) // 100))
    return values[codes == np.bincount(codes).argmax()].mean()
