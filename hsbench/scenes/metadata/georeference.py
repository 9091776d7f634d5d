"""Where an image lies on the map, as ENVI and GeoTIFF each write it."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

ENVI_FIELDS = ("map info", "coordinate system string", "projection info", "geo points", "rpc info")
_SCALE, _TIEPOINTS, _MATRIX, _KEYS, _TEXTS = 33550, 33922, 34264, 34735, 34737
TIFF_TAG_TYPES = {_SCALE: "d", _TIEPOINTS: "d", _MATRIX: "d", _KEYS: "H", 34736: "d", _TEXTS: "s", 50844: "d"}
_MODEL_KEY, _RASTER_KEY, _GEOGRAPHIC_KEY, _PROJECTED_KEY, _CITATION_KEY = 1024, 1025, 2048, 3072, 3073
_USER_DEFINED = 32767
_WKT_PREFIX = "ESRI PE String = "  # How GDAL and ArcGIS store a system that has no EPSG code.

# ENVI's datum names, with the EPSG code of their latitude and longitude, and of each UTM zone.
_GEOGRAPHIC = {"WGS-84": 4326, "North America 1983": 4269, "North America 1927": 4267}
_UTM = {
    (datum, hemisphere, zone): base + zone
    for datum, hemisphere, base, zones in [
        ("WGS-84", "North", 32600, 60),
        ("WGS-84", "South", 32700, 60),
        ("North America 1983", "North", 26900, 23),
        ("North America 1927", "North", 26700, 22),
    ]
    for zone in range(1, zones + 1)
}

Transform = tuple[float, float, float, float, float, float]


@dataclass(frozen=True)
class Georeference:
    """The file's own words, and as much of them as can be translated.

    ``transform`` is in GDAL's order: x of the top-left corner, x per column, x per row, then the same for y.
    """

    transform: Transform | None = None
    epsg: int | None = None
    is_geographic: bool = False
    envi_fields: Mapping[str, str] = field(default_factory=dict)
    tiff_tags: Mapping[int, Any] = field(default_factory=dict)


def from_envi(header: Mapping[str, str]) -> Georeference | None:
    fields = {key: header[key] for key in ENVI_FIELDS if key in header}
    if not fields:
        return None
    parts = [part.strip() for part in fields.get("map info", "").split(",")]
    options = dict(part.lower().replace(" ", "").split("=", 1) for part in parts if "=" in part)
    try:
        column, row, x, y, width, height = map(float, parts[1:7])
        angle = math.radians(float(options.get("rotation", 0)))
        cos, sin = math.cos(angle), math.sin(angle)
    except ValueError:
        return Georeference(envi_fields=fields)
    left, top = x - (column - 1) * width, y + (row - 1) * height
    transform = (left, cos * width, sin * width, top, sin * height, -cos * height)
    is_geographic = parts[0].lower().startswith("geographic")
    epsg = None
    if is_geographic and len(parts) > 7:
        epsg = _GEOGRAPHIC.get(parts[7])
    elif parts[0].upper() == "UTM" and len(parts) > 9 and options.get("units", "meters") == "meters":
        epsg = _UTM.get((parts[9], parts[8].title(), int(parts[7]) if parts[7].isdecimal() else 0))
    wkt = fields.get("coordinate system string", "")
    if named := re.search(r'(?:AUTHORITY|ID)\["EPSG", ?"?(\d{4,5})"?\]\]$', wkt):
        epsg = int(named[1]) if int(named[1]) < _USER_DEFINED else None
    return Georeference(transform, epsg, is_geographic, envi_fields=fields)


def from_tiff(tags: Mapping[int, Any]) -> Georeference | None:
    if not tags:
        return None
    directory = tags.get(_KEYS, ())
    keys = {directory[at]: directory[at + 3] for at in range(4, len(directory) - 3, 4)}
    is_geographic = keys.get(_MODEL_KEY) == 2
    epsg = keys.get(_GEOGRAPHIC_KEY if is_geographic else _PROJECTED_KEY)
    if len(matrix := tags.get(_MATRIX, ())) == 16:
        left, x_column, x_row, top, y_column, y_row = (matrix[at] for at in (3, 0, 1, 7, 4, 5))
    elif len(tags.get(_TIEPOINTS, ())) == 6 and len(tags.get(_SCALE, ())) >= 2:
        column, row, _, x, y, _ = tags[_TIEPOINTS]
        x_column, x_row, y_column, y_row = tags[_SCALE][0], 0.0, 0.0, -tags[_SCALE][1]
        left, top = x - column * x_column, y - row * y_row
    else:
        return Georeference(tiff_tags=tags)
    if keys.get(_RASTER_KEY) == 2:  # The coordinates are those of the pixel's centre.
        left, top = left - (x_column + x_row) / 2, top - (y_column + y_row) / 2
    transform = (left, x_column, x_row, top, y_column, y_row)
    return Georeference(transform, None if epsg == _USER_DEFINED else epsg, is_geographic, tiff_tags=tags)


def to_envi(place: Georeference) -> tuple[Mapping[str, str], str | None]:
    """Header fields, and what of the georeferencing they lose."""
    if place.envi_fields:
        return place.envi_fields, None
    if place.transform is None:
        return {}, "georeferencing"
    left, x_column, x_row, top, y_column, y_row = place.transform
    width, height, angle = (
        math.hypot(x_column, x_row),
        math.hypot(y_column, y_row),
        math.atan2(x_row, x_column),
    )
    if not math.isclose(math.cos(angle) * -y_row + math.sin(angle) * y_column, height):
        return {}, "georeferencing"  # ENVI's grids turn, but do not shear or flip.
    grid = f"1, 1, {left!r}, {top!r}, {width!r}, {height!r}"
    rotation = f", rotation={math.degrees(angle)!r}" if angle else ""
    for (datum, hemisphere, zone), epsg in _UTM.items():
        if epsg == place.epsg:
            return {"map info": f"UTM, {grid}, {zone}, {hemisphere}, {datum}, units=Meters{rotation}"}, None
    for datum, epsg in _GEOGRAPHIC.items():
        if epsg == place.epsg:
            return {"map info": f"Geographic Lat/Lon, {grid}, {datum}{rotation}"}, None
    fields = {"map info": f"Arbitrary, {grid}, 0, North{rotation}"}
    if wkt := re.search(rf"{_WKT_PREFIX}([^|{{}}]+)", str(place.tiff_tags.get(_TEXTS, ""))):
        return fields | {"coordinate system string": wkt[1]}, None
    return fields, f"coordinate system (EPSG:{place.epsg})" if place.epsg else "coordinate system"


def to_tiff(place: Georeference) -> tuple[Mapping[int, Any], str | None]:
    """GeoTIFF tags, and what of the georeferencing they lose."""
    if place.tiff_tags:
        return place.tiff_tags, None
    if place.transform is None:
        return {}, "georeferencing"
    left, x_column, x_row, top, y_column, y_row = place.transform
    tags: dict[int, Any] = {_SCALE: (x_column, -y_row, 0), _TIEPOINTS: (0, 0, 0, left, top, 0)}
    if x_row or y_column:
        tags = {_MATRIX: (x_column, x_row, 0, left, y_column, y_row, 0, top, 0, 0, 0, 0, 0, 0, 0, 1)}
    if place.epsg is None:
        if not (wkt := place.envi_fields.get("coordinate system string", "").replace("|", " ")):
            return tags, "coordinate system"
        citation = f"{_WKT_PREFIX}{wkt}|"
        cited = (
            _MODEL_KEY,
            0,
            1,
            _USER_DEFINED,
            _RASTER_KEY,
            0,
            1,
            1,
            _CITATION_KEY,
            _TEXTS,
            len(citation),
            0,
        )
        return {**tags, _KEYS: (1, 1, 0, 3, *cited), _TEXTS: citation}, None
    model, system_key = (2, _GEOGRAPHIC_KEY) if place.is_geographic else (1, _PROJECTED_KEY)
    keys = (_MODEL_KEY, 0, 1, model, _RASTER_KEY, 0, 1, 1, system_key, 0, 1, place.epsg)
    return {**tags, _KEYS: (1, 1, 0, 3, *keys)}, None
