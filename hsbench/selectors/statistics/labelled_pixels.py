"""Narrowing a scene to the pixels that have a label, for methods that select on those alone."""

from dataclasses import replace

from hsbench.selectors.statistics.pixels import Pixels, StatisticsCache


def labelled_pixels(pixels: Pixels) -> Pixels:
    """The pixels that have a label, without the labels; all pixels if none has one."""
    if pixels.labelled is None:
        return pixels
    mask = pixels.labelled if pixels.valid is None else pixels.labelled & pixels.valid
    # The scene's cached statistics are over all pixels, so they must not be found here.
    return replace(pixels, valid=mask, cache=StatisticsCache()) if mask.any() else pixels
