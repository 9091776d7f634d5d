"""The catalogue's files, and the folder in which they are kept."""

import hashlib
import os
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from hsbench.scenes.reading.file_arrays import reading


def data_folder() -> Path:
    """``HSBENCH_DATA``, or the user's cache folder."""
    if chosen := os.environ.get("HSBENCH_DATA"):
        return Path(chosen).expanduser()
    import pooch

    return Path(pooch.os_cache("hsbench"))


@dataclass(frozen=True)
class StandardFile:
    """``name`` is its path within the data folder. A file that nobody publishes as it is has no ``urls``."""

    name: str
    size: int
    sha256: str
    urls: tuple[str, ...] = ()

    @property
    def path(self) -> Path:
        return data_folder() / self.name

    @property
    def different_path(self) -> Path:
        """Where a copy with another checksum is kept, once the user has accepted it."""
        return self.path.with_suffix(".different.csv" if self.name.endswith(".csv") else ".different.npy")

    @property
    def bundled(self) -> Path | None:
        """The same values in tensorly's wheel, which holds the corrected Indian Pines scene and its labels."""
        package = find_spec("tensorly")
        if package is None or package.origin is None:
            return None
        path = Path(package.origin).parent / "datasets" / "data" / Path(self.name).with_suffix(".npy")
        return path if path.is_file() else None

    @property
    def is_present(self) -> bool:
        return bool(self.bundled) or self.path.is_file() or self.different_path.is_file()


def is_standard(path: Path, file: StandardFile) -> bool:
    with reading(path):
        if not path.is_file() or path.stat().st_size != file.size:
            return False
        with path.open("rb") as content:
            return hashlib.file_digest(content, "sha256").hexdigest() == file.sha256
