"""Writing a map of classes, or of a quantity, as it is predicted."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from hsbench.arrays import Array
from hsbench.errors import InputError, warn
from hsbench.files import replacing
from hsbench.scenes.export import writing
from hsbench.scenes.export.exported_image import ExportedImage, format_number
from hsbench.scenes.formats import envi, gdal
from hsbench.scenes.formats.cells import as_text
from hsbench.scenes.metadata.file_metadata import ENVI_CONTROL_POINTS, Column, Metadata
from hsbench.text import distinct, one_line

SUFFIXES = (
    ".tif",
    ".tiff",
    ".hdr",
    ".img",
    ".bsq",
    ".bil",
    ".bip",
    ".dat",
    ".raw",
    ".png",
    ".npy",
    ".csv",
    ".tsv",
)

_FOR_TABLES = (".csv", ".tsv", ".npy")
_UNCLASSIFIED = "Unclassified"

Colour = tuple[int, int, int]


@dataclass(frozen=True, eq=False)
class Map:
    """Class ids with 0 for no data or, without ``class_names``, values with NaN.

    ``strips`` gives (rows, columns) from top to bottom. ``source`` is the metadata of the cube that it shows.
    """

    shape: tuple[int, ...]
    strips: Callable[[], Iterator[Array]]
    title: str
    class_names: Mapping[int, str]
    colours: Mapping[int, Colour]
    source: Metadata
    is_image: bool
    columns: Sequence[Column]

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.min_scalar_type(max(self.class_names)) if self.class_names else np.dtype(np.float32)

    @property
    def metadata(self) -> Metadata:
        fields = {key: text for key, text in self.source.envi_fields.items() if key in ENVI_CONTROL_POINTS}
        return Metadata(
            no_data=0 if self.class_names else np.nan,
            georeference=self.source.georeference,
            control_points=self.source.control_points,
            envi_fields=fields,
        )

    @property
    def legend(self) -> list[tuple[str, Colour]]:
        """A name and a colour for every number up to the last class's, as formats list them."""
        names = {0: _UNCLASSIFIED, **self.class_names}
        return [(one_line(names.get(n, "")), self.colours.get(n, (0, 0, 0))) for n in range(max(names) + 1)]


def check_map_path(path: Path, map_: Map, inputs: Iterable[Path]) -> None:
    """Refuse, before any work, a path that this map cannot be written to."""
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"--out: cannot write {path}: its suffix must be one of {' '.join(SUFFIXES)}.")
    if not map_.is_image and suffix not in _FOR_TABLES:
        raise InputError(f"--out: a table gives no map, so {path} cannot be written. Use .csv, .tsv or .npy.")
    if suffix == ".png" and map_.dtype != np.uint8:
        held = "classes numbered above 255" if map_.class_names else "a quantity's values"
        raise InputError(f"--out: a PNG cannot hold {held}. Use .tif, .hdr, .npy or .csv.")
    writing.check_targets(path, inputs)


def write_map(map_: Map, path: Path) -> list[Path]:
    """Return the files written. None appears unless all are whole."""
    suffix, targets = path.suffix.lower(), writing.targets_of(path)
    is_tiff = suffix in (".tif", ".tiff")
    with writing.reporting_failure(path), ExitStack() as stack:
        # Last in, first renamed: an ENVI header appears only once its data is there.
        partials = [stack.enter_context(replacing(target)) for target in reversed(targets)][::-1]
        if len(partials) == 2:
            lost = _write_envi(map_, *partials)
        else:
            writers = {".png": _write_png, ".npy": _write_npy, ".csv": _write_csv, ".tsv": _write_csv}
            lost = writers.get(suffix, _write_geotiff)(map_, *partials)
        if suffix not in _FOR_TABLES:
            writing.remove_sidecars(targets[0])
        if is_tiff and map_.class_names:
            _write_categories(map_, stack.enter_context(replacing(path.with_name(f"{path.name}.aux.xml"))))
    if lost:
        warn(f"A {suffix} map lacks the input's {', '.join(lost)}; a .tif keeps it.")
    return targets


def _write_geotiff(map_: Map, path: Path) -> list[str]:
    with gdal.create_geotiff(
        path, (*map_.shape, 1), map_.dtype, map_.metadata, compress="deflate"
    ) as dataset:
        dataset.set_band_description(1, one_line(map_.title))
        if map_.class_names:
            dataset.write_colormap(
                1, {0: (0, 0, 0, 0), **{n: (*rgb, 255) for n, rgb in map_.colours.items()}}
            )
            dataset.update_tags(1, **{f"CLASS_{n}": one_line(name) for n, name in map_.class_names.items()})
        # Whole blocks at a time: GDAL would keep partly written ones in memory.
        for first, strip in _in_multiples(map_.strips(), dataset.block_shapes[0][0]):
            dataset.write(
                strip.astype(map_.dtype), 1, window=((first, first + len(strip)), (0, map_.shape[1]))
            )
    return []


