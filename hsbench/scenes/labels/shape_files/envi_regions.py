"""ENVI's regions of interest, as its XML and as its text export. A region's name is its class."""

import re
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import shapely

from hsbench.arrays import Floats
from hsbench.errors import InputError, warn
from hsbench.scenes.labels.shape_files.contents import (
    Shapes,
    as_column,
    as_geometries,
    check_count,
    read_text,
)
from hsbench.scenes.reading.failures import damaged

_CENTRE = 0.5
_HEADING = re.compile(r"(?:file |map )?[xy]\b|[^\s,]+", re.IGNORECASE)


def is_text_export(start: str) -> bool:
    return (
        re.search(r"^\W{0,3}(ENVI Output of ROIs|ROI name:)", start, re.MULTILINE | re.IGNORECASE) is not None
    )


def read_text_export(path: Path) -> Shapes:
    """Comments give each region's name and size, and then come its pixels, with X and Y counted from 1."""
    names, counts, pixels, size, at = [], [], [], None, None
    for number, line in enumerate(read_text(path).splitlines(), start=1):
        line = line.strip(' \t\x1a"')
        if line.startswith(";"):
            key, _, value = (part.strip() for part in line[1:].partition(":"))
            headings = [heading.lower().removeprefix("file ") for heading in _HEADING.findall(key[:200])]
            if key.lower() == "roi name":
                names.append(value)
            elif key.lower() == "roi npts":
                counts.append(int(value))
            elif key.lower() == "file dimension":
                columns, rows = re.findall(r"\d+", value)[:2]
                size = int(rows), int(columns)
            elif "x" in headings and "y" in headings:
                at = headings.index("x"), headings.index("y")
        elif line:
            if at is None:
                raise InputError(
                    f"{path} has no columns X and Y above line {number}. Export the regions with their pixel locations."
                )
            cells = line.replace(",", " ").split(maxsplit=max(at) + 1)
            try:
                pixels.append((float(cells[at[0]]), float(cells[at[1]])))
            except (ValueError, IndexError):
                raise damaged(path, f"line {number} has no X and Y") from None
    check_count(path, len(pixels))
    if len(names) != len(counts) or sum(counts) != len(pixels) or min(counts, default=0) < 0:
        raise damaged(
            path, f"its {len(names)} regions should have {sum(counts):,} pixels, but it lists {len(pixels):,}"
        )
    places = np.floor(np.array(pixels).reshape(-1, 2))
    if places.size and places.min() == 0:
        warn(f"{path} has an X or Y of 0, so they are taken to count from 0 and not from 1.")
        places += 1
    regions = [
        shapely.multipoints(own - _CENTRE) if len(own) else None
        for own in np.split(places, np.cumsum(counts))[:-1]
    ]
    return Shapes(
        (path,), as_geometries(regions), [as_column("name", names)], in_pixels=True, image_size=size
    )


def read_xml(path: Path) -> Shapes:
    text = read_text(path).lstrip()
    if "<RegionsOfInterest" not in text:
        raise InputError(
            f"{path} is not ENVI's XML of regions of interest. Give polygons as GeoJSON, or a PNG mask."
        )
    if "<!DOCTYPE" in text or "<!ENTITY" in text:
        raise InputError(f"{path} declares XML entities, which ENVI never does. Save the regions again.")
    names, geometries, systems = [], [], set()
    for region in ElementTree.fromstring(re.sub(r"^<\?xml[^>]*>", "", text)).iter("Region"):
        name, found = region.get("name", ""), []
        for part in region.iter("GeometryDef"):
            system = (part.findtext("CoordSysStr") or "").strip()
            systems.add("" if system.lower() == "none" else system)
            found += [_geometry(path, shape) for shape in part if shape.tag != "CoordSysStr"]
        for part in region.iter("PixelDef"):
            warn(f"{path}: its lists of pixels are read as column and row, counted from 0.")
            systems.add("")
            found.append(shapely.multipoints(_coordinates(part) + _CENTRE))
        if not found:
            warn(f"{path}: the region '{name}' has no polygons or pixels, and is passed over.")
        names += [name] * len(found)
        geometries += found
    if len(systems) > 1:
        raise InputError(
            f"{path} mixes coordinate systems. In ENVI, export its regions as a classification image."
        )
    system = systems.pop() if systems else ""
    return Shapes(
        (path,), as_geometries(geometries), [as_column("name", names)], system, in_pixels=not system
    )


def _geometry(path: Path, element: ElementTree.Element) -> Any:
    if element.tag == "Polygon":
        [shell] = [_coordinates(ring) for ring in element.iter("Exterior")]
        holes = [_coordinates(ring) for part in element.iter("Interior") for ring in part.iter("Coordinates")]
        return shapely.Polygon(shell, holes)
    points = _coordinates(element)
    if "Line" in element.tag or element.tag == "Polyline":
        return shapely.LineString(points)
    if "Point" in element.tag:
        return shapely.Point(points[0]) if len(points) == 1 else shapely.multipoints(points)
    raise InputError(
        f"{path} has a shape of the unknown type '{element.tag:.40}'. Export a classification image."
    )


def _coordinates(element: ElementTree.Element) -> Floats:
    text = " ".join(part.text or "" for part in element.iter("Coordinates"))
    return np.array(text.replace(",", " ").split(), dtype=np.float64).reshape(-1, 2)
