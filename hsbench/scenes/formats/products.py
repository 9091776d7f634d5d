"""Missions' products: where in an HDF5 or netCDF file each keeps its cube and what it says about it.

A place is a pattern for the end of an array's name, or of ``item@attribute``.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hsbench.arrays import Array, Floats
from hsbench.errors import InputError
from hsbench.scenes.metadata.file_metadata import Metadata
from hsbench.scenes.metadata.georeference import Georeference, from_envi, wkt_of
from hsbench.scenes.metadata.wavelengths import SpectralAxis, as_written
from hsbench.scenes.reading.file_arrays import FileArray, FileContents
from hsbench.scenes.reading.views import joined, transposed


@dataclass(frozen=True)
class _Places:
    """Looks up places in one file."""

    contents: FileContents
    notes: Mapping[str, Any]

    def arrays(self, place: str) -> list[FileArray]:
        return [array for array in self.contents.arrays if _is_at(array.name, place)]

    def numbers(self, place: str) -> Floats:
        noted = [
            value for name, value in self.notes.items() if _is_at(name, place) and isinstance(value, list)
        ]
        found: list[Any] = noted or [array.read() for array in self.arrays(place) if len(array.long_axes) < 2]
        return as_written(found[0]) if found else np.empty(0)

    def text(self, place: str) -> str:
        noted = (
            value for name, value in self.notes.items() if _is_at(name, place) and isinstance(value, str)
        )
        return next(noted, "") or "".join(f"{number:.0f}" for number in self.numbers(place)[:1])


Scale = tuple[float, float] | None  # the gain and offset that give the physical value


@dataclass(frozen=True)
class Detector:
    """One stored cube. Wavelengths are in nanometres, and ``good`` is 0 for a band that is not to be used."""

    cube: str
    wavelengths: str
    widths: str
    good: str = ""
    scale: Callable[[_Places], Scale] = lambda _: None


@dataclass(frozen=True)
class Product:
    """``axes`` are those of the rows, columns and bands. ``bad_windows`` hold ranges of wavelengths."""

    name: str
    detectors: tuple[Detector, ...]
    axes: tuple[int, int, int] = (0, 1, 2)
    bad_windows: tuple[str, ...] = ()
    georeference: Callable[[_Places], Georeference | None] = lambda _: None


def _prisma_detector(name: str) -> Detector:
    def scale(file: _Places) -> Scale:
        low, high = file.numbers(f"@L2Scale{name}Min"), file.numbers(f"@L2Scale{name}Max")
        if low.size and high.size:
            return (high[0] - low[0]) / 65535, low[0]
        factor, offset = file.numbers(f"@ScaleFactor_{name}"), file.numbers(f"@Offset_{name}")  # level 1
        return (1 / factor[0], -offset[0]) if factor.all() and factor.size and offset.size else None

    cube = rf"PRS_L\w+_HCO/Data Fields/{name}_Cube"
    return Detector(cube, f"@List_Cw_{name}", f"@List_Fwhm_{name}", f"@List_Cw_{name}_Flags", scale)


def _prisma_grid(file: _Places) -> Georeference | None:
    """Level 2D only. Its pixels are 30 m wide, and the corner that it gives is a pixel's centre."""
    x, y = file.numbers("@Product_ULcorner_easting"), file.numbers("@Product_ULcorner_northing")
    if not (x.size and y.size and file.arrays(r"PRS_L2D_HCO/.*")):
        return None
    return Georeference((float(x[0]) - 15, 30, 0, float(y[0]) + 15, 0, -30), wkt_of(file.text("@Epsg_Code")))


def _neon_scale(file: _Places) -> Scale:
    factor = file.numbers("Reflectance_Data@Scale_Factor")
    return (1 / factor[0], 0) if factor.size and factor[0] else None


def _neon_grid(file: _Places) -> Georeference | None:
    grid = from_envi({"map info": file.text("Coordinate_System/Map_Info")})
    system = wkt_of(file.text("Coordinate_System/EPSG Code"))
    return grid and Georeference(grid.transform, system or grid.wkt)


