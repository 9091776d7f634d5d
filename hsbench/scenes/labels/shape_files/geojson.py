"""GeoJSON features. They do not go through GDAL, which would fetch a coordinate system given as a link."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from hsbench.errors import InputError
from hsbench.scenes.labels.shape_files.contents import Shapes, as_column, as_geometries, check_count

_LONGITUDE_AND_LATITUDE = "EPSG:4326"
_MOST_ATTRIBUTES = 1_000


def read(path: Path, document: dict[str, Any]) -> Shapes:
    features = [document] if document["type"] == "Feature" else document["features"]
    check_count(path, len(features))
    geometries = as_geometries([shape(f["geometry"]) if f["geometry"] else None for f in features])
    attributes = [feature.get("properties") or {} for feature in features]
    names = list(dict.fromkeys(name for own in attributes for name in own))
    if len(names) > _MOST_ATTRIBUTES:
        raise InputError(
            f"{path} has {len(names):,} attributes; the limit is {_MOST_ATTRIBUTES:,}. Remove some."
        )
    columns = [as_column(name, (own.get(name) for own in attributes)) for name in names]
    if document.get("crs"):
        return Shapes((path,), geometries, columns, _system(path, document["crs"]))
    # The standard says degrees, but many programs write their own coordinates without a word.
    could_be_degrees = (np.abs(shapely.get_coordinates(geometries)) <= (360, 90)).all()
    system = _LONGITUDE_AND_LATITUDE if could_be_degrees else ""
    return Shapes((path,), geometries, columns, system, system_is_implied=True)


def _system(path: Path, member: Any) -> str:
    stated = member.get("properties", {}) if isinstance(member, dict) else {"name": member}
    name = f"EPSG:{stated['code']}" if "code" in stated else str(stated.get("name", ""))
    if name.upper().endswith("CRS84"):
        return _LONGITUDE_AND_LATITUDE
    if code := re.search(r"EPSG[:/][\d.]*?[:/]?(\d{4,6})$", name, re.IGNORECASE):
        return f"EPSG:{code[1]}"
    raise InputError(
        f"{path} gives its coordinate system as {member!s:.80}, and not as an EPSG code. Save it as a GeoPackage."
    )
