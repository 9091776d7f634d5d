"""Statistics of each band's grey-level histogram."""

from typing import Annotated

import numpy as np
from pydantic import Field

from hsbench.arrays import Floats
from hsbench.selectors.statistics.band_distances import Scaling, offsets_and_scales
from hsbench.selectors.statistics.information import band_histograms, entropy, level_counts
from hsbench.selectors.statistics.moments import summary
from hsbench.selectors.statistics.pixels import Pixels, shared

Bins = Annotated[int, Field(ge=2, le=4096)]

_LEVELS = 256
_EMPTY_BIN = 1e-10


@shared
def rounded_entropies(pixels: Pixels, scaling: Scaling, per_band: bool = False) -> Floats:
    """Each scaled band's entropy once rounded to 8 bits, over its own range or that of all bands."""
    offsets, scales = offsets_and_scales(pixels, scaling)
    low, high = ((limit - offsets) / scales for limit in summary(pixels)[:2])
    if not per_band:
        low, high = low.min(), high.max()
    counts = np.zeros((pixels.n_bands, _LEVELS), dtype=np.intp)
    for chunk in pixels.chunks():
        shares = ((chunk - offsets) / scales - low) / np.where(high > low, high - low, 1.0)
        counts += level_counts(((_LEVELS - 1) * shares + 0.5).astype(np.intp), _LEVELS)
    # Sorted, so that bands whose histograms differ only in order tie exactly.
    return entropy(np.sort(counts, axis=1))


@shared
def band_divergences(pixels: Pixels, bins: int = 256) -> Floats:
    """The symmetric Kullback-Leibler divergence between histograms that span the scene's range."""
    shares = band_histograms(pixels, bins, common_range=True) / pixels.n_pixels + _EMPTY_BIN
    shares /= shares.sum(axis=1, keepdims=True)
    cross = shares @ np.log(shares).T
    one_way = np.diag(cross)[:, None] - cross
    return np.maximum(one_way + one_way.T, 0)
