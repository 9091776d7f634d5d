"""The inner loop of the Gaussian error, compiled because it visits every pixel, rival class and band."""

from numpy import float32, int32

from hsbench.arrays import Array, Ints
from hsbench.models.svm.smo.jit import bits_of, compiled, float_of, internal


@internal
def _exp(x: float32) -> float32:
    """exp(x) to five digits, for x held within -60 to 30. Unlike the maths library's, it vectorises."""
    x = x if x > float32(-60) else float32(-60)
    x = x if x < float32(30) else float32(30)
    shifted = x * float32(1.442695) + float32(1.5 * 2**23)  # rounds x / ln 2 into the low bits
    r = x - (shifted - float32(1.5 * 2**23)) * float32(0.6931472)
    series = float32(1 / 2) + r * (float32(1 / 6) + r * (float32(1 / 24) + r * float32(1 / 120)))
    return float_of(int32((bits_of(shifted) + 127) << 23)) * (float32(1) + r + r * r * series)


@compiled
def add_rival_odds(
    odds: Array,
    own_costs: Array,
    X: Array,
    pixels: Ints,
    predicted: Array,
    scales: Array,
    pixel_costs: Array,
    band_costs: Array,
) -> None:
    """Add one class's odds against the own class of each of ``pixels``, for every candidate band.

    ``predicted`` holds the spectra that the class expects of these pixels. All values are float32.
    """
    for row in range(len(pixels)):
        pixel = pixels[row]
        total, own, actual, expected = odds[pixel], own_costs[pixel], X[pixel], predicted[row]
        pixel_cost = pixel_costs[pixel]
        for band in range(len(total)):
            residual = actual[band] - expected[band]
            cost = residual * residual * scales[band] + pixel_cost + band_costs[band]
            total[band] += _exp(own[band] - cost)
