"""ENVI images, class maps and spectral libraries: a text header beside a file of raw values.

The values and the header are read here, as GDAL reads a file that was cut short as zeros and an unknown
interleave as BSQ, and refuses spectral libraries. GDAL reads the map information and any sidecars.
"""

import re
from dataclasses import replace
from math import prod
from pathlib import Path

import numpy as np

from hsbench.errors import InputError, warn
from hsbench.scenes.export.exported_image import ExportedImage, format_number
from hsbench.scenes.formats import envi_files, gdal
from hsbench.scenes.formats.envi_header import Header, format_header
from hsbench.scenes.formats.gdal_files import sidecars_of
from hsbench.scenes.metadata import georeference
from hsbench.scenes.metadata.file_metadata import ENVI_CONTROL_POINTS, SCALE_FACTOR, Metadata
from hsbench.scenes.metadata.wavelengths import SpectralAxis, axis_from_names, unit_in
from hsbench.scenes.reading.file_arrays import FileContents, RawReader
from hsbench.scenes.reading.limits import check_cube_size, check_holds

_TYPES = {1: "u1", 2: "i2", 3: "i4", 4: "f4", 5: "f8", 12: "u2", 13: "u4", 14: "i8", 15: "u8"}
_WIDER_TYPES = {"i1": "i2", "f2": "f4"}
# The order in the file of rows (0), columns (1) and bands (2).
_INTERLEAVES = {"bsq": (2, 0, 1), "bil": (0, 2, 1), "bip": (0, 1, 2)}
_CARRIED_FIELDS = (
    SCALE_FACTOR,
    "sensor type",
    "acquisition time",
    "x start",
    "y start",
    *ENVI_CONTROL_POINTS,
)


