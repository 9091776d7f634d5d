"""Images as GDAL reads them: values in windows, with their masks, scales, wavelengths and grid."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from hsbench.arrays import Array, Floats, Mask
from hsbench.errors import InputError, warn
from hsbench.scenes.formats.gdal_files import gdal_session, open_raster
from hsbench.scenes.metadata.file_metadata import SCALE_FACTOR, Metadata
from hsbench.scenes.metadata.georeference import Georeference
from hsbench.scenes.metadata.wavelengths import SpectralAxis, axis_from_names
from hsbench.scenes.reading.file_arrays import FileArray, Index, full_index
from hsbench.scenes.reading.limits import MAX_HEADER_BYTES, check_cube_size, check_fits_memory, check_holds

__all__ = ["create_geotiff", "metadata_of", "open_raster", "stored_image"]

_WAVELENGTH_TAGS = ("wavelength", "wavelengths", "central wavelength", "center wavelength")
_UNIT_TAGS = ("wavelength units", "wavelength unit")


@dataclass(frozen=True)
class _Reader:
    path: Path
    driver: str
    shape: tuple[int, int, int]
    part: str = "{}"

    def __call__(self, index: Index) -> Array:
        whole = full_index(index, 3)
        rows, columns, bands = (np.arange(length)[at] for length, at in zip(self.shape, whole, strict=True))
        window = (rows.min(), rows.max() + 1), (columns.min(), columns.max() + 1)
        with open_raster(self.path, self.driver, part=self.part) as dataset:
            values = dataset.read((bands + 1).tolist(), window=window)
        row_step, column_step = (getattr(at, "step", None) for at in whole[:2])
        return np.asarray(values[:, ::row_step, ::column_step].transpose(1, 2, 0))


@dataclass(frozen=True)
class _MaskReader:
    """The pixels that one of these bands' masks, or an alpha band, rules out. Bands count from 1."""

    path: Path
    driver: str
    masked_bands: Sequence[int]
    alpha_bands: Sequence[int]

    def __call__(self, rows: slice) -> Mask:
        with open_raster(self.path, self.driver) as dataset:
            first, stop, _ = rows.indices(dataset.height)
            window = (first, stop), (0, dataset.width)
            hidden = np.zeros((stop - first, dataset.width), dtype=bool)
            for band in self.masked_bands:
                hidden |= dataset.read_masks(band, window=window) == 0
            for band in self.alpha_bands:
                hidden |= dataset.read(band, window=window) == 0
        return hidden


def stored_image(path: Path, dataset: Any, part: str = "{}") -> FileArray:
    """The dataset as rows × columns × bands, without an alpha band at its end."""
    if not dataset.count or "complex" in dataset.dtypes[0]:
        raise InputError(f"{path} is not an image of real numbers. Save it again as GeoTIFF or ENVI.")
    dtype, alpha = np.dtype(dataset.dtypes[0]), _alpha_bands(path, dataset)
    shape = (dataset.height, dataset.width, dataset.count - (dataset.count in alpha))
    check_cube_size(path, shape)
    reader = _Reader(path.absolute(), dataset.driver, shape, part)
    block = dataset.block_shapes[0]
    stored = FileArray(path, "", shape, dtype, reader, (*block, 1), True, metadata_of(path, dataset, alpha))
    check_holds(path, stored.n_bytes, path.stat().st_size, compressed=True)
    check_fits_memory(path, (*block, 1 if _is_band_by_band(dataset) else dataset.count), dtype)
    return stored


