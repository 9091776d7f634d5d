"""Band weights from the margin of a linear SVM, one set for each class."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field, PositiveFloat
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from hsbench.arrays import Floats, Ints
from hsbench.models.svm.tuned_svc import TunedSVC
from hsbench.selectors.base import About, BandSelector, best_first
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData

_FEWEST_PER_CLASS = 20


class MaxMargin(BandSelector):
    """For each class, the bands whose weighting most widens its linear SVM's margin. Uses labels.

    ``selection_.per_class`` holds a set of ``n_bands`` for each class, on which that class's classifier is
    to be retrained; ``bands_`` and ``transform`` give their union. ``details_["band_weight"]`` is the
    paper's v, averaged over the classes.
    """

    about = About(
        citation="Probably Band weighting and selection based on hyperplane margin maximization for "
        "hyperspectral image classification, 2015. Citation unconfirmed: the text consulted has no title or "
        "authors.",
        verified="a description",
        departures=(
            "The paper gives no solver for the band weights; they have a closed form, in which beta scales "
            "them without changing their order.",
            "The paper gives neither C nor a scaling. Bands are standardised, since on raw values the "
            "weights mostly follow brightness (scaling=none).",
            "A training set larger than max_pixels is thinned evenly within each class for the first SVMs.",
            "shared=true is ours: one weight vector maximises the sum of the classes' objectives.",
        ),
    )
    random = False
    nested = True

    shared: bool = option(
        default=False, help="one set of bands for all classes, which any classifier can use"
    )
    C: PositiveFloat | Literal["tuned"] = option(
        default=1.0, help="the penalty of the SVMs that weight the bands; tuned cross-validates 0.01 to 10"
    )
    scaling: Literal["standard", "none"] = option(
        default="standard", help="standardise each band, or only divide the data by their largest value"
    )
    max_pixels: Annotated[int, Field(ge=2)] = option(
        default=3000, help="about the most training pixels that those SVMs learn from"
    )

    def select(self, data: SelectionData) -> Selection:
        weights = self._band_weights(self._scaled(data.X), data.y)
        curves = {"band_weight": weights.mean(axis=0)}
        if self.shared:
            return Selection(best_first(curves["band_weight"], data.n_bands), curves=curves)
        per_class = np.array([best_first(row, data.n_bands) for row in weights])
        return Selection(np.unique(per_class), per_class=per_class, curves=curves)

    def _scaled(self, X: Floats) -> Floats:
        return StandardScaler().fit_transform(X) if self.scaling == "standard" else X / (np.abs(X).max() or 1)

    def _band_weights(self, X: Floats, y: Ints) -> Floats:
        """For each class, the v that maximises sum_i y_i w'(v * x_i) - beta |v - 1|²."""
        learn = _thinned(y, self.max_pixels)
        signs = np.where(y == np.unique(y)[:, None], 1, -1)
        svm = SVC(kernel="linear", C=_tuned_penalty(X[learn], y[learn]) if self.C == "tuned" else self.C)
        normals = np.array([svm.fit(X[learn], sign[learn]).coef_[0] for sign in signs])
        beta = len(y) / 10
        return 1 + normals * (signs @ X) / (2 * beta)


def _tuned_penalty(X: Floats, y: Ints) -> float:
    return TunedSVC(Cs=(0.01, 0.1, 1, 10), cv=3, kernel="linear", multiclass="ovr").fit(X, y).C_


def _thinned(y: Ints, limit: int) -> Ints:
    """About ``limit`` pixels, evenly spaced within each class; small classes stay whole."""
    kept = []
    for label in np.unique(y):
        members = np.flatnonzero(y == label)
        count = min(len(members), max(len(members) * limit // len(y), _FEWEST_PER_CLASS))
        kept.append(members[np.arange(count) * len(members) // count])
    return np.sort(np.concatenate(kept))
