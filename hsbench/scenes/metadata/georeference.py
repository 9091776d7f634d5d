"""Where an image lies on the map. GDAL translates it to and from ENVI's header fields."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from hsbench.scenes.formats.gdal_files import gdal_session

ENVI_FIELDS = ("map info", "coordinate system string", "projection info")
_ONE_PIXEL_HEADER = (
    "ENVI\nsamples = 1\nlines = 1\nbands = 1\ndata type = 2\ninterleave = bsq\nbyte order = 0\n"
)

Transform = tuple[float, float, float, float, float, float]


@dataclass(frozen=True)
class Georeference:
    """A grid on the map.

    Attributes
    ----------
    transform
        In GDAL's order: x of the top-left corner, x per column, x per row, then the same for y.
    wkt
        The coordinate system; empty where it is unknown.
    envi_fields
        An ENVI header's own words, which may name a system that GDAL does not know.
    """

    transform: Transform
    wkt: str = ""
    envi_fields: Mapping[str, str] = field(default_factory=dict, compare=False)

    @classmethod
    def of(cls, dataset: Any) -> "Georeference | None":
        """The grid of a rasterio dataset, if it has one."""
        affine = dataset.transform
        if affine.is_identity or affine.is_degenerate or not np.isfinite(affine.to_gdal()).all():
            return None
        crs = dataset.crs
        is_on_a_globe = crs and (crs.is_projected or crs.is_geographic)
        transform: Any = tuple(number + 0.0 for number in affine.to_gdal())  # without -0.0
        return cls(transform, crs.to_wkt() if is_on_a_globe else "")

    @property
    def affine(self) -> Any:
        """rasterio's transform from (column, row) to (x, y)."""
        from rasterio import Affine

        return Affine.from_gdal(*self.transform)

    @property
    def crs(self) -> Any:
        """rasterio's coordinate system, or None."""
        from rasterio.crs import CRS

        return CRS.from_wkt(self.wkt) if self.wkt else None

    @property
    def epsg(self) -> int | None:
        with gdal_session():
            return self.crs.to_epsg() if self.wkt else None

    @property
    def profile(self) -> dict[str, Any]:
        """Keywords that give a new rasterio dataset this grid."""
        return {"transform": self.affine, "crs": self.crs}

    def bounds(self, shape: Sequence[int]) -> tuple[float, float, float, float]:
        """The left, bottom, right and top of an image of (rows, columns)."""
        corners = [self.affine * (column, row) for row in (0, shape[0]) for column in (0, shape[1])]
        xs, ys = zip(*corners, strict=True)
        return min(xs), min(ys), max(xs), max(ys)


def wkt_of(system: str) -> str:
    """The WKT of ``EPSG:32611`` or of WKT in any dialect; empty if it is neither."""
    from rasterio.crs import CRS
    from rasterio.errors import CRSError

    code = re.fullmatch(r"(?:EPSG:)?(\d{4,6})", system.strip(), re.IGNORECASE)
    try:
        with gdal_session():  # Not from_user_input, which also takes file names and web addresses.
            return str((CRS.from_epsg(int(code[1])) if code else CRS.from_wkt(system)).to_wkt())
    except (CRSError, UnicodeError):
        return ""


def from_envi(header: Mapping[str, str]) -> Georeference | None:
    """What GDAL makes of these header fields."""
    fields = {key: re.sub(r"[{}\s]+", " ", header[key]) for key in ENVI_FIELDS if key in header}
    if "map info" not in fields or (grid := _as_gdal_reads((("map info", fields["map info"]),))) is None:
        return None
    # Identifying a system can take GDAL a third of a second, so the tiles of one area share the answer.
    name, *parts = fields["map info"].split(",")
    anywhere = fields | {"map info": ",".join([name, *"111111", *parts[6:]])}
    system = _as_gdal_reads(tuple(anywhere.items())) if len(fields) > 1 else grid
    return Georeference(grid.transform, system.wkt if system else "", fields)


@lru_cache(maxsize=16)
def _as_gdal_reads(fields: tuple[tuple[str, str], ...]) -> Georeference | None:
    """The fields are shown to it as the header of an image of one pixel."""
    with TemporaryDirectory() as folder, gdal_session() as rasterio:
        image = Path(folder, "grid.img")
        image.write_bytes(bytes(2))
        lines = "".join(f"{key} = {{{value}}}\n" for key, value in fields)
        image.with_suffix(".hdr").write_text(_ONE_PIXEL_HEADER + lines, encoding="ascii", errors="replace")
        with rasterio.open(image, driver="ENVI") as dataset:
            return Georeference.of(dataset)


def to_envi(place: Georeference) -> tuple[Mapping[str, str], str | None]:
    """Header fields, and what of the georeferencing they lose."""
    for write in (lambda: place.envi_fields, lambda: _as_gdal_writes(place)):
        fields = write()
        read_back = from_envi(fields)
        if read_back and _is_same_grid(read_back, place):
            return fields, "coordinate system" if place.wkt and not read_back.wkt else None
    return {}, "georeferencing"  # ENVI's grids turn, but do not shear.


def _as_gdal_writes(place: Georeference) -> dict[str, str]:
    with TemporaryDirectory() as folder, gdal_session() as rasterio:
        image = Path(folder, "grid.img")
        rasterio.open(image, "w", "ENVI", width=1, height=1, count=1, dtype="int16", **place.profile).close()
        header = image.with_suffix(".hdr").read_text(encoding="utf-8", errors="replace")
    return {
        key: value for key, value in re.findall(r"^(.+?) = \{(.*)\}$", header, re.M) if key in ENVI_FIELDS
    }


def _is_same_grid(first: Georeference, second: Georeference) -> bool:
    pixel = np.hypot(first.transform[1], first.transform[4])
    return np.allclose(first.transform, second.transform, rtol=1e-12, atol=1e-7 * pixel)
