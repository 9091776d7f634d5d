"""scikit-learn's nearest neighbours, with a faster count of votes that leaves every close call to scikit-learn."""

from typing import Any

import numpy as np
from sklearn.neighbors import KNeighborsClassifier

from hsbench.arrays import Array, Floats, Ints
from hsbench.models.svm.smo.jit import aligned_zeros, bits_of, compiled, float_of
from hsbench.models.svm.smo.kernel import LINEAR, as_bands, fill_row

_CLOSE_CALL = 2e-6  # of a spectrum's length: well above the rounding of a distance in single precision
_MOST_NEIGHBOURS = 32
_MOST_PIXELS = 50_000
_PIXELS_AT_ONCE = 256
_PLACES_AT_ONCE = 4


class NearestNeighbours(KNeighborsClassifier):
    """For Euclidean distances and equal votes."""

    def fit(self, X: Floats, y: Array) -> Any:
        self.centre_, self.codes_ = X.mean(axis=0), np.unique(y, return_inverse=True)[1]
        with np.errstate(over="ignore"):
            self.bands_ = as_bands(X, self.centre_)
        return super().fit(X, y)

    def predict(self, X: Floats) -> Array:
        return self.classes_[self.predict_proba(X).argmax(axis=1)]

    def predict_proba(self, X: Floats) -> Floats:
        k, n_known = self.n_neighbors, len(self.codes_)
        if not k < min(n_known, _MOST_NEIGHBOURS) or n_known > _MOST_PIXELS:
            return super().predict_proba(X)
        shares, is_clear = np.empty((len(X), len(self.classes_))), np.empty(len(X), bool)
        memory = aligned_zeros((n_known + 1) * _PIXELS_AT_ONCE, np.float32)
        for start in range(0, len(X), _PIXELS_AT_ONCE):
            part = slice(start, start + _PIXELS_AT_ONCE)
            with np.errstate(all="ignore"):  # what single precision cannot hold is no clear case
                shares[part], is_clear[part] = self._shares(as_bands(X[part], self.centre_), memory)
        if not is_clear.all():
            shares[~is_clear] = super().predict_proba(X[~is_clear])
        return shares

    def _shares(self, pixels: Array, memory: Array) -> tuple[Floats, Array]:
        """Each class's share of the votes, and whether the next neighbour is clearly farther than the last."""
        k, n = self.n_neighbors, pixels.shape[1]
        closest = np.full((k - k % _PLACES_AT_ONCE + _PLACES_AT_ONCE, n), -np.inf, np.float32)
        votes = np.zeros((len(self.classes_), n), np.float32)
        closeness = memory[: (len(self.codes_) + 1) * n].reshape(-1, n)
        count_votes(self.bands_, self.codes_, pixels, k, closeness, closest, votes)
        last, next_one = np.sqrt(-2 * closest[k - 1 : k + 1])
        rounding = _CLOSE_CALL * (np.linalg.norm(pixels, axis=0) + next_one) + 1e-15
        return votes.T.astype(np.float64) / k, next_one - last > rounding


@compiled
def count_votes(
    known: Array, codes: Ints, pixels: Array, k: int, closeness: Array, closest: Array, votes: Array
) -> None:
    """Closeness is minus half the squared distance. ``closest`` gets each pixel's greatest, in falling order."""
    passed_on = closeness[len(codes)]
    for other in range(len(codes)):
        row = closeness[other]
        fill_row(row, known, other, pixels, LINEAR)
        for t in range(len(row)):
            passed_on[t] = row[t]
        # An insertion sort without branches, for all pixels at once: a place keeps the greater of two values.
        # Of two negative floats, that is the one with the lesser bits. Comparing the floats themselves would
        # compile to masked stores, which are slow on AMD processors.
        for place in range(0, len(closest), _PLACES_AT_ONCE):
            for t in range(len(row)):
                value = bits_of(passed_on[t])
                for step in range(_PLACES_AT_ONCE):
                    held = bits_of(closest[place + step, t])
                    closest[place + step, t] = float_of(min(value, held))
                    value = max(value, held)
                passed_on[t] = float_of(value)
    last = closest[k - 1]
    for other in range(len(codes)):
        row, tally = closeness[other], votes[codes[other]]
        for t in range(len(row)):
            tally[t] += np.float32(row[t] >= last[t])
