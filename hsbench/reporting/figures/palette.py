"""Colours that stay apart for readers with red-green colour blindness."""

from functools import cache
from itertools import product

import numpy as np
from matplotlib.colors import to_hex, to_rgb

from hsbench.arrays import Floats

INK, GREY, FAINT = "#1c2430", "#6b7480", "#e3e6ea"
MARKERS = "osD^vPX<>"

_OKABE_ITO = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
# Normal vision, protanopia and deuteranopia in linear RGB, after Machado, Oliveira and Fernandes.
_VISIONS = np.array(
    [
        np.eye(3),
        [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
        [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    ]
)
_RGB_TO_CONES = np.array([[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.6300]])
_CONES_TO_OKLAB = np.array([[0.2105, 0.7936, -0.0041], [1.9780, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]])


def perceived(rgb: Floats) -> Floats:
    """The (vision, colour, 3) Oklab coordinates of sRGB colours, in which distance is visible difference."""
    seen = np.clip(rgb**2.2 @ _VISIONS.transpose(0, 2, 1), 0, 1)
    return np.cbrt(seen @ _RGB_TO_CONES.T) @ _CONES_TO_OKLAB.T


@cache
def colours(n: int) -> tuple[str, ...]:
    """Okabe and Ito's colours, then each time the farthest from those before, in the worst vision."""
    grid = np.array(list(product(np.linspace(0.08, 0.92, 9), repeat=3)))
    lightness, *opponents = perceived(grid)[0].T
    chroma = np.hypot(*opponents)
    calm = (lightness > 0.36) & (lightness < 0.9) & (chroma > 0.05) & (chroma < 0.18)
    candidates = np.vstack([[to_rgb(colour) for colour in _OKABE_ITO], grid[calm]])
    points = perceived(candidates)
    nearest = np.full(len(candidates), np.inf)
    chosen = []
    for index in range(n):
        pick = index if index < len(_OKABE_ITO) else int(nearest.argmax())
        nearest = np.minimum(nearest, np.linalg.norm(points - points[:, [pick]], axis=2).min(axis=0))
        chosen.append(to_hex(candidates[pick]))
    return tuple(chosen)
