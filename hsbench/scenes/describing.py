"""What a file or a standard scene holds, as plain values ready for JSON."""

from collections import Counter
from collections.abc import Iterable, Sequence
from math import prod
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from hsbench.arrays import Array, Cube, Mask
from hsbench.errors import InputError
from hsbench.scenes.catalogue import entries
from hsbench.scenes.catalogue.entries import Entry
from hsbench.scenes.cleaning import settle_no_data, survey
from hsbench.scenes.data_warnings import held_back
from hsbench.scenes.formats.cells import any_number
from hsbench.scenes.formats.detection import detect
from hsbench.scenes.formats.table import read_columns, read_table
from hsbench.scenes.image_sets.pairing import is_pattern
from hsbench.scenes.labels.placing import extent, system_name
from hsbench.scenes.labels.shape_files import read_shapes
from hsbench.scenes.labels.shape_files.contents import Shapes
from hsbench.scenes.loading import load_scene
from hsbench.scenes.metadata.file_metadata import Column, Metadata
from hsbench.scenes.metadata.wavelength_units import settle_unit
from hsbench.scenes.metadata.wavelengths import name_pattern
from hsbench.scenes.reading import cube_layout
from hsbench.scenes.reading.file_argument import FileArgument, open_source, split_source
from hsbench.scenes.reading.file_arrays import FileArray, working_type
from hsbench.scenes.reading.limits import MAX_BYTES_READ_WHOLE
from hsbench.scenes.scene import Scene, row_strips

Facts = dict[str, Any]

_MOST_CLASSES_SHOWN = 60
_MOST_ARRAYS_READ = 100
_MOST_ATTRIBUTES = 20


def summarise(scene: Entry) -> Facts:
    return {
        "name": scene.name,
        "title": scene.title,
        "shape": list(scene.shape),
        "n_classes": len(scene.class_names),
        "bytes": scene.size,
        "status": scene.status,
        "credit": scene.credit,
    }


def names_several(sources: Sequence[str]) -> bool:
    return len(sources) > 1 or is_pattern(sources[0])


def data_named(sources: Sequence[str]) -> dict[str, Any]:
    """The keyword of ``load_scene`` that a scene's name, a table, or one or more images go under."""
    path = split_source(sources[0])[0]
    if names_several(sources):
        return {"cube": list(sources)}
    if not path.is_file() and entries.spelled(sources[0]) in entries.SCENES:
        return {"name": sources[0]}
    return {"table" if detect(path) == "table" else "cube": sources[0]}


def describe_scene(scene: Scene) -> Facts:
    """What a run would be given."""
    known, listed_pixels = scene.labelled, [prod(image.shape) for image in scene.images]
    n_valid = prod(scene.cube.shape[:2]) if scene.valid is None else int(scene.valid.sum())
    facts: Facts = {
        "name": scene.name,
        "images": len(scene.images) or int(scene.is_image),
        "pixels": sum(listed_pixels) or prod(scene.cube.shape[:2]),
        "in_use": n_valid,
        "n_bands": scene.n_bands,
        "wavelengths": None if scene.wavelengths is None else scene.wavelengths.tolist(),
        "dropped_bands": list(scene.dropped_bands),
        "labelled": None if known is None else int(known.sum()),
        "warnings": list(scene.warnings),
    }

    def groups_in(pixels: Mask) -> Facts:
        return {} if scene.groups is None else {"groups": len(np.unique(scene.groups[pixels]))}

    if known is not None and scene.groups is not None:
        facts |= groups_in(known) | {"grouped_by": scene.grouped_by}
    if scene.target is not None:
        values = scene.target[known]
        ends = {"min": values.min(), "median": np.median(values), "max": values.max()}
        facts["target"] = {"name": scene.target_name} | {key: float(value) for key, value in ends.items()}
    members = ((label, name, np.asarray(scene.labels == label)) for label, name in scene.class_names.items())
    facts["classes"] = [
        {"label": label, "name": name, "count": int(pixels.sum())} | groups_in(pixels)
        for label, name, pixels in members
    ]
    return facts


def describe(written: str | Path) -> Facts:
    """Describe ``FILE[:variable]``, or a standard scene if no file has that name."""
    path, after = split_source(written)
    if not path.is_file() and entries.spelled(written) in entries.SCENES:
        return _describe_standard(entries.standard_scene(str(written)))
    if (shapes := read_shapes(path, after)) is not None:
        return _describe_shapes(shapes)
    if detect(path) == "table":
        return _describe_table(path, after)
    source = open_source(written)
    arrays = [source.named()] if source.variable else source.contents.arrays
    described = [
        _describe_array(source, stored) if position < _MOST_ARRAYS_READ else _outline(stored)
        for position, stored in enumerate(arrays)
    ]
    return {"file": str(path), "format": source.contents.format, "arrays": described}


def _describe_standard(standard: Entry) -> Facts:
    facts = summarise(standard) | {"urls": standard.sources}
    if standard.missing_files:
        classes = [{"label": label, "name": name} for label, name in standard.class_names.items()]
        return facts | {"notes": list(standard.notes), "classes": classes}
    scene = load_scene(standard.name)
    arrays = [_describe_cube(scene.cube, scene.origin.metadata)]
    names = Metadata(class_names={0: "unlabelled", **scene.class_names})
    classes = [] if scene.labels is None else _classes(scene.labels, names)
    return facts | {"notes": list(scene.notes), "arrays": arrays, "classes": classes}


