"""PNG pictures, in which people keep their masks."""

from pathlib import Path

from hsbench.scenes.formats.gdal import open_raster, stored_image
from hsbench.scenes.reading.file_arrays import FileContents


def open_file(path: Path) -> FileContents:
    with open_raster(path, "PNG") as dataset:
        return FileContents("PNG", (path, *map(Path, dataset.files[1:])), [stored_image(path, dataset)])
