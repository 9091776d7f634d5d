"""Forward selection on mutual information with the labels: MIFS, mRMR and JMIM."""

from collections.abc import Callable
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, NonNegativeFloat

from hsbench.arrays import Floats, Ints
from hsbench.selectors.base import About, BandSelector
from hsbench.selectors.options import option
from hsbench.selectors.selection import Selection, SelectionData
from hsbench.selectors.statistics.information import binned, mutual_information

Bins = Annotated[int, Field(ge=2, le=256)]

BINS_HELP = "histogram bins per band"
JOINT_BINS_HELP = "histogram bins per band; by default 16, or 8 below 1000 training pixels"
HISTOGRAMS = "Mutual information comes from equal-width histograms of the training pixels."


def joint_bins(data: SelectionData, bins: int | None) -> int:
    """Bins for tables of two bands and the class, which few pixels fill thinly."""
    return bins or (16 if len(data.X) >= 1000 else 8)


def joint_information(codes: Ints, band_codes: Ints, y: Ints) -> Floats:
    """I(j, band; y) for every column j of ``codes``."""
    return mutual_information(codes.astype(np.intp) * (int(band_codes.max()) + 1) + band_codes[:, None], y)


def _forward(relevance: Floats, count: int, scores_after: Callable[[list[int]], Floats]) -> Selection:
    """Start from the most relevant band, then keep adding the band that scores best given the chosen ones."""
    chosen = [int(np.argmax(relevance))]
    while len(chosen) < count:
        scores = scores_after(chosen).copy()
        scores[chosen] = -np.inf
        chosen.append(int(np.argmax(scores)))
    return Selection(np.array(chosen), curves={"relevance": relevance})


class MIFS(BandSelector):
    """Mutual information feature selection: relevance less the summed redundancy. Uses labels.

    Each step adds the band j with the largest I(j; y) - beta * sum of I(j; s) over the chosen bands s.
    The penalty grows with the set, so late picks tend to be noisy bands.
    """

    about = About(
        citation="Battiti, IEEE Transactions on Neural Networks 5(4), 537-550, 1994. "
        "MIFS-U: Kwak and Choi, the same journal, 13(1), 143-159, 2002.",
        verified="unverified",
        departures=(
            HISTOGRAMS,
            "The WLPBS paper cites Banit'ouagua et al., 2016, without formulas, so its variant, beta and "
            "bins are unknown.",
        ),
    )
    random = False
    nested = True

    beta: NonNegativeFloat = option(default=0.5, help="weight of redundancy; 0 ranks by relevance alone")
    variant: Literal["mifs", "mifs-u"] = option(
        default="mifs", help="mifs-u weights the redundancy with a chosen band s by I(s; y) / H(s)"
    )
    bins: Bins = option(default=16, help=BINS_HELP)

    def select(self, data: SelectionData) -> Selection:
        codes = binned(data.X, self.bins)
        relevance = mutual_information(codes, data.y)
        redundancy = np.zeros_like(relevance)

        def scores_after(chosen: list[int]) -> Floats:
            last = chosen[-1]
            shared = mutual_information(codes, codes[:, last])
            if self.variant == "mifs-u" and shared[last] > 0:  # I(s; s) is H(s)
                shared = shared * relevance[last] / shared[last]
            redundancy[:] += shared
            return relevance - self.beta * redundancy

        return _forward(relevance, data.n_bands, scores_after)


class MRMR(BandSelector):
    """Minimum redundancy, maximum relevance: relevance against the mean redundancy. Uses labels.

    Each step adds the band j with the largest I(j; y) less, or over, the mean I(j; s) of the chosen bands s.
    """

    about = About(
        citation="Peng, Long and Ding, IEEE TPAMI 27(8), 1226-1238, 2005.",
        verified="unverified",
        departures=(HISTOGRAMS,),
    )
    random = False
    nested = True

    form: Literal["difference", "quotient"] = option(
        default="difference", help="subtract the redundancy from the relevance, or divide by it"
    )
    bins: Bins = option(default=16, help=BINS_HELP)

    def select(self, data: SelectionData) -> Selection:
        codes = binned(data.X, self.bins)
        relevance = mutual_information(codes, data.y)
        redundancy = np.zeros_like(relevance)

        def scores_after(chosen: list[int]) -> Floats:
            redundancy[:] += mutual_information(codes, codes[:, chosen[-1]])
            mean = redundancy / len(chosen)
            return relevance - mean if self.form == "difference" else relevance / np.maximum(mean, 1e-12)

        return _forward(relevance, data.n_bands, scores_after)


class JMIM(BandSelector):
    """Joint mutual information maximisation: the band whose worst pairing tells most. Uses labels.

    Each step adds the band j with the largest minimum of I(j, s; y) over the chosen bands s.
    """

    about = About(
        citation="Bennasar, Hicks and Setchi, Expert Systems with Applications 42(22), 8520-8532, 2015.",
        verified="a description",
        departures=(HISTOGRAMS,),
    )
    random = False
    nested = True

    bins: Bins | None = option(default=None, help=JOINT_BINS_HELP)

    def select(self, data: SelectionData) -> Selection:
        codes = binned(data.X, joint_bins(data, self.bins))
        worst = np.full(codes.shape[1], np.inf)

        def scores_after(chosen: list[int]) -> Floats:
            return np.minimum(worst, joint_information(codes, codes[:, chosen[-1]], data.y), out=worst)

        return _forward(mutual_information(codes, data.y), data.n_bands, scores_after)