def metadata_of(path: Path, dataset: Any, alpha: Sequence[int] = ()) -> Metadata:
    """``alpha`` are the numbers, from 1, of the bands that serve as masks."""
    count = dataset.count - (dataset.count in alpha)
    tags = _Tags(dataset, count)
    names = _band_names(dataset)[:count]
    _warn_of_broken_sidecar(path)
    no_data, masked_bands = _no_data_and_masks(dataset, count)
    good = tags.numbers("bbl")
    bad_bands = {band - 1 for band in alpha if band <= count}
    bad_bands.update([] if good is None else np.flatnonzero(good == 0).tolist())
    gains, offsets = np.array(dataset.scales[:count]), np.array(dataset.offsets[:count])
    is_masked = bool(masked_bands or alpha)
    return Metadata(
        gains=gains if (gains != 1).any() else None,
        offsets=offsets if offsets.any() else None,
        band_names=names if all(names) else None,
        bad_bands=sorted(bad_bands),
        no_data=no_data,
        mask=_MaskReader(path.absolute(), dataset.driver, masked_bands, alpha) if is_masked else None,
        class_names=_class_names(tags.of_bands[0]),
        palette=_palette(dataset),
        georeference=Georeference.of(dataset),
        control_points=_control_points(dataset),
        envi_fields={SCALE_FACTOR: factor} if (factor := tags.of_image.get(SCALE_FACTOR)) else {},
    ).with_axis(_spectral_axis(tags, names))


def _band_names(dataset: Any) -> list[str]:
    try:
        return [name or "" for name in dataset.descriptions]
    except UnicodeDecodeError:  # rasterio takes only UTF-8.
        return [""] * dataset.count


def _warn_of_broken_sidecar(path: Path) -> None:
    """GDAL passes over it in silence."""
    sidecar = path.with_name(f"{path.name}.aux.xml")
    try:
        if sidecar.is_file() and sidecar.stat().st_size <= MAX_HEADER_BYTES:
            ElementTree.fromstring(sidecar.read_text(encoding="utf-8-sig", errors="replace"))
    except ElementTree.ParseError as error:
        warn(f"{sidecar} is damaged ({error}), so any no-data value or wavelengths in it may be lost.")


class _Tags:
    """Metadata items by lower-case name, whether each band has its own or the image lists them all."""

    def __init__(self, dataset: Any, count: int) -> None:
        def merged(band: int, domain: str) -> Mapping[str, str]:
            items = dataset.tags(band, ns=domain) | dataset.tags(band)
            return {key.lower().replace("_", " "): value for key, value in items.items()}

        self.of_image = merged(0, "ENVI")
        self.of_bands = [merged(band, "IMAGERY") for band in range(1, count + 1)]

    def text(self, *names: str) -> str:
        places = (*self.of_bands[:1], self.of_image)
        return next((items[name] for items in places for name in names if name in items), "")

    def numbers(self, *names: str) -> Floats | None:
        for name in names:
            own = [items[name] for items in self.of_bands if name in items]
            for texts in (own, re.findall(r"[^\s,{}\[\]]+", self.of_image.get(name, ""))):
                try:
                    if len(texts) == len(self.of_bands):
                        return np.array(texts, dtype=np.float64)
                except ValueError:
                    continue
        return None


def _spectral_axis(tags: _Tags, names: Sequence[str]) -> SpectralAxis | None:
    """From the most exact place: GDAL rounds its own CENTRAL_WAVELENGTH_UM to whole nanometres."""
    if (values := tags.numbers(*_WAVELENGTH_TAGS)) is not None:
        return SpectralAxis(values, tags.text(*_UNIT_TAGS), tags.numbers("fwhm"))
    if (values := tags.numbers("central wavelength um")) is not None:
        return SpectralAxis(values, "um", tags.numbers("fwhm um"))
    if (values := tags.numbers("netcdf dim wavelength")) is not None:
        return SpectralAxis(values, tags.text("wavelength#units"))
    copied_from_envi = [tags.of_image.get(f"band {number}", "") for number in range(1, len(names) + 1)]
    return axis_from_names(names) or axis_from_names(copied_from_envi)