PRODUCTS = (
    Product(
        "PRISMA", (_prisma_detector("Vnir"), _prisma_detector("Swir")), (0, 2, 1), georeference=_prisma_grid
    ),
    # EMIT's cube is a swath. The grid in its attributes is that of its look-up table, and is not taken.
    Product(
        "EMIT",
        (
            Detector(
                cube="^(reflectance|radiance)",
                wavelengths="sensor_band_parameters/wavelengths",
                widths="sensor_band_parameters/fwhm",
                good="sensor_band_parameters/good_wavelengths",
            ),
        ),
    ),
    Product(
        "NEON",
        (
            Detector(
                cube="Reflectance/Reflectance_Data",
                wavelengths="Spectral_Data/Wavelength",
                widths="Spectral_Data/FWHM",
                scale=_neon_scale,
            ),
        ),
        bad_windows=("@Band_Window_1_Nanometers", "@Band_Window_2_Nanometers"),
        georeference=_neon_grid,
    ),
)


def with_product(contents: FileContents, notes: Mapping[str, Any]) -> FileContents:
    """If the file is a known product, its contents with that product's cubes in order and described."""
    file = _Places(contents, notes)
    for product in PRODUCTS:
        described = {
            cubes[0].name: _described(file, product, detector, cubes[0])
            for detector in product.detectors
            if len(cubes := file.arrays(detector.cube)) == 1
            and len(cubes[0].shape) == 3
            and file.numbers(detector.wavelengths).size
        }
        if described:
            parts = list(described.values())
            cube = parts[0] if len(parts) == 1 else _joined_by_wavelength(parts)
            arrays = [cube, *(described.get(array.name, array) for array in contents.arrays)]
            name = f"{contents.format} ({product.name})"
            return FileContents(name, contents.files, list(dict.fromkeys(arrays)), cube)
    return contents


def _is_at(name: str, place: str) -> bool:
    return bool(place) and re.search(f"(?:{place})$", name, re.IGNORECASE) is not None


def _described(file: _Places, product: Product, detector: Detector, stored: FileArray) -> FileArray:
    cube = stored if stored.bands_last else transposed(stored, product.axes)
    centres, widths, good = map(file.numbers, (detector.wavelengths, detector.widths, detector.good))
    count = cube.shape[2]
    if len(centres) != count or len(good) not in (0, count) or not (centres > 0).any():
        raise InputError(
            f"{stored} is laid out as a {product.name} product, but its lists of wavelengths and flags do not "
            f"fit its {count} bands. Fetch the product again, or save the cube in a file of its own."
        )
    is_bad = good == 0 if good.size else np.zeros(count, dtype=bool)
    for window in map(file.numbers, product.bad_windows):
        is_bad |= window.size == 2 and (centres >= window.min()) & (centres <= window.max())
    bands = np.flatnonzero(centres > 0)  # A slot without a wavelength is no band.
    scale = detector.scale(file)
    metadata = replace(
        cube.metadata,
        gains=np.full(len(bands), scale[0]) if scale else None,
        offsets=np.full(len(bands), scale[1]) if scale and scale[1] else None,
        bad_bands=np.flatnonzero(is_bad[bands]).tolist(),
        georeference=product.georeference(file) or cube.metadata.georeference,
    ).with_axis(SpectralAxis(centres[bands], "nm", widths[bands] if len(widths) == count else None))
    if len(bands) < count:
        cube = joined([cube], cube.name, metadata, bands)
    return replace(cube, metadata=metadata, bands_last=True, has_named_axes=True)


def _joined_by_wavelength(parts: list[FileArray]) -> FileArray:
    if len({part.shape[:2] for part in parts}) > 1:
        raise InputError(f"{' and '.join(map(str, parts))} differ in size. Fetch the product again.")

    def end_to_end(name: str, default: float) -> Array:
        lists = [(getattr(part.metadata, name), part.shape[2]) for part in parts]
        return np.concatenate([np.full(n, default) if values is None else values for values, n in lists])

    centres, widths = end_to_end("wavelengths", np.nan), end_to_end("widths", np.nan)
    gains, offsets = end_to_end("gains", 1), end_to_end("offsets", 0)
    is_bad = np.concatenate([np.isin(np.arange(part.shape[2]), part.metadata.bad_bands) for part in parts])
    order = np.argsort(centres, kind="stable")
    metadata: Metadata = replace(
        parts[0].metadata,
        gains=gains[order] if (gains != 1).any() else None,
        offsets=offsets[order] if offsets.any() else None,
        bad_bands=np.flatnonzero(is_bad[order]).tolist(),
    ).with_axis(SpectralAxis(centres[order], "nm", None if np.isnan(widths).any() else widths[order]))
    name = "+".join(part.name.rpartition("/")[2] for part in parts)
    return replace(joined(parts, name, metadata, order), has_named_axes=True)
