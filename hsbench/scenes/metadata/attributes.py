"""What the attributes of an HDF5 or netCDF array say, under the names that programs commonly give them."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from hsbench.arrays import Array
from hsbench.scenes.metadata.file_metadata import Metadata
from hsbench.scenes.metadata.wavelengths import SpectralAxis


class Attributes:
    """Found by their letters alone, so that ``_FillValue`` is ``fillvalue``."""

    def __init__(self, attributes: Mapping[str, Any]) -> None:
        self.names = set(attributes)
        self._values = {re.sub(r"[^a-z]", "", key.lower()): value for key, value in attributes.items()}

    def text(self, *names: str) -> str:
        return next((value for name in names if isinstance(value := self._values.get(name), str)), "")

    def numbers(self, *names: str) -> Array:
        """Those of the first of these attributes that has any."""
        found = (np.ravel(self._values.get(name, ())) for name in names)
        return next((values for values in found if values.size and values.dtype.kind in "iuf"), np.empty(0))

    def markers(self, *names: str) -> list[float]:
        return list(dict.fromkeys(marker for name in names for marker in self.numbers(name).tolist()))

    def metadata(self) -> Metadata:
        markers = self.markers("dataignorevalue", "fillvalue", "missingvalue", "nodata", "nodatavalue")
        values, widths = self.numbers("wavelength", "wavelengths", "wl"), self.numbers("fwhm")
        axis = SpectralAxis(values, self.text("wavelengthunits", "wavelengthunit"), widths)
        stated = Metadata(no_data=markers[0] if markers else None, other_no_data=tuple(markers[1:]))
        return stated.with_axis(axis if values.size else None)
