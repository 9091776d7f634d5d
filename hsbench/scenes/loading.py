"""Turning a scene's name, or users' files and arrays, into a Scene."""

import inspect
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from numpy.typing import ArrayLike

from hsbench.arrays import Ints
from hsbench.errors import InputError
from hsbench.scenes.catalogue import entries, standard_files
from hsbench.scenes.catalogue.entries import SceneMissing
from hsbench.scenes.data_warnings import once_for_all_images, with_warnings
from hsbench.scenes.formats.detection import detect
from hsbench.scenes.image_sets import gathering, mosaic
from hsbench.scenes.image_sets.opening import ImageSet, open_images
from hsbench.scenes.image_sets.pairing import is_pattern, set_name
from hsbench.scenes.labels.annotation import LabelRequest
from hsbench.scenes.labels.class_labels import Unlabelled
from hsbench.scenes.labels.label_maps import LabelMap
from hsbench.scenes.labels.quantities import known_values
from hsbench.scenes.metadata.file_metadata import Metadata
from hsbench.scenes.preprocessing.scene_steps import preprocessed
from hsbench.scenes.reading.file_argument import open_source, split_source
from hsbench.scenes.reading.request import DataRequest
from hsbench.scenes.reading.spectra_table import read_spectra
from hsbench.scenes.reading.uncleaned import UncleanedScene
from hsbench.scenes.reading.user_files import grid_of, settled, with_wavelengths
from hsbench.scenes.scene import Scene
from hsbench.scenes.usable_part import usable_part

__all__ = ["SceneMissing", "each_image", "load_scene", "read_label_map"]

Data = str | Path | Sequence[str | Path] | ArrayLike

_arguments: WeakKeyDictionary[Scene, tuple[Path, dict[str, Any]]] = WeakKeyDictionary()


def load_scene(
    name: str | None = None,
    *,
    cube: Data | None = None,
    labels: Data | None = None,
    table: str | Path | None = None,
    label_column: str | int | None = None,
    group_column: str | int | None = None,
    drop_bands: str | int | Iterable[str | int] | None = (),
    unlabelled: Unlabelled = None,
    wavelengths: ArrayLike | None = None,
    groups: ArrayLike | None = None,
    target: Data | None = None,
    target_column: str | int | None = None,
    white: Data | None = None,
    dark: Data | None = None,
    no_data: float | str | None = None,
    wavelength_unit: str | None = None,
    band_columns: str | Sequence[str] | None = None,
    spectra_in: str | None = None,
    preprocess: str | Sequence[Any] | None = None,
) -> Scene:
    """Load a standard scene, one image or many, or a table of spectra. Without arguments, load Indian Pines.

    Pixels with missing values, and bands that are dead or listed as bad, are left out with a warning.
    The scene keeps every warning.

    Parameters
    ----------
    name
        A scene of the catalogue. Nothing is downloaded: one that is not there raises ``SceneMissing``.
    cube
        ``FILE``, ``FILE:variable`` or an array: (rows, columns, bands) for an image, (samples, bands) for
        spectra. A list of these, or a pattern such as ``"trays/*.hdr"``, makes one data set of several images.
    labels
        The classes: a raster, a mask, polygons, points, a table with a row for each image or spectrum, or an
        array of numbers or names. For several images, a list, a pattern, or one file that covers them all.
        They may also replace a standard scene's map.
    table
        A CSV or TSV file, or a workbook as ``FILE[:sheet]``.
    label_column, group_column
        The column or attribute with the classes, and that with the groups which splits keep whole.
        In a matrix, the column's number from 1.
    drop_bands
        Band numbers from 1, as the file counts them, or the bands' names: ``"104-108,220"`` or ``[1, 2]``.
    unlabelled
        The labels that mean no class, or ``"none"``. By default 0 in an image, and an empty cell in a table.
    wavelengths
        The centre of every band in nanometres, in place of what a file says.
    groups
        For an array: the group of each pixel or sample.
    target, target_column
        A quantity to predict, given as ``labels`` and ``label_column`` are and in their place.
        A missing value is unlabelled, and 0 is a value.
    white, dark
        References that turn a camera's counts into reflectance: one for all images, or one for each.
    no_data
        A value that marks missing data, or ``"none"`` to keep every value.
    wavelength_unit
        ``"nm"``, ``"um"`` or ``"cm-1"``, where the file does not say or is wrong.
    band_columns, spectra_in
        Which columns of a table are bands, and whether its ``"rows"`` or ``"columns"`` are the spectra.
    preprocess
        Steps applied to each spectrum in order, as in ``"snv,savgol:window=11:derivative=1"``.

    Returns
    -------
    Scene

    Examples
    --------
    >>> load_scene("indian_pines", drop_bands="1-3").cube.shape
    (145, 145, 197)
    >>> spectra = [[0.1, 0.5], [0.2, 0.4], [0.6, 0.1]]
    >>> dict(load_scene(cube=spectra, labels=["oak", "oak", "ash"], wavelengths=[550, 800]).class_names)
    {1: 'ash', 2: 'oak'}
    >>> load_scene(cube=spectra, target=[0, 7.5, None]).labelled.ravel().tolist()
    [True, True, False]
    """
    arguments = {key: value for key, value in locals().items() if value is not None}
    request = _with_matrix_as_cube(_request(arguments))
    scene, said = with_warnings(lambda: preprocessed(_load(request, arguments), preprocess))
    scene = replace(scene, warnings=said)
    if not request.holds_arrays:
        _arguments[scene] = (Path.cwd(), arguments)
    return scene


