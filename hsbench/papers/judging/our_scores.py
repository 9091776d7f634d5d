"""Finding our scores for a printed number.

In a paper's config, a method or classifier labelled "name (reading)" is another reading of "name". Only
plain labels get verdicts, so each method has one reading and each paper one protocol.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from hsbench.arrays import Floats
from hsbench.papers.judging.score_sheet import Score, ScoreSheet
from hsbench.papers.printed.numbers import PrintedNumber
from hsbench.papers.printed.papers import find_paper
from hsbench.papers.protocol.scene_copies import STAND_IN, copies_of, how_affected
from hsbench.scenes.catalogue.standard_files import NOT_STANDARD
from hsbench.text import listed

JUDGED = ""
ON_STAND_IN = "stand-in water bands"
SAW_TEST_LABELS = "selected with the test labels in view."


def base_and_reading(label: str) -> tuple[str, str]:
    match = re.fullmatch(r"(.+?) \((.+)\)", label)
    return (match[1], match[2]) if match else (label, JUDGED)


@dataclass(frozen=True)
class Repeats:
    """The scores of one method, band count and classifier on one scene and training share."""

    scene: str
    split: str
    train: str
    classifier: str
    method: str
    n_bands: int
    scores: tuple[Score, ...]

    def values(self, metric: str = "oa") -> Floats:
        return np.array([getattr(score, metric) for score in self.scores])

    @property
    def oa(self) -> float:
        return float(self.values().mean())

    def lead_over(self, other: "Repeats") -> float:
        """In OA, on the splits that both have."""
        theirs = {score.repeat: score.oa for score in other.scores}
        paired = [score.oa - theirs[score.repeat] for score in self.scores if score.repeat in theirs]
        return float(np.mean(paired)) if paired else self.oa - other.oa


class OurScores:
    def __init__(self, sheet: ScoreSheet) -> None:
        self.conditions = sheet.conditions
        self.paper = find_paper(self.conditions["paper"])
        self.scenes: list[str] = list(self.conditions["scenes"])
        grouped: dict[tuple[str, str, str, str, str, int], list[Score]] = defaultdict(list)
        for s in sorted(sheet.scores, key=self._in_config_order):
            grouped[s.scene, s.split, s.train, s.classifier, s.method, s.n_bands].append(s)
        self.repeats = [Repeats(*key, tuple(scores)) for key, scores in grouped.items()]
        self._by_reading: dict[tuple[object, ...], dict[str, Repeats]] = defaultdict(dict)
        for each in self.repeats:
            (classifier, protocol), (method, variant) = map(base_and_reading, (each.classifier, each.method))
            reading = ", ".join(filter(None, (ON_STAND_IN * (each.scene == STAND_IN), variant, protocol)))
            self._by_reading[self._key(each.scene, each.train, classifier, method, each.n_bands)][reading] = (
                each
            )

    def _in_config_order(self, score: Score) -> tuple[object, ...]:
        classifiers, methods = (list(self.conditions[kind]) for kind in ("classifiers", "methods"))
        places = (
            self.scenes.index(score.scene),
            classifiers.index(score.classifier),
            methods.index(score.method),
        )
        return *places, score.train, score.n_bands, score.repeat

    def _key(
        self, copy: str, train: str, classifier: str, method: str, count: int | None
    ) -> tuple[object, ...]:
        return copy, train, classifier, method, None if self.paper.infers_count else count

    def copy_of(self, scene: str) -> str | None:
        """The copy of a paper's scene that was run, if any."""
        return next((copy for copy in copies_of(self.paper.key, scene) if copy in self.scenes), None)

    def readings(self, row: PrintedNumber) -> dict[str, Repeats]:
        """Our scores for a printed number, by reading."""
        found: dict[str, Repeats] = {}
        for copy in filter(None, (self.copy_of(row.scene), STAND_IN * (row.scene == "indian_pines"))):
            found |= self._by_reading.get(
                self._key(copy, row.train, row.classifier, row.method, row.n_bands), {}
            )
        return found

    def values(self, row: PrintedNumber, reading: str = JUDGED) -> Floats:
        """The number in each repeat; empty if the run does not have it."""
        if row.metric == "rand_index":
            return np.array(
                self.rand_indices.get(row.method, {}).get("plain", []) if reading == JUDGED else []
            )
        repeats = self.readings(row).get(reading)
        if repeats is None:
            return np.array([])
        if row.class_id is None:
            return repeats.values(row.metric)
        by_class = [score.class_accuracies for score in repeats.scores]
        return np.array([each[row.class_id] for each in by_class if row.class_id in each])

    def where(self, **wanted: object) -> list[Repeats]:
        return [each for each in self.repeats if all(getattr(each, k) == v for k, v in wanted.items())]

    def beside(self, own: Repeats, method: str) -> Repeats | None:
        """Another method in the same setting and at the same count."""
        same = {key: getattr(own, key) for key in ("scene", "split", "train", "classifier", "n_bands")}
        return next(iter(self.where(method=method, **same)), None)

    @property
    def rand_indices(self) -> dict[str, dict[str, list[float]]]:
        return self.conditions["clusterings"].get("rand_indices", {})

    def split_of(self, repeats: Repeats) -> dict[str, Any]:
        return self.conditions["splits"][f"{repeats.scene} / {repeats.split} / {repeats.train}"]

    def saw_test_labels(self, repeats: Repeats) -> bool:
        return self.conditions["methods"][repeats.method]["sees_test_labels"]

    def scene_notes(self, copy: str) -> list[str]:
        if copy in self.scenes:
            return self.conditions["scenes"][copy]["notes"]
        clustered = self.conditions["clusterings"]
        return list(clustered["notes"]) if clustered.get("scene") == copy else []

    def scene_title(self, copy: str) -> str:
        """Scores on other files than the standard ones must not pass for the scene's."""
        is_standard = not any(NOT_STANDARD in note for note in self.scene_notes(copy))
        return copy if is_standard else f"{copy} ({NOT_STANDARD})"

    def notes_on(self, shown: Iterable[Repeats]) -> list[str]:
        """What must be said wherever these scores stand, each once."""
        notes: list[str] = []
        remarks: dict[str, dict[str, None]] = defaultdict(dict)
        for each in shown:
            notes += [*self.scene_notes(each.scene), *self.split_of(each)["notes"]]
            notes += self.conditions["classifiers"][each.classifier]["notes"]
            name = self.conditions["methods"][each.method]["name"]
            for remark in filter(
                None, (SAW_TEST_LABELS * self.saw_test_labels(each), how_affected(name, each.scene))
            ):
                remarks[remark][
                    base_and_reading(each.method)[0] if remark != SAW_TEST_LABELS else each.method
                ] = None
        notes += [f"{listed(methods, 12)}: {remark}" for remark, methods in remarks.items()]
        return list(dict.fromkeys(notes))


def mean_and_std(values: Floats) -> tuple[float, float | None]:
    return float(values.mean()), float(values.std(ddof=1)) if len(values) > 1 else None
