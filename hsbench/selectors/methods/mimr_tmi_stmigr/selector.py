"""Information criteria searched by clonal selection: MIMR-CSA, TMI-CSA and a stand-in for STMIGR."""

from typing import Annotated

import numpy as np
from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveInt

from hsbench.arrays import Floats
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.methods.lscore import laplacian_scores
from hsbench.selectors.methods.mifs_mrmr_jmim import (
    BINS_HELP,
    HISTOGRAMS,
    JOINT_BINS_HELP,
    Bins,
    joint_bins,
    joint_information,
)
from hsbench.selectors.methods.mimr_tmi_stmigr.clonal_search import clonal_search
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.information import (
    band_entropies,
    band_information,
    binned,
    mutual_information,
)

_TMI_PAPER = "Feng, Jiao, Zhang and Sun, IEEE TGRS 52, 4092-4105, 2014."
_OWN_SEARCH = "The search's population, cloning and mutation rules are ours; the paper's were not available."


class _ClonalSelector(BandSelector):
    population: Annotated[int, Field(ge=2)] = option(default=50, help="band sets kept by the search")
    generations: PositiveInt = option(default=200, help="rounds of cloning and mutation")

    def _search(
        self, data: SelectionData, gains: Floats, redundancy: Floats, beta: float | None = None
    ) -> Selection:
        weight = 2 / max(data.n_bands - 1, 1) if beta is None else beta
        bands, history = clonal_search(
            gains, weight * redundancy, data.n_bands, data.rng, self.population, self.generations
        )
        return Selection(bands, details={"objective": history.tolist()})


class MIMRCSA(_ClonalSelector):
    """Maximum information, minimum redundancy, by clonal selection. Uses no labels.

    Maximises the sum of the k bands' entropies less 2 / (k - 1) times the mutual information of their pairs.
    """

    about = About(
        citation="Feng, Jiao, Liu, Sun and Zhang, Pattern Recognition 51, 295-309, 2016.",
        verified="unverified",
        departures=("Entropy and mutual information come from equal-width histograms.", _OWN_SEARCH),
    )
    _band_matrices = 3
    supervised = False

    bins: Bins = option(default=256, help=BINS_HELP)

    def select(self, data: SelectionData) -> Selection:
        pixels = data.pixels
        return self._search(data, band_entropies(pixels, self.bins), band_information(pixels, self.bins))


class TMICSA(_ClonalSelector):
    """Trivariate mutual information, by clonal selection. Uses labels.

    Maximises the sum of I(i; y) less beta times the class information that pairs of bands share,
    I(i; y) + I(j; y) - I(i, j; y), which is negative for bands that tell more together than apart.
    """

    about = About(
        citation=_TMI_PAPER,
        verified="unverified",
        departures=(HISTOGRAMS, "The default beta is chosen by analogy with MIMR.", _OWN_SEARCH),
    )
    _band_matrices = 3

    beta: NonNegativeFloat | None = option(
        default=None, help="weight of the shared information; by default 2 / (bands - 1)"
    )
    bins: Bins | None = option(default=None, help=JOINT_BINS_HELP)

    def select(self, data: SelectionData) -> Selection:
        return self._search(data, *self._class_information(data), self.beta)

    def _class_information(self, data: SelectionData) -> tuple[Floats, Floats]:
        """What each band tells of the class, and how much of that each pair shares."""
        codes = binned(data.X, joint_bins(data, self.bins))
        relevance = mutual_information(codes, data.y)
        joint = np.diag(relevance)
        for band in range(1, len(relevance)):
            joint[band, :band] = joint[:band, band] = joint_information(
                codes[:, :band], codes[:, band], data.y
            )
        return relevance, relevance[:, None] + relevance - joint


class STMIGRLike(TMICSA):
    """A stand-in for semi-supervised TMI with graph regularisation. Uses labels and unlabelled pixels.

    Maximises the TMI-CSA objective less the bands' Laplacian scores on a graph of the training pixels and a
    sample of the scene.
    """

    about = About(
        citation=_TMI_PAPER,
        verified="unverified",
        departures=(
            "The paper's graph term was not available; the Laplacian score takes its place.",
            *TMICSA.about.departures,
        ),
    )
    _band_matrices = 3

    graph_weight: NonNegativeFloat = option(default=1.0, help="weight of the graph term; 0 gives tmi-csa")
    neighbours: PositiveInt = option(default=5, help="nearest pixels that each pixel is linked to")
    unlabelled: NonNegativeInt = option(default=2000, help="pixels of the scene that join the graph")
    labelled: PositiveInt = option(default=3000, help="the most training pixels that join the graph")

    def select(self, data: SelectionData) -> Selection:
        relevance, shared = self._class_information(data)
        roughness = laplacian_scores(self._graph_pixels(data), self.neighbours)
        return self._search(data, relevance - self.graph_weight * roughness, shared, self.beta)

    def _graph_pixels(self, data: SelectionData) -> Floats:
        rng = data.rng.spawn(1)[0]  # leaves the search the random numbers that it has in TMI-CSA
        parts = [data.X[rng.permutation(len(data.X))[: self.labelled]]]
        if self.unlabelled:
            parts.append(data.pixels.sample(self.unlabelled, rng))
        # The sample may hold training pixels, which must not become their own neighbours.
        return np.unique(np.concatenate(parts), axis=0)
