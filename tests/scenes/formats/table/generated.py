"""One set of spectra, as rows of cells to be laid out in many ways."""

import csv
from pathlib import Path

import numpy as np

from hsbench.scenes.metadata.wavelength_units import settle_unit
from hsbench.scenes.reading.spectra_table import read_spectra
from tests.scenes.forms import warned

CENTRES = list(range(400, 760, 30))
CLASSES = ["ash", "elm", "oak"] * 5
SPECTRA = np.random.default_rng(0).uniform(0.2, 0.6, (len(CLASSES), len(CENTRES))).round(4)


def body(spectra=SPECTRA):
    return [[name, *spectrum] for name, spectrum in zip(CLASSES, spectra.tolist(), strict=True)]


def usual(names=CENTRES, spectra=SPECTRA):
    return [["species", *names], *body(spectra)]


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def write(rows, name="leaves.csv", encoding="utf-8", delimiter=","):
    with Path(name).open("w", newline="", encoding=encoding) as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)
    return name


def read(source, label_column="species", **options):
    """The table as read, and its warnings."""
    return warned(
        read_spectra, write(source) if isinstance(source, list) else source, label_column, **options
    )


def centres_of(table):
    centres = warned(settle_unit, table.metadata, None, "")[0].wavelengths
    return None if centres is None else centres.round(2).tolist()


def classes_of(table):
    return [table.labels.names[label] for label in table.labels.ids[:, 0]]
