"""LPBS and WLPBS: keep adding the band that the chosen ones predict worst."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field, PositiveInt

from hsbench.arrays import Floats
from hsbench.errors import warn
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.labelled_pixels import labelled_pixels
from hsbench.selectors.statistics.moments import correlation, covariance, regress_out, regularised
from hsbench.selectors.statistics.pixels import Pixels, shared

Whitening = Literal["noise", "data", "labelled", "none"]

_FEWEST_PIXELS = 500
# A band with less than this share of its variance left is a linear combination of the chosen ones.
_DEPENDENT = 1e-18
# Weights stop falling here, so that a band of nothing but outliers still has a fit and a score.
_LARGEST_EXPONENT = 50.0
_MOST_REWEIGHTINGS = 30

_SHARED_DEPARTURES = (
    "Bands are divided by their noise level. The paper's data whitening (whitening=data) leaves every band "
    "equally unpredictable, so that the pixel sample alone decides.",
    f"The sample holds at least {_FEWEST_PIXELS} pixels and at most max_pixels; without a label map it is "
    "drawn from all pixels.",
    "Bad bands are not removed by the method; drop them from the scene.",
    "The stop has no published threshold. Here it ends the search when no band would lower the squared "
    "prediction error of the others by the given share.",
)


class LPBS(BandSelector):
    """Linear prediction: add the band with the largest least-squares error. Uses no labels.

    It starts from two bands that are each other's worst predicted, on a sample of the labelled pixels.
    ``details_["prediction_error"]`` holds each band's error when it was added, as a root mean square over
    the sample in whitened units (noise levels by default).
    """

    about = About(
        citation="Du and Yang, Similarity-based unsupervised band selection for hyperspectral image "
        "analysis, IEEE GRSL 5(4), 564-568, 2008, doi:10.1109/LGRS.2008.2000619.",
        verified="a description",
        departures=_SHARED_DEPARTURES,
    )
    _band_matrices = 5
    supervised = False
    nested = True

    whitening: Whitening = option(
        default="noise",
        help="divide bands by their noise level, decorrelate them over all or the labelled pixels, or none",
    )
    sample: Annotated[float, Field(gt=0, le=1)] = option(
        default=0.1, help="the share of the labelled pixels (without labels, of all pixels) to select on"
    )
    max_pixels: PositiveInt = option(default=5000, help="the most pixels in the sample")
    stop: Annotated[float, Field(gt=0, lt=1)] | None = option(
        default=None,
        help="stop when no band lowers the others' error by this share (try 0.01); n_bands is then a ceiling",
    )

    @property
    def takes_count(self) -> bool:
        return self.stop is None

    def select(self, data: SelectionData) -> Selection:
        residuals = self._whitened_sample(data)
        n_pixels, n_bands = residuals.shape
        negligible = _DEPENDENT * np.square(residuals).sum(axis=0)
        pair = starting_pair(residuals.T @ residuals)
        # An orthonormal basis of the intercept and the chosen bands; the residuals stay orthogonal to it.
        basis = np.full((n_pixels, 1), n_pixels**-0.5)
        chosen: list[int] = []
        curve: list[float] = []
        while len(chosen) < data.n_bands:
            remaining = np.setdiff1d(np.arange(n_bands), chosen)
            independent = remaining[np.square(residuals).sum(axis=0)[remaining] > negligible[remaining]]
            if len(chosen) < len(pair):
                band = pair[len(chosen)]
                error = float(np.linalg.norm(residuals[:, band]))
            elif self.stop is not None and _largest_gain(residuals[:, independent]) < self.stop:
                break
            elif len(independent):
                errors = self._errors(residuals[:, independent], basis, len(chosen))
                band, error = int(independent[errors.argmax()]), errors.max()
            else:
                band, error = int(remaining[0]), 0.0
            chosen.append(band)
            curve.append(float(error / np.sqrt(n_pixels)))
            if band in independent:
                direction = residuals[:, band] / np.linalg.norm(residuals[:, band])
                basis = np.column_stack([basis, direction])
                residuals -= np.outer(direction, direction @ residuals)
        if (n_useful := basis.shape[1] - 1) < len(chosen):
            warn(
                f"{n_useful} bands predict all the others exactly over these {n_pixels} spectra, so the other "
                f"{len(chosen) - n_useful} are arbitrary. Ask for fewer bands, or give more spectra."
            )
        return Selection(np.array(chosen), details={"prediction_error": curve})

    def _whitened_sample(self, data: SelectionData) -> Floats:
        pool = labelled_pixels(data.pixels)
        size = min(max(round(self.sample * pool.n_pixels), _FEWEST_PIXELS), self.max_pixels)
        sample = pool.sample(size, data.rng)
        return (sample - sample.mean(axis=0)) @ whitener(data.pixels, self.whitening)

    def _errors(self, residuals: Floats, basis: Floats, n_chosen: int) -> Floats:
        """The prediction error of each candidate, from its least-squares residuals."""
        return np.linalg.norm(residuals, axis=0)


class WLPBS(LPBS):
    """Weighted linear prediction: LPBS with outlying pixels weighted down. Uses no labels.

    With k bands chosen, a pixel whose residual is r has the weight exp(-(r / k)²) in a second fit.
    ``details_["prediction_error"]`` is as for LPBS, in the chosen norm from the third band on.
    """

    about = About(
        citation="The paper that names Weighted Linear Prediction-based Band Selection. Citation "
        "unconfirmed: the text consulted has no title or authors.",
        verified="a description",
        departures=(
            *_SHARED_DEPARTURES,
            "The weights need a first estimate, which the paper does not give: it is ordinary least squares.",
            "Bands are scored by the weighted norm. The printed plain norm (norm=plain) still rewards "
            "outliers and selects much as LPBS does.",
            "With whitening=none, all bands are divided by their median noise level, as the weights would "
            "otherwise depend on the data's units.",
        ),
    )

    norm: Literal["weighted", "plain"] = option(
        default="weighted", help="whether the pixel weights also count in a band's score"
    )
    reweight: Literal["once", "converge"] = option(
        default="once", help=f"refit once, or until the weights settle ({_MOST_REWEIGHTINGS} times at most)"
    )

    def _errors(self, residuals: Floats, basis: Floats, n_chosen: int) -> Floats:
        return np.array([self._error(residual, basis, n_chosen) for residual in residuals.T.copy()])

    def _error(self, residual: Floats, basis: Floats, n_chosen: int) -> float:
        for _ in range(1 if self.reweight == "once" else _MOST_REWEIGHTINGS):
            weights = np.exp(-np.minimum(np.square(residual / n_chosen), _LARGEST_EXPONENT))
            weighted = basis.T * weights
            correction = np.linalg.solve(regularised(weighted @ basis), weighted @ residual)
            residual = residual - basis @ correction
            if np.linalg.norm(correction) < 1e-4 * np.linalg.norm(residual):
                break
        return float(np.linalg.norm(residual * np.sqrt(weights) if self.norm == "weighted" else residual))


def starting_pair(scatter: Floats) -> list[int]:
    """Hop from the first band to the one it predicts worst, and so on, until a hop returns."""
    path = [0]
    while True:
        errors = np.diag(regress_out(scatter, path[-1])).copy()
        errors[path[-1]] = -np.inf
        band = int(errors.argmax())
        if band in path:
            return sorted({path[-1], band})
        path.append(band)


@shared
def whitener(pixels: Pixels, whitening: Whitening) -> Floats:
    """The matrix that whitens centred spectra and keeps each band in its place."""
    if whitening in ("data", "labelled"):
        fitted_on = labelled_pixels(pixels) if whitening == "labelled" else pixels
        variances, axes = np.linalg.eigh(regularised(covariance(fitted_on), ridge=1e-12))
        return (axes / np.sqrt(variances)) @ axes.T
    # A band's noise is what all the other bands cannot predict of it.
    deviation = np.sqrt(np.diag(covariance(pixels)))
    noise = deviation / np.sqrt(np.diag(np.linalg.inv(regularised(correlation(pixels)))))
    return np.diag(1 / noise) if whitening == "noise" else np.eye(len(noise)) / np.median(noise)


def _largest_gain(residuals: Floats) -> float:
    """The largest share of the other bands' squared error that choosing one band would remove."""
    if residuals.shape[1] < 2:
        return 0.0
    scatter = residuals.T @ residuals
    own = np.diag(scatter)
    others = 1 - np.eye(len(own))
    return float((np.square(scatter * others).sum(axis=1) / own / (others @ own)).max())