def each_image(**arguments: Any) -> Iterator[UncleanedScene]:
    """The images or the table that these keywords of ``load_scene`` name, one at a time and with nothing
    left out. A large cube stays on disk. Each image numbers its classes by itself, so go by their names."""
    request = _with_matrix_as_cube(_request(arguments))
    if request.table is not None:
        yield _read_table(request, for_training=False)
    else:
        yield from open_images(request).read()


def scene_keywords() -> list[str]:
    return [key for key in inspect.signature(load_scene).parameters if key != "name"]


def holds_arrays(arguments: Mapping[str, Any]) -> bool:
    """Whether these arguments of ``load_scene`` hold data, which a config cannot."""
    return _request(arguments).holds_arrays


def arguments_of(scene: Scene) -> Mapping[str, Any] | None:
    """The arguments that would load this scene again from the working folder; None if there are none."""
    folder, arguments = _arguments.get(scene, (None, None))
    return arguments if folder == Path.cwd() else None


def read_label_map(source: str | Path, like: Scene | tuple[int, ...]) -> Ints:
    """The whole numbers in ``FILE[:variable]`` on a scene's grid or in a cube's shape, with 0 for no-data."""
    if isinstance(like, Scene):
        grid = grid_of(like.name, like.cube.shape, like.is_image, like.origin.metadata)
    else:
        grid = grid_of("the cube", like, True, Metadata())
    label_map = LabelMap(open_source(source), LabelRequest())
    values = label_map.numbers(grid)[0]
    label_map.finish()
    return values


def _request(arguments: Mapping[str, Any]) -> DataRequest:
    return DataRequest(**{field.name: arguments.get(field.name) for field in fields(DataRequest)})


def _load(request: DataRequest, arguments: Mapping[str, Any]) -> Scene:
    if request.cube is not None:
        return _load_images(request, arguments.get("drop_bands"))
    if request.table is None:
        return _load_standard(request, arguments)
    raw = _read_table(request)
    return usable_part(raw, _own_name(raw.title), arguments.get("drop_bands"))


