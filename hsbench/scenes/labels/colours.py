"""Masks painted in colours. Each colour is a class, and black is unlabelled."""

from collections.abc import Mapping

import numpy as np

from hsbench.arrays import Array, Ints, Mask
from hsbench.errors import InputError, warn
from hsbench.scenes.labels.class_labels import Unlabelled, markers_in

Palette = Mapping[int, tuple[int, int, int]]

MAX_COLOURS = 100
_WHITE = 0xFFFFFF
_FIRST_COLOUR = 256  # below it, the codes are levels of grey


def colour_name(colour: tuple[int, int, int]) -> str:
    return "#{:02x}{:02x}{:02x}".format(*colour)


def colour_codes(source: object, picture: Array, absent: Mask) -> tuple[Ints, dict[int, str]]:
    """A number for each pixel of (rows, columns, 3), and the colours' names. A grey is its level, as in a
    grey picture; the others follow in the order red, green, blue."""
    red, green, blue = np.moveaxis((picture >> 8 * (picture.itemsize - 1)).astype(np.int32), 2, 0)
    is_grey = (red == green) & (green == blue)
    codes = np.where(is_grey, red, _FIRST_COLOUR + _WHITE - (red << 16 | green << 8 | blue)).astype(np.intp)
    codes[absent] = 0
    present, counts = np.unique(codes, return_counts=True)
    if len(present) > MAX_COLOURS:
        raise InputError(
            f"{source} has {len(present):,} colours; the limit for a mask is {MAX_COLOURS}. Save it as PNG with "
            "one flat colour for each class, without smoothing or JPEG compression."
        )
    stray = counts < 0.01 * counts[present > 0].max(initial=0)
    if stray.sum() >= 3:
        warn(
            f"{source} has {stray.sum()} colours with very few pixels, each now a class. If they are smoothed "
            "edges, paint with a hard brush or list them in --unlabelled."
        )
    names = {c: f"#{_WHITE + _FIRST_COLOUR - c:06x}" for c in present.tolist() if c >= _FIRST_COLOUR}
    return codes, names


def with_greys_as_levels(unlabelled: Unlabelled) -> Unlabelled:
    """``white``, ``black`` and ``#808080`` as the numbers that stand for them."""

    def level(marker: str) -> str:
        text = {"white": "#ffffff", "black": "#000000"}.get(marker.lower(), marker.lower())
        is_grey = len(text) == 7 and text == "#" + 3 * text[1:3] and set(text[1:]) <= set("0123456789abcdef")
        return str(int(text[1:3], 16)) if is_grey else text

    return unlabelled if unlabelled is None else [level(marker) for marker in markers_in(unlabelled)]


def is_reordered(palette: Palette, indices: Array) -> bool:
    """Whether a program has sorted the palette, so that the colours tell the classes and the indices do not."""
    black = [index for index, colour in palette.items() if not any(colour)]
    return bool(black) and 0 not in black and bool(np.isin(indices, black).any())


def painted(palette: Palette, indices: Array) -> Array:
    table = np.zeros((max(*palette, int(indices.max())) + 1, 3), dtype=np.uint8)
    table[list(palette)] = list(palette.values())
    return np.asarray(table[indices])
