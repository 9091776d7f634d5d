"""TIFF and GeoTIFF files, with the band metadata that GDAL keeps in them."""

import html
import logging
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from math import prod
from pathlib import Path
from typing import Any

import numpy as np
import tifffile

from hsbench.arrays import Array, Floats
from hsbench.errors import InputError
from hsbench.scenes.export.exported_image import ExportedImage, format_number
from hsbench.scenes.metadata import georeference, wavelengths
from hsbench.scenes.metadata.file_metadata import Metadata
from hsbench.scenes.reading.file_arrays import FileArray, FileContents, Index, RawReader
from hsbench.scenes.reading.limits import MAX_BANDS, check_cube_size, check_fits_memory, check_holds

_GDAL_METADATA, _GDAL_NO_DATA = 42112, 42113
_SCALE_FACTOR = "reflectance scale factor"


@dataclass(frozen=True)
class _Reader:
    path: Path
    pages_first: bool

    def __call__(self, index: Index) -> Array:
        with _opened(self.path) as pages:
            if len(pages) > 1:
                return np.stack([page.asarray() for page in pages], axis=0 if self.pages_first else 2)[index]
            planes, _, rows, columns, samples = pages[0].shaped
            values = pages[0].asarray().reshape(planes, rows, columns, samples)
        return np.asarray(values.transpose(1, 2, 0, 3).reshape(rows, columns, -1)[index])


def open_file(path: Path) -> FileContents:
    with _opened(path) as pages:
        return FileContents("TIFF", (path,), [_stored(path, pages)])


