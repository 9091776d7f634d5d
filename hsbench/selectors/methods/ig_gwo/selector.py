"""IG-GWO: a grey wolf search for informative bands in each subset of the spectrum. GWO has no subsets."""

from itertools import pairwise
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, PositiveInt
from scipy.ndimage import uniform_filter1d
from scipy.signal import find_peaks

from hsbench.arrays import Floats, Ints
from hsbench.errors import InputError, warn
from hsbench.selectors.base import About, BandSelector, best_first
from hsbench.selectors.methods.ig_gwo.training_accuracy import MOST_SCORED, Classifier, accuracy_fitness
from hsbench.selectors.methods.ig_gwo.wolf_search import Fitness, hunt
from hsbench.selectors.options import BandIndices, option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.information import binned, mutual_information
from hsbench.selectors.statistics.moments import summary
from hsbench.selectors.statistics.pixels import Pixels

# The last band of each subset as the paper prints it, counting from 1, by the shape of the scene's cube.
PUBLISHED_SUBSETS: dict[tuple[int, ...], tuple[int, ...]] = {
    (145, 145, 200): (36, 58, 78, 105, 146, 200),  # Indian Pines
    (610, 340, 103): (73, 103),  # Pavia University
    (512, 217, 204): (29, 115, 151, 204),  # Salinas
}
_GREY_LEVELS = 256
_MOST_SUBSETS = 6

_CITATION = (
    "Representative Band Selection for Hyperspectral Image Classification, ISPRS International Journal of "
    "Geo-Information 7(9), 338, 2018, doi:10.3390/ijgi7090338."
)
_SEARCH_DEPARTURES = (
    "The gain comes from the training pixels, on 256 levels per band. The paper's figures suggest every "
    "labelled pixel and raw values (levels=raw).",
    "Every iteration runs. The paper's stop (early_stop=true) ends the search at the first iteration that "
    "does not improve the best wolf.",
    "The paper does not keep wolves valid. Here they are clipped to their subsets and sorted, coinciding "
    "bands move apart, and the leaders are the best three so far.",
    f"fitness=oa fits linear discriminants and scores at most {MOST_SCORED['lda']} of the same training "
    "pixels. The paper uses its SVM; classifier=svm is an untuned one (C = 100, gamma = 1 / bands) that "
    f"learns from half of at most {MOST_SCORED['svm']} training pixels and is scored on the other half.",
)


class GWO(BandSelector):
    """A grey wolf search of the whole spectrum, started from bands of high information gain. Uses labels.

    This is IG-GWO without its subsets. ``details_`` holds ``information_gain`` (bits, by band) and
    ``fitness`` (the best wolf's, at the start and after each iteration).
    """

    about = About(
        citation=_CITATION,
        verified="a description",
        departures=(
            *_SEARCH_DEPARTURES,
            "The first wolves are drawn from the 2 × n_bands bands of highest gain, a number of ours.",
        ),
    )

    fitness: Literal["gain", "oa"] = option(
        default="gain", help="a wolf's score: its summed information gain, or its OA on the training pixels"
    )
    classifier: Classifier = option(default="lda", help="what fitness=oa trains; svm takes about a minute")
    levels: Literal["band", "cube", "raw"] = option(
        default="band", help="grey levels: 256 over each band's range, 256 over the cube's, or every value"
    )
    search: Literal["wolves", "exact"] = option(
        default="wolves", help="the wolf search, or the exact optimum: the bands of highest gain"
    )
    wolves: Annotated[int, Field(ge=3)] = option(default=30, help="the size of the pack")
    iterations: PositiveInt = option(default=50, help="how often the pack moves")
    early_stop: bool = option(default=False, help="stop once the best wolf is the same twice running")
    a: Annotated[float, Field(ge=0, le=100)] = option(
        default=2.0, help="the reach of the first move, which falls linearly to 0"
    )

    @property
    def random(self) -> bool:
        return self.search == "wolves"

    @property
    def nested(self) -> bool:
        return self.search == "exact"

    def check(self, pixels: Pixels) -> None:
        super().check(pixels)
        if self.search == "exact" and self.fitness == "oa":
            raise InputError("search=exact exists only for fitness=gain; use search=wolves with fitness=oa.")

    def select(self, data: SelectionData) -> Selection:
        gain = mutual_information(self._grey_levels(data), data.y) / np.log(2)
        edges = self._subset_edges(data.pixels, gain)
        details: dict[str, Any] = {"subset_end_bands": data.pixels.columns[edges[1:] - 1].tolist()}
        bands = _best_of_each_in_turn(gain, edges)[: data.n_bands]
        if self.search == "wolves":
            quotas = np.diff(np.searchsorted(np.sort(bands), edges))
            alpha, details["fitness"] = hunt(
                self._first_pack(gain, edges, quotas, data.rng),
                self._fitness(data, gain),
                np.repeat(edges[:-1], quotas),
                np.repeat(edges[1:] - 1, quotas),
                data.rng,
                iterations=self.iterations,
                a=self.a,
                early_stop=self.early_stop,
            )
            bands = alpha[best_first(gain[alpha], len(alpha))]
        return Selection(bands, details=details, curves={"information_gain": gain})

    def _grey_levels(self, data: SelectionData) -> Ints:
        if self.levels == "band":
            return binned(data.X, _GREY_LEVELS)
        if self.levels == "cube":
            low, high, _ = summary(data.pixels)
            return binned(data.X, _GREY_LEVELS, low.min(), high.max())
        codes = np.column_stack([np.unique(band, return_inverse=True)[1] for band in data.X.T])
        if codes.max(axis=0).min() == len(codes) - 1:
            warn("no value occurs twice in a band, so levels=raw gives all the same gain; use levels=band.")
        return codes

    def _fitness(self, data: SelectionData, gain: Floats) -> Fitness:
        if self.fitness == "oa":
            return accuracy_fitness(data.X, data.y, self.classifier, data.rng)
        return lambda pack: gain[pack].sum(axis=1)

    def _subset_edges(self, pixels: Pixels, gain: Floats) -> Ints:
        """The first band of each subset, then the number of bands."""
        return np.array([0, len(gain)])

    def _first_pack(self, gain: Floats, edges: Ints, quotas: Ints, rng: np.random.Generator) -> Ints:
        return self._drawn_from(best_first(gain, 2 * quotas[0]), quotas[0], rng)

    def _drawn_from(self, bands: Ints, count: int, rng: np.random.Generator) -> Ints:
        return rng.permuted(np.tile(bands, (self.wolves, 1)), axis=1)[:, :count]