def _describe_table(path: Path, sheet: str) -> Facts:
    facts: Facts = {"file": str(path), "format": "table", "arrays": []}
    try:
        table = read_table(path, {}, sheet=sheet)
    except InputError:
        with held_back():
            columns = read_columns(path, sheet)
        if len(columns) > _MOST_ATTRIBUTES or any(map(_could_be_band, columns[-2:])):
            raise
        return facts | {"columns": _describe_columns(columns)}  # a table of labels
    metadata = settle_unit(table.metadata, None, str(path))
    spectra = _describe_cube(table.spectra[:, None, :], metadata) | {"shape": list(table.spectra.shape)}
    return facts | {"arrays": [{"name": "spectra"} | spectra], "columns": _describe_columns(table.columns)}


def _could_be_band(column: Column) -> bool:
    return bool(name_pattern(column.name)) and all(any_number(cell) is not None for cell in column.cells[:1])


def _describe_shapes(shapes: Shapes) -> Facts:
    kinds = Counter(shape.geom_type for shape in shapes.geometries if shape is not None)
    system = "pixels" if shapes.in_pixels else system_name(shapes.system)
    bounds = shapely.total_bounds(shapes.geometries).tolist() if kinds else None
    return {
        "file": str(shapes),
        "format": "shapes",
        "shapes": dict(kinds),
        "extent": bounds and extent(bounds, system),
        "columns": _describe_columns(shapes.columns),
    }


def _describe_columns(columns: Sequence[Column]) -> list[Facts]:
    described = []
    for column in columns:
        counts = Counter(column.cells)
        facts: Facts = {"name": column.name, "distinct": len(counts)}
        if any(counts) and len(counts) <= min(_MOST_CLASSES_SHOWN, max(len(column.cells) / 2, 6)):
            facts["classes"] = [{"label": label, "count": count} for label, count in sorted(counts.items())]
        described.append(facts)
    return described


def _outline(stored: FileArray) -> Facts:
    return {"name": stored.name, "shape": list(stored.shape), "type": working_type(stored.dtype).name}


def _describe_array(source: FileArgument, stored: FileArray) -> Facts:
    if layout := _as_cube(FileArgument(source.path, stored.name, source.band_axis, source.contents), stored):
        cube, metadata = (
            layout.cube(),
            settle_unit(cube_layout.metadata_of(source, layout), None, str(stored)),
        )
        if layout.shape[2] > 3:  # a colour mask has a black border too
            metadata = settle_no_data(cube, metadata, None, str(stored), is_image=layout.is_image)
        facts = _describe_cube(cube, metadata)
        read_as = {} if layout.shape == stored.shape else {"read_as": list(layout.shape)}
        return _outline(stored) | read_as | facts | _outline(stored)
    if stored.n_bytes > MAX_BYTES_READ_WHOLE:
        return _outline(stored)
    values = stored.read()
    facts = _outline(stored) | _range([values], stored.metadata) | _stated(stored.metadata)
    if len(stored.shape) > 1 and (len(stored.long_axes) == 2 or stored.bands_last or values.size > 20):
        facts |= {"classes": classes} if (classes := _classes(values, stored.metadata)) else {}
    return facts


def _as_cube(source: FileArgument, stored: FileArray) -> cube_layout.Layout | None:
    if len(stored.long_axes) < 2 and not stored.bands_last:
        return None
    try:
        layout = cube_layout.choose_layout(source, cube_layout.possible_layouts(source), labels_fit=False)
    except InputError:
        return None
    return layout if layout.shape[2] > 1 else None


def _describe_cube(cube: Cube, metadata: Metadata) -> Facts:
    found = survey(
        cube, np.setdiff1d(np.arange(cube.shape[2]), np.array(metadata.bad_bands, dtype=np.intp)), metadata
    )
    return {
        "shape": list(cube.shape),
        "type": cube.dtype.name,
        **_range((cube[rows] for rows in row_strips(cube)), metadata),
        "n_bands": cube.shape[2],
        "wavelengths": None if metadata.wavelengths is None else metadata.wavelengths.tolist(),
        "bad_bands": [band + 1 for band in metadata.bad_bands],
        "dead_bands": (np.union1d(found.constant, found.without_data) + 1).tolist(),
        "invalid_pixels": 0 if found.valid is None else int(np.count_nonzero(~found.valid)),
        **_stated(metadata),
    }


def _stated(metadata: Metadata) -> Facts:
    facts: Facts = {}
    if metadata.no_data is not None and np.isfinite(float(metadata.no_data)):
        facts["no_data"] = metadata.no_data
    if place := metadata.georeference:
        facts["georeferencing"] = f"EPSG:{place.epsg}" if place.epsg else "yes"
    return facts


def _range(parts: Iterable[Array], metadata: Metadata) -> Facts:
    ends = []
    for part in parts:
        values = np.atleast_1d(part)
        if (missing := metadata.missing_in(values)).any():
            values = values[~missing]
        if values.size:
            ends += [values.min(), values.max()]
    if not ends:
        return {"min": None, "max": None}
    number = (lambda end: float(str(end))) if ends[0].dtype.kind == "f" else int
    return {"min": number(min(ends)), "max": number(max(ends))}


def _classes(values: Array, metadata: Metadata) -> list[Facts]:
    labels, counts = np.unique(values[~metadata.missing_in(values)], return_counts=True)
    too_many = len(labels) > max(_MOST_CLASSES_SHOWN, len(metadata.class_names))
    if too_many or np.any(labels % 1) or (2 * len(labels) > values.size and not metadata.class_names):
        return []
    return [
        {"label": int(label), "name": metadata.class_names.get(int(label), ""), "count": int(count)}
        for label, count in zip(labels, counts, strict=True)
    ]
