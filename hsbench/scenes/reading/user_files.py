"""Users' files as they are, before any band or pixel is left out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hsbench.arrays import Cube, Floats, Ints, Mask
from hsbench.errors import warn
from hsbench.scenes.labels.class_labels import (
    Labels,
    Unlabelled,
    find_label_map,
    fits,
    map_labels,
)
from hsbench.scenes.metadata.file_metadata import Column, Metadata
from hsbench.scenes.reading import cube_layout
from hsbench.scenes.reading.file_argument import open_source, split_source
from hsbench.scenes.reading.file_arrays import FileArray


@dataclass(frozen=True, eq=False)
class UncleanedScene:
    """``title`` is how messages call it."""

    title: str
    files: tuple[Path, ...]
    cube: Cube
    metadata: Metadata
    labels: Labels | None
    is_image: bool
    groups: Ints | None = None
    columns: Sequence[Column] = ()
    masked: Mask | None = None
    target: Floats | None = None
    target_name: str = ""
    band_order: Ints | None = None


def read_cube(cube: str | Path, labels: str | Path | None, unlabelled: Unlabelled) -> UncleanedScene:
    source = open_source(cube)
    layouts = cube_layout.possible_layouts(source)
    files, found = source.contents.files, None
    if labels is None:
        layout = cube_layout.choose_layout(source, layouts, labels_fit=False)
    else:
        same_file, variable = split_source(labels)
        label_source = replace(source, variable=variable) if same_file == source.path else open_source(labels)
        label_map = find_label_map(label_source, [layout.shape[:2] for layout in layouts])
        fitting = [layout for layout in layouts if fits(label_map, layout.shape[:2])]
        layout = cube_layout.choose_layout(source, fitting, labels_fit=True)
        found = map_labels(label_map, layout.shape[:2], unlabelled, is_image=layout.is_image)
        files += label_source.contents.files
        _warn_if_elsewhere(label_map, layout.stored)
    values, metadata = layout.cube(), cube_layout.metadata_of(source, layout)
    masked = cube_layout.filled_pixels(source, values)
    return UncleanedScene(str(source.path), files, values, metadata, found, layout.is_image, masked=masked)


def _warn_if_elsewhere(label_map: FileArray, cube: FileArray) -> None:
    ours, theirs = (
        place and place.transform for place in (cube.metadata.georeference, label_map.metadata.georeference)
    )
    if ours and theirs and not np.allclose(ours, theirs, rtol=0, atol=np.hypot(ours[1], ours[2]) * 0.75):
        warn(
            f"{label_map} and {cube} are georeferenced to different places. They are matched pixel by pixel."
        )
