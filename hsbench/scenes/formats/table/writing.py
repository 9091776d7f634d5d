"""Writing spectra as CSV or TSV, one to a row."""

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from hsbench.scenes.export.exported_image import ExportedImage, format_number
from hsbench.scenes.formats.cells import as_text
from hsbench.scenes.formats.table.rows import Row
from hsbench.scenes.metadata import wavelengths


def write(image: ExportedImage, path: Path) -> list[str]:
    """A table keeps its other columns; an image gets row, column and label."""
    centres, names = image.metadata.wavelengths, image.names
    named = wavelengths.from_names(names)
    if centres is not None and (named is None or not np.array_equal(named, centres)):
        names = [f"{format_number(centre)} nm" for centre in centres]
    elif image.is_image and image.band_numbers is not None and centres is None:
        names = [f"band {number}" for number in image.band_numbers]
    before = [column for column in image.columns if column.before_bands]
    after = [column for column in image.columns if not column.before_bands]
    place = ["row", "column", *(["label"] if image.labels is not None else [])] if image.is_image else []
    header = [*place, *(column.name for column in before), *names, *(column.name for column in after)]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(
            file, delimiter="," if path.suffix.lower() == ".csv" else "\t", lineterminator="\n"
        )
        writer.writerow(map(as_text, header))
        for pixel, values in enumerate(_value_cells(image)):
            writer.writerow(
                [
                    *(_pixel_cells(image, pixel) if image.is_image else []),
                    *(as_text(column.cells[pixel]) for column in before),
                    *values,
                    *(as_text(column.cells[pixel]) for column in after),
                ]
            )
    return image.holds("georeferencing", "scale factors")


def _pixel_cells(image: ExportedImage, pixel: int) -> list[object]:
    row, column = divmod(pixel, image.shape[1])
    if image.labels is None:
        return [row + 1, column + 1]
    return [row + 1, column + 1, as_text(image.class_names.get(int(image.labels[row, column]), ""))]


def _value_cells(image: ExportedImage) -> Iterator[Row]:
    for strip in image.strips():
        absent = image.metadata.missing_in(strip) & ~np.isinf(strip)
        for spectrum, gaps in zip(
            strip.reshape(-1, strip.shape[2]), absent.reshape(-1, strip.shape[2]), strict=True
        ):
            yield [
                "" if gap else format_number(value)
                for value, gap in zip(spectrum.tolist(), gaps, strict=True)
            ]
