"""Data as they were read, before any band or pixel is left out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from hsbench.arrays import Cube, Floats, Ints, Mask
from hsbench.scenes.labels.annotation import Annotation
from hsbench.scenes.labels.class_labels import Labels
from hsbench.scenes.metadata.file_metadata import Column, Metadata
from hsbench.scenes.scene import SourceImage


@dataclass(frozen=True, eq=False)
class UncleanedScene:
    """``title`` is how messages call it. ``band_order`` has the bands' positions in spectral order, where
    the file holds them in another."""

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
    grouped_by: str = "column"
    group_names: Sequence[str] = ()
    images: tuple[SourceImage, ...] = ()

    @property
    def labelled(self) -> Mask | None:
        """Where the class or the target is known; None with neither."""
        return (
            None
            if self.labels is None and self.target is None
            else Annotation(self.labels, self.target).known
        )

    def annotated(self, annotation: Annotation, files: tuple[Path, ...] = ()) -> "UncleanedScene":
        return replace(self, files=self.files + files, **vars(annotation))
