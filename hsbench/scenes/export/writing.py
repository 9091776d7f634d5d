"""Writing selected bands, derived features and label maps to files that other programs read."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np

from hsbench.arrays import Array, Floats
from hsbench.errors import InputError, warn
from hsbench.files import replacing
from hsbench.scenes.export import masks
from hsbench.scenes.export.exported_image import ExportedImage
from hsbench.scenes.formats import envi, envi_files
from hsbench.scenes.formats.gdal_files import sidecars_of
from hsbench.scenes.metadata.file_metadata import Metadata
from hsbench.scenes.reading.file_arrays import LazyCube
from hsbench.scenes.scene import Scene, row_strips

_FORMATS = {
    ".mat": "matlab",
    ".npy": "npy",
    **dict.fromkeys((".hdr", ".img", ".bsq", ".bil", ".bip", ".dat", ".raw"), "envi"),
    **dict.fromkeys((".tif", ".tiff"), "geotiff"),
    **dict.fromkeys((".csv", ".tsv"), "table"),
}


def check_export(scene: Scene, path: str | Path) -> None:
    """Refuse, before any work, a path that this scene cannot be exported to."""
    path = Path(path).expanduser()
    format_name = _FORMATS.get(path.suffix.lower())
    if format_name is None:
        raise InputError(f"cannot export to {path}: its suffix must be one of {' '.join(_FORMATS)}.")
    if not scene.is_image and format_name in ("envi", "geotiff"):
        raise InputError(f"cannot export a table to {path}, an image format. Use .csv, .tsv, .mat or .npy.")
    check_targets(path, scene.origin.files)


def check_targets(path: Path, inputs: Iterable[Path]) -> None:
    """Refuse a path that cannot be written, or whose files would replace an input or pass for another's."""
    targets, sources = targets_of(path), list(inputs)
    with reporting_failure(path):
        for target in targets:
            _check_target(target)
            for source in sources:
                if target.exists() and source.exists() and target.samefile(source):
                    raise InputError(
                        f"exporting to {path} would overwrite the input {source}. Choose another name."
                    )
        if len(targets) == 2:
            data, header = targets
            if others := [other for other in envi_files.data_files_of(header) if other.name != data.name]:
                raise InputError(
                    f"cannot export to {path}: its header {header.name} would also be taken for that of "
                    f"{others[0].name}. Choose another name."
                )


def export_bands(scene: Scene, bands: Iterable[int], path: str | Path) -> list[Path]:
    """Write these bands (0-based positions in the scene, in the order given) and return the files written."""
    chosen = np.array(list(bands), dtype=np.intp)
    if not chosen.size or chosen.min() < 0 or chosen.max() >= scene.n_bands:
        raise InputError(
            f"the bands to export must be positions from 0 to {scene.n_bands - 1}, not {chosen.tolist()}."
        )
    metadata = replace(scene.origin.metadata, wavelengths=scene.wavelengths).of_bands(chosen)
    masked = masks.masked_pixels(scene)
    metadata = replace(metadata, mask=None if masked is None else masked.__getitem__)
    numbers = scene.band_numbers[chosen]

    def strips() -> Iterator[Array]:
        if isinstance(scene.cube, LazyCube):
            reduced = scene.cube.only(chosen)
            return (reduced[rows] for rows in row_strips(scene.cube))
        return (np.take(scene.cube[rows], chosen, axis=2) for rows in row_strips(scene.cube))

    names = metadata.band_names or [f"Band {number}" for number in numbers]
    image = _product(scene, strips, scene.cube.dtype, names, metadata)
    return _write(scene, masks.with_one_marker(replace(image, band_numbers=numbers)), path)


