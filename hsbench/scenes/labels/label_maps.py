"""Labels or a quantity as a raster: matched by position, or by georeferencing where both sides have it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from hsbench.arrays import Array, Floats, Ints, Mask
from hsbench.errors import InputError, warn
from hsbench.scenes.labels import colours, placing
from hsbench.scenes.labels.annotation import Annotation, Grid, LabelRequest
from hsbench.scenes.labels.class_labels import (
    Labels,
    find_label_map,
    fits,
    number_classes,
    unlabelled_in,
    warn_if_continuous,
    whole_numbers,
)
from hsbench.scenes.labels.placing import Regridder, Window, real_place
from hsbench.scenes.labels.quantities import known_values
from hsbench.scenes.reading.failures import reading
from hsbench.scenes.reading.file_argument import FileArgument
from hsbench.scenes.reading.file_arrays import FileArray, format_shape
from hsbench.scenes.reading.limits import MAX_CLASSES, check_fits_memory


class LabelMap:
    def __init__(self, source: FileArgument, request: LabelRequest) -> None:
        for flag, name in ((request.column_flag, request.column), ("--group-column", request.group_column)):
            if name is not None:
                raise InputError(
                    f"{flag}: {source.path} is a raster and has no columns. Leave the option out; "
                    "it goes with polygons, points and tables."
                )
        self._source, self._request = source, request
        self._missed: list[Grid] = []
        self._was_used = False

    @property
    def files(self) -> tuple[Path, ...]:
        return self._source.contents.files

    def is_placed_for(self, grid: Grid) -> bool:
        """Whether georeferencing says where on the grid the map belongs."""
        return grid.place is not None and real_place(self._array([grid]).metadata.georeference) is not None

    def fitting(self, grids: Sequence[Grid]) -> list[Grid]:
        stored = self._array(grids)
        return [grid for grid in grids if fits(stored, grid.size) or stored.shape[:2] == grid.size]

    def on(self, grid: Grid) -> Annotation:
        stored, request = self._array([grid]), self._request
        if request.is_quantity:
            name = stored.name.rpartition("/")[2] or stored.path.stem
            return Annotation(target=self._quantity(stored, grid), target_name=name)
        values, absent, known, is_in_colour = self.numbers(grid)
        unlabelled = request.unlabelled
        if is_in_colour or self._source.contents.format == "PNG":
            unlabelled = colours.with_greys_as_levels(unlabelled)
        is_whole = not request.one_of_many and not self._missed
        absent |= unlabelled_in(
            stored, values, absent, known, unlabelled, is_image=grid.is_image, is_whole_map=is_whole
        )
        if is_in_colour and unlabelled is None and not absent.any() and (values == 255).mean() > 0.3:
            warn(
                f"{stored} has no black, so white is a class too. If it is the background, give --unlabelled white."
            )
        labels = number_classes(stored, values, absent, known, may_be_empty=not is_whole)
        if not known:
            warn_if_continuous(stored, labels)
        return Annotation(labels if is_in_colour else self._with_palette(stored, labels))

    def numbers(self, grid: Grid) -> tuple[Ints, Mask, Mapping[int, str], bool]:
        """The map's values on the grid, where it has none, their names, and whether they stand for colours."""
        stored = self._array([grid])
        window, regridder = self._part_for(stored, grid)
        if window is None:
            return np.zeros(grid.size, dtype=np.intp), np.ones(grid.size, dtype=bool), {}, False
        values, absent = _read(stored, window, None if regridder else grid.size)
        known, palette = stored.metadata.class_names, stored.metadata.palette
        if palette and self._source.contents.format == "PNG" and colours.is_reordered(palette, values):
            values = colours.painted(palette, values)
        if is_in_colour := values.ndim == 3:
            values, known = colours.colour_codes(stored, values, absent)
        values = whole_numbers(stored, values, absent)
        if regridder is not None:
            if regridder.is_finer and len(np.unique(values)) > MAX_CLASSES:
                number_classes(stored, values, absent, known)  # refuses them, before each is resampled
            with reading(stored.path):
                values, absent, n_shared = self._regridded(regridder, values, absent)
            if n_shared:
                warn(
                    f"{stored} is finer than {grid}; {n_shared:,} pixels are left out as no class covers most of them."
                )
        return values, absent, known, is_in_colour

    def finish(self) -> None:
        if self._missed and not self._was_used:
            stored = self._array(self._missed[:1])
            place = stored.metadata.georeference
            assert place is not None
            raise InputError(
                f"{stored} does not overlap the image: it covers "
                f"{placing.extent(place.bounds(_size(stored)), placing.system_name(place.wkt))}, and "
                f"{placing.extent_of(self._missed)}. Give the labels that belong to it, or correct the georeferencing."
            )

    def _regridded(self, regridder: Regridder, values: Ints, absent: Mask) -> tuple[Ints, Mask, int]:
        zero_is_a_class = self._request.unlabelled is not None
        return regridder.classes(values, absent if zero_is_a_class else absent | (values == 0))

    def _quantity(self, stored: FileArray, grid: Grid) -> Floats:
        window, regridder = self._part_for(stored, grid)
        if window is None:
            return np.full(grid.size, np.nan)
        values, absent = _read(stored, window, None if regridder else grid.size)
        quantity = known_values(stored, np.where(absent, np.nan, values), self._request.unlabelled)
        gains, offsets = stored.metadata.gains, stored.metadata.offsets
        quantity = quantity * (1 if gains is None else gains[0]) + (0 if offsets is None else offsets[0])
        zeros = np.count_nonzero(quantity == 0)
        if (
            grid.is_image
            and self._request.unlabelled is None
            and not absent.any()
            and 2 * zeros > quantity.size
        ):
            warn(
                f"{stored} is 0 at most pixels, which is taken as a value. If it means unknown, give --unlabelled 0."
            )
        with reading(stored.path):
            return quantity if regridder is None else regridder.quantity(quantity)

    def _array(self, grids: Sequence[Grid]) -> FileArray:
        source, sizes = self._source, [grid.size for grid in grids]

        def is_map(array: FileArray) -> bool:
            return (len(array.long_axes) == 2 and array.shape[2:] in ((), (1,))) or self._is_picture(array)

        def is_placed(array: FileArray) -> bool:
            return is_map(array) and real_place(array.metadata.georeference) is not None

        tests = [is_placed] if grids[0].place is not None else []
        tests.append(lambda array: self._is_picture(array) and array.shape[:2] in sizes)
        return source.pick("labels", *tests) or find_label_map(source, sizes)

    def _is_picture(self, array: FileArray) -> bool:
        is_coloured = array.bands_last and array.shape[2:] == (3,) and array.dtype.kind == "u"
        return is_coloured and not self._request.is_quantity

    def _part_for(self, stored: FileArray, grid: Grid) -> tuple[Window | None, Regridder | None]:
        """What to read, and how to resample it unless it lies on the grid already."""
        place, everything = real_place(stored.metadata.georeference), (slice(None), slice(None))
        if place is None or grid.place is None:
            if place is None and grid.reoriented and not stored.metadata.reoriented:
                warn(
                    f"{grid} was turned to have north at the top. {stored} has no georeferencing "
                    "and is taken to lie the same way; check that with 'hsbench data info --preview'."
                )
            return everything, None
        outline = placing.outline_on(stored, grid, place)
        if placing.is_same_grid(outline, grid, _size(stored)):
            self._was_used = True
            return everything, None
        window = placing.window_under(outline, _size(stored))
        if window is None:
            self._missed.append(grid)
            return None, None
        self._was_used = True
        assumed = "" if place.wkt and grid.place.wkt else " The two are taken to share one coordinate system."
        warn(f"{stored} is on another grid than {grid}, and is aligned by its georeferencing.{assumed}")
        return window, Regridder(place, window, outline, grid)

    def _with_palette(self, stored: FileArray, labels: Labels) -> Labels:
        palette = stored.metadata.palette
        if self._source.contents.format != "PNG" or not palette:
            return labels
        if self._request.unlabelled is None and len(set(palette[0])) > 1 and not labels.ids.all():
            warn(
                f"{stored}: the first colour of its palette, {colours.colour_name(palette[0])}, is taken as "
                "unlabelled. If it is a class, give --unlabelled none."
            )
        shown = {label: palette.get(int(name)) for label, name in labels.names.items() if name.isdecimal()}
        return replace(
            labels, colours={label: colours.colour_name(rgb) for label, rgb in shown.items() if rgb}
        )


def _size(stored: FileArray) -> tuple[int, ...]:
    return stored.shape[:2]


def _read(stored: FileArray, window: Window, size: tuple[int, ...] | None) -> tuple[Array, Mask]:
    """The whole map in this ``size``, or else the window, and where it has no value. Colours keep their axis."""
    if size is None:
        size = tuple(side.stop - side.start for side in window)
        check_fits_memory(
            f"the part of {stored} under the image, {format_shape(size)},", size, np.dtype(np.intp)
        )
        values = stored.read(window)
    else:
        values = stored.read()
    values = values.reshape(*size, -1)
    absent = np.asarray(stored.metadata.missing_in(values).all(axis=2))
    if stored.metadata.mask is not None:
        absent |= stored.metadata.mask(window[0])[:, window[1]].reshape(size)
    return values[:, :, 0] if values.shape[2] == 1 else values, absent
