"""TIFF and GeoTIFF files. GDAL reads and writes them; a stack of pages is joined here."""

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hsbench.errors import InputError
from hsbench.scenes.export.exported_image import ExportedImage, format_number
from hsbench.scenes.formats import envi
from hsbench.scenes.formats.gdal import create_geotiff, open_raster, stored_image
from hsbench.scenes.metadata.file_metadata import ENVI_CONTROL_POINTS
from hsbench.scenes.reading.file_arrays import FileArray, FileContents
from hsbench.scenes.reading.limits import check_cube_size, check_holds
from hsbench.scenes.reading.views import joined, transposed


def open_file(path: Path) -> FileContents:
    with open_raster(path, "GTiff") as dataset:
        stored, files = stored_image(path, dataset), tuple(map(Path, dataset.files[1:]))
        _check_last_block(path, dataset)
        if pages := _pages(path, dataset):
            stored = _stack(path, stored, pages, dataset.tags().get("TIFFTAG_IMAGEDESCRIPTION", ""))
    if stored.bands_last and (header := envi.header_of_tiff(path)):
        metadata = stored.metadata.completed_by(envi.metadata_of(header, stored.shape[2]))
        stored, files = replace(stored, metadata=metadata), (*files, header.path)
    return FileContents("TIFF", (path, *files), [stored])


def _check_last_block(path: Path, dataset: Any) -> None:
    """Notice a file that was cut short now, and not after reading most of it."""
    rows, columns = dataset.block_shapes[0]
    block = f"{(dataset.width - 1) // columns}_{(dataset.height - 1) // rows}"
    offset, size = (
        int(dataset.get_tag_item(f"BLOCK_{item}_{block}", "TIFF", bidx=dataset.count) or 0)
        for item in ("OFFSET", "SIZE")
    )
    check_holds(path, offset + size, path.stat().st_size)


def _pages(path: Path, dataset: Any) -> list[int]:
    """The numbers of the full-size pages, if there are several."""
    items = dataset.tags(ns="SUBDATASETS")
    pages = [re.search(r"Page (\d+) \((.*)\)", text) for key, text in items.items() if key.endswith("_DESC")]
    if len({page[2] for page in pages if page}) > 1 or (pages and dataset.count > 1):
        raise InputError(f"{path} holds {len(pages)} separate images. Save the cube in a file of its own.")
    return sorted(int(page[1]) for page in pages if page)


def _stack(path: Path, first: FileArray, pages: list[int], description: str) -> FileArray:
    check_cube_size(path, (*first.shape[:2], len(pages)))
    check_holds(path, first.n_bytes * len(pages), path.stat().st_size, compressed=True)
    reader: Any = first.reader
    offsets = _page_offsets(path, max(pages))
    parts = [
        replace(first, reader=replace(reader, part=f"GTIFF_DIR:off:{offsets[n - 1]}:{{}}")) for n in pages
    ]
    stack = joined(parts, "", first.metadata.of_pixels())
    if description.startswith(('{"shape"', "shape=")):  # Saved from Python: any axis may hold the bands.
        return replace(transposed(stack, (2, 0, 1)), bands_last=False)
    return stack


def _page_offsets(path: Path, count: int) -> list[int]:
    """Asked for a page by its number, GDAL parses all those before it: 800 pages took 14 s."""
    with path.open("rb") as file:
        start = file.read(4)
        byte_order: Any = "little" if start.startswith(b"II") else "big"
        pointer, counter, entry = (8, 8, 20) if b"+" in start else (4, 2, 12)  # their sizes; "+" is BigTIFF
        offsets = []
        file.seek(pointer)
        for _ in range(count):
            offsets.append(file.seek(int.from_bytes(file.read(pointer), byte_order)))
            file.seek(entry * int.from_bytes(file.read(counter), byte_order), os.SEEK_CUR)
    return offsets


def write(image: ExportedImage, path: Path) -> list[str]:
    dtype = np.dtype(np.float32) if image.dtype == np.float16 else image.dtype
    with create_geotiff(path, image.shape, dtype, image.metadata, interleave="pixel") as dataset:
        _describe_bands(dataset, image)
        for rows, strip in image.placed_strips():
            window = (rows.start, rows.stop), (0, image.shape[1])
            dataset.write(strip.transpose(2, 0, 1).astype(dtype, copy=False), window=window)
            if image.metadata.mask is not None:  # For GDAL a mask overrules no-data, so it holds both.
                dataset.write_mask(~image.metadata.invalid_in(strip, rows), window=window)
    return _lost(image, path)


def _describe_bands(dataset: Any, image: ExportedImage) -> None:
    metadata = image.metadata
    dataset.descriptions = list(image.names)
    if metadata.gains is not None:
        dataset.scales = metadata.gains.tolist()
    if metadata.offsets is not None:
        dataset.offsets = metadata.offsets.tolist()
    for key, text in metadata.envi_fields.items():
        if key not in ENVI_CONTROL_POINTS:
            dataset.update_tags(**{key.replace(" ", "_"): text})
    lists = {
        ("wavelength", "CENTRAL_WAVELENGTH_UM"): metadata.wavelengths,
        ("fwhm", "FWHM_UM"): metadata.widths,
    }
    for (envi_name, gdal_name), values in lists.items():
        for band, value in enumerate([] if values is None else values.tolist(), start=1):
            dataset.update_tags(band, wavelength_units="Nanometers", **{envi_name: format_number(value)})
            dataset.update_tags(band, ns="IMAGERY", **{gdal_name: format_number(round(value / 1e3, 9))})


def _lost(image: ExportedImage, path: Path) -> list[str]:
    place = image.metadata.georeference
    lost = ["control points"] if set(ENVI_CONTROL_POINTS) & set(image.metadata.envi_fields) else []
    if place and (place.wkt or not place.envi_fields.get("map info", "Arbitrary").startswith("Arbitrary")):
        with open_raster(path, "GTiff") as written:
            lost += [] if written.crs else ["coordinate system"]
    return lost
