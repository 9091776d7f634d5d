"""Which of a netCDF variable's dimensions are rows, columns and bands, and where it lies on the map."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from hsbench.arrays import Array
from hsbench.errors import InputError
from hsbench.scenes.formats.gdal_files import open_raster
from hsbench.scenes.metadata.attributes import Attributes
from hsbench.scenes.metadata.georeference import Georeference, wkt_of
from hsbench.scenes.metadata.wavelengths import WAVELENGTH_NAMES, SpectralAxis, unit_in
from hsbench.scenes.reading.file_arrays import FileArray
from hsbench.scenes.reading.views import transposed

_LATITUDE, _LONGITUDE = r"lat(itude)?|degrees?_?n(orth)?", r"lon(g|gitude)?|degrees?_?e(ast)?"
# What a dimension is called, or the axis, standard name or unit of its coordinates.
_ROLES = {
    "rows": rf"n?y(dim|c)?|{_LATITUDE}|northing|projection_y_coordinate|grid_latitude"
    r"|(n_?|number_of_)?(rows?|lines?)|(down|along)_?track",
    "columns": rf"n?x(dim|c)?|{_LONGITUDE}|easting|projection_x_coordinate|grid_longitude"
    r"|(n_?|number_of_)?col(umn)?s?|pixels_per_line|a?cross_?track",
    "bands": r"(n_?|number_of_)?(bands?|channels?)|wl|wvl|lambda|spectral\w*|\w*wave_?(length|number)\w*",
}
_METRES_IN = {"km": 1e3, "kilometer": 1e3, "kilometers": 1e3, "kilometre": 1e3, "kilometres": 1e3}


class FileLayout:
    """The dimensions and coordinates of one open file. Each mapping is by the array's name."""

    def __init__(
        self,
        arrays: Sequence[FileArray],
        variables: Mapping[str, Any],
        attributes: Mapping[str, Mapping[str, Any]],
        *,
        written_by_gdal: bool,
    ) -> None:
        self._arrays = {array.name: array for array in arrays}
        self._variables, self._written_by_gdal = variables, written_by_gdal
        self._attributes = {name: Attributes(own) for name, own in attributes.items()}
        self._values = cache(FileArray.read)
        self._systems: dict[str, str] = {}

    def oriented(self, array: FileArray) -> FileArray:
        """As rows × columns (× bands) with north at the top, as far as the file says which is which."""
        axes = self._axes(array) if len(array.shape) > 1 else {}
        dimensions = {role: self._variables[array.name].dimensions[axis] for role, axis in axes.items()}
        metadata, flipped = array.metadata, False
        if "bands" in axes:
            metadata = metadata.with_axis(self._spectral_axis(array, dimensions["bands"]))
        if "rows" in axes and "columns" in axes:
            y, x = (self._map_coordinates(array, dimensions[role]) for role in ("rows", "columns"))
            flipped = self._written_by_gdal if y is None else bool(self._values(y)[0] < self._values(y)[-1])
            metadata = replace(
                metadata,
                georeference=self._georeference(array, y, x),
                reoriented=flipped or axes["rows"] > axes["columns"],
            )
        if not axes:
            return array
        order = tuple(axes[role] for role in _ROLES if role in axes)
        turned = transposed(array, order, flipped=flipped)
        return replace(turned, metadata=metadata, bands_last="bands" in axes, has_named_axes=True)

    def _axes(self, array: FileArray) -> dict[str, int]:
        """The axis in each role; empty if a long one is left without."""
        roles = [self._role(array, dimension) for dimension in self._variables[array.name].dimensions]
        axes = {role: roles.index(role) for role in _ROLES if roles.count(role) == 1}
        others = [axis for axis, length in enumerate(array.shape) if length > 1 and axis not in axes.values()]
        vacant = [role for role in _ROLES if role not in axes]
        if len(others) > len(vacant) or (others and "bands" in vacant and len(vacant) > 1):
            return {}
        axes |= dict(zip(vacant, others, strict=False))
        return axes if len(axes) > 1 else {}

    def _role(self, array: FileArray, dimension: str) -> str | None:
        for word in self._words_for(array, dimension):
            for role, pattern in _ROLES.items():
                if re.fullmatch(pattern, word):
                    return role
        return None

    def _words_for(self, array: FileArray, dimension: str) -> list[str]:
        coordinates = self._coordinates(array, dimension)
        said = self._attributes[coordinates.name] if coordinates else Attributes({})
        return [word.lower() for word in (*map(said.text, ("axis", "standardname", "units")), dimension)]

    def _along(self, array: FileArray, dimension: str) -> list[FileArray]:
        """The lists with a value for each step of the dimension."""
        length = array.shape[self._variables[array.name].dimensions.index(dimension)]
        return [
            other
            for name, other in self._arrays.items()
            if other.shape == (length,) and self._variables[name].dimensions == (dimension,)
        ]

    def _coordinates(self, array: FileArray, dimension: str) -> FileArray | None:
        """The list that has the dimension's name, or else one that the array names as its coordinates."""
        group, listed = (
            array.name.rpartition("/")[0],
            self._attributes[array.name].text("coordinates").split(),
        )
        along = sorted(
            self._along(array, dimension), key=lambda other: other.name.rpartition("/")[0] != group
        )
        names = (dimension, *listed)
        return next((other for name in names for other in along if _last_name(other) == name), None)

    def _map_coordinates(self, array: FileArray, dimension: str) -> FileArray | None:
        """None where the coordinates merely count the pixels."""
        coordinates = self._coordinates(array, dimension)
        if coordinates is None or not np.isfinite(values := self._values(coordinates).astype(float)).all():
            return None
        _, standard_name, unit, _ = self._words_for(array, dimension)
        is_geographic = re.fullmatch(f"{_LATITUDE}|{_LONGITUDE}", dimension.lower())
        is_measured = standard_name or is_geographic or unit not in ("", "1", "pixel", "pixels", "index")
        counts = abs(values[0]) <= 1 and np.all(np.diff(np.abs(values)) == 1)
        return coordinates if is_measured or not counts else None

    def _spectral_axis(self, array: FileArray, dimension: str) -> SpectralAxis | None:
        along = {_last_name(other).lower().replace("_", ""): other for other in self._along(array, dimension)}
        named = [other for name, other in along.items() if re.fullmatch(WAVELENGTH_NAMES, name)]
        widths = along["fwhm"].read() if "fwhm" in along else None
        for centres in filter(None, (*named, self._coordinates(array, dimension))):
            unit = centres.unit or unit_in(centres.name)
            axis = SpectralAxis(centres.read(), unit, widths)
            is_spectral = centres in named or self._role(array, dimension) == "bands" or unit_in(unit)
            if is_spectral and axis.centres() is not None:
                return axis
        return None

    def _georeference(
        self, array: FileArray, y: FileArray | None, x: FileArray | None
    ) -> Georeference | None:
        mapping = self._grid_mapping(array)
        if y is None or x is None:
            written = self._attributes[mapping].text("geotransform").split() if mapping else []
            if len(written) != 6:
                return None
            transform: Any = tuple(map(float, written))
        else:
            columns, rows = _even_steps(self._values(x)), _even_steps(np.sort(self._values(y))[::-1])
            if columns is None or rows is None:
                return None
            metres = _METRES_IN.get(x.unit.lower(), 1)
            transform = tuple(metres * number for number in (*columns, 0.0, rows[0], 0.0, rows[1]))
        if mapping:
            return Georeference(transform, self._system(array, mapping))
        is_degrees = y and any(re.fullmatch(_LATITUDE, word.lower()) for word in (y.unit, _last_name(y)))
        return Georeference(transform, wkt_of("EPSG:4326") if is_degrees else "")

    def _grid_mapping(self, array: FileArray) -> str | None:
        """The variable that describes the coordinate system."""
        named = re.findall(r"[^\s:]+", self._attributes[array.name].text("gridmapping"))
        for wanted in (*named[:1], "spatial_ref", "crs"):
            for name in self._attributes:
                if name.rpartition("/")[2] == wanted:
                    return name
        return None

    def _system(self, array: FileArray, mapping: str) -> str:
        if mapping not in self._systems:
            said = self._attributes[mapping]
            written = said.text("crswkt", "spatialref", "esripestring", "epsgcode")
            self._systems[mapping] = (written and wkt_of(written)) or _from_parameters(array)
        return self._systems[mapping]


def _last_name(array: FileArray) -> str:
    return array.name.rpartition("/")[2]


def _even_steps(centres: Array) -> tuple[float, float] | None:
    """The outer edge of the first pixel and the step, if the pixels' centres are evenly spaced."""
    if len(centres) < 2:
        return None
    even, step = np.linspace(float(centres[0]), float(centres[-1]), len(centres), retstep=True)
    rounding = np.spacing(np.abs(centres).max()) if centres.dtype.kind == "f" else 0
    if not step or np.abs(centres - even).max() > max(abs(step) / 20, rounding):
        return None
    return float(even[0] - step / 2), float(step)


def _from_parameters(array: FileArray) -> str:
    """GDAL's WKT for a projection that is given by the parameters of the CF conventions."""
    if re.search(r'["{}:]', array.name) or '"' in str(array.path.absolute()):
        return ""
    try:
        with open_raster(array.path, "netCDF", part=f'NETCDF:"{{}}":{array.name}') as dataset:
            return dataset.crs.to_wkt() if dataset.crs else ""
    except InputError:
        return ""
