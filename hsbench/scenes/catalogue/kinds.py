"""What the catalogue can hold: an image with its label map, a table of spectra, or a set of tiles."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from hsbench.arrays import Floats
from hsbench.band_numbers import parse_numbers
from hsbench.scenes.catalogue.data_files import StandardFile
from hsbench.scenes.scene import Scene

# The bands of the 220-band Indian Pines cube that the usual one leaves out.
WATER_BANDS = parse_numbers("104-108,150-163,220", "water bands")


def numbered(names: str) -> dict[int, str]:
    return dict(enumerate(names.split(", "), start=1))


def unnamed(ids: Iterable[int]) -> dict[int, str]:
    return {class_id: str(class_id) for class_id in ids}


class Entry(ABC):
    """A data set of the catalogue. ``notes`` are what every result on it must say."""

    name: str
    title: str
    shape: tuple[int, ...]
    class_names: Mapping[int, str]
    credit: str
    notes: tuple[str, ...]

    @property
    @abstractmethod
    def files(self) -> tuple[StandardFile, ...]: ...

    @property
    def size(self) -> int:
        return sum(file.size for file in self.files)

    @property
    def missing_files(self) -> list[StandardFile]:
        return [file for file in self.files if not file.is_present]

    @property
    def status(self) -> str:
        if all(file.bundled for file in self.files):
            return "built in"
        if self.missing_files:
            return "missing"
        return (
            "ready" if all(file.bundled or file.path.is_file() for file in self.files) else "different copy"
        )

    @property
    def sources(self) -> list[str]:
        """Where a user finds the files: addresses, or a sentence."""
        return [file.urls[0] for file in self.files]


@dataclass(frozen=True)
class StandardScene(Entry):
    """``shape`` is rows, columns and bands."""

    name: str
    title: str
    shape: tuple[int, int, int]
    cube: StandardFile
    labels: StandardFile
    class_names: Mapping[int, str]
    credit: str
    notes: tuple[str, ...] = ()

    @property
    def files(self) -> tuple[StandardFile, ...]:
        return self.cube, self.labels

    @property
    def wavelengths(self) -> Floats | None:
        """Known for Indian Pines alone."""
        if not self.name.startswith("indian_pines"):
            return None
        centres = np.loadtxt(Path(__file__).with_name("indian_pines_wavelengths.txt")).ravel()
        return np.delete(centres, np.array(WATER_BANDS) - 1) if self.shape[2] == 200 else centres


@dataclass(frozen=True)
class StandardTable(Entry):
    """``shape`` is spectra and bands, and ``columns`` the keywords of ``load_scene`` that name its columns.

    For a MATLAB file, ``columns`` names the variables instead. ``made_from`` says how to make a file that has no
    address, and ``groups`` gives each row's group, which splits keep whole.
    """

    name: str
    title: str
    shape: tuple[int, int]
    table: StandardFile
    columns: Mapping[str, str]
    credit: str
    class_names: Mapping[int, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    made_from: str = ""
    groups: Callable[[Scene], Sequence[object]] | None = None
    wavelengths: Sequence[float] | None = None

    def arguments(self, path: Path) -> dict[str, Any]:
        """What ``load_scene`` needs to read a copy of the file."""
        if self.table.name.endswith(".csv"):
            return {"table": path, **self.columns}
        variables = {keyword: f"{path}:{variable}" for keyword, variable in self.columns.items()}
        return variables | {"wavelengths": self.wavelengths}

    @property
    def files(self) -> tuple[StandardFile, ...]:
        return (self.table,)

    @property
    def sources(self) -> list[str]:
        return [self.made_from] if self.made_from else super().sources


@dataclass(frozen=True)
class StandardTiles(Entry):
    """``shape`` is tiles, rows, columns and bands. ``cubes`` and ``labels`` pair by position."""

    name: str
    title: str
    shape: tuple[int, int, int, int]
    cubes: tuple[StandardFile, ...]
    labels: tuple[StandardFile, ...]
    class_names: Mapping[int, str]
    credit: str
    page: str
    notes: tuple[str, ...] = ()

    @property
    def files(self) -> tuple[StandardFile, ...]:
        return *self.cubes, *self.labels

    @property
    def sources(self) -> list[str]:
        return [self.page]
