"""A scene with its spectra preprocessed, and the way back to what was measured."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hsbench.arrays import Cube, Floats, Mask
from hsbench.band_numbers import format_numbers
from hsbench.errors import InputError, warn
from hsbench.scenes.band_axis import BandAxis
from hsbench.scenes.preprocessing.chain import Preprocessing
from hsbench.scenes.preprocessing.steps import Absorbance, SavitzkyGolay, parse_steps
from hsbench.scenes.scene import Scene, row_strips
from hsbench.text import listed

_MOST_VALUES_KEPT = 2**24  # larger cubes are preprocessed as they are read
_HIGHEST_REFLECTANCE = 2.0


@dataclass(frozen=True, eq=False)
class PreprocessedCube:
    measured: Cube
    preprocessing: Preprocessing

    @property
    def shape(self) -> tuple[int, ...]:
        return self.measured.shape

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype(np.float64)

    def __getitem__(self, index: Any) -> Floats:
        pixels, bands = (index[:2], index[2:]) if isinstance(index, tuple) else (index, ())
        if isinstance(index, tuple) and any(part is Ellipsis for part in index):
            pixels, bands = slice(None), index
        values = np.asarray(self.measured[pixels])
        values = self.preprocessing(values.reshape(-1, self.shape[2])).reshape(values.shape)
        return values[bands if bands is index else (..., *bands)]

    def __array__(self, dtype: Any = None, copy: Any = None) -> Floats:
        return np.concatenate([self[rows] for rows in row_strips(self)], dtype=dtype)


def preprocessed(scene: Scene, written: Any) -> Scene:
    """The scene after these steps, less the spectra for which they are undefined."""
    try:
        steps = parse_steps(written)
    except InputError as error:
        raise InputError(f"--preprocess: {error}") from None
    if not steps:
        return scene
    axis = BandAxis.of(scene.wavelengths, scene.band_numbers)
    preprocessing = Preprocessing(steps, axis, tuple(range(scene.n_bands)))
    _check_bands(scene, preprocessing)
    if any(step.reading() for step in steps):
        warn_of_unequal_scales(scene, "the steps of --preprocess")
    cube: Cube = PreprocessedCube(scene.cube, preprocessing)
    if np.prod(cube.shape) <= _MOST_VALUES_KEPT:
        cube = np.asarray(cube)
    changed = replace(
        scene,
        cube=cube,
        preprocessing=preprocessing,
        measured_cube=scene.cube,
        notes=(*scene.notes, _note(preprocessing)),
    )
    return _without_undefined(changed)


def as_measured(scene: Scene) -> Scene:
    """The scene with the values that were read, before any step."""
    if scene.measured_cube is None:
        return scene
    return replace(scene, cube=scene.measured_cube, preprocessing=None, measured_cube=None)


def warn_of_unequal_scales(scene: Scene, combiner: str) -> None:
    """A file's gains and offsets are not applied, which matters once bands are combined."""
    metadata = scene.origin.metadata
    if any(each is not None and np.ptp(each) > 0 for each in (metadata.gains, metadata.offsets)):
        warn(
            f"the bands of {scene.name} have different gains or offsets, and {combiner} combine their values "
            "as stored. For physical results, convert the file to one scale first."
        )


def _note(preprocessing: Preprocessing) -> str:
    note = f"Each spectrum is preprocessed with {preprocessing}."
    if reading := {
        f"{step.name} reads {step.reading()}": None for step in preprocessing.steps if step.reading()
    }:
        note += (
            f" As {listed(reading)}, a camera with only the chosen bands could not repeat this; "
            "the bands that are read count as used."
        )
    return note


def _check_bands(scene: Scene, preprocessing: Preprocessing) -> None:
    axis = preprocessing.axis
    stretch_of_band = axis.stretch_of_place[axis.place_of_band]
    lengths = np.bincount(stretch_of_band)[stretch_of_band]
    for step in preprocessing.steps:
        if step.name == "snv" and scene.n_bands < 3:
            raise InputError(
                f"--preprocess: snv needs at least 3 bands, and {scene.name} has {scene.n_bands}."
            )
        if isinstance(step, SavitzkyGolay) and lengths.max() < step.window:
            raise InputError(
                f"--preprocess: the window of savgol is {step.window} bands, but the longest stretch of "
                f"{scene.name} without a gap has {lengths.max()}. Give a smaller one, as in savgol:window=5."
            )
        if isinstance(step, SavitzkyGolay) and (short := lengths < step.window).any():
            warn(
                f"--preprocess: bands {format_numbers(scene.band_numbers[short])} lie between gaps in stretches "
                f"shorter than the window of {step.window}, so savgol fits each such stretch as a whole."
            )
    if isinstance(preprocessing.steps[0], Absorbance):
        valid = (
            np.arange(np.prod(scene.cube.shape[:2])) if scene.valid is None else np.flatnonzero(scene.valid)
        )
        usual = np.median(scene.spectra(valid[:: 1 + len(valid) // 200]))
        if usual > _HIGHEST_REFLECTANCE:
            warn(
                f"--preprocess: absorbance expects reflectance from 0 to 1, but the values of {scene.name} are "
                f"around {usual:.4g}. A scale factor only adds a constant to every band."
            )


def _without_undefined(scene: Scene) -> Scene:
    defined = np.empty(scene.cube.shape[:2], dtype=bool)
    for rows in row_strips(scene.cube):
        defined[rows] = np.isfinite(scene.cube[rows]).all(axis=2)
    before = np.ones_like(defined) if scene.valid is None else scene.valid
    if not (lost := before & ~defined).any():
        return scene
    share = f"{lost.sum():,} of {before.sum():,} {'pixels' if scene.is_image else 'spectra'}"
    if 2 * lost.sum() > before.sum():
        raise InputError(f"--preprocess fails for {share} of {scene.name}: {_cause(scene, lost)}")
    warn(f"--preprocess: {share} of {scene.name} are left out: {_cause(scene, lost)}")
    labels = None if scene.labels is None else np.where(lost, 0, scene.labels)
    present = set() if labels is None else set(np.unique(labels).tolist())
    return replace(
        scene,
        valid=before & defined,
        labels=labels,
        class_names={label: name for label, name in scene.class_names.items() if label in present},
        target=None if scene.target is None else np.where(lost, np.nan, scene.target),
    )


def _cause(scene: Scene, lost: Mask) -> str:
    assert scene.preprocessing is not None
    names = [step.name for step in scene.preprocessing.steps]
    pixels = np.flatnonzero(lost)
    not_positive = (as_measured(scene).spectra(pixels[:: 1 + len(pixels) // 2000]) <= 0).any(axis=0)
    if names[0] == "absorbance" and not_positive.any():
        return (
            "absorbance needs values above 0. To keep them, leave out the bands at fault with "
            f"--drop-bands {format_numbers(scene.band_numbers[not_positive])}."
        )
    if "absorbance" in names[1:]:
        return "absorbance needs values above 0, which the steps before it do not give. Put it first."
    return "snv is undefined for a spectrum that is the same in every band."
