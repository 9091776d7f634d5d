"""A generated field with three plots, and its labels in every form that people use."""

import json
from pathlib import Path

import numpy as np
import pyogrio
import shapely
from PIL import Image
from rasterio import Affine
from rasterio.warp import transform

from hsbench import load_scene
from tests.scenes.forms import warned, write_raster

LEFT, TOP, CRS = 500_000, 4_100_000, "EPSG:32611"
# The first row, first column, end row and end column of each plot.
PLOTS = {"ash": (2, 4, 10, 14), "elm": (2, 15, 10, 23), "oak": (13, 6, 22, 20)}
TRUTH = np.zeros((24, 30), dtype=np.uint8)
for label, (top, left, bottom, right) in enumerate(PLOTS.values(), start=1):
    TRUTH[top:bottom, left:right] = label
CUBE = (np.random.default_rng(0).normal(0.4, 0.01, (24, 30, 6)) + 0.1 * np.eye(4, 6)[TRUTH]).astype("f4")
COLOURS = np.array([(0, 0, 0), (200, 0, 0), (0, 200, 0), (0, 0, 200)], dtype=np.uint8)


def grid(size=2.0, left=LEFT, top=TOP):
    return Affine(size, 0, left, 0, -size, top)


def write_map(path, values, place=None, crs=CRS, **profile):
    write_raster(path, np.atleast_3d(values), transform=place or grid(), crs=crs, **profile)
    return path


def load(labels=None, cube=None, **options):
    """The scene and its warnings, with the georeferenced field as the cube unless another is given."""
    if cube is None:
        cube = "field.tif" if Path("field.tif").exists() else write_map("field.tif", CUBE)
    return warned(load_scene, cube=cube, labels=labels, **options)


def on_map(shape, crs=CRS):
    """From columns and rows to coordinates."""

    def convert(points):
        x, y = LEFT + 2 * points[:, 0], TOP - 2 * points[:, 1]
        return np.column_stack(transform(CRS, crs, x, y))

    return shapely.transform(shape, convert)


def boxes():
    return [shapely.box(left, top, right, bottom) for top, left, bottom, right in PLOTS.values()]


def write_shapes(path, shapes=None, crs=CRS, layer=None, **columns):
    shapes = [on_map(shape, crs or CRS) for shape in (boxes() if shapes is None else shapes)]
    columns = columns or {"species": list(PLOTS)}
    fields = [
        np.array(values, dtype=object if isinstance(values[0], str) else None) for values in columns.values()
    ]
    kind = "Unknown" if len({shape.geom_type for shape in shapes}) > 1 else shapes[0].geom_type
    pyogrio.raw.write(
        path, shapely.to_wkb(shapes), fields, list(columns), layer=layer, geometry_type=kind, crs=crs or CRS
    )
    if crs is None:
        Path(path).with_suffix(".prj").unlink()
    return path


def write_text(path, text):
    Path(path).write_text(text, encoding="utf-8")
    return path


def write_labelme(path="plots.json", scale=1, shapes=None):
    shapes = (
        shapes
        if shapes is not None
        else [
            {
                "label": name,
                "shape_type": "rectangle",
                "points": (np.array([[right, bottom], [left, top]]) * scale).tolist(),
            }
            for name, (top, left, bottom, right) in PLOTS.items()
        ]
    )
    return write_text(
        path, json.dumps({"shapes": shapes, "imageHeight": 24 * scale, "imageWidth": 30 * scale})
    )


def write_roi_text(path="rois.txt", interleaved=False):
    headers, bodies = [], []
    for label, name in enumerate(PLOTS, start=1):
        pixels = np.argwhere(label == TRUTH) + 1
        headers.append(f";\n; ROI name: {name}\n; ROI rgb value: {{9, 0, 0}}\n; ROI npts: {len(pixels)}\n")
        bodies.append(
            "".join(f"{n:6} {x:4} {y:4}  0.31\n" for n, (y, x) in enumerate(pixels, start=1)) + "\n"
        )
    start, heading = (
        "; ENVI Output of ROIs (5.3)\n; Number of ROIs: 3\n; File Dimension: 30 x 24\n",
        ";  ID  X  Y  B1\n",
    )
    if interleaved:
        return write_text(
            path, start + "".join(a + heading + b for a, b in zip(headers, bodies, strict=True))
        )
    return write_text(path, start + "".join(headers) + heading + "".join(bodies))


