"""Noticing that a table holds several scans of each sample, which a random split would put on both sides."""

from collections.abc import Iterator, Sequence

import numpy as np

from hsbench.arrays import Floats, Ints
from hsbench.errors import warn
from hsbench.scenes.formats.cells import any_number, is_missing
from hsbench.scenes.metadata.file_metadata import Column

_MOST_ROWS, _MOST_BANDS = 1_000, 200
_FEWEST_SAMPLES = 5
_LONGEST_RUN = 10
_HARM = "A random split puts them on both sides, which flatters every score."


def warn_of_replicates(title: str, spectra: Floats, classes: Ints, columns: Sequence[Column]) -> None:
    """Warn if spectra that share a column's value, or a run of rows, are far more alike than their class.

    ``classes`` is 0 for rows that are not used. ``columns`` are those that might name the sample.
    """
    rows = np.flatnonzero((classes > 0) & np.isfinite(spectra).all(axis=1))[:_MOST_ROWS]
    if len(rows) < 2 * _FEWEST_SAMPLES:
        return
    rivals = classes[rows, None] == classes[rows]
    np.fill_diagonal(rivals, False)
    shapes = _shapes(spectra[rows, :: 1 + spectra.shape[1] // _MOST_BANDS])
    nearest = np.where(rivals, (shapes**2).sum(axis=1) - 2 * shapes @ shapes.T, np.inf).argmin(axis=1)

    def kinship(samples: Ints) -> float:
        """The share of spectra whose neighbour is of their sample; 0 if chance could explain it."""
        alike = (samples[:, None] == samples) & rivals
        hits = np.count_nonzero(alike[np.arange(len(rows)), nearest])
        by_chance = (alike.sum(axis=1) / np.maximum(rivals.sum(axis=1), 1)).sum()
        return hits / len(rows) if hits > max(1.5 * by_chance, by_chance + 4 * np.sqrt(by_chance)) else 0.0

    shares = {name: kinship(samples) for name, samples in _possible_samples(columns, rows)}
    if shares and shares[name := max(shares, key=shares.__getitem__)] >= 0.25:
        warn(
            f"{title}: spectra with the same '{name}' are much alike, as repeated scans of one sample are. "
            f"{_HARM} Give --group-column {name} and --split groups."
        )
    elif run := _run_length(shapes, rows, classes[rows]):
        warn(
            f"{title}: each {run} spectra in a row are much alike, as repeated scans of one sample are. "
            f"{_HARM} Add a column that names the sample, and give it with --group-column."
        )


def _run_length(shapes: Floats, rows: Ints, classes: Ints) -> int | None:
    """The length of runs within which the step from one spectrum to the next is smaller than between them."""
    in_class = np.diff(classes) == 0
    steps = np.linalg.norm(np.diff(shapes, axis=0), axis=1)[in_class]
    evidence = {}
    for run in range(2, _LONGEST_RUN + 1):
        crosses = np.diff(rows // run)[in_class] > 0
        between, within = steps[crosses], steps[~crosses]
        if min(len(between), len(within)) >= _FEWEST_SAMPLES:
            # Mann and Whitney's statistic, in standard errors.
            lead = np.sign(between[:, None] - within).mean() / 2
            if lead > 0.25:
                evidence[run] = lead * np.sqrt(12 * len(between) * len(within) / (len(steps) + 1))
    best = max(evidence, key=evidence.__getitem__, default=None)
    return best if best and evidence[best] > 4 else None


def _shapes(spectra: Floats) -> Floats:
    """Standardised bands, without the brightness and offset in which scans of one sample differ most."""
    with np.errstate(all="ignore"):
        for axis in (1, 0) if spectra.shape[1] > 5 else (0,):
            spectra = (spectra - spectra.mean(axis, keepdims=True)) / spectra.std(axis, keepdims=True)
            spectra = np.nan_to_num(spectra, posinf=0, neginf=0)
    return spectra


def _possible_samples(columns: Sequence[Column], rows: Ints) -> Iterator[tuple[str, Ints]]:
    """The columns of names or whole numbers that repeat, as codes."""
    for column in columns[:50]:
        cells = [column.cells[row] for row in rows]
        names, codes = np.unique(cells, return_inverse=True)
        is_measured = any((any_number(name) or 0) % 1 for name in names)
        has_gaps = 10 * sum(map(is_missing, cells)) > len(cells)
        if (
            column.name
            and _FEWEST_SAMPLES <= len(names) <= 0.75 * len(rows)
            and not (is_measured or has_gaps)
        ):
            yield column.name, codes