def _load_standard(request: DataRequest, arguments: Mapping[str, Any]) -> Scene:
    known = entries.standard_scene(entries.DEFAULT_SCENE if request.name is None else request.name)
    if not isinstance(known, entries.StandardScene):
        unprocessed = {key: value for key, value in arguments.items() if key != "preprocess"}
        return standard_files.load_table_or_tiles(known, load_scene, unprocessed)
    for keyword in ("white", "dark", "band_columns", "spectra_in"):
        if keyword in arguments:
            raise InputError(
                f"--{keyword.replace('_', '-')} goes with your own files, not with {known.name}."
            )
    files = request.files("truth")
    if len(files) > 1:
        raise InputError(f"{known.name} is one image, so give {request.label_request.flag} once.")
    raw, notes = standard_files.read_standard(
        known, files[0] if files else request.truth, request.label_request
    )
    scene = usable_part(settled(raw, request, is_standard=True), known.name, arguments.get("drop_bands"))
    return replace(scene, credit=known.credit, notes=notes)


def _with_matrix_as_cube(request: DataRequest) -> DataRequest:
    """A table in a format for arrays is read as a cube is, if there is a column to find in it."""
    if request.table is None:
        return request
    if is_pattern(str(request.table)):
        raise InputError(f"--table takes one file, not the pattern {request.table}. Join the tables first.")
    if request.label_request.column is None or detect(split_source(request.table)[0]) == "table":
        return request
    return replace(request, table=None, cube=request.table)


def _read_table(request: DataRequest, *, for_training: bool = True) -> UncleanedScene:
    raw = read_spectra(
        request.table,
        request.label_column,
        request.group_column,
        request.unlabelled,
        target_column=request.target_column,
        band_columns=request.band_columns,
        spectra_in=request.spectra_in,
        no_data=request.no_data,
        for_training=for_training,
    )
    if raw.target is not None:
        raw = replace(
            raw,
            target=known_values(f"{raw.title}, column '{raw.target_name}'", raw.target, request.unlabelled),
        )
    return settled(raw, request)


def _load_images(request: DataRequest, drop_bands: Any) -> Scene:
    with once_for_all_images():
        images = open_images(request)
        if len(images.images) == 1:
            return _load_one(images, drop_bands)
        images.check_alike()
        name = (
            _marked(set_name([image.title for image in images.images])) if request.files("cube") else "array"
        )
        raw = gathering.gather(images, name)
    scene = usable_part(raw, name, drop_bands)
    usable = scene.labelled if scene.labelled is not None else scene.valid
    if usable is not None:
        gathering.warn_of_unused_images(scene.images, usable)
    return scene if scene.images[0].corner is None else mosaic.laid_out(scene)


def _load_one(images: ImageSet, drop_bands: Any) -> Scene:
    """A user's image, with the catalogue's facts if its file is a standard scene's."""
    request = images.request
    [raw] = images.read(is_standard=lambda raw: bool(raw.files and standard_files.recognise(raw)[0]))
    is_calibrated = request.white is not None or request.dark is not None
    known, same_labels = (None, False) if is_calibrated or not raw.files else standard_files.recognise(raw)
    if known is None:
        return usable_part(raw, _own_name(raw.title), drop_bands)
    raw = standard_files.with_catalogue_facts(raw, known, class_names=same_labels)
    if request.wavelengths is not None:
        raw = replace(raw, metadata=with_wavelengths(raw.metadata, raw.cube.shape[2], request, raw.title))
    same_labels = same_labels and raw.target is None and (raw.labels is None or bool(request.files("truth")))
    is_itself = same_labels and Path(raw.title).stem.lower() == known.name
    scene = usable_part(raw, known.name if is_itself else _own_name(raw.title), drop_bands)
    return replace(scene, credit=known.credit, notes=known.notes if same_labels else ())


def _own_name(title: str) -> str:
    return _marked(Path(title).stem)


def _marked(name: str) -> str:
    """Marked if results could otherwise pass for those of a standard scene."""
    return f"{name}_file" if entries.spelled(name) in entries.SCENES else name
