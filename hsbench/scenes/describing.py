"""What a file or a standard scene holds, as plain values ready for JSON."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from hsbench.arrays import Array, Cube
from hsbench.errors import InputError
from hsbench.scenes.catalogue import entries
from hsbench.scenes.catalogue.entries import Entry
from hsbench.scenes.cleaning import survey
from hsbench.scenes.formats.detection import detect
from hsbench.scenes.formats.table import read_table
from hsbench.scenes.loading import load_scene
from hsbench.scenes.metadata.file_metadata import Metadata
from hsbench.scenes.reading import cube_layout
from hsbench.scenes.reading.file_argument import FileArgument, open_source, split_source
from hsbench.scenes.reading.file_arrays import FileArray, working_type
from hsbench.scenes.reading.limits import MAX_BYTES_READ_WHOLE
from hsbench.scenes.scene import row_strips

Facts = dict[str, Any]

_MOST_CLASSES_SHOWN = 60
_MOST_ARRAYS_READ = 100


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


def describe(written: str | Path) -> Facts:
    """Describe ``FILE[:variable]``, or a standard scene if no file has that name."""
    path, _ = split_source(written)
    if not path.is_file() and entries.spelled(written) in entries.SCENES:
        return _describe_standard(entries.standard_scene(str(written)))
    if detect(path) == "table":
        return _describe_table(path)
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


def _describe_table(path: Path) -> Facts:
    table = read_table(path, {})
    spectra = _describe_cube(table.spectra[:, None, :], table.metadata) | {"shape": list(table.spectra.shape)}
    columns = []
    for column in table.columns:
        counts = Counter(column.cells)
        facts: Facts = {"name": column.name, "distinct": len(counts)}
        if len(counts) <= min(_MOST_CLASSES_SHOWN, len(column.cells) / 2):
            facts["classes"] = [{"label": label, "count": count} for label, count in sorted(counts.items())]
        columns.append(facts)
    return {
        "file": str(path),
        "format": "table",
        "arrays": [{"name": "spectra"} | spectra],
        "columns": columns,
    }


def _outline(stored: FileArray) -> Facts:
    return {"name": stored.name, "shape": list(stored.shape), "type": working_type(stored.dtype).name}


def _describe_array(source: FileArgument, stored: FileArray) -> Facts:
    if layout := _as_cube(FileArgument(source.path, stored.name, source.band_axis, source.contents), stored):
        facts = _describe_cube(layout.cube(), cube_layout.metadata_of(source, layout))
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
