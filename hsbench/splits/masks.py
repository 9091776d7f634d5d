"""A split that the user supplies as two masks."""

import numpy as np

from hsbench.arrays import Ints, Mask
from hsbench.errors import InputError, warn
from hsbench.splits.split import Split, sides


def mask_split(labels: Ints, valid: Mask | None, masks: dict[str, Ints]) -> tuple[Ints, Split]:
    """The label map and the split for a training mask and, optionally, a test mask, keyed by file name.

    A mask of 0 and 1 picks pixels of ``labels``. A mask of class ids brings its own labels, as the standard
    Pavia University split does for pixels that the usual map leaves out. Without a test mask, every other
    labelled pixel tests.
    """
    chosen = [mask > 0 for mask in masks.values()]
    if len(chosen) == 2 and (overlap := int((chosen[0] & chosen[1]).sum())):
        raise InputError(
            f"{' and '.join(masks)} overlap in {overlap} pixels. A pixel may train or test, not both; "
            "remove them from one mask."
        )
    truth = labels.copy()
    for name, mask in masks.items():
        if len(np.unique(mask[mask > 0])) > 1:
            if conflicts := int(((mask > 0) & (labels > 0) & (mask != labels)).sum()):
                raise InputError(
                    f"{name} gives {conflicts} pixels another class than the scene's labels do. "
                    "Use the labels that belong to it, or a mask of 0 and 1."
                )
            truth[mask > 0] = mask[mask > 0]
    if valid is not None:
        truth[~valid] = 0
    for name, marked in zip(masks, chosen, strict=True):
        if not truth[marked].any():
            raise InputError(f"{name} marks no labelled pixel; mark the pixels to use with non-zero values.")
        if unusable := int((truth[marked] == 0).sum()):
            warn(f"{name}: {unusable} marked pixels have no label or no data and are left out.")
    train, test = chosen[0], chosen[1] if len(chosen) == 2 else ~chosen[0]
    return truth, Split(*sides(truth, train & (truth > 0), test & (truth > 0)))