def _in_multiples(strips: Iterator[Array], n_rows: int) -> Iterator[tuple[int, Array]]:
    first, held = 0, None
    for strip in strips:
        held = strip if held is None else np.concatenate([held, strip])
        if whole := len(held) - len(held) % n_rows:
            yield first, held[:whole]
            first, held = first + whole, held[whole:]
    if held is not None and len(held):
        yield first, held


def _write_categories(map_: Map, path: Path) -> None:
    """GDAL, and so QGIS, reads a TIFF's class names only from a sidecar."""
    root = ElementTree.Element("PAMDataset")
    names = ElementTree.SubElement(ElementTree.SubElement(root, "PAMRasterBand", band="1"), "CategoryNames")
    for name, _ in map_.legend:
        ElementTree.SubElement(names, "Category").text = name
    path.write_text(ElementTree.tostring(root, "unicode"), encoding="utf-8")


def _write_envi(map_: Map, data: Path, header: Path) -> list[str]:
    metadata = map_.metadata
    if map_.class_names:
        names = (re.sub(r"[,{}\s]+", " ", name) or "Unused" for name, _ in map_.legend)
        colours = (", ".join(map(str, colour)) for _, colour in map_.legend)
        fields = {
            "file type": "ENVI Classification",
            "classes": str(len(map_.legend)),
            "class names": "{" + ",\n  ".join(names) + "}",
            "class lookup": "{" + ",\n  ".join(colours) + "}",
        }
        metadata = replace(metadata, envi_fields={**metadata.envi_fields, **fields})
    image = ExportedImage(
        shape=(map_.shape[0], map_.shape[1], 1),
        dtype=map_.dtype,
        strips=lambda: (strip[:, :, None] for strip in map_.strips()),
        names=[map_.title],
        metadata=metadata,
        band_numbers=None,
        is_image=True,
        labels=None,
        class_names={},
        columns=(),
    )
    return envi.write(image, data, header)


def _write_png(map_: Map, path: Path) -> list[str]:
    """A palette image whose indices are the class ids."""
    from PIL import Image, PngImagePlugin

    image, first = Image.new("P", (map_.shape[1], map_.shape[0])), 0
    for strip in map_.strips():
        image.paste(Image.frombytes("P", strip.shape[::-1], strip.astype(np.uint8).tobytes()), (0, first))
        first += len(strip)
    image.putpalette([part for _, colour in map_.legend for part in colour])
    notes = PngImagePlugin.PngInfo()
    for number, name in map_.class_names.items():
        notes.add_itxt(f"CLASS_{number}", one_line(name))
    image.save(path, "PNG", transparency=0, pnginfo=notes, bits=8)
    return _place_lost(map_)


def _write_npy(map_: Map, path: Path) -> list[str]:
    dtype = map_.dtype if map_.class_names else np.dtype(np.float64)
    shape = tuple(map(int, map_.shape if map_.is_image else map_.shape[:1]))
    with path.open("wb") as file:
        np.lib.format.write_array_header_1_0(
            file, {"descr": dtype.str, "fortran_order": False, "shape": shape}
        )
        for strip in map_.strips():
            file.write(strip.astype(dtype).tobytes())
    return _place_lost(map_)


def _place_lost(map_: Map) -> list[str]:
    return ["georeferencing"] if map_.source.georeference or map_.source.control_points else []


def _write_csv(map_: Map, path: Path) -> list[str]:
    """A line for each spectrum with the table's other columns, or for each pixel with its place."""
    place = map_.source.georeference if map_.is_image else None
    header = [column.name for column in map_.columns]
    if not header:
        header = ["row", "column", *(["x", "y"] if place else [])] if map_.is_image else ["row"]
    header.append(distinct([*header, "predicted"])[-1])
    names = {number: as_text(name) for number, name in map_.class_names.items()}
    affine = place and place.affine
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(
            file, delimiter="," if path.suffix.lower() == ".csv" else "\t", lineterminator="\n"
        )
        writer.writerow(map(as_text, header))
        for row, values in enumerate(line for strip in map_.strips() for line in strip.tolist()):
            for column, value in enumerate(values):
                cells: list[object] = [as_text(other.cells[row]) for other in map_.columns]
                if not cells:
                    cells = [row + 1, column + 1] if map_.is_image else [row + 1]
                    cells += map(format_number, affine * (column + 0.5, row + 0.5)) if affine else []
                text = names.get(value, "") if names else "" if np.isnan(value) else format_number(value)
                writer.writerow([*cells, text])
    return []
