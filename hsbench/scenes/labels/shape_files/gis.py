"""Shapefiles and GeoPackages, through GDAL.

pyogrio cannot be told which drivers to try. So a file reaches it only with the suffix and the first bytes of
one of these two formats, by which no driver that follows links to other files or hosts would claim it.
"""

import re
import shutil
import sqlite3
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import shapely

from hsbench.errors import InputError, unknown
from hsbench.scenes.labels.shape_files.contents import Shapes, as_column, check_count, check_size
from hsbench.scenes.reading.failures import damaged

SQLITE_SIGNATURE = b"SQLite format 3\0"
_SHAPEFILE_SIGNATURE = b"\0\0\x27\x0a"
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_SPATIAL_INDEX = re.compile(
    r"""CREATE VIRTUAL TABLE (\w+|"[^"]+"|'[^']+') USING rtree\s*\([\w\s,]*\)""", re.IGNORECASE
)
SUFFIXES = (*_SHAPEFILE_PARTS, ".gpkg")


def read(path: Path, layer: str) -> Shapes:
    import pyogrio

    is_shapefile = path.suffix.lower() in _SHAPEFILE_PARTS
    files = _shapefile_parts(path) if is_shapefile else (path,)
    views = set() if is_shapefile else _checked_views(path)
    with _under_a_plain_name(files) as name, warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always")
        layer = _layer(path, [own for own, kind in pyogrio.list_layers(name) if kind], layer)
        if layer.lower() in views:
            raise _computed_error(path, layer)
        check_count(path, pyogrio.read_info(name, layer=layer, force_feature_count=True)["features"])
        facts, _, geometries, fields = pyogrio.raw.read(name, layer=layer, force_2d=True)
    shapes = shapely.from_wkb(geometries)
    if shapely.is_missing(shapes).any() and is_shapefile:
        _check_whole(files[0])
    if faults := [str(said.message) for said in complaints if "corrupt" in str(said.message).lower()]:
        raise damaged(path, faults[0])
    columns = [as_column(column, values) for column, values in zip(facts["fields"], fields, strict=True)]
    system = facts["crs"] or ""
    is_undefined = system.startswith(("LOCAL_CS", "ENGCRS")) or "Undefined geographic" in system
    return Shapes(files, shapes, columns, "" if is_undefined else system)


@contextmanager
def _under_a_plain_name(files: tuple[Path, ...]) -> Iterator[str]:
    """pyogrio reads a path as an address, and would open another file if it holds one of these signs."""
    if not set("!?#;") & set(str(files[0].absolute())):
        yield str(files[0].absolute())
        return
    with TemporaryDirectory() as folder:
        copies = [shutil.copyfile(file, Path(folder, "shapes" + file.suffix.lower())) for file in files]
        yield str(copies[0])


def _shapefile_parts(path: Path) -> tuple[Path, ...]:
    parts = {}
    for suffix in _SHAPEFILE_PARTS:
        for part in (path.with_suffix(suffix.upper()), path.with_suffix(suffix)):
            if part.is_file():
                parts[suffix] = part
    if missing := [path.stem + suffix for suffix in _SHAPEFILE_PARTS[:3] if suffix not in parts]:
        raise InputError(
            f"{path} is part of a Shapefile, but {' and '.join(missing)} is not beside it. Copy all its files."
        )
    with parts[".shp"].open("rb") as file:
        if file.read(4) != _SHAPEFILE_SIGNATURE:
            raise InputError(f"{parts['.shp']} is not a Shapefile. Save or fetch it again.")
    for part in parts.values():
        check_size(part)
    return tuple(parts.values())


def _check_whole(path: Path) -> None:
    """GDAL gives the shapes that were cut off as empty ones."""
    with path.open("rb") as file:
        stated = 2 * int.from_bytes(file.read(28)[24:], "big")
    if path.stat().st_size < stated:
        raise damaged(path, f"its header describes {stated:,} bytes")


def _checked_views(path: Path) -> set[str]:
    """Vets a GeoPackage, and gives the names of its views."""
    with path.open("rb") as file:
        header = file.read(72)
    if not header.startswith(SQLITE_SIGNATURE) or header[68:70] != b"GP" or path.suffix.lower() != ".gpkg":
        raise InputError(f"{path} is not a GeoPackage with the suffix .gpkg. Export the layer as one.")
    is_open_elsewhere = Path(f"{path}-wal").exists()  # and its latest changes are in that file
    address = f"{path.absolute().as_uri()}?mode=ro&immutable={int(not is_open_elsewhere)}"
    with closing(sqlite3.connect(address, uri=True)) as database:
        definitions = database.execute("SELECT name, type, rootpage, sql FROM sqlite_master").fetchall()
        computed = {
            name.lower(): kind for name, kind, page, sql in definitions if _is_computed(kind, page, sql)
        }
    if unsafe := [name for name, kind in computed.items() if kind == "table" or name.startswith("gpkg")]:
        raise _computed_error(path, unsafe[0])
    return set(computed)


def _is_computed(kind: str, first_page: int | None, definition: str | None) -> bool:
    """A view may never end, and a virtual table, other than a spatial index, may read other files."""
    is_index = _SPATIAL_INDEX.fullmatch(definition or "")
    return kind == "view" or (kind == "table" and not first_page and not is_index)


def _computed_error(path: Path, name: str) -> InputError:
    return InputError(
        f"{path}: '{name}' is a view or a virtual table, which hsbench does not run. Export it as a layer."
    )


def _layer(path: Path, layers: list[str], wanted: str) -> str:
    if wanted:
        alike = [name for name in layers if name == wanted] or [
            n for n in layers if n.lower() == wanted.lower()
        ]
        if not alike:
            raise InputError(f"{path}: {unknown('layer', wanted, layers)}")
        return alike[0]
    if not layers:
        raise InputError(f"{path} has no layer of polygons or points. Is this the right file?")
    if len(layers) > 1:
        raise InputError(
            f"{path} has the layers {', '.join(layers[:20])}. Name one, as in {path}:{layers[0]}."
        )
    return layers[0]
