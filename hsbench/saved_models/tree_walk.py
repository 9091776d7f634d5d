"""Following pixels down decision trees."""

from hsbench.arrays import Floats, Ints
from hsbench.compiling import compiled


@compiled
def add_answers(
    sums: Floats,
    X: Floats,
    roots: Ints,
    features: Ints,
    thresholds: Floats,
    lower: Ints,
    upper: Ints,
    answers: Floats,
) -> None:
    """Add to each pixel's sums the answer of the leaf that it reaches in each tree."""
    for root in roots:
        for pixel in range(len(X)):
            node = root
            while features[node] >= 0:
                node = lower[node] if X[pixel, features[node]] <= thresholds[node] else upper[node]
            for output in range(sums.shape[1]):
                sums[pixel, output] += answers[lower[node], output]
