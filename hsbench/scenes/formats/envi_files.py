"""Which header goes with which data file: ENVI pairs them by name alone."""

import os
import re
from pathlib import Path

DATA_SUFFIXES = (
    ".img",
    ".bsq",
    ".bil",
    ".bip",
    ".dat",
    ".raw",
    ".envi",
    ".bin",
    ".cube",
    ".sli",
    ".cls",
    ".flt",
    "",
)
_HEADER_START_BYTES = 2**16


def header_of(data: Path) -> Path | None:
    return next(iter(_beside(data, [f"{data.name}.hdr", f"{data.stem}.hdr"])), None)


def data_files_of(header: Path) -> list[Path]:
    """The files that this header could describe."""
    found = _beside(header, [header.stem + suffix for suffix in DATA_SUFFIXES])
    return [data for data in found if _owns(header, data)]


def describes_tiff(header: Path) -> bool:
    with header.open("rb") as file:
        return re.search(rb"(?im)^\s*file type\s*=\s*TIFF", file.read(_HEADER_START_BYTES)) is not None


def tiff_of(header: Path) -> Path | None:
    found = _beside(header, [header.stem + suffix for suffix in (".tif", ".tiff", "")])
    return found[0] if found and describes_tiff(header) else None


def _owns(header: Path, data: Path) -> bool:
    """False if the data file has a header of its own, as ``a.img.hdr`` is for ``a.img`` beside ``a.hdr``."""
    return header.stem.lower() == data.name.lower() or not _beside(data, [f"{data.name}.hdr"])


def _beside(path: Path, names: list[str]) -> list[Path]:
    """The files of these names in the same folder: in any letter case; the stem's own case wins."""
    ranks = {name.lower(): rank for rank, name in enumerate(names)}
    try:
        present = os.listdir(path.parent)  # noqa: PTH208 - a Path for each of a thousand images is slow
    except OSError:
        present = names
    found = [path.with_name(name) for name in present if name.lower() in ranks]
    found = [entry for entry in found if entry.is_file()]
    same_case = [entry for entry in found if entry.name.startswith(path.stem)]
    return sorted(same_case or found, key=lambda entry: (ranks[entry.name.lower()], entry.name))