def write_roi_xml(path="rois.xml", crs=None):
    from rasterio.crs import CRS as System

    regions = []
    for name, box in zip(PLOTS, boxes(), strict=True):
        ring = " ".join(map(str, shapely.get_coordinates(on_map(box, crs) if crs else box).ravel()))
        regions.append(
            f'<Region name="{name}"><GeometryDef><CoordSysStr>{System.from_string(crs).to_wkt() if crs else "none"}'
            f"</CoordSysStr><Polygon><Exterior><LinearRing><Coordinates>\n{ring}\n</Coordinates></LinearRing>"
            "</Exterior></Polygon></GeometryDef></Region>"
        )
    start = '<?xml version="1.0" encoding="UTF-8"?>\n<RegionsOfInterest version="1.1">'
    return write_text(path, start + "".join(regions) + "</RegionsOfInterest>")


def write_points(path="points.csv", header="row,column", first=0):
    pixels = np.argwhere(TRUTH)
    places = pixels + first
    if header != "row,column":
        centres = shapely.multipoints(pixels[:, ::-1] + 0.5)
        places = shapely.get_coordinates(on_map(centres, CRS if header == "x,y" else "EPSG:4326"))
    names = [list(PLOTS)[label - 1] for label in TRUTH[TRUTH > 0]]
    return write_text(
        path,
        f"{header},species\n" + "".join(f"{a},{b},{n}\n" for (a, b), n in zip(places, names, strict=True)),
    )


def write_picture(path, values, palette=None):
    picture = Image.fromarray(values)
    if palette is not None:
        picture.putpalette(palette.ravel().tolist())
    picture.save(path)
    return path


FORMS = {
    "shapefile": lambda: write_shapes("plots.shp"),
    "shapefile-in-degrees": lambda: write_shapes("plots.shp", crs="EPSG:4326"),
    "shapefile-without-prj": lambda: write_shapes("plots.shp", crs=None),
    "geopackage-in-the-next-zone": lambda: write_shapes("plots.gpkg", crs="EPSG:32610"),
    "geojson": lambda: write_shapes("plots.geojson"),
    "geojson-in-degrees": lambda: write_shapes("plots.geojson", crs="EPSG:4326"),
    "labelme": write_labelme,
    "labelme-enlarged": lambda: write_labelme(scale=2),
    "roi-text": write_roi_text,
    "roi-text-interleaved": lambda: write_roi_text(interleaved=True),
    "roi-xml": write_roi_xml,
    "roi-xml-on-the-map": lambda: write_roi_xml(crs="EPSG:4326"),
    "points-in-pixels": write_points,
    "points-from-1": lambda: write_points(first=1) + ":from-1",
    "points-on-the-map": lambda: write_points(header="x,y"),
    "points-in-degrees": lambda: write_points(header="Longitude,Latitude"),
    "grey": lambda: write_picture("mask.png", TRUTH),
    "grey-as-colour": lambda: write_picture("mask.png", np.dstack([TRUTH] * 3)),
    "palette": lambda: write_picture("mask.png", TRUTH, COLOURS),
    "palette-reordered": lambda: write_picture("mask.png", 3 - TRUTH, COLOURS[::-1]),
    "colour": lambda: write_picture("mask.png", COLOURS[TRUTH]),
    "transparent": lambda: write_picture(
        "mask.png", np.dstack([(COLOURS | 55)[TRUTH], (TRUTH > 0) * np.uint8(255)])
    ),
    "shifted": lambda: write_map("map.tif", np.roll(TRUTH, -4, axis=1), grid(left=LEFT + 8)),
    "flipped": lambda: write_map("map.tif", TRUTH[::-1], Affine(2, 0, LEFT, 0, 2, TOP - 48)),
    "finer": lambda: write_map("map.tif", np.kron(TRUTH, np.ones((4, 4), dtype=np.uint8)), grid(0.5)),
    "cropped": lambda: write_map("map.tif", TRUTH[2:22, 4:23], grid(left=LEFT + 8, top=TOP - 4)),
    "wider": lambda: write_map(
        "map.tif", np.pad(TRUTH, 5, constant_values=9), grid(left=LEFT - 10, top=TOP + 10)
    ),
}