def export_features(
    scene: Scene,
    transform: Callable[[Floats], Array],
    names: Sequence[str],
    path: str | Path,
    wavelengths: Floats | None = None,
    widths: Floats | None = None,
) -> list[Path]:
    """Write ``transform`` of every valid pixel as float64, with NaN at the others.

    ``wavelengths`` and ``widths`` are those of the features, in nanometres, where they are filters.
    """

    def strips() -> Iterator[Array]:
        for rows in row_strips(scene.cube):
            values = np.asarray(scene.cube[rows])
            valid = np.ones(values.shape[:2], dtype=bool) if scene.valid is None else scene.valid[rows]
            features = np.full((*valid.shape, len(names)), np.nan)
            if valid.any():
                features[valid] = transform(values[valid].astype(np.float64))
            yield features

    metadata = Metadata(
        wavelengths=wavelengths,
        widths=widths,
        no_data=None if scene.valid is None else np.nan,
        georeference=scene.origin.metadata.georeference,
        control_points=scene.origin.metadata.control_points,
    )
    return _write(scene, _product(scene, strips, np.dtype(np.float64), names, metadata), path)


def write_label_map(array: Array, path: str | Path) -> None:
    """Write class ids in the smallest type that holds them; in a .mat file they are called ``labels``."""
    from scipy.io import savemat

    path = Path(path).expanduser()
    if path.suffix.lower() not in (".mat", ".npy"):
        raise InputError(f"cannot write a label map to {path}: its suffix must be .mat or .npy.")
    ids = np.asarray(array)
    ids = ids.astype(np.result_type(*(np.min_scalar_type(int(end)) for end in (ids.min(), ids.max()))))
    with reporting_failure(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as partial, partial.open("wb") as file:
            if path.suffix.lower() == ".mat":
                savemat(file, {"labels": ids}, do_compression=True)
            else:
                np.save(file, ids)


def _product(
    scene: Scene,
    strips: Callable[[], Iterator[Array]],
    dtype: np.dtype,
    names: Sequence[str],
    metadata: Metadata,
) -> ExportedImage:
    rows, columns, _ = scene.cube.shape
    return ExportedImage(
        shape=(rows, columns, len(names)),
        dtype=dtype,
        strips=strips,
        names=names,
        metadata=metadata,
        band_numbers=None,
        is_image=scene.is_image,
        labels=scene.labels,
        class_names=dict(scene.class_names),
        columns=scene.origin.columns,
    )


def _write(scene: Scene, image: ExportedImage, path: str | Path) -> list[Path]:
    check_export(scene, path)
    path = Path(path).expanduser()
    format_name, targets = _FORMATS[path.suffix.lower()], targets_of(path)
    if format_name != "geotiff":
        image = masks.with_mask_as_no_data(image)
    with reporting_failure(path), ExitStack() as stack:
        # Last in, first renamed: an ENVI header appears only once its data is there.
        partials = [stack.enter_context(replacing(target)) for target in reversed(targets)][::-1]
        if format_name == "envi":
            lost = envi.write(image, *partials)
        else:
            lost = import_module(f"hsbench.scenes.formats.{format_name}").write(image, *partials)
        if format_name in ("envi", "geotiff"):
            remove_sidecars(targets[0])
    if lost:
        warn(f"{path} lacks the input's {', '.join(lost)}, which hsbench cannot write in that format.")
    return targets


def remove_sidecars(image: Path) -> None:
    """Those of a file that is being replaced: GDAL would prefer their word to the new file's."""
    for sidecar in sidecars_of(image):
        if sidecar.name.startswith(f"{image.name}."):
            sidecar.unlink()


def targets_of(path: Path) -> list[Path]:
    """The file; for ENVI, the data file and its header."""
    if _FORMATS.get(path.suffix.lower()) != "envi":
        return [path]
    if path.suffix.lower() != ".hdr":
        own_header = path.with_name(f"{path.name}.hdr")
        return [path, own_header if own_header.exists() else path.with_suffix(".hdr")]
    bare = path.with_suffix("")
    return [bare if _FORMATS.get(bare.suffix.lower()) == "envi" else path.with_suffix(".img"), path]


def _check_target(target: Path) -> None:
    if not target.parent.is_dir():
        raise InputError(
            f"cannot export to {target}: the folder {target.parent} does not exist. Create it first."
        )
    if target.exists() and not target.is_file():
        raise InputError(f"cannot export to {target}: it is a folder or a device. Give a file's name.")
    if not os.access(target.parent, os.W_OK) or (target.exists() and not os.access(target, os.W_OK)):
        raise InputError(f"cannot export to {target}: it or its folder is read-only. Choose another place.")


@contextmanager
def reporting_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}.") from error
