"""Raw images with ESRI's header (.bil, .bip, .bsq, .flt), which shares the suffix .hdr with ENVI's."""

import re
from pathlib import Path

from hsbench.errors import InputError, warn
from hsbench.scenes.formats.envi_files import data_files_of, header_of
from hsbench.scenes.formats.gdal import open_raster, stored_image
from hsbench.scenes.formats.text import decode
from hsbench.scenes.reading.file_arrays import FileArray, FileContents
from hsbench.scenes.reading.limits import check_holds

_HEADER_START_BYTES = 4096
_PADDING = {"skipbytes", "bandgapbytes"}


def is_header(path: Path) -> bool:
    fields = _fields(path)
    return "envi" not in fields and bool({"nrows", "ncols"} & fields.keys())


def open_file(path: Path) -> FileContents:
    given_header = path.suffix.lower() == ".hdr"
    header, data = (path, _data_file(path)) if given_header else (header_of(path) or path, path)
    fields = _fields(header)
    # GDAL reads any other word as BIL.
    if fields.get("layout", "bil") not in ("bil", "bip", "bsq"):
        raise InputError(f"{header}: LAYOUT is '{fields['layout'][:40]}'; it must be BIL, BIP or BSQ.")
    with open_raster(data, "EHdr") as dataset:
        stored, files = stored_image(data, dataset), tuple(map(Path, dataset.files[1:]))
    _check_size(header, stored, fields)
    if "byteorder" not in fields and stored.dtype.itemsize > 1:
        warn(f"{header} gives no byte order, so it is read as 'BYTEORDER M' (big-endian), as GDAL reads it.")
    return FileContents("ESRI", (data, *files), [stored])


def _fields(header: Path) -> dict[str, str]:
    with header.open("rb") as file:
        text = decode(file.read(_HEADER_START_BYTES)).lower()
    return dict(re.findall(r"^[ \t]*(\w+)[ \t]*(\S*)", text, re.MULTILINE))


def _data_file(header: Path) -> Path:
    found = data_files_of(header)
    if len(found) != 1:
        problem = " or ".join(data.name for data in found) or f"{header.stem}.bil, which is not beside it"
        raise InputError(f"{header} could describe {problem}. Give the data file's path.")
    return found[0]


def _check_size(header: Path, stored: FileArray, fields: dict[str, str]) -> None:
    size = stored.path.stat().st_size
    if fields.get("nbits", "8") not in ("1", "4"):
        check_holds(stored.path, stored.n_bytes, size)
    if size > stored.n_bytes and all(fields.get(key, "0") == "0" for key in _PADDING):
        warn(
            f"{header} describes {stored.n_bytes:,} bytes, but {stored.path.name} has {size:,}. "
            "Check NROWS, NCOLS, NBANDS and NBITS."
        )
