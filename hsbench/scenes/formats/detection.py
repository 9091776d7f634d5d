"""Telling a file's format from its first bytes, whatever it is called."""

from importlib import import_module
from pathlib import Path

from hsbench.errors import InputError
from hsbench.scenes.formats import envi_files, esri
from hsbench.scenes.formats.text import decode
from hsbench.scenes.formats.unread import unread_format
from hsbench.scenes.reading.failures import reading
from hsbench.scenes.reading.file_arrays import FileContents

TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_ZIP_SIGNATURE = b"PK\x03\x04"
_WORKBOOK_PARTS = (b"[Content_Types].xml", b"xl/w", b"docProps/", b"opendocument.spreadsheet")
_SIGNATURES = {
    b"\x93NUMPY": "npy",
    _ZIP_SIGNATURE: "npy",
    **dict.fromkeys((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"), "geotiff"),
    **dict.fromkeys((b"CDF\1", b"CDF\2", b"CDF\5"), "netcdf"),
    b"\x89PNG\r\n\x1a\n": "png",
    b"HEAD74": "erdas",
    b"HEADER": "erdas",
}
_EXPECTED = {
    "a MATLAB file of version 5 to 7.3": (".mat",),
    "an HDF5 file": (".h5", ".hdf5", ".he5", ".hdf"),
    "a netCDF file": (".nc", ".nc4"),
    "a NumPy file": (".npy", ".npz"),
    "a TIFF file": (".tif", ".tiff"),
    "a PNG file": (".png",),
    "an ERDAS 7 file": (".lan", ".gis"),
}


def open_arrays(path: Path) -> FileContents:
    """List the arrays of numbers in a file without reading them."""
    format_name = detect(path)
    if format_name == "table":
        raise InputError(f"{path} is a table, not an image. Give tables of spectra with --table.")
    with reading(path):
        if format_name == "envi" and path.suffix.lower() == ".hdr" and (tiff := envi_files.tiff_of(path)):
            path, format_name = tiff, "geotiff"
        contents: FileContents = import_module(f"{__package__}.{format_name}").open_file(path)
    return contents


def detect(path: Path) -> str:
    """The name of the module that reads this file."""
    start, suffix = _first_bytes(path), path.suffix.lower()
    if format_name := _by_signature(start, suffix):
        return format_name
    text = decode(start).lstrip().lower()
    header = path if suffix == ".hdr" else None if suffix in TABLE_SUFFIXES else envi_files.header_of(path)
    is_raw = header is not None and suffix in envi_files.DATA_SUFFIXES  # Raw values may start with anything.
    if (unread := unread_format(start, suffix)) and not is_raw:
        advice = unread.advice.format(name=path.name, stem=path.stem)
        raise InputError(f"{path} is {unread.name}. hsbench does not read those. {advice}")
    _refuse_impostors(path, start, text)
    if suffix in WORKBOOK_SUFFIXES:
        return "table"
    if header is not None:
        with reading(header):
            return "esri" if esri.is_header(header) else "envi"
    if suffix not in envi_files.DATA_SUFFIXES and "\0" not in text:
        return "table"
    if "\0" not in text and text.isascii() and len(text.splitlines()) > 1:
        return "table"
    if suffix in TABLE_SUFFIXES:
        raise InputError(f"{path} holds NUL characters, so it is not plain text. Save it again as CSV.")
    raise InputError(
        f"{path} is in no known format, and there is no ENVI header {path.stem}.hdr beside it. hsbench reads "
        "ENVI, GeoTIFF, netCDF, HDF5, MATLAB, NumPy, ESRI .bil, ERDAS .lan/.gis, PNG, CSV and workbooks."
    )


def _by_signature(start: bytes, suffix: str) -> str | None:
    if any(start[at:].startswith(_HDF5_SIGNATURE) for at in (0, 512, 1024, 2048)):
        return "hdf5"
    if start.startswith(b"MATLAB") or (suffix == ".mat" and start[126:128] in (b"IM", b"MI")):
        return "matlab"
    if start.startswith(_ZIP_SIGNATURE) and (
        suffix in WORKBOOK_SUFFIXES or any(part in start[:200] for part in _WORKBOOK_PARTS)
    ):
        return "table"
    for signature, format_name in _SIGNATURES.items():
        if start.startswith(signature) and (b"\0" in start or format_name != "erdas"):
            return format_name
    return None


def _refuse_impostors(path: Path, start: bytes, text: str) -> None:
    if text.startswith(("<!doctype", "<html", "<head", "<?xml")):
        raise InputError(f"{path} is a web page, not data: its download failed. Fetch it again in a browser.")
    if text.startswith("version https://git-lfs"):
        raise InputError(f"{path} is a Git LFS pointer, not the data. Fetch the data with 'git lfs pull'.")
    for expected, suffixes in _EXPECTED.items():
        if path.suffix.lower() in suffixes:
            raise InputError(
                f"{path} is not {expected}: it starts with {start[:12]!r}. Save or fetch it again."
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