class IGGWO(GWO):
    """Information gain and a grey wolf search, with equally many bands from each subset. Uses labels.

    ``details_`` holds ``information_gain`` (bits, by band), ``subset_end_bands``, and ``fitness`` (the best
    wolf's, at the start and after each iteration).
    """

    about = About(
        citation=_CITATION,
        verified="a description",
        departures=(
            *_SEARCH_DEPARTURES,
            "The paper cut its three scenes by eye, on a gain curve that probably saw every label "
            f"(subsets=published). By default all data are cut into at most {_MOST_SUBSETS} subsets at the "
            "deepest minima of the smoothed gain.",
            "Where the subsets do not divide the count, those whose next band has the highest gain give one "
            "more. A subset that runs out leaves its share to the others.",
        ),
    )

    subsets: Literal["automatic", "published"] = option(
        default="automatic",
        help="cuts at minima of the gain, or the paper's for Indian Pines, Pavia University or Salinas",
    )
    cuts: BandIndices = option(default=(), help="subsets of your own: the last band of each")

    def check(self, pixels: Pixels) -> None:
        super().check(pixels)
        if max(self.cuts, default=0) > pixels.columns[-1]:
            raise InputError(
                f"option 'cuts' holds index {max(self.cuts)}, past the data "
                f"(n_features={pixels.n_bands}); list the last band of each subset."
            )

    def _subset_edges(self, pixels: Pixels, gain: Floats) -> Ints:
        if len(self.cuts):
            ends = np.array(self.cuts, dtype=np.intp)
        elif self.subsets == "published" and pixels.cube.shape in PUBLISHED_SUBSETS:
            ends = np.array(PUBLISHED_SUBSETS[pixels.cube.shape]) - 1
        else:
            if self.subsets == "published":
                warn("the paper has no subsets for these data, so they are cut at minima of the gain.")
            ends = pixels.columns[deepest_minima(gain)]
        return np.unique([0, *np.searchsorted(pixels.columns, ends, side="right"), len(gain)])

    def _first_pack(self, gain: Floats, edges: Ints, quotas: Ints, rng: np.random.Generator) -> Ints:
        subsets = [np.arange(first, end) for first, end in pairwise(edges)]
        return np.hstack([self._drawn_from(*each, rng) for each in zip(subsets, quotas, strict=True)])


def deepest_minima(gain: Floats) -> Ints:
    """Dips of a tenth of the smoothed curve's range or more, a twelfth of the spectrum apart."""
    smooth = uniform_filter1d(gain, 3, mode="nearest")
    spacing = max(len(gain) // (2 * _MOST_SUBSETS), 2)
    minima, found = find_peaks(-smooth, distance=spacing, prominence=np.ptp(smooth) / 10)
    inner = (minima + 1 >= spacing) & (minima < len(gain) - spacing)
    return np.sort(minima[inner][best_first(found["prominences"][inner], _MOST_SUBSETS - 1)])


def _best_of_each_in_turn(gain: Floats, edges: Ints) -> Ints:
    """Every subset's best band, then every subset's second best, and so on; each round by falling gain."""
    ranks = [np.argsort(best_first(gain[first:end], end - first)) for first, end in pairwise(edges)]
    return np.lexsort((-gain, np.concatenate(ranks)))
