"""Arrays in files, seen with their axes in another order or with their bands joined, and still unread."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hsbench.arrays import Array, Ints
from hsbench.scenes.metadata.file_metadata import Metadata
from hsbench.scenes.reading.file_arrays import FileArray, Index, full_index


@dataclass(frozen=True)
class _Transposed:
    stored: FileArray
    axes: tuple[int, ...]
    flipped: bool

    def __call__(self, index: Index) -> Array:
        wanted = dict(zip(self.axes, full_index(index, len(self.axes)), strict=True))
        if self.flipped:
            rows = np.arange(self.stored.shape[self.axes[0]])[::-1][wanted[self.axes[0]]]
            step = rows[0] - rows[1] if len(rows) > 1 else 1
            wanted[self.axes[0]] = slice(int(rows[-1]), int(rows[0]) + 1, int(step))
        every_axis = range(len(self.stored.shape))
        values = self.stored.reader(tuple(wanted.get(axis, slice(None)) for axis in every_axis))
        left_out = [axis for axis in every_axis if axis not in wanted]
        values = values.transpose(*left_out, *self.axes)[(0,) * len(left_out)]
        return values[::-1] if self.flipped else values


def transposed(stored: FileArray, axes: tuple[int, ...], *, flipped: bool = False) -> FileArray:
    """These axes in this order; any other must have length 1. ``flipped`` puts the last row first."""
    return replace(
        stored,
        shape=tuple(stored.shape[axis] for axis in axes),
        grain=stored.grain and tuple(stored.grain[axis] for axis in axes),
        reader=_Transposed(stored, axes, flipped),
    )


@dataclass(frozen=True, eq=False)
class _Joined:
    """Band ``n`` is band ``bands[n]`` of part ``sources[n]``."""

    parts: Sequence[FileArray]
    sources: Ints
    bands: Ints
    dtype: np.dtype

    def __call__(self, index: Index) -> Array:
        rows, columns, wanted = full_index(index, 3)
        sources, bands = self.sources[wanted], self.bands[wanted]
        size = [
            len(np.arange(length)[at])
            for length, at in zip(self.parts[0].shape, (rows, columns), strict=False)
        ]
        values = np.empty((len(sources), *size), self.dtype).transpose(1, 2, 0)
        for source in np.unique(sources):
            part = np.atleast_3d(self.parts[source].reader((rows, columns)))
            values[:, :, sources == source] = part[:, :, bands[sources == source]]
        return values


def joined(parts: Sequence[FileArray], name: str, metadata: Metadata, order: Ints | None = None) -> FileArray:
    """One cube of images with the same rows and columns. ``order`` picks from their bands, laid end to end."""
    first = parts[0]
    counts = [(*part.shape, 1)[2] for part in parts]
    sources, bands = np.repeat(range(len(parts)), counts), np.concatenate([np.arange(n) for n in counts])
    if order is not None:
        sources, bands = sources[order], bands[order]
    dtype = np.result_type(*{part.dtype for part in parts})
    # Every read opens each part, so many parts are best read in tall blocks.
    grain = first.grain and ((*first.grain[:2], 1) if len(parts) <= 2 else (*first.shape[:2], 1))
    reader = _Joined(parts, sources, bands, dtype)
    return FileArray(first.path, name, (*first.shape[:2], len(bands)), dtype, reader, grain, True, metadata)