def open_file(path: Path) -> FileContents:
    given_header = path.suffix.lower() == ".hdr"
    header = Header(path if given_header else envi_files.header_of(path) or path)
    shape = tuple(header.integer(key, 1) for key in ("lines", "samples", "bands"))
    dtype, offset = _number_type(header), header.integer("header offset", 0, default=0)
    claimed = offset + prod(shape) * dtype.itemsize
    data = _data_file(header, claimed) if given_header else path
    _check_size(header, data, claimed, smallest_slab=prod(shape) // max(shape) * dtype.itemsize)
    if "spectral library" in header.fields.get("file type", "").lower() and shape[2] == 1:
        reader = RawReader(data, offset, dtype, shape[:2], (0, 1))
    else:
        check_cube_size(header.path, shape)
        order = _INTERLEAVES[_interleave(header, data, shape[2])]
        file_shape, axes = tuple(shape[axis] for axis in order), tuple(map(order.index, range(3)))
        reader = RawReader(data, offset, dtype, file_shape, axes)
    metadata, sidecars = metadata_of(header, bands=shape[len(reader.axes) - 1]), sidecars_of(data)
    if sidecars and len(reader.axes) == 3:
        metadata = _with_sidecars(metadata, data, shape)
    stored = reader.stored(bands_last=True, metadata=metadata)
    return FileContents("ENVI", (header.path, data, *sidecars), [stored])


def header_of_tiff(tiff: Path) -> Header | None:
    """The header in which ENVI keeps the wavelengths of a TIFF that it saved."""
    path = envi_files.header_of(tiff)
    return Header(path) if path and envi_files.describes_tiff(path) else None


def _with_sidecars(metadata: Metadata, data: Path, shape: tuple[int, ...]) -> Metadata:
    """Add what GDAL and QGIS keep in ``.aux.xml`` and ``.msk`` files."""
    try:
        with gdal.open_raster(data, "ENVI") as dataset:
            if (dataset.height, dataset.width, dataset.count) != shape:
                raise ValueError("GDAL finds another size")
            theirs = gdal.metadata_of(data, dataset)
    except InputError as error:
        warn(f"the sidecar files of {data} are not used: {error}")
        return metadata
    completed = metadata.completed_by(replace(theirs, band_names=None))  # GDAL makes up names.
    return replace(completed, other_no_data=theirs.markers if theirs.no_data != completed.no_data else ())


def _number_type(header: Header) -> np.dtype:
    code, byte_order = header.integer("data type", 1), header.integer("byte order", 0, default=0)
    if code not in _TYPES:
        raise header.error(
            f"'data type' is {code}; the types of real numbers are {', '.join(map(str, _TYPES))}."
        )
    if byte_order > 1:
        raise header.error(f"'byte order' is {byte_order}; it must be 0 (little-endian) or 1 (big-endian).")
    if "byte order" not in header.fields and code != 1:
        warn(f"{header.path} gives no byte order, so it is read as 'byte order = 0' (little-endian).")
    return np.dtype("<>"[byte_order] + _TYPES[code])


def _interleave(header: Header, data: Path, bands: int) -> str:
    written = header.fields.get("interleave")
    interleave = (written or ("bsq" if bands == 1 else data.suffix[1:])).lower()
    if interleave not in _INTERLEAVES:
        found = f"'{written[:40]}'" if written else "missing"
        raise header.error(f"'interleave' is {found}; it must be bsq, bil or bip.")
    return interleave


def _data_file(header: Header, size: int) -> Path:
    found = envi_files.data_files_of(header.path)
    fitting = [data for data in found if data.stat().st_size == size] or found
    if not fitting:
        stem = header.path.stem
        raise header.error(
            f"no data file ({stem}, {stem}.img, .dat, .raw, ...) is beside it. Give that file's path."
        )
    if len(fitting) > 1:
        raise header.error(
            f"it could describe {' or '.join(data.name for data in fitting)}. Give that file's path."
        )
    return fitting[0]


def _check_size(header: Header, data: Path, claimed: int, smallest_slab: int) -> None:
    size = data.stat().st_size
    if header.fields.get("file compression", "0") != "0":
        raise header.error(f"{data.name} is compressed. Unpack it with gunzip and remove 'file compression'.")
    check_holds(data, claimed, size)
    if size == claimed or size == 2:  # GDAL pads a file of one byte.
        return
    mismatch = f"it describes {claimed:,} bytes, but {data.name} has {size:,}."
    if size - claimed >= smallest_slab:
        raise header.error(f"{mismatch} Check samples, lines, bands, data type and header offset.")
    warn(f"{header.path}: {mismatch} The last ones are not read; check the header offset.")


def metadata_of(header: Header, bands: int) -> Metadata:
    names = header.texts("band names") if len(header.texts("band names")) == bands else None
    good = header.per_band("bbl", bands, essential=True)
    return Metadata(
        gains=header.per_band("data gain values", bands),
        offsets=header.per_band("data offset values", bands),
        band_names=names,
        bad_bands=() if good is None else np.flatnonzero(good == 0).tolist(),
        no_data=header.number("data ignore value"),
        spectrum_names=header.texts("spectra names"),
        class_names=dict(enumerate(header.texts("class names"))),
        georeference=georeference.from_envi(header.fields),
        envi_fields={key: header.fields[key] for key in _CARRIED_FIELDS if key in header.fields},
    ).with_axis(_spectral_axis(header, bands, names))


def _spectral_axis(header: Header, bands: int, names: list[str] | None) -> SpectralAxis | None:
    values = header.per_band("wavelength", bands)
    if values is None:
        return axis_from_names(names) if names else None
    axis = SpectralAxis(values, header.fields.get("wavelength units", ""), header.per_band("fwhm", bands))
    axis_title = next(iter(header.texts("z plot titles")), "")
    return axis if axis.has_unit else replace(axis, unit=unit_in(axis_title) or axis.unit)


def write(image: ExportedImage, data: Path, header: Path) -> list[str]:
    """Write the interleave that the data file's suffix names, or BSQ."""
    interleave = data.suffix[1:].lower() if data.suffix[1:].lower() in _INTERLEAVES else "bsq"
    code = image.dtype.str[1:]
    code = _WIDER_TYPES.get(code, code) if code in (*_TYPES.values(), *_WIDER_TYPES) else "f8"
    _write_values(image, data, np.dtype("<" + code), interleave)
    metadata = image.metadata
    fields: dict[str, object] = {
        "description": ["Written by hsbench"],
        **dict(zip(("lines", "samples", "bands"), image.shape, strict=True)),
        "header offset": 0,
        "file type": "ENVI Standard",
        "data type": next(number for number, known in _TYPES.items() if known == code),
        "interleave": interleave,
        "byte order": 0,
        **{key: [text] if key in ENVI_CONTROL_POINTS else text for key, text in metadata.envi_fields.items()},
        "band names": [re.sub(r"[,{}\s]+", " ", name) for name in image.names],
    }
    if metadata.no_data is not None:
        fields["data ignore value"] = format_number(metadata.no_data)
    if metadata.wavelengths is not None:
        fields["wavelength units"] = "Nanometers"
    lists = {
        "wavelength": metadata.wavelengths,
        "fwhm": metadata.widths,
        "data gain values": metadata.gains,
        "data offset values": metadata.offsets,
    }
    fields |= {key: list(map(format_number, values)) for key, values in lists.items() if values is not None}
    place, lost = georeference.to_envi(metadata.georeference) if metadata.georeference else ({}, None)
    fields |= {key: [value] for key, value in place.items()}
    header.write_text(format_header(fields), encoding="utf-8")
    return ([lost] if lost else []) + (["control points"] if metadata.control_points else [])


def _write_values(image: ExportedImage, path: Path, dtype: np.dtype, interleave: str) -> None:
    rows, columns, _ = image.shape
    with path.open("wb") as file:
        for place, strip in image.placed_strips():
            ordered = strip.astype(dtype).transpose(_INTERLEAVES[interleave])
            if interleave == "bsq":
                for band, plane in enumerate(ordered):
                    file.seek((band * rows + place.start) * columns * dtype.itemsize)
                    file.write(plane.tobytes())
            else:
                file.write(ordered.tobytes())
