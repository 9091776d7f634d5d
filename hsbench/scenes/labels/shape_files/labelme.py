"""LabelMe's JSON: named shapes, drawn on a picture of the image."""

import base64
import io
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from hsbench.errors import InputError
from hsbench.scenes.labels.shape_files.contents import Shapes, as_column, as_geometries, check_count

_MOST_MASK_PIXELS = 50_000_000
_NO_CLASS = ("_background_", "__ignore__")


def read(path: Path, document: dict[str, Any]) -> Shapes:
    entries = [entry for entry in document["shapes"] if entry["label"] not in _NO_CLASS]
    check_count(path, len(entries))
    geometries = as_geometries([_geometry(path, entry) for entry in entries])
    if holes := [_geometry(path, entry) for entry in document["shapes"] if entry["label"] in _NO_CLASS]:
        geometries = shapely.difference(
            shapely.make_valid(geometries), shapely.union_all(shapely.make_valid(holes))
        )
    columns = [as_column("label", (entry["label"] for entry in entries))]
    if any(entry.get("group_id") is not None for entry in entries):
        columns.append(as_column("group_id", (entry.get("group_id") for entry in entries)))
    size = int(document.get("imageHeight") or 0), int(document.get("imageWidth") or 0)
    return Shapes((path,), geometries, columns, in_pixels=True, image_size=size if min(size) > 0 else None)


def _geometry(path: Path, entry: dict[str, Any]) -> Any:
    points, kind = (
        np.array(entry["points"], dtype=np.float64).reshape(-1, 2),
        entry.get("shape_type") or "polygon",
    )
    if kind == "rectangle":
        return shapely.box(*points.min(axis=0), *points.max(axis=0))
    if kind == "circle":
        return shapely.Point(points[0]).buffer(np.hypot(*(points[1] - points[0])), quad_segs=64)
    if kind in ("polygon", "rotation", "oriented_rectangle") and len(points) > 2:
        return shapely.Polygon(points)
    if kind in ("line", "linestrip", "polygon") and len(points) > 1:
        return shapely.LineString(points)
    if kind in ("point", "points", "polygon"):
        return shapely.Point(points[0]) if len(points) == 1 else shapely.MultiPoint(points)
    if kind == "mask":
        return _outline_of_mask(path, entry["mask"], points.min(axis=0).astype(int))
    raise InputError(f"{path} has a shape of the unknown type '{kind!s:.40}'. Draw it as a polygon.")


def _outline_of_mask(path: Path, encoded: str, corner: Any) -> Any:
    from PIL import Image
    from rasterio import Affine
    from rasterio.features import shapes

    with Image.open(io.BytesIO(base64.b64decode(encoded)), formats=["PNG"]) as picture:
        if picture.width * picture.height > _MOST_MASK_PIXELS:
            raise InputError(
                f"{path} holds a mask of over {_MOST_MASK_PIXELS:,} pixels, the limit. Draw a polygon."
            )
        inside = np.asarray(picture.convert("L")) > 0
    outlines = shapes(inside.astype(np.uint8), inside, transform=Affine.translation(*corner))
    return shapely.MultiPolygon([shape(outline) for outline, _ in outlines])
