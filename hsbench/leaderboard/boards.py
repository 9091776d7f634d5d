"""The two leaderboards, and the part of their protocol that a given method can run here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from hsbench.errors import InputError, unknown
from hsbench.experiment.config.schema import Config, MethodSpec
from hsbench.experiment.config.yaml_files import find_config, load_config, shipped_configs
from hsbench.scenes.catalogue.entries import is_available
from hsbench.tasks import CLASSES, QUANTITY, Task


@dataclass(frozen=True)
class Board:
    """``name`` is that of its shipped config and its folder in results/. ``fields`` groups its data sets."""

    name: str
    task: Task
    fields: Mapping[str, Sequence[str]]

    @property
    def folder(self) -> Path:
        return shipped_configs().parent / "results" / self.name

    @property
    def data_sets(self) -> list[str]:
        return [name for names in self.fields.values() for name in names]

    def config(self) -> Config:
        return load_config(find_config(str(shipped_configs() / f"{self.name}.yaml")))

    def config_for(self, methods: Sequence[MethodSpec], data_sets: Sequence[str]) -> Config:
        """The protocol for these methods alone, on those of the data sets that are at hand."""
        whole = self.config()
        grids = []
        for grid in whole.grids():
            scenes = [s for s in grid.scenes or () if s.name in data_sets and is_available(str(s.name))]
            if scenes:
                grids.append(
                    grid.model_copy(update={"scenes": scenes, "methods": methods, "controls": False})
                )
        if not grids:
            raise InputError(
                f"none of the data sets is at hand ({', '.join(data_sets)}). `hsbench data list` says how to get them."
            )
        return whole.with_grids(grids)


BOARDS = {
    board.task.name: board
    for board in (
        Board(
            "leaderboard",
            CLASSES,
            {
                "remote sensing": ("indian_pines", "salinas_a", "potsdam", "botswana_labelled", "forest"),
                "laboratory": ("coffee", "milk_powder", "tablets", "mayonnaise"),
            },
        ),
        Board(
            "leaderboard_quantities",
            QUANTITY,
            {"all": ("soil_moisture", "tecator", "gasoline", "nirsoil", "peach", "corn")},
        ),
    )
}


def board_for(task: str) -> Board:
    if task.lower() not in BOARDS:
        raise unknown("task", task, BOARDS)
    return BOARDS[task.lower()]
