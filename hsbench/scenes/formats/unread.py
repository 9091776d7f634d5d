"""Formats that hsbench knows but does not read, each with a way to convert it."""

import re
from typing import NamedTuple


class UnreadFormat(NamedTuple):
    name: str
    signature: bytes  # a pattern for the file's start
    advice: str
    suffixes: tuple[str, ...] = ()  # where the suffix alone tells


_TO_TABLE = "and give that table with --table"
_SPECTROLAB = (
    f"Join your scans into one CSV file, as with the R package spectrolab or Python's specdal, {_TO_TABLE}."
)
_TRANSLATE = "Convert it with 'gdal_translate {name} {stem}.tif'."

_FORMATS = (
    UnreadFormat(
        "an ASD spectrometer file",
        rb"(ASD|as[2-9d]).{0,480}\0",
        f"Export your scans as text with ViewSpec Pro, or as CSV with the R package spectrolab, {_TO_TABLE}.",
        (".asd",),
    ),
    UnreadFormat("a Spectra Vista (SVC) .sig file", rb"\s*/\*\*\* Spectra Vista", _SPECTROLAB, (".sig",)),
    UnreadFormat("a Spectral Evolution .sed file", rb"Comment:[^\n]*\nVersion:", _SPECTROLAB, (".sed",)),
    UnreadFormat(
        "an HDF4 file",
        rb"\x0e\x03\x13\x01",
        "Convert it to HDF5 with 'h4toh5 {name}', or to GeoTIFF with 'gdal_translate -sds {name} {stem}.tif'.",
    ),
    UnreadFormat("a Bruker OPUS file", rb"\n\n\xfe\xfe", f"Export it from OPUS as CSV, {_TO_TABLE}."),
    UnreadFormat("a JCAMP-DX file", rb"\s*##TITLE", f"Convert it to CSV with Python's jcamp, {_TO_TABLE}."),
    UnreadFormat("a GDAL virtual raster, which points to other files", rb"[^\0]*<VRTDataset", _TRANSLATE),
    UnreadFormat("an ERDAS Imagine file", rb"EHFA_HEADER_TAG", _TRANSLATE),
    UnreadFormat("a JPEG 2000 file", rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51", _TRANSLATE),
    UnreadFormat(
        "a JPEG picture",
        rb"\xff\xd8\xff[\xdb\xe0\xe1].{0,200}\0",
        "JPEG blurs values and classes: save the original as PNG or TIFF.",
    ),
    UnreadFormat("a gzip archive", rb"\x1f\x8b\x08", "Unpack it first."),
)


def unread_format(start: bytes, suffix: str) -> UnreadFormat | None:
    for known in _FORMATS:
        if suffix in known.suffixes or re.match(known.signature, start, re.DOTALL):
            return known
    return None