def _no_data_and_masks(dataset: Any, count: int) -> tuple[float | None, list[int]]:
    """The no-data value if all bands share one, and the bands whose mask says more than that."""
    values = dataset.nodatavals[:count]
    is_shared = len(set(map(repr, values))) == 1
    masked_bands = []
    for band, flags in enumerate(dataset.mask_flag_enums[:count], start=1):
        kinds = {flag.name for flag in flags}
        if kinds & {"all_valid", "alpha"} or (kinds == {"nodata"} and is_shared):
            continue
        masked_bands.append(band)
        if "per_dataset" in kinds:
            break
    value = values[0] if is_shared else None
    is_whole = value is not None and "int" in dataset.dtypes[0] and value.is_integer()
    return int(value) if value is not None and is_whole else value, masked_bands


def _alpha_bands(path: Path, dataset: Any) -> list[int]:
    """GDAL makes a mask of an alpha band only in images of two or four bands, so we look ourselves."""
    kinds = enumerate(dataset.colorinterp, start=1)
    marked = [band for band, kind in kinds if kind.name == "alpha" and band > 1]
    # Many programs mark the fourth of four bands as alpha unasked, even if it is near infrared.
    if dataset.driver == "GTiff" and dataset.count == 4 and marked == [4] and _varies_as_data(dataset, 4):
        warn(
            f"{path} marks band 4 as alpha, but it varies as data do and is read as a band. "
            "If it is none, give --drop-bands 4."
        )
        return []
    return marked


def _varies_as_data(dataset: Any, band: int) -> bool:
    """An alpha band is opaque over most of what it does not hide."""
    rows = np.unique(np.linspace(0, dataset.height - 1, 9, dtype=int)).tolist()
    values = np.concatenate([dataset.read(band, window=((row, row + 1), (0, dataset.width))) for row in rows])
    shown = values[values != 0]
    return len(np.unique(shown)) > 3 and np.mean(shown == shown.max()) < 0.25


def _is_band_by_band(dataset: Any) -> bool:
    return bool(dataset.tags(ns="IMAGE_STRUCTURE").get("INTERLEAVE") != "PIXEL")


def _class_names(items: Mapping[str, str]) -> dict[int, str]:
    """As hsbench's own class maps give them."""
    return {int(key[6:]): name for key, name in items.items() if re.fullmatch(r"class [0-9]{1,9}", key)}


def _palette(dataset: Any) -> dict[int, tuple[int, int, int]]:
    if dataset.colorinterp[0].name != "palette":
        return {}
    try:
        return {index: colour[:3] for index, colour in dataset.colormap(1).items()}
    except ValueError:
        return {}


def _control_points(dataset: Any) -> dict[str, Any]:
    points, crs = dataset.gcps
    found = {"gcps": points, "crs": crs.to_wkt() if crs else {}} if points else {}
    return found | ({"rpcs": dataset.tags(ns="RPC")} if dataset.tags(ns="RPC") else {})


@contextmanager
def create_geotiff(
    path: Path, shape: Sequence[int], dtype: np.dtype[Any], metadata: Metadata, **options: Any
) -> Iterator[Any]:
    """A new rasterio dataset of (rows, columns, bands), with the metadata's place and no-data value."""
    rows, columns, bands = shape
    place = metadata.control_points | (metadata.georeference.profile if metadata.georeference else {})
    profile = {"photometric": "minisblack" if bands > 1 else None, "bigtiff": "if_safer"} | place | options
    profile = {key: value for key, value in profile.items() if value is not None}
    no_data = metadata.no_data_as(dtype)
    # Without sidecars, since the file is written under another name and then renamed.
    with gdal_session(GDAL_PAM_ENABLED="NO", GDAL_TIFF_INTERNAL_MASK="YES") as rasterio:
        size = {"height": rows, "width": columns, "count": bands}
        with rasterio.open(
            path.absolute(), "w", "GTiff", dtype=dtype, nodata=no_data, **size, **profile
        ) as new:
            yield new
        # A disk that fills up while GDAL closes the file raises nothing.
        with rasterio.open(path.absolute(), driver="GTiff") as written:
            written.read(window=((rows - 1, rows), (0, columns)))
