"""Telling a file's format from its first bytes, whatever it is called."""

from importlib import import_module
from pathlib import Path

from hsbench.errors import InputError
from hsbench.scenes.formats import envi_files
from hsbench.scenes.formats.text import decode
from hsbench.scenes.reading.file_arrays import FileContents, reading

TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt")

_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_SIGNATURES = {
    b"\x93NUMPY": "npy",
    b"PK\x03\x04": "npy",
    b"II*\0": "geotiff",
    b"MM\0*": "geotiff",
    b"II+\0": "geotiff",
    b"MM\0+": "geotiff",
    b"HEAD74": "erdas",
    b"HEADER": "erdas",
}
_EXPECTED = {
    "a MATLAB file of version 5 to 7.3": (".mat",),
    "an HDF5 file": (".h5", ".hdf5", ".he5", ".hdf", ".nc"),
    "a NumPy file": (".npy", ".npz"),
    "a TIFF file": (".tif", ".tiff"),
    "an ERDAS 7 file": (".lan", ".gis"),
}


def open_arrays(path: Path) -> FileContents:
    """List the arrays of numbers in a file without reading them."""
    format_name = detect(path)
    if format_name == "table":
        raise InputError(f"{path} is a text table, not an image. Give tables of spectra with --table.")
    with reading(path):
        contents: FileContents = import_module(f"{__package__}.{format_name}").open_file(path)
    return contents


def detect(path: Path) -> str:
    """The name of the module that reads this file."""
    start = _first_bytes(path)
    suffix, text = path.suffix.lower(), decode(start).lstrip().lower()
    if any(start[at:].startswith(_HDF5_SIGNATURE) for at in (0, 512, 1024, 2048)):
        return "hdf5"
    if start.startswith(b"MATLAB") or (suffix == ".mat" and start[126:128] in (b"IM", b"MI")):
        return "matlab"
    if suffix in (".xlsx", ".xls", ".ods"):
        raise InputError(f"{path} is a spreadsheet. Save the sheet as CSV and give it with --table.")
    for signature, format_name in _SIGNATURES.items():
        if start.startswith(signature) and (b"\0" in start or format_name != "erdas"):
            return format_name
    if text.startswith(("<!doctype", "<html", "<head", "<?xml")):
        raise InputError(f"{path} is a web page, not data: its download failed. Fetch it again in a browser.")
    if text.startswith("version https://git-lfs"):
        raise InputError(f"{path} is a Git LFS pointer, not the data. Fetch the data with 'git lfs pull'.")
    for expected, suffixes in _EXPECTED.items():
        if suffix in suffixes:
            raise InputError(
                f"{path} is not {expected}: it starts with {start[:12]!r}. Save or fetch it again."
            )
    if suffix == ".hdr" or (suffix not in TABLE_SUFFIXES and envi_files.header_of(path)):
        return "envi"
    if suffix not in envi_files.DATA_SUFFIXES and "\0" not in text:
        return "table"
    if "\0" not in text and text.isascii() and len(text.splitlines()) > 1:
        return "table"
    if suffix in TABLE_SUFFIXES:
        raise InputError(f"{path} holds NUL characters, so it is not plain text. Save it again as CSV.")
    raise InputError(
        f"{path} is in no known format, and there is no ENVI header {path.stem}.hdr beside it. "
        "hsbench reads ENVI, GeoTIFF, MATLAB, HDF5, NumPy, ERDAS .lan/.gis and CSV/TSV files."
    )


def _first_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give the file inside it.")
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is a pipe or a device. Save its content to a file first.")
        with path.open("rb") as file:
            start = file.read(4096)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}.") from error
    if not start:
        raise InputError(f"{path} is empty (0 bytes). Copy or download it again.")
    return start