@contextmanager
def _opened(path: Path) -> Iterator[list[Any]]:
    """The full-size pages. tifffile logs damage and reads on, so its errors are raised here."""
    errors: list[str] = []

    def collect(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.ERROR:
            errors.append(re.sub(r"<[^>]*>", "", record.getMessage()))
        return False

    logger = logging.getLogger("tifffile")
    logger.addFilter(collect)
    try:
        with tifffile.TiffFile(path) as file:
            pages: list[Any] = list(islice(file.pages, MAX_BANDS + 1))
            if not pages or errors:
                raise ValueError(errors[0] if errors else "it holds no image")
            yield [pages[0], *(page for page in pages[1:] if not page.is_reduced and not page.is_mask)]
        if errors:
            raise ValueError(errors[0])
    finally:
        logger.removeFilter(collect)


def _stored(path: Path, pages: list[Any]) -> FileArray:
    first = pages[0]
    planes, depth, rows, columns, samples = map(int, first.shaped)
    if first.dtype is None or first.dtype.kind not in "biuf" or depth != 1 or not first.size:
        raise InputError(f"{path} is not a flat image of real numbers. Save it again as GeoTIFF or ENVI.")
    if len(pages) > 1 and (planes * samples > 1 or any(page.hash != first.hash for page in pages)):
        raise InputError(f"{path} holds {len(pages)} separate images. Save the cube in a file of its own.")
    shape = (rows, columns, planes * samples * len(pages))
    check_cube_size(path, shape)
    _check_segments(path, pages)
    if len(pages) > 1 and first.is_shaped:  # An array saved from Python: any axis may hold the bands.
        return FileArray(path, "", (len(pages), rows, columns), first.dtype, _Reader(path, pages_first=True))
    metadata = _metadata(first, shape[2])
    if len(pages) == 1 and first.is_final:
        dtype = first.dtype.newbyteorder(first.parent.byteorder)
        layout = ((planes, rows, columns), (1, 2, 0)) if planes > 1 else (shape, (0, 1, 2))
        return RawReader(path, first.dataoffsets[0], dtype, *layout).stored(
            bands_last=True, metadata=metadata
        )
    return FileArray(path, "", shape, first.dtype, _Reader(path, False), bands_last=True, metadata=metadata)


def _check_segments(path: Path, pages: list[Any]) -> None:
    size = path.stat().st_size
    held = 0
    for page in pages:
        offsets, counts = page.dataoffsets, page.databytecounts
        if not len(offsets) == len(counts) == prod(page.chunked):
            raise ValueError(
                f"its size needs {prod(page.chunked):,} strips or tiles, and it has {len(offsets):,}"
            )
        check_holds(path, max(map(sum, zip(offsets, counts, strict=True))), size)
        check_fits_memory(path, page.chunks, page.dtype)
        held += sum(counts)
    first = pages[0]
    claimed = len(pages) * first.size * first.bitspersample // 8
    is_sparse = 0 in first.databytecounts
    check_holds(path, claimed, min(held, size), compressed=first.compression != 1 or is_sparse)


def _metadata(page: Any, bands: int) -> Metadata:
    items = _gdal_items(str(page.tags.valueof(_GDAL_METADATA, "")))

    def texts(name: str) -> list[str] | None:
        listed = items[name].get(None, "").strip("{} ").split(",")
        found = [items[name][band] for band in range(bands) if band in items[name]] or listed
        return found if len(found) == bands and all(found) else None

    def numbers(name: str) -> Floats | None:
        try:
            return np.array(found, dtype=np.float64) if (found := texts(name)) else None
        except ValueError:
            return None

    names, written, good = texts("description"), numbers("wavelength"), numbers("bbl")
    if written is not None:
        centres = wavelengths.to_nanometres(written, next(iter(items["wavelength units"].values()), ""))
    else:
        centres = wavelengths.from_names(names) if names else None
    no_data = str(page.tags.valueof(_GDAL_NO_DATA, "")).strip().replace(",", ".")
    tags = {code: page.tags.valueof(code) for code in georeference.TIFF_TAG_TYPES if code in page.tags}
    tags = {
        code: tag if isinstance(tag, str) else tuple(np.ravel(tag).tolist()) for code, tag in tags.items()
    }
    return Metadata(
        wavelengths=centres,
        widths=wavelengths.widths_in_nanometres(numbers("fwhm"), written, centres),
        gains=numbers("scale"),
        offsets=numbers("offset"),
        band_names=names,
        bad_bands=() if good is None else np.flatnonzero(good == 0).tolist(),
        no_data=(int(no_data) if no_data.lstrip("-").isdecimal() else float(no_data)) if no_data else None,
        georeference=georeference.from_tiff(tags),
        envi_fields={_SCALE_FACTOR: factor} if (factor := items[_SCALE_FACTOR].get(None)) else {},
    )


def _gdal_items(xml: str) -> Mapping[str, dict[int | None, str]]:
    """Values by name, then by band; None stands for the whole image."""
    items: dict[str, dict[int | None, str]] = defaultdict(dict)
    for attributes, value in re.findall(r"<Item ([^<>]*)>([^<]*)</Item>", xml):
        name, band = re.search(r'name="([^"]*)"', attributes), re.search(r'sample="(\d{1,9})"', attributes)
        if name:
            key = name[1].lower().replace("_", " ")
            items[key][int(band[1]) if band else None] = " ".join(html.unescape(value).split())
    return items


def write(image: ExportedImage, path: Path) -> list[str]:
    metadata = image.metadata
    place, lost = georeference.to_tiff(metadata.georeference) if metadata.georeference else ({}, None)
    tags: list[Any] = [
        (code, "s", 0, value.encode(), True)
        if isinstance(value, str)
        else (code, georeference.TIFF_TAG_TYPES[code], len(value), value, True)
        for code, value in place.items()
    ]
    tags.append((_GDAL_METADATA, "s", 0, _gdal_xml(image), True))
    if metadata.no_data is not None:
        tags.append((_GDAL_NO_DATA, "s", 0, format_number(metadata.no_data), True))
    rows, columns, bands = image.shape
    row_bytes = columns * bands * image.dtype.itemsize
    # tifffile lays out an empty image, and the strips are then written into it.
    layout: Any = tifffile.imwrite(
        path,
        shape=image.shape if bands > 1 else (rows, columns),
        dtype=image.dtype,
        bigtiff=rows * row_bytes > 2**32 - 2**26,
        photometric="minisblack",
        planarconfig="contig" if bands > 1 else None,
        extrasamples=["unspecified"] * (bands - 1) or None,
        rowsperstrip=max(1, 2**18 // row_bytes),
        metadata=None,
        software="hsbench",
        extratags=tags,
        returnoffset=True,
    )
    with path.open("r+b") as file:
        file.seek(layout[0])
        image.write_values(file, image.dtype)
    return [lost] if lost else []


def _gdal_xml(image: ExportedImage) -> bytes:
    metadata = image.metadata
    lists = {
        'name="wavelength"': metadata.wavelengths,
        'name="fwhm"': metadata.widths,
        'name="SCALE" role="scale"': metadata.gains,
        'name="OFFSET" role="offset"': metadata.offsets,
    }
    per_band = {key: list(map(format_number, values)) for key, values in lists.items() if values is not None}
    per_band['name="DESCRIPTION" role="description"'] = list(image.names)
    if metadata.wavelengths is not None:
        per_band['name="wavelength_units"'] = ["Nanometers"] * image.shape[2]
    items = [
        (f'{key} sample="{band}"', text) for key, texts in per_band.items() for band, text in enumerate(texts)
    ]
    items += [(f'name="{key.replace(" ", "_")}"', text) for key, text in metadata.envi_fields.items()]
    lines = [f"  <Item {attributes}>{html.escape(text)}</Item>" for attributes, text in items]
    return "\n".join(["<GDALMetadata>", *lines, "</GDALMetadata>"]).encode("ascii", "xmlcharrefreplace")
