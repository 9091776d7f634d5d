"""Which copy of a paper's scene is run, where there is more than one, and what each copy lacks."""

from hsbench.scenes.catalogue.entries import is_available
from hsbench.scenes.catalogue.stand_in import StandIn
from hsbench.selectors.registry import BUILT_IN, selector_class

LABELLED_ONLY = "botswana_labelled"
STAND_IN = StandIn.name
# The copies that results/ and the baseline were computed on.
GUARDED = ("indian_pines", LABELLED_ONLY, STAND_IN)

# The copy nearest to the paper's own comes first.
_COPIES = {
    ("cw", "indian_pines"): ("indian_pines_220", "indian_pines"),
    ("cw", "botswana"): ("botswana", LABELLED_ONLY),
}
_BLIND_TO_DATA = ("uniform", "random", "fixed", "all")


def copies_of(paper: str, scene: str) -> tuple[str, ...]:
    return _COPIES.get((paper, scene), (scene,))


def copy_at_hand(paper: str, scene: str, guarded_only: bool = False) -> str | None:
    """The best copy that can be loaded. The stand-in is not needed beside the real 220 bands."""
    if scene == STAND_IN:
        return scene if guarded_only or not is_available("indian_pines_220") else None
    allowed = [copy for copy in copies_of(paper, scene) if copy in GUARDED or not guarded_only]
    return next(filter(is_available, allowed), None)


def why_not_run(method: str, copy: str) -> str:
    """Empty if the copy has all that the method needs."""
    if copy == LABELLED_ONLY and method in BUILT_IN and selector_class(method)().needs_layout:
        return f"{method} needs the image, which {copy} lacks; run hsbench data get botswana."
    return ""


def how_affected(method: str, copy: str) -> str:
    """Empty if the method would choose the same bands on the paper's own copy."""
    if copy == LABELLED_ONLY and method not in _BLIND_TO_DATA:
        return "may choose other bands on the whole image, with its unlabelled pixels and true offsets."
    return ""
