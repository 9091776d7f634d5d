"""Finding our result for a printed number.

In a paper's config, a method or classifier labelled "name (reading)" is another reading of "name". Only
plain labels get verdicts, so each method has one reading and each paper one protocol.
"""

import re
from collections.abc import Iterator

import numpy as np

from hsbench.analysis.comparison import Comparison, Series, comparisons
from hsbench.arrays import Floats
from hsbench.experiment.store.records import Run
from hsbench.metrics import class_accuracies
from hsbench.papers.published import Published

NOT_STANDARD = "not the standard file"


def base_and_reading(label: str) -> tuple[str, str]:
    match = re.fullmatch(r"(.+?) \((.+)\)", label)
    return (match[1], match[2]) if match else (label, "")


class OurResults:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.comparisons = comparisons(run)
        self._series: dict[tuple[str, str, str, str, int | None], dict[str, Series]] = {}
        for comparison in self.comparisons:
            setting = comparison.setting
            classifier, protocol = base_and_reading(setting.classifier)
            for series in comparison.series:
                method, variant = base_and_reading(series.method)
                # `all`, and a method that inferred its count, stand against the printed row whatever its count.
                own_count = series.is_reference or (variant and "rho" in series.cells[0].details)
                key = (setting.scene, setting.train, classifier, method, None if own_count else series.count)
                self._series.setdefault(key, {})[", ".join(filter(None, (variant, protocol)))] = series

    def readings(self, row: Published) -> dict[str, Series]:
        """Our results for a printed number by reading; the one that gets the verdict is under ""."""
        key = (row.scene, row.train, row.classifier, row.method)
        return self._series.get((*key, None), {}) | self._series.get((*key, row.n_bands), {})

    def values(self, row: Published, reading: str = "") -> Floats:
        """The number in each repeat; empty if the run does not have it."""
        if row.metric == "rand_index":
            return np.array(self.clusterings.get(row.method, {}).get("plain", []) if not reading else [])
        series = self.readings(row).get(reading)
        if series is None:
            return np.array([])
        if row.class_id is None:
            return series.scores[row.metric]
        classes = list(self.run.split_of(series.cells[0].setting).class_names)
        if row.class_id not in classes:
            return np.array([])
        return np.array(
            [class_accuracies(cell.confusion)[classes.index(row.class_id)] for cell in series.cells]
        )

    @property
    def clusterings(self) -> dict[str, dict[str, list[float]]]:
        return self.run.extras.get("rand_indices", {})

    def scene_notes(self, scene: str) -> tuple[str, ...]:
        if scene in self.run.scenes:
            return self.run.scenes[scene].notes
        return tuple(self.run.extras.get("notes", ())) if self.run.extras.get("scene") == scene else ()

    def scene_title(self, scene: str) -> str:
        """Scores on other files than the standard ones must not pass for the scene's."""
        is_standard = not any(NOT_STANDARD in note for note in self.scene_notes(scene))
        return scene if is_standard else f"{scene} ({NOT_STANDARD})"

    def as_published(self, scene: str | None = None) -> Iterator[Comparison]:
        """The settings whose classifier is the paper's own."""
        for comparison in self.comparisons:
            _, reading = base_and_reading(comparison.setting.classifier)
            if not reading and scene in (None, comparison.setting.scene):
                yield comparison


def mean_and_std(values: Floats) -> tuple[float, float | None]:
    return float(values.mean()), float(values.std(ddof=1)) if len(values) > 1 else None
