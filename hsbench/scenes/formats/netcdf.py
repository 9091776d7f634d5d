"""netCDF files, classic and 4. The netCDF4 library finds the gaps and unpacks the values."""

import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from hsbench.arrays import Array
from hsbench.scenes.formats import netcdf_axes
from hsbench.scenes.formats.probing import probe
from hsbench.scenes.formats.products import with_product
from hsbench.scenes.metadata.attributes import Attributes
from hsbench.scenes.metadata.file_metadata import Metadata
from hsbench.scenes.metadata.wavelengths import SpectralAxis, axis_from_names, name_pattern
from hsbench.scenes.reading.file_arrays import FileArray, FileContents, Index, contiguous_grain
from hsbench.scenes.reading.limits import check_holds
from hsbench.scenes.reading.views import joined

_RANGE_ATTRIBUTES = ("valid_range", "valid_min", "valid_max")
_FEWEST_JOINED_BANDS = 3


@dataclass(frozen=True)
class _Reader:
    """``gap`` stands for every value that netCDF4 masks."""

    path: Path
    name: str
    dtype: np.dtype[Any]
    gap: float

    def __call__(self, index: Index) -> Array:
        import netCDF4

        # It warns of each attribute that does not fit the number type, and then passes it over.
        with netCDF4.Dataset(self.path) as dataset, warnings.catch_warnings(action="ignore"):
            values = np.ma.asarray(dataset[self.name][index or ...])
        return np.asarray(np.ma.filled(values.astype(self.dtype, copy=False), self.gap))


def open_file(path: Path) -> FileContents:
    """A classic file. A netCDF-4 file is HDF5, and ``hdf5`` hands it to ``contents``."""
    probe(path, "netCDF")
    return contents(path, {})


def contents(path: Path, notes: Mapping[str, Any]) -> FileContents:
    """Of a file that has passed its probe, which gave the ``notes``."""
    import netCDF4

    with (
        netCDF4.Dataset(path.absolute()) as dataset,
        warnings.catch_warnings(action="ignore", category=UserWarning),
    ):
        variables = dict(_variables(dataset))
        shared = _attributes(dataset)
        attributes = {name: _attributes(variable) for name, variable in variables.items()}
        stored = [
            _stored(path, name, variable, shared, attributes[name])
            for name, variable in variables.items()
            if isinstance(variable.datatype, np.dtype | netCDF4.EnumType)
            and variable.dtype.kind in "iuf"
            and variable.size
        ]
        layout = netcdf_axes.FileLayout(stored, variables, attributes, written_by_gdal="GDAL" in shared)
        arrays = [layout.oriented(array) for array in stored]
    return with_product(FileContents("netCDF", (path,), [*_joined_bands(arrays), *arrays]), notes)


def _variables(group: Any) -> Iterator[tuple[str, Any]]:
    for name, variable in group.variables.items():
        yield f"{group.path}/{name}".lstrip("/"), variable
    for child in group.groups.values():
        yield from _variables(child)


def _attributes(item: Any) -> dict[str, Any]:
    found = {}
    for name in item.ncattrs():
        with suppress(KeyError):  # of a type that netCDF4 does not know
            found[name] = item.getncattr(name)
    return found


def _stored(
    path: Path, name: str, variable: Any, shared: Mapping[str, Any], own: Mapping[str, Any]
) -> FileArray:
    is_classic = variable.group().data_model.startswith("NETCDF3")
    check_holds(path, variable.size * variable.dtype.itemsize, path.stat().st_size, compressed=not is_classic)
    dtype, gap = _type_and_gap(variable, own)
    attributes = Attributes({**shared, **own})
    others = () if _is_packed(own) else attributes.markers("dataignorevalue", "nodata", "nodatavalue")
    metadata = replace(attributes.metadata(), no_data=gap, other_no_data=tuple(others))
    chunks = variable.chunking()
    return FileArray(
        path,
        name,
        variable.shape,
        dtype,
        _Reader(path.absolute(), name, dtype, 0 if gap is None else gap),
        tuple(chunks) if isinstance(chunks, list) else contiguous_grain(variable.ndim),
        metadata=metadata,
        unit=Attributes(own).text("units", "unit"),
    )


def _is_packed(attributes: Mapping[str, Any]) -> bool:
    return bool(
        np.any(attributes.get("scale_factor", 1) != 1) or np.any(attributes.get("add_offset", 0) != 0)
    )


def _type_and_gap(variable: Any, attributes: Mapping[str, Any]) -> tuple[np.dtype[Any], float | None]:
    """The number type of the values as netCDF4 gives them, and a value that no valid one can have."""
    import netCDF4

    stored = variable.dtype.newbyteorder("=")
    is_unsigned = stored.kind == "i" and attributes.get("_Unsigned") in ("true", "True")
    dtype = np.dtype(f"u{stored.itemsize}") if is_unsigned else stored
    if _is_packed(attributes):
        return np.result_type(
            dtype, np.float32, Attributes(attributes).numbers("scalefactor", "addoffset")
        ), np.nan
    markers = Attributes(attributes).markers("fillvalue", "missingvalue")
    if stored.kind == "f":
        return dtype, markers[0] if markers else np.nan
    if not is_unsigned and (stored.itemsize > 1 or variable.get_fill_value() is not None):
        markers.append(int(netCDF4.default_fillvals[stored.str[1:]]))
    for marker in markers:
        if any(Metadata(no_data=marker).no_data_as(kind) is not None for kind in (stored, dtype)):
            return dtype, np.array(int(marker)).astype(dtype).item()
    if any(name in attributes for name in _RANGE_ATTRIBUTES):
        return np.promote_types(dtype, np.float32), np.nan
    return dtype, None


def _joined_bands(arrays: list[FileArray]) -> Iterator[FileArray]:
    """Cubes that lie in a variable a band: GDAL's Band1, Band2, or the Rrs_412, Rrs_443 of ocean colour."""
    families = defaultdict(list)
    for array in arrays:
        if len(array.shape) == 2 and (pattern := name_pattern(array.name)):
            families[pattern, array.shape, repr(array.metadata.no_data)].append(array)
    for (pattern, _, _), bands in families.items():
        if len(bands) >= _FEWEST_JOINED_BANDS:
            bands.sort(key=lambda band: (len(band.name), band.name))
            names = [band.name.rpartition("/")[2] for band in bands]
            metadata = replace(bands[0].metadata.of_pixels(), band_names=names)
            metadata = metadata.with_axis(_axis_of(bands) or axis_from_names(names))
            yield joined(bands, pattern.replace("#", "N"), metadata)


def _axis_of(bands: list[FileArray]) -> SpectralAxis | None:
    axes = [
        band.metadata.axis for band in bands if band.metadata.axis and band.metadata.axis.values.size == 1
    ]
    if len(axes) < len(bands):
        return None
    return SpectralAxis(np.concatenate([axis.values for axis in axes]), axes[0].unit)
