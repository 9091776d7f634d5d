"""One set of classes and groups from those of each image."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hsbench.arrays import Ints, Mask
from hsbench.errors import InputError, warn
from hsbench.scenes.image_sets.pairing import natural_order
from hsbench.scenes.labels.annotation import Annotation
from hsbench.scenes.labels.class_labels import Labels, warn_of_likeness
from hsbench.scenes.reading.limits import MAX_CLASSES


@dataclass(frozen=True, eq=False)
class Part:
    """The annotation of the pixels that were taken from one image, as flat arrays."""

    title: str
    n_pixels: int
    annotation: Annotation


def merged_annotation(parts: Sequence[Part], *, is_one_file: bool) -> Annotation:
    """As one column. Each image is a group, unless the user named a column of groups."""
    each = [part.annotation for part in parts]
    image = np.repeat(np.arange(len(parts)), [part.n_pixels for part in parts])
    merged = Annotation(groups=image[:, None], grouped_by="image")
    if each[0].target is not None:
        names = [own.target_name for own in each if own.target_name]
        target = np.concatenate([np.asarray(own.target) for own in each])[:, None]
        merged = replace(merged, target=target, target_name=names[0] if len(set(names)) == 1 else "target")
    elif each[0].labels is not None:
        merged = replace(merged, labels=_merged_labels(parts))
    if any(own.groups is not None and own.grouped_by == "column" for own in each):
        return replace(merged, groups=_named_groups(parts)[:, None], grouped_by="column")
    if is_one_file and all(own.groups is not None for own in each):
        return _keeping_polygons_whole(
            merged, image, np.concatenate([np.asarray(own.groups) for own in each])
        )
    return merged


def _merged_labels(parts: Sequence[Part]) -> Labels:
    """Classes meet by name, whatever number each file gives them."""
    each = [part.annotation.labels for part in parts if part.annotation.labels is not None]
    if not _agree([pair for own in each for pair in own.colours.items()]):
        warn("The masks' palettes differ, so their classes are told by colour and not by number.")
        each = [replace(own, names={**own.names, **own.colours}) for own in each]
    pairs = sorted({pair for own in each for pair in own.names.items()})
    names = list(dict.fromkeys(name for _, name in pairs))
    if len(names) > MAX_CLASSES:
        raise InputError(
            f"The images have {len(names):,} different labels; the limit is {MAX_CLASSES:,} classes."
        )
    if _agree(pairs):
        id_of = {name: label for label, name in pairs}
    else:
        id_of = {name: label for label, name in enumerate(sorted(names, key=natural_order), start=1)}
        _warn_if_some_are_unnamed(parts, each)
    warn_of_likeness("The set of labels", names)
    ids = []
    for own in each:
        renumbered = np.zeros(max(own.names, default=0) + 1, dtype=np.intp)
        renumbered[list(own.names)] = [id_of[name] for name in own.names.values()]
        ids.append(renumbered[own.ids])
    return Labels(np.concatenate(ids)[:, None], dict(sorted((label, name) for name, label in id_of.items())))


def _agree(pairs: Sequence[tuple[int, str]]) -> bool:
    """Whether each number has one name, and each name one number."""
    return len(set(pairs)) == len(dict(pairs)) == len({name for _, name in pairs})


def _warn_if_some_are_unnamed(parts: Sequence[Part], each: Sequence[Labels]) -> None:
    kinds = {
        all(map(str.isdecimal, own.names.values())): part.title
        for part, own in zip(parts, each, strict=True)
        if own.names
    }
    if len(kinds) == 2:
        warn(
            f"The labels of {kinds[False]} have names and those of {kinds[True]} only numbers, so they are "
            "different classes. Save all the labels in one way."
        )


def _named_groups(parts: Sequence[Part]) -> Ints:
    code_of: dict[str, int] = {}
    codes = []
    shared: dict[int, Ints] = {}  # the images of one file share its list of names
    for part in parts:
        own = part.annotation
        if id(own.group_names) not in shared:
            shared[id(own.group_names)] = np.array(
                [*(code_of.setdefault(n, len(code_of)) for n in own.group_names), -1]
            )
        codes.append(
            np.full(part.n_pixels, -1) if own.groups is None else shared[id(own.group_names)][own.groups]
        )
    return np.concatenate(codes)


def _keeping_polygons_whole(merged: Annotation, image: Ints, polygon: Ints) -> Annotation:
    """Images that share a polygon become one group. If that leaves too few, the polygons are the groups."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    inside: Mask = polygon >= 0
    n_images = int(image.max(initial=0)) + 1
    links = np.unique(np.stack([image[inside], n_images + polygon[inside]]), axis=1)
    n_shared = links.shape[1] - len(np.unique(links[1]))
    if not n_shared:
        return merged
    size = int(links.max()) + 1
    joined = connected_components(
        coo_array((np.ones(links.shape[1]), tuple(links)), (size, size)), directed=False
    )[1]
    n_groups = len(np.unique(joined[links[0]]))
    if 2 * n_groups > len(np.unique(links[0])):
        warn(
            f"Some polygons or points lie on several images. Such images form one group, which leaves {n_groups:,}."
        )
        return replace(merged, groups=joined[image][:, None].astype(np.intp))
    warn(
        "Many of the images share polygons or points, so each of those is a group, on whichever images it lies."
    )
    return replace(merged, groups=polygon[:, None], grouped_by="polygon")
