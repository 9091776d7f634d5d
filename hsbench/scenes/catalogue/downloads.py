"""Bringing a standard scene's files into the data folder, by download or by hand."""

import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np

from hsbench.arrays import Array
from hsbench.errors import InputError, warn
from hsbench.files import replacing
from hsbench.scenes.catalogue import entries
from hsbench.scenes.catalogue.data_files import StandardFile, is_standard
from hsbench.scenes.catalogue.kinds import Entry, StandardScene, StandardTable
from hsbench.scenes.labels.class_labels import fits, map_labels
from hsbench.scenes.loading import load_scene
from hsbench.scenes.reading import cube_layout
from hsbench.scenes.reading.file_argument import open_source, split_source
from hsbench.scenes.reading.file_arrays import format_shape

Progress = Callable[[StandardFile, int], None]

_TIMEOUT_SECONDS = 30


def download_scene(
    name: str, mirrors: Sequence[str] = (), progress: Progress = lambda file, received: None
) -> list[StandardFile]:
    """Download and return the standard files that are not yet here. ``mirrors`` replace the known sites."""
    scene = entries.standard_scene(name)
    for mirror in mirrors:
        if not mirror.startswith(("http://", "https://")):
            raise InputError(f"--mirror: '{mirror}' is not a web address. For files, use 'hsbench data add'.")
    needed = [file for file in scene.files if not _has_standard(file)]
    for file in needed:
        urls = [f"{mirror.rstrip('/')}/{file.name}" for mirror in mirrors] or file.urls
        if not urls:
            raise InputError(f"{scene.name} cannot be downloaded. {entries.how_to_get(scene)}")
        failures = []
        for url in urls:
            if (failure := _download(url, file, progress)) is None:
                break
            failures.append(f"  {url}: {failure}\n")
        else:
            raise InputError(
                f"no site gave {file.name}:\n{''.join(failures)}Fetch it in a browser, then run\n"
                f"  hsbench data add {scene.name} {file.name}"
            )
    return needed


class _Refused(Exception):
    """A download that is not the standard file."""


class _Receiver:
    """The file that pooch writes to: it reports progress, and stops an answer that cannot be the right one."""

    def __init__(self, output: BinaryIO, file: StandardFile, progress: Progress) -> None:
        self._output, self._file, self._progress = output, file, progress
        self.flush = output.flush

    def write(self, piece: bytes) -> None:
        if self._output.tell() == 0 and piece.lstrip().startswith(b"<"):
            raise _Refused("it answered with a web page")
        if self._output.tell() + len(piece) > self._file.size:
            raise _Refused("its file is larger than the standard one")
        with _in_data_folder(self._file):
            self._output.write(piece)
        self._progress(self._file, self._output.tell())


def _download(url: str, file: StandardFile, progress: Progress) -> str | None:
    """Try one address, and say why it failed if it did."""
    import pooch

    downloader = pooch.HTTPDownloader(chunk_size=2**16, timeout=_TIMEOUT_SECONDS)
    try:
        with _in_data_folder(file), replacing(file.path) as partial:
            with partial.open("wb") as output:
                progress(file, 0)
                try:
                    downloader(url, _Receiver(output, file, progress), None)
                except InputError:
                    raise
                except (OSError, ValueError) as error:
                    raise _Refused(_network_failure(error)) from error
            if (size := partial.stat().st_size) < file.size:
                raise _Refused(f"it ended after {size:,} of {file.size:,} bytes")
            if not is_standard(partial, file):
                raise _Refused("its checksum differs")
    except _Refused as refusal:
        return str(refusal)
    return None


def _network_failure(error: Exception) -> str:
    if (response := getattr(error, "response", None)) is not None:
        return f"HTTP {response.status_code} {response.reason}"
    return f"the connection failed or was cut ({type(error).__name__})"


