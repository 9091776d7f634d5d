"""Setting a method among a leaderboard's committed scores."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from hsbench.api.execution import execute
from hsbench.errors import InputError, warn
from hsbench.experiment.config.schema import Config, MethodSpec
from hsbench.experiment.config.yaml_files import with_absolute_paths
from hsbench.experiment.planning.plan import Plan, make_plan
from hsbench.experiment.running.runner import Workers
from hsbench.experiment.store.run_folder import check_folder
from hsbench.leaderboard.boards import Board
from hsbench.leaderboard.scores import Scores, data_sets_of, read_scores, scores_of
from hsbench.leaderboard.tables import Leaderboard
from hsbench.reporting.tables.notes import cell_troubles
from hsbench.scenes.catalogue.entries import is_available
from hsbench.scenes.loading import load_scene
from hsbench.selectors.registry import selector_class
from hsbench.settings import validated


def committed_leaderboard(board: Board) -> Leaderboard:
    return Leaderboard(board, read_scores(board.folder))


def plan_for(board: Board, methods: Any) -> Plan:
    """The board's protocol for these methods alone, on the data sets that are at hand and that they can use."""
    written = validated(Config, {"methods": methods}, from_flags=True)
    specs = with_absolute_paths(written, Path()).methods or []
    if leaking := [spec.label for spec in specs if spec.use_test_labels]:
        raise InputError(f"method {leaking[0]}: the leaderboard takes no method that sees test labels.")
    return make_plan(board.config_for(specs, _usable_data_sets(board, specs)))


def _usable_data_sets(board: Board, methods: Sequence[MethodSpec]) -> list[str]:
    at_hand = [name for name in board.data_sets if is_available(name)]
    if missing := [name for name in board.data_sets if name not in at_hand]:
        warn(
            f"{len(missing)} of the {len(board.data_sets)} data sets are not here, and are left out: "
            f"{', '.join(missing)}. `hsbench data info NAME` says how to get each."
        )
    if any((spec.selector or selector_class(spec.name)()).needs_layout for spec in methods):
        return [name for name in at_hand if load_scene(name).is_image]
    return at_hand


def computed_scores(plan: Plan, folder: Path, workers: Workers, progress: bool = True) -> Scores:
    check_folder(folder)
    run = execute(plan, folder, workers, progress=progress)._run
    for trouble in cell_troubles(run):
        warn(trouble)
    return scores_of(run, plan)


def leaderboard_with(board: Board, plan: Plan, folder: Path, workers: Workers) -> Leaderboard:
    """Compute the plan's methods, and compare everyone on the data sets that they ran on."""
    committed = read_scores(board.folder)
    committed.check_same_data(data_sets_of(plan).values())
    own = computed_scores(plan, folder, workers)
    taken = set(committed.methods)
    rows = (replace(row, method=f"{row.method} (yours)") if row.method in taken else row for row in own.rows)
    return Leaderboard(board, committed.joined(replace(own, rows=tuple(rows))), list(plan.scenes))
