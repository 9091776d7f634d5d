"""The keywords of ``load_scene`` that say what to read, checked against each other."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from hsbench.errors import InputError
from hsbench.scenes.labels.annotation import LabelRequest
from hsbench.scenes.labels.class_labels import Unlabelled
from hsbench.scenes.reading.file_argument import split_source

FILE_KEYWORDS = ("cube", "labels", "target", "white", "dark")


@dataclass(frozen=True, eq=False)
class DataRequest:
    name: str | None = None
    cube: Any = None
    labels: Any = None
    table: Any = None
    label_column: Any = None
    group_column: Any = None
    unlabelled: Unlabelled = None
    wavelengths: Any = None
    groups: Any = None
    target: Any = None
    target_column: Any = None
    white: Any = None
    dark: Any = None
    no_data: float | str | None = None
    wavelength_unit: str | None = None
    band_columns: Any = None
    spectra_in: str | None = None

    def __post_init__(self) -> None:
        self._check_types()
        self._check_one_task()
        self._check_combinations()

    @property
    def truth(self) -> Any:
        """The labels or the target, whichever was given."""
        return self.labels if self.target is None else self.target

    @property
    def label_request(self) -> LabelRequest:
        is_quantity = self.target is not None or self.target_column is not None
        column = self.target_column if is_quantity else self.label_column
        names = [None if name is None else str(name) for name in (column, self.group_column)]
        return LabelRequest(names[0], names[1], self.unlabelled, is_quantity)

    def files(self, keyword: str) -> list[str]:
        """The files or patterns under a keyword; none if it holds values, or nothing."""
        given = self.truth if keyword == "truth" else getattr(self, keyword)
        if isinstance(given, str | Path):
            return [str(given)]
        if not isinstance(given, list | tuple) or not all(isinstance(item, str | Path) for item in given):
            return []
        if given is self.truth and not self._names_files(given):
            return []
        return [str(item) for item in given]

    @property
    def holds_arrays(self) -> bool:
        """Whether any argument holds data, which a config cannot."""
        keywords = (*FILE_KEYWORDS, "wavelengths", "groups")
        return any(getattr(self, key) is not None and not self.files(key) for key in keywords)

    def _names_files(self, texts: list[Any] | tuple[Any, ...]) -> bool:
        """A list of text may as well be the class of each spectrum."""
        if len(self.files("cube")) > 1 or any(isinstance(text, Path) for text in texts):
            return True
        are_distinct = len(set(texts)) == len(texts) or len(texts) == 2
        return are_distinct and all(split_source(text)[0].suffix[1:2].isalpha() for text in texts)

    def _check_types(self) -> None:
        inputs = {"--scene": self.name, "--cube": self.cube, "--table": self.table}
        given = [option for option, value in inputs.items() if value is not None]
        if len(given) > 1:
            raise InputError(f"{' and '.join(given)} each name the data. Give only one of them.")
        for option, value in (inputs | {f"--{key}": getattr(self, key) for key in FILE_KEYWORDS}).items():
            if is_array(value) and option not in ("--scene", "--table"):
                if any(not text.strip() for text in self.files(option[2:])) or (
                    isinstance(value, list | tuple) and not value
                ):
                    raise InputError(f"{option} must be a path, not empty.")
            elif value is not None and not (isinstance(value, str | Path) and str(value).strip()):
                found = "empty text" if isinstance(value, str) else type(value).__name__
                raise InputError(
                    f"{option} must be a {'name' if value is self.name else 'path'}, not {found}."
                )

    def _check_one_task(self) -> None:
        classes = self._given("label_column") + (self._given("labels") if self.target is not None else [])
        quantity = self._given("target", "target_column")
        if classes and quantity:
            raise InputError(
                f"{classes[0]} gives classes and {quantity[0]} a quantity. Give only one of them."
            )

    def _check_combinations(self) -> None:
        if self.groups is not None and (self.cube is None or self.files("cube")):
            raise InputError(
                "--groups goes with a cube given as an array. For a table, give --group-column NAME."
            )
        if self.table is not None and (misplaced := self._given("labels", "target", "white", "dark")):
            instead = {"--labels": "--label-column", "--target": "--target-column"}.get(misplaced[0])
            advice = f" For a table, give {instead} NAME." if instead else ""
            raise InputError(f"{misplaced[0]} goes with an image.{advice}")
        if self.cube is not None and (misplaced := self._given("band_columns", "spectra_in")):
            raise InputError(f"{misplaced[0]} goes with --table. Leave it out.")

    def _given(self, *keywords: str) -> list[str]:
        return [f"--{key.replace('_', '-')}" for key in keywords if getattr(self, key) is not None]


def is_array(value: object) -> bool:
    return value is not None and not isinstance(value, str | Path) and np.iterable(value)
