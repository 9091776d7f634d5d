"""The sets of pixels that count as independent of each other."""

from collections.abc import Sequence

import numpy as np

from hsbench.arrays import Ints


def block_map(shape: tuple[int, ...], size: int, windows: Sequence[tuple[slice, slice]] = ()) -> Ints:
    """The number of each pixel's square block. Each window, one image of several, has blocks of its own."""
    blocks = np.full(shape, -1, dtype=np.intp)
    taken = 0
    for window in windows or [(slice(None), slice(None))]:
        rows, columns = np.indices(blocks[window].shape) // size
        blocks[window] = taken + rows * (columns.max() + 1) + columns
        taken = blocks[window].max() + 1
    return blocks
