"""The unlabelled view of a scene that selectors work on, and the cache of its band statistics."""

import time
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np

from hsbench.arrays import Array, Cube, Floats, Ints, Mask
from hsbench.scenes.scene import Scene, row_strips

P = ParamSpec("P")
T = TypeVar("T")

_PIXELS_PER_BLOCK = 1024


class StatisticsCache:
    """Statistics by key, with what each cost, so that a method is timed as if it had run alone."""

    def __init__(self) -> None:
        self._values: dict[Hashable, Any] = {}
        self._own_seconds: dict[Hashable, float] = {}
        self._inputs: dict[Hashable, set[Hashable]] = {}
        self._used: set[Hashable] = set()

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        if key not in self._values:
            outer, self._used = self._used, set()
            spent, started = sum(self._own_seconds.values()), time.process_time()
            try:
                self._values[key] = _read_only(compute())
            finally:
                self._inputs[key], self._used = self._used, outer
            nested = sum(self._own_seconds.values()) - spent
            self._own_seconds[key] = time.process_time() - started - nested
        self._used |= {key, *self._inputs[key]}
        return self._values[key]

    def timed(self, work: Callable[[], T]) -> tuple[T, float]:
        """Do ``work``; its CPU seconds include the statistics that it found ready."""
        ready, self._used = set(self._values), set()
        started = time.process_time()
        result = work()
        seconds = time.process_time() - started
        return result, seconds + sum(self._own_seconds[key] for key in self._used & ready)


def _read_only(value: T) -> T:
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
    return value


@dataclass(frozen=True, eq=False)
class Pixels:
    """Every pixel of a scene, without labels, read in strips so that its size does not matter.

    ``columns`` are the positions in ``cube`` of the bands in view. ``labelled`` says where labels exist,
    never what they are.
    """

    cube: Cube
    columns: Ints
    is_image: bool
    valid: Mask | None = None
    labelled: Mask | None = None
    wavelengths: Floats | None = None
    cache: StatisticsCache = field(default_factory=StatisticsCache)
    widths: Floats | None = None
    band_numbers: Ints | None = None

    @classmethod
    def of(cls, source: Any) -> "Pixels":
        """Wrap a scene, a (rows, columns, bands) cube or a (pixels, bands) array."""
        if isinstance(source, Pixels):
            return source
        if isinstance(source, Scene):
            return cls(
                source.cube,
                np.arange(source.n_bands),
                source.is_image,
                valid=source.valid,
                labelled=None if source.labels is None else source.labels > 0,
                wavelengths=source.wavelengths,
                widths=source.origin.metadata.widths,
                band_numbers=source.band_numbers,
            )
        values = np.asarray(source)
        if values.ndim not in (2, 3):
            raise ValueError(f"image must be (rows, columns, bands) or (pixels, bands), got {values.shape}.")
        cube = values if values.ndim == 3 else values[:, None, :]
        finite = np.concatenate([np.isfinite(cube[rows]).all(axis=2) for rows in row_strips(cube)])
        return cls(cube, np.arange(cube.shape[2]), values.ndim == 3, valid=None if finite.all() else finite)

    @property
    def n_bands(self) -> int:
        return len(self.columns)

    @property
    def n_pixels(self) -> int:
        return self.cube.shape[0] * self.cube.shape[1] if self.valid is None else int(self.valid.sum())

    def only(self, bands: Ints) -> "Pixels":
        """The same pixels with only these of the bands in view."""
        per_band = {
            name: getattr(self, name) for name in ("columns", "wavelengths", "widths", "band_numbers")
        }
        return replace(self, **{name: each[bands] for name, each in per_band.items() if each is not None})

    def rows(self, rows: slice) -> tuple[Floats, Mask]:
        """Some image rows as (rows, columns, bands), and which of their pixels are valid."""
        values = np.asarray(self.cube[rows])
        if self.n_bands < values.shape[2]:
            values = values[:, :, self.columns]
        valid = np.ones(values.shape[:2], dtype=bool) if self.valid is None else self.valid[rows]
        return np.array(values, dtype=np.float64, order="C"), valid

    def chunks(self, where: Mask | None = None) -> Iterator[Floats]:
        """Fresh (pixels, bands) arrays that together hold the valid pixels, or those in ``where``."""
        for rows in row_strips(self.cube):
            if where is not None and not where[rows].any():
                continue
            values, valid = self.rows(rows)
            wanted = valid if where is None else valid & where[rows]
            if wanted.any():
                yield values.reshape(-1, self.n_bands) if wanted.all() else values[wanted]

    def blocks(self) -> Iterator[Floats]:
        """Like ``chunks``, but faster: small enough for the processor's cache, and in any memory order."""
        step = -(-max(_PIXELS_PER_BLOCK, 2 * self.n_bands) // self.cube.shape[1])
        for rows in row_strips(self.cube):
            strip = np.asarray(self.cube[rows])
            if self.n_bands < strip.shape[2]:
                strip = strip[:, :, self.columns]
            for first in range(0, len(strip), step):
                block = _as_spectra(strip[first : first + step])
                if self.valid is not None and not (valid := self.valid[rows][first : first + step]).all():
                    block = block[valid.ravel()]
                if len(block):
                    yield block

    def sample(self, size: int, rng: np.random.Generator, where: Mask | None = None) -> Floats:
        """At most ``size`` valid pixels, drawn without replacement from all or from ``where``."""
        allowed = np.ones(self.cube.shape[:2], dtype=bool) if where is None else where
        candidates = np.flatnonzero(allowed if self.valid is None else allowed & self.valid)
        drawn = np.zeros(allowed.shape, dtype=bool)
        drawn.flat[rng.choice(candidates, min(size, len(candidates)), replace=False)] = True
        return np.concatenate(list(self.chunks(drawn)))


def _as_spectra(values: Array) -> Floats:
    """A fresh (pixels, bands) array. Values that lie band by band stay so, as turning them is slow."""
    bands = values.shape[2]
    if values.strides[2] == values.itemsize:
        return np.array(values, dtype=np.float64, order="C").reshape(-1, bands)
    return np.array(values.transpose(2, 0, 1), dtype=np.float64, order="C").reshape(bands, -1).T


def shared(statistic: Callable[Concatenate[Pixels, P], T]) -> Callable[Concatenate[Pixels, P], T]:
    """Compute a statistic once per scene. Its other arguments must be hashable; its result is read-only."""

    @wraps(statistic)
    def cached(pixels: Pixels, /, *args: P.args, **kwargs: P.kwargs) -> T:
        key = (statistic, pixels.columns.tobytes(), args, tuple(kwargs.items()))
        return pixels.cache.get(key, lambda: statistic(pixels, *args, **kwargs))

    return cached