def add_files(name: str, sources: Sequence[str | Path], *, accept_different: bool = False) -> list[Path]:
    """Copy files into the data folder, all or none, knowing each by its content. A folder is searched."""
    scene = entries.standard_scene(name)
    offers: dict[StandardFile, Path | Array] = {}
    for source in sources:
        found = (
            _search(scene, Path(source))
            if Path(source).is_dir()
            else _identify(scene, source, accept_different)
        )
        for file, offer in found.items():
            if file in offers:
                raise InputError(f"two of the files would both be {file.name}. Give only one of them.")
            offers[file] = offer
    added = []
    for file, offer in offers.items():
        if _has_standard(file):
            warn(f"the standard {file.name} is already here, and stays in use.")
            continue
        target = file.path if isinstance(offer, Path) and is_standard(offer, file) else file.different_path
        with _in_data_folder(file), replacing(target) as partial:
            if isinstance(offer, Path):
                shutil.copyfile(offer, partial)
            else:
                np.save(partial, offer)
        added.append(target)
    return added


def _search(scene: Entry, folder: Path) -> dict[StandardFile, Path | Array]:
    found: dict[StandardFile, Path | Array] = {
        file: path for path in folder.rglob("*") for file in scene.files if is_standard(path, file)
    }
    if not found:
        raise InputError(f"no file in {folder} has the checksum of a file of {scene.name}. Name the files.")
    return found


def _identify(scene: Entry, written: str | Path, accept_different: bool) -> dict[StandardFile, Path | Array]:
    path, _ = split_source(written)
    for file in scene.files:
        if is_standard(path, file):
            return {file: path}
    for other in entries.SCENES.values():
        if any(is_standard(path, file) for file in other.files):
            raise InputError(
                f"{path} belongs to {other.name}. Add it with 'hsbench data add {other.name} {path}'."
            )
    if isinstance(scene, StandardScene):
        offers = _image_parts(scene, written)
    elif isinstance(scene, StandardTable) and scene.table.name.endswith(".csv"):
        offers = _table_copy(scene, path)
    else:
        raise InputError(
            f"{path} has the checksum of no file of {scene.name}. To use it as your own data, give it with --cube."
        )
    if not accept_different:
        raise InputError(
            f"{path} has the shape of {next(iter(offers)).name} but not the standard file's checksum. "
            "Add --accept-different to use it all the same; every result will then say so."
        )
    return offers


def _image_parts(scene: StandardScene, written: str | Path) -> dict[StandardFile, Path | Array]:
    source, size = open_source(written), scene.shape[:2]
    offers: dict[StandardFile, Path | Array] = {}
    if any(len(array.long_axes) == 3 for array in source.contents.arrays):
        layouts = [layout for layout in cube_layout.possible_layouts(source) if layout.shape == scene.shape]
        if layouts:
            offers[scene.cube] = np.asarray(layouts[0].cube())
    if not offers and (label_map := source.pick("labels", lambda array: fits(array, size))):
        ids = map_labels(label_map, size, None, is_image=True).ids
        offers[scene.labels] = ids.astype(np.uint16)
    if not offers:
        raise InputError(
            f"{source.found()}, but the cube of {scene.name} is {format_shape(scene.shape)} and its labels "
            f"{format_shape(size)}. To use the file as your own data, give it with --cube."
        )
    return offers


def _table_copy(scene: StandardTable, path: Path) -> dict[StandardFile, Path | Array]:
    rows, _, bands = load_scene(**scene.arguments(path)).cube.shape
    if (rows, bands) != scene.shape:
        raise InputError(
            f"{path} has {rows:,} spectra of {bands} bands, but {scene.name} is {format_shape(scene.shape)}. "
            "To use the file as your own data, give it with --table."
        )
    return {scene.table: path}


def _has_standard(file: StandardFile) -> bool:
    return file.bundled is not None or is_standard(file.path, file)


@contextmanager
def _in_data_folder(file: StandardFile) -> Iterator[None]:
    try:
        file.path.parent.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise InputError(
            f"cannot write to {entries.data_folder()}: {error.strerror}. Point HSBENCH_DATA elsewhere."
        ) from error
