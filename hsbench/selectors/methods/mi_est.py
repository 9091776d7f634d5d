"""Band selection by mutual information with an estimated reference map."""

from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import NonNegativeFloat, NonNegativeInt

from hsbench.arrays import Floats, Ints
from hsbench.errors import InputError
from hsbench.selectors.base import About, BandSelector, best_first
from hsbench.selectors.methods.mifs_mrmr_jmim import Bins
from hsbench.selectors.options import BandIndices, option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.information import binned, entropy, mutual_information
from hsbench.selectors.statistics.moments import summary
from hsbench.selectors.statistics.pixels import Pixels, shared


class MIEst(BandSelector):
    """Mutual information with a reference map estimated from key bands. Uses no labels by default.

    Bands are taken by falling information. Where the information curve is flat around a pick, its neighbours
    add nothing new and are passed over.
    """

    about = About(
        citation="Guo, Gunn, Damper and Nelson, IEEE GRSL 3(4), 522-526, 2006.",
        verified="a description",
        departures=(
            "The paper chooses key bands from knowledge of the scene. Unless key_bands is given, the map "
            "here is the mean of all bands.",
            "Taking the map as the key bands' mean is unverified; the default window and threshold are ours.",
            "When no band is left, those passed over follow by falling information.",
        ),
    )
    random = False
    nested = True

    key_bands: BandIndices = option(
        default=(), help="bands whose mean is the reference map; by default all bands"
    )
    reference: Literal["estimated", "labels"] = option(
        default="estimated", help="labels takes the training labels as the map"
    )
    window: NonNegativeInt = option(default=3, help="bands on each side of a pick that may be passed over")
    threshold: NonNegativeFloat = option(
        default=0.05, help="steps below this share of the largest information count as flat"
    )
    bins: Bins | None = option(default=None, help="histogram bins per band; by default 256, 16 with labels")

    @property
    def supervised(self) -> bool:
        return self.reference == "labels"

    def check(self, pixels: Pixels) -> None:
        super().check(pixels)
        if len(self.key_bands) and self.supervised:
            raise InputError("option 'key_bands' has no use with reference=labels; give one or the other.")
        if max(self.key_bands, default=0) >= pixels.n_bands:
            raise InputError(
                f"option 'key_bands' holds index {max(self.key_bands)}, past the data "
                f"(n_features={pixels.n_bands})."
            )

    def select(self, data: SelectionData) -> Selection:
        if self.supervised:
            information = mutual_information(binned(data.X, self.bins or 16), data.y)
        else:
            key_bands = sorted(set(self.key_bands)) or data.pixels.columns.tolist()
            information = _information_with_map(data.pixels, tuple(key_bands), self.bins or 256)
        return Selection(self._ranking(information)[: data.n_bands], curves={"information": information})

    def _ranking(self, information: Floats) -> Ints:
        flat = np.abs(np.diff(information, prepend=information[0])) < self.threshold * information.max()
        available = np.ones(len(information), dtype=bool)
        taken: list[int] = []
        passed_over: list[int] = []
        for band in best_first(information, len(information)).tolist():
            (taken if available[band] else passed_over).append(band)
            window = slice(max(band - self.window, 0), band + self.window + 1)
            if available[band] and flat[window].all():
                available[window] = False
        return np.array(taken + passed_over)


@shared
def _information_with_map(pixels: Pixels, key_bands: tuple[int, ...], bins: int) -> Floats:
    """Each band's mutual information with the mean of ``key_bands``, which index the cube."""
    keys = replace(pixels, columns=np.array(key_bands), wavelengths=None)
    reference = np.concatenate([chunk.mean(axis=1) for chunk in keys.chunks()])
    levels = binned(reference[:, None], bins)[:, 0].astype(np.intp)
    low, high, _ = summary(pixels)
    counts = np.zeros((pixels.n_bands, bins * bins), dtype=np.int32)
    done = 0
    for chunk in pixels.chunks():
        offsets = bins * levels[done : done + len(chunk)]
        for band, codes in enumerate(binned(chunk, bins, low, high).T):
            counts[band] += np.bincount(offsets + codes, minlength=bins * bins)
        done += len(chunk)
    tables = counts.reshape(-1, bins, bins)
    return np.array([entropy(t.sum(axis=0)) + entropy(t.sum(axis=1)) - entropy(t.ravel()) for t in tables])
