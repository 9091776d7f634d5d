"""The variance of a difference between two methods, built from its sources. docs/statistics.md derives it.

The difference on each test pixel is split, as in a two-way analysis of variance, into an effect of the pixel's
unit (itself, its block or its group), an effect of the repeat, and a residual.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hsbench.analysis.pixel_scores import PixelScore
from hsbench.arrays import Array, Floats, Ints


@dataclass(frozen=True)
class Variance:
    """The variance of a mean difference, by source, with its degrees of freedom.

    ``lasting`` is the part of the total that no number of repeats removes, and ``most_freedom`` what the units allow.
    """

    test_pixels: float
    repeats: float
    training_pixels: float
    lasting: float
    freedom: float
    most_freedom: float

    @property
    def total(self) -> float:
        return self.test_pixels + self.repeats + self.training_pixels

    def after(self, times: float) -> tuple[float, float]:
        """The total and the degrees of freedom to be expected from ``times`` as many repeats."""
        return self.lasting + (self.total - self.lasting) / times, min(
            times * self.freedom, self.most_freedom
        )


@dataclass(frozen=True, eq=False)
class Deviations:
    """How one method's score deviates from its mean: in each (repeat, unit), by unit, and by repeat.

    All are linear in the pixels' values, so those of a difference between methods are the differences of these.
    """

    standardised: Array
    by_unit: Floats
    by_repeat: Floats  # less what the units that the repeat happened to test account for
    score: float


class PairedTest:
    """All that the test of one metric needs to know of the splits, worked out once for every pair of methods.

    ``tests`` has each repeat's test pixels, as positions in ``truth`` and ``units``, which cover the labelled
    pixels. ``share`` is the part of them that trains; it is 0 if all repeats train on the same pixels, which are
    then taken as given.
    """

    def __init__(
        self, score: PixelScore, truth: Array, units: Ints, tests: Sequence[Ints], share: float, classes: Ints
    ) -> None:
        self._score, self._share, self._classes = score, share, classes
        self._truths = [truth[pixels] for pixels in tests]
        self.n_repeats = len(tests)
        pixels = np.concatenate(tests)
        self._repeat = np.repeat(np.arange(self.n_repeats), [len(own) for own in tests])
        is_tested = np.bincount(units[pixels]) > 0
        unit = (np.cumsum(is_tested) - 1)[units[pixels]]
        self.n_units = int(is_tested.sum())
        self._place = self._repeat * self.n_units + unit
        self._stratum = np.searchsorted(classes, truth[pixels]) if score.by_class else np.zeros_like(unit)
        self._pixel_weights = _weights(self._repeat, self._stratum)
        self._stratum_weights = np.bincount(self._stratum, self._pixel_weights)

        self._weights = self._sums(self._pixel_weights)
        self._unit_weights = self._weights.sum(axis=0)
        self._inverse_roots = _ratio(np.ones(1), np.sqrt(self._weights))
        self._is_lone, self._leverage = self._leverages(unit)
        self._one_pixel = (score.step / np.count_nonzero(np.bincount(pixels))) ** 2

        # The normal equations of the repeat effects, once the unit effects are taken out.
        equations = np.eye(self.n_repeats) - (self._weights / self._unit_weights) @ self._weights.T
        sizes, directions = np.linalg.eigh(equations)
        known = sizes > 1e-9
        self._contrasts = directions[:, known] / np.sqrt(sizes[known])
        self._information = float(sizes[known].sum())
        self._repeat_freedom = int(known.sum())
        self._residual_freedom = np.count_nonzero(self._weights) - self.n_units - self._repeat_freedom

        squares = np.square(self._unit_weights / self.n_repeats)
        self._unit_freedom = max(1.0, squares.sum() ** 2 / np.square(squares).sum() - 1)
        if_all_were_tested = np.square(np.bincount(units) / len(units)).sum()
        self._evenness = min(1.0, if_all_were_tested / squares.sum()) if share else 1.0

    def _sums(self, values: Floats) -> Floats:
        """The sum of the pixels' values in each (repeat, unit)."""
        shape = (self.n_repeats, self.n_units)
        return np.bincount(self._place, values, self.n_repeats * self.n_units).reshape(shape).astype(float)

    def _leverages(self, unit: Ints) -> tuple[Array, Floats]:
        """Which strata lie in one unit, and how much of the mean that a unit is measured from is its own."""
        n_strata = len(self._stratum_weights)
        places = unit * n_strata + self._stratum
        held = np.bincount(places, self._pixel_weights, self.n_units * n_strata).reshape(-1, n_strata)
        is_lone = np.count_nonzero(held, axis=0) == 1
        wholes = np.where(is_lone, self.n_repeats, self._stratum_weights)
        return is_lone, (held * _ratio(held, wholes)).sum(axis=1) / self._unit_weights

    def deviations(self, predictions: Sequence[Array]) -> Deviations:
        """``predictions`` has one method's for the test pixels of each repeat."""
        repeats = zip(self._truths, predictions, strict=True)
        values = np.concatenate([self._score.values(truth, own, self._classes) for truth, own in repeats])
        weighted = self._pixel_weights * values
        scores = np.bincount(self._repeat, weighted)
        means = _ratio(np.bincount(self._stratum, weighted), self._stratum_weights)
        # A class in a single unit shows no spread of its own, so it is measured from the mean of all classes.
        means[self._is_lone] = scores.mean()
        sums = self._sums(weighted - self._pixel_weights * means[self._stratum])
        # A repeat also deviates by lacking a class, which no pixel accounts for.
        sums += self._weights * (scores - scores.mean() - sums.sum(axis=1))[:, None]
        by_unit = sums.sum(axis=0)
        by_repeat = sums.sum(axis=1) - self._weights @ (by_unit / self._unit_weights)
        return Deviations((sums * self._inverse_roots).ravel(), by_unit, by_repeat, float(scores.mean()))

    def variance(self, first: Deviations, second: Deviations, seeded: bool = False) -> Variance | None:
        """That of the metric's mean difference; None if all test pixels lie in one unit.

        ``seeded`` says that one of the methods draws its bands by the seed alone, without the training pixels.
        """
        if self.n_units < 2:
            return None
        by_unit = first.by_unit - second.by_unit
        between_units = float(by_unit @ (by_unit / (1 - self._leverage))) / self.n_repeats**2
        residual, between_repeats, reliability = self._mean_squares(first, second, by_unit)
        unit_effects = max(0.0, between_units - residual / self.n_repeats)
        test_pixels = unit_effects + self._one_pixel
        repeats = (between_repeats + residual) / self.n_repeats

        if seeded and self._share:
            # The seed's effects hide those of the training pixels, which count as much as the test pixels.
            local, overall = unit_effects, 0.0
        else:
            # Two repeats have `share` of their training pixels in common, and so that share of their effects.
            local = min(self._share * residual, unit_effects)
            overall = self._share * reliability * between_repeats
        # A pixel both trains and tests. The covariance of the two effects is set to the most that it can be.
        covariance = np.sqrt(overall * unit_effects)
        training = local + overall + 2 * covariance

        freedom = _satterthwaite(
            (test_pixels + local + covariance, self._unit_freedom),
            (repeats + overall + covariance, max(1, self._repeat_freedom)),
        )
        lasting = unit_effects * self._evenness + self._one_pixel + training
        # The difference of two roots is that of their squares, over their sum.
        roots = np.sqrt(first.score) + np.sqrt(second.score) if self._score.squared else 1.0
        scale = float(1 / roots**2) if roots else 0.0
        most_freedom = max(freedom, self._unit_freedom)
        return Variance(
            scale * test_pixels, scale * repeats, scale * training, scale * lasting, freedom, most_freedom
        )

    def _mean_squares(
        self, first: Deviations, second: Deviations, by_unit: Floats
    ) -> tuple[float, float, float]:
        """By Henderson's third method: the residual variance of one repeat's score, the variance of the repeat
        effects, and the share of the spread between repeats that is such an effect and not residual."""
        if not self._repeat_freedom:
            return 0.0, 0.0, 0.0
        of_repeats = float(np.square((first.by_repeat - second.by_repeat) @ self._contrasts).sum())
        of_units = by_unit @ (by_unit / self._unit_weights)
        of_all = (everything := first.standardised - second.standardised) @ everything
        left_over = max(0.0, float(of_all - of_units - of_repeats))
        residual = left_over / self._residual_freedom if self._residual_freedom else 0.0
        excess = max(0.0, of_repeats - self._repeat_freedom * residual)
        return residual, excess / self._information, excess / of_repeats if excess else 0.0


def _weights(repeat: Ints, stratum: Ints) -> Floats:
    """Each pixel's weight in its repeat's score, which is the mean of the means of the strata that it tests."""
    sizes = np.zeros((repeat[-1] + 1, stratum.max() + 1))
    sizes.flat[:] = np.bincount(repeat * sizes.shape[1] + stratum, minlength=sizes.size)
    return 1 / (sizes * np.count_nonzero(sizes, axis=1)[:, None])[repeat, stratum]


def _ratio(above: Array, below: Array) -> Floats:
    """0 where ``below`` is."""
    return np.divide(
        above, below, out=np.zeros(np.broadcast_shapes(above.shape, below.shape)), where=below > 0
    )


def _satterthwaite(*parts: tuple[float, float]) -> float:
    """The degrees of freedom of a sum of variances, each given with its own."""
    total = sum(variance for variance, _ in parts)
    return float(1 / sum((variance / total) ** 2 / freedom for variance, freedom in parts)) if total else 1.0
