"""The one way in which a user's file reaches GDAL: by named drivers, with its sidecars checked first."""

import logging
import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from hsbench.errors import InputError
from hsbench.scenes.reading.failures import reading

_CACHE_BYTES = 32 * 2**20  # GDAL's own choice is a twentieth of the machine's memory.
_IMAGINE_SIGNATURE = b"EHFA_HEADER_TAG"
# GDAL logs these and reads on: without a tag such as the no-data value, with zeros, or without its XML.
_DAMAGE = re.compile(
    r"IO error|Invalid data for|Incorrect count for .(Strip|Tile)|Cannot read offset/size|Line \d+: |Parse error"
)


@contextmanager
def gdal_session(**options: Any) -> Iterator[Any]:
    """rasterio, with a small cache and without its warning about images that lie on no map."""
    import rasterio

    quiet = warnings.catch_warnings(action="ignore", category=rasterio.errors.NotGeoreferencedWarning)
    with quiet, rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES, **options):
        yield rasterio


@contextmanager
def open_raster(path: Path, *drivers: str, part: str = "{}") -> Iterator[Any]:
    """A rasterio dataset. Whatever goes wrong inside the block becomes an ``InputError`` about the file.

    Parameters
    ----------
    drivers
        GDAL's short names. Left to itself, GDAL would follow a VRT called ``.tif`` to other files.
    part
        GDAL's name for one image in the file, with ``{}`` for the path.
    """
    # Reading a PNG in one piece, GDAL 3.10 does not notice that it is cut short.
    with reading(path), gdal_session(GDAL_PNG_WHOLE_IMAGE_OPTIM="NO") as rasterio, _raising_damage():
        _check_sidecars(path)
        name = part.format(path.absolute())
        with rasterio.io.DatasetReader(name, driver=list(drivers)) as dataset:
            if "OVERVIEW_FILE" in map(str.upper, dataset.tags(ns="OVERVIEWS")):
                raise InputError(
                    f"{path} names another file as its overviews, which hsbench does not follow. "
                    f"Remove OVERVIEW_FILE from its metadata or from {path.name}.aux.xml."
                )
            yield dataset


def sidecars_of(path: Path) -> list[Path]:
    """The files beside an image in which GDAL looks for its metadata, mask and overviews."""
    names = {f"{path.name}{suffix}".lower() for suffix in (".aux.xml", ".msk", ".ovr", ".aux")}
    names.add(f"{path.stem}.aux".lower())
    try:
        present = os.listdir(path.parent)  # noqa: PTH208 - a Path for each of a thousand images is slow
    except OSError:
        present = sorted(names)
    found = (path.with_name(name) for name in present if name.lower() in names)
    return [sidecar for sidecar in found if sidecar != path and sidecar.exists()]


def _check_sidecars(path: Path) -> None:
    """GDAL opens these with any driver, so they must be what their names say."""
    for sidecar in sidecars_of(path):
        if not sidecar.is_file():
            raise InputError(f"{sidecar}, beside {path.name}, is not a file. Remove or rename it.")
        with sidecar.open("rb") as file:
            start = file.read(len(_IMAGINE_SIGNATURE) + 1)
        suffix = sidecar.suffix.lower()
        if suffix in (".msk", ".ovr"):
            with open_raster(sidecar, "GTiff"):
                pass
        elif suffix == ".aux" and start.upper().startswith(_IMAGINE_SIGNATURE) and not start.endswith(b"\0"):
            raise InputError(f"{sidecar}, beside {path.name}, is damaged. Remove it.")


@contextmanager
def _raising_damage() -> Iterator[None]:
    """Raise what GDAL only logs, and in place of rasterio's 'Read failed' the reason for it."""
    from rasterio.errors import RasterioIOError

    found: list[str] = []

    def collect(record: logging.LogRecord) -> bool:
        if damage := _DAMAGE.search(message := record.getMessage()):
            found.append(message[damage.start() :].rstrip("'\""))
        return record.levelno >= logging.WARNING

    def collect_undecodable(*_: object) -> None:
        found.append("its metadata are garbled")

    with ExitStack() as restoring:
        for logger in map(logging.getLogger, ("rasterio._env", "rasterio._err")):
            restoring.callback(logger.setLevel, logger.level)
            restoring.callback(logger.removeFilter, collect)
            logger.setLevel(logging.INFO)  # where rasterio logs GDAL's errors
            logger.addFilter(collect)
        # rasterio prints a traceback through these if a message of GDAL's quotes bytes that are not UTF-8.
        for hook in ("excepthook", "unraisablehook"):
            restoring.callback(setattr, sys, hook, getattr(sys, hook))
            setattr(sys, hook, collect_undecodable)
        try:
            yield
        except RasterioIOError as error:
            raise ValueError(str(error.__cause__ or error)) from error
    if found:
        raise ValueError(found[0])
