"""Files of polygons and points: Shapefile, GeoPackage, GeoJSON, LabelMe, ENVI's regions, and tables."""

import json
from pathlib import Path

from hsbench.errors import InputError
from hsbench.scenes.formats.text import decode
from hsbench.scenes.labels.shape_files import envi_regions, geojson, gis, labelme
from hsbench.scenes.labels.shape_files.contents import Shapes, read_text
from hsbench.scenes.reading.failures import reading

_CONVERT = "Convert it with 'ogr2ogr {stem}.gpkg {name}', or in QGIS."
_NOT_READ = {
    ".kml": f"a KML file. {_CONVERT}",
    ".kmz": f"a KML file. {_CONVERT}",
    ".gml": f"a GML file. {_CONVERT}",
    ".gpx": f"a GPX file. {_CONVERT}",
    ".fgb": f"a FlatGeobuf file. {_CONVERT}",
    ".vrt": f"a GDAL virtual file, which may point anywhere. {_CONVERT}",
    ".roi": "in a program's own binary form for regions. In ENVI, save them as XML; in ImageJ, as a PNG mask.",
    ".evf": "an ENVI vector file. Export it as a Shapefile.",
    ".zip": "an archive. Unpack it, and give the .shp or the mask inside.",
    ".jpg": "a JPEG picture, whose compression invents colours. Save the mask as PNG.",
    ".jpeg": "a JPEG picture, whose compression invents colours. Save the mask as PNG.",
    ".bmp": "a BMP picture. Save the mask as PNG.",
    ".gif": "a GIF picture. Save the mask as PNG.",
}


def read_shapes(path: Path, layer: str = "") -> Shapes | None:
    """The shapes in a file, or None if it is of another kind, such as a raster or a table."""
    if not path.is_file():
        return None
    suffix = path.suffix.lower()
    with reading(path):
        with path.open("rb") as file:
            start = file.read(4096)
        if suffix in gis.SUFFIXES or start.startswith(gis.SQLITE_SIGNATURE):
            return gis.read(path, layer)
        if suffix in _NOT_READ:
            raise InputError(f"{path} is {_NOT_READ[suffix].format(name=path.name, stem=path.stem)}")
        is_text = suffix in (".json", ".geojson", ".xml", ".txt", ".csv", ".asc")
        text = decode(start).lstrip() if is_text else ""
        if text.startswith(("{", "[")) or (suffix in (".json", ".geojson") and start):
            return _read_json(path)
        if suffix == ".xml" and start:
            return envi_regions.read_xml(path)
        if envi_regions.is_text_export(text):
            return envi_regions.read_text_export(path)
    return None


def _read_json(path: Path) -> Shapes:
    document = json.loads(read_text(path))
    if isinstance(document, list) and document and all(isinstance(entry, dict) for entry in document):
        document = {"type": "FeatureCollection", "features": document}  # as QuPath writes it
    keys = document if isinstance(document, dict) else {}
    if "shapes" in keys:
        return labelme.read(path, document)
    if keys.get("type") in ("FeatureCollection", "Feature"):
        return geojson.read(path, document)
    kind = "COCO annotations" if "annotations" in keys else "neither GeoJSON features nor LabelMe shapes"
    raise InputError(f"{path} holds {kind}. Export the labels as GeoJSON, as LabelMe files or as PNG masks.")
