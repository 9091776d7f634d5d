"""Swap search, hsbench's own method."""

from typing import Literal

import numpy as np
from pydantic import NonNegativeFloat

from hsbench.arrays import Array, Floats, Ints, Mask
from hsbench.errors import InputError, warn
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.methods.swap_search.class_search import bands_for_classes
from hsbench.selectors.methods.swap_search.constraints import Constraints, checked_constraints
from hsbench.selectors.methods.swap_search.quantity_search import bands_for_quantity
from hsbench.selectors.methods.swap_search.separability import ClassStatistics
from hsbench.selectors.options import BandIndices, option
from hsbench.selectors.selection import BOTH_TASKS, Selection, SelectionData, TaskName
from hsbench.selectors.statistics.moments import informative_bands
from hsbench.selectors.statistics.pixels import Pixels

# A Gaussian can use any difference between two bands, however faint. An SVM on standardised bands cannot, so
# the Gaussians are told that every band has at least this share of noise.
VARIANCE_FLOOR = 1e-3
_LAST_RESORT = 1e12  # the penalty on a constant or duplicate band


class SwapSearch(BandSelector):
    """Forward selection, then swaps, on fast estimates of the error. Uses labels.

    The search minimises a blend of two errors, one from a Gaussian per class and one from pairs of classes
    under the pooled covariance, with a penalty on noisy bands. Each error also gets a search to itself, whose
    set wins if an SVM, cross-validated on the training pixels, prefers it by more than a standard error.

    For a quantity, it seeks the bands that best repeat the predictions of a ridge regression on all bands.
    """

    about = About(citation="hsbench's own method; see docs/swap-search.md.", verified="our own")
    tasks = BOTH_TASKS
    random = False
    sees_every_band = True  # the constraints may call for a constant or duplicate band

    criterion: Literal["auto", "blend", "gaussian", "pairwise"] = option(
        default="auto", help="the error to minimise; auto tries all three and cross-validates an SVM"
    )
    variance_floor: NonNegativeFloat = option(
        default=VARIANCE_FLOOR,
        help="for classes: differences below this share of a band's variance count as noise",
    )
    require: BandIndices = option(default=(), help="bands that are always included; they count in the total")
    wavelength_range: tuple[float, float] | None = option(
        default=None, help="the lowest and highest wavelength to choose from, in nm"
    )
    min_spacing: NonNegativeFloat = option(default=0.0, help="the least distance between two bands, in nm")

    def check(self, pixels: Pixels) -> None:
        super().check(pixels)
        self._constraints(pixels)

    def select(self, data: SelectionData) -> Selection:
        constraints = self._constraints(data.pixels)
        columns, useless = _columns_to_search(data.pixels, constraints)
        if data.task == "quantity" and self.criterion != "auto":
            raise InputError(f"option 'criterion' is {self.criterion}, which is for classes; leave it out.")
        penalty = np.where(useless, _LAST_RESORT, 0.0)
        criterion, bands = best_columns(
            data.X[:, columns],
            data.y,
            data.task,
            constraints.only(columns),
            self.criterion,
            penalty=penalty,
            floor=self.variance_floor,
        )
        return Selection(columns[list(bands)], details={"criterion": criterion})

    def _constraints(self, pixels: Pixels) -> Constraints:
        return checked_constraints(
            pixels.n_bands,
            pixels.wavelengths,
            int(self.n_bands),
            self.require,
            self.wavelength_range,
            self.min_spacing,
        )


def best_columns(
    X: Floats,
    y: Array,
    task: TaskName,
    constraints: Constraints,
    criterion: str = "auto",
    *,
    penalty: Floats | None = None,
    noise: Floats | None = None,
    floor: float = VARIANCE_FLOOR,
) -> tuple[str, tuple[int, ...]]:
    """The criterion that won and its columns, which may be bands or any other candidates.

    ``noise`` is each column's noise variance in the units of ``X``, where neighbours cannot tell it.
    """
    penalty = np.zeros(X.shape[1]) if penalty is None else penalty
    if task == "quantity":
        return "projection", bands_for_quantity(X, y, constraints, penalty)
    return bands_for_classes(X, y, constraints, penalty, criterion, noise, floor)


def band_noise(X: Floats, y: Array, task: TaskName) -> Floats:
    """Each band's variance that neither the classes nor its best single partner explain."""
    classes = y if task == "classes" else np.zeros(len(y), dtype=np.intp)
    return ClassStatistics(X, classes, 1).noise * X.var(axis=0)


def _columns_to_search(pixels: Pixels, constraints: Constraints) -> tuple[Ints, Mask]:
    """The allowed bands, and which of them are constant or copies; those stay only if the set needs them."""
    allowed = np.flatnonzero(constraints.allowed)
    useful = allowed[informative_bands(pixels.only(allowed))]
    if not len(useful):
        raise InputError(f"every band is constant over the {pixels.n_pixels} sample(s); none can be chosen.")
    columns = np.union1d(useful, constraints.required).astype(np.intp)
    if (capacity := constraints.only(columns).capacity()) < constraints.count:
        warn(f"only {capacity} bands are neither constant nor copies; the others add nothing.")
        columns = allowed
    return columns, ~np.isin(columns, useful)
