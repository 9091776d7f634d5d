"""Turning a scene's name, or users' files, into a Scene."""

from pathlib import Path
from typing import Any

import numpy as np

from hsbench.arrays import Array, Ints
from hsbench.band_numbers import parse_numbers
from hsbench.errors import InputError
from hsbench.scenes import catalogue
from hsbench.scenes.catalogue import SceneMissing
from hsbench.scenes.scene import Scene

__all__ = ["SceneMissing", "load_scene", "read_label_map"]


def load_scene(
    name: str | None = None,
    *,
    cube: str | Path | None = None,
    labels: str | Path | None = None,
    table: str | Path | None = None,
    label_column: str | None = None,
    group_column: str | None = None,
    drop_bands: Any = (),
    unlabelled: int | str | None = None,
) -> Scene:
    """Load a standard scene, or a cube with its labels."""
    if table is not None:
        raise InputError("tables cannot be read yet.")
    standard = None if cube else catalogue.standard_scene(name or catalogue.DEFAULT_SCENE)
    if standard:
        if standard.missing_files:
            raise catalogue.missing(standard)
        cube = catalogue.bundled(standard.cube) or standard.cube.path
        labels = labels or catalogue.bundled(standard.labels) or standard.labels.path
    values = _read(str(cube), 3)
    kept = np.setdiff1d(np.arange(values.shape[2]), np.array(parse_numbers(drop_bands, "--drop-bands")) - 1)
    ids = read_label_map(labels, values.shape[:2]) if labels else None
    known = standard.class_names if standard else {}
    wavelengths = standard.wavelengths if standard else None
    return Scene(
        standard.name if standard else Path(str(cube)).stem,
        np.ascontiguousarray(values[:, :, kept]),
        ids,
        kept + 1,
        None if wavelengths is None else wavelengths[kept],
        {} if ids is None else {int(c): known.get(c, str(c)) for c in np.unique(ids[ids > 0])},
        credit=standard.credit if standard else "",
    )


def read_label_map(source: str | Path, shape: tuple[int, ...]) -> Ints:
    values = _read(str(source), 2)
    if values.shape != tuple(shape[:2]):
        raise InputError(f"{source} is {values.shape}, but the cube is {tuple(shape[:2])}.")
    return np.ascontiguousarray(values, dtype=np.intp)


def _read(source: str, axes: int) -> Array:
    from scipy.io import loadmat

    path, _, variable = source.partition(":")
    if path.endswith(".npy"):
        return np.load(path)
    if path.lower().endswith(".gis"):
        return np.fromfile(path, dtype=np.uint8, offset=128).reshape(145, 145)
    arrays = loadmat(path)
    return arrays[variable] if variable else next(a for a in arrays.values() if np.ndim(a) == axes)
