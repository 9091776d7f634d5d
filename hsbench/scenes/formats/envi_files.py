"""Which header goes with which data file: ENVI pairs them by name alone."""

from pathlib import Path

DATA_SUFFIXES = (".img", ".bsq", ".bil", ".bip", ".dat", ".raw", ".envi", ".bin", ".cube", ".sli", ".cls", "")


def header_of(data: Path) -> Path | None:
    return next(iter(_beside(data, [f"{data.name}.hdr", f"{data.stem}.hdr"])), None)


def data_files_of(header: Path) -> list[Path]:
    """The files that this header could describe."""
    found = _beside(header, [header.stem + suffix for suffix in DATA_SUFFIXES])
    return [data for data in found if _owns(header, data)]


def _owns(header: Path, data: Path) -> bool:
    """False if the data file has a header of its own, as ``a.img.hdr`` is for ``a.img`` beside ``a.hdr``."""
    return header.stem.lower() == data.name.lower() or not _beside(data, [f"{data.name}.hdr"])


def _beside(path: Path, names: list[str]) -> list[Path]:
    """The files of these names in the same folder: in any letter case; the stem's own case wins."""
    ranks = {name.lower(): rank for rank, name in enumerate(names)}
    try:
        found = [entry for entry in path.parent.iterdir() if entry.name.lower() in ranks and entry.is_file()]
    except OSError:
        found = [path.with_name(name) for name in names if path.with_name(name).is_file()]
    same_case = [entry for entry in found if entry.name.startswith(path.stem)]
    return sorted(same_case or found, key=lambda entry: (ranks[entry.name.lower()], entry.name))
