"""swap-search's variance floor, chosen on eight data sets and scored on the ninth, for each in turn.

It runs on the leaderboard's data sets that are at hand, under the split that leaks least, with another seed.
"""

from pathlib import Path

import numpy as np
from tabulate import tabulate

from hsbench.api.leaderboard import computed_scores
from hsbench.experiment.config.schema import MethodSpec
from hsbench.experiment.planning.plan import make_plan
from hsbench.experiment.running.runner import Workers
from hsbench.leaderboard.boards import BOARDS
from hsbench.leaderboard.standings import least_leaking, standings

FLOORS = (0, 1e-4, 1e-3, 1e-2)
REPEATS = 3


def main(arguments: list[str]) -> None:
    board = BOARDS["classes"]
    methods = [MethodSpec.model_validate(f"swap-search:criterion=blend:variance_floor={f}") for f in FLOORS]
    config = board.config_for(methods, board.data_sets)
    grids = [
        grid.model_copy(
            update={
                "repeats": REPEATS,
                "split": (grid.split or [])[:1],
                "classifiers": (grid.classifiers or [])[:1],
            }
        )
        for grid in config.grids()
    ]
    plan = make_plan(config.with_grids(grids).model_copy(update={"seed": 1}))
    scores = computed_scores(plan, Path("runs/swap-search-floor"), Workers(1))
    cases = least_leaking(scores, board.data_sets)
    found = {each.method: each.scores for each in standings(scores, board.task, "svm", cases)}
    table = np.array([found[method.label] for method in methods]).T
    rows = []
    for left_out, (scene, _) in enumerate(cases):
        chosen = np.delete(table, left_out, axis=0).mean(axis=0).argmax()
        rows.append(
            [scene, *table[left_out], f"{FLOORS[chosen]:g}", table[left_out, chosen] - table[left_out, 0]]
        )
    rows.append(["mean", *table.mean(axis=0), "", np.mean([row[-1] for row in rows])])
    header = [
        "Left out",
        *(f"OA, floor {floor:g}" for floor in FLOORS),
        "Chosen on the others",
        "Its gain over 0",
    ]
    print(tabulate(rows, header, tablefmt="github", floatfmt=".1f", disable_numparse=[len(FLOORS) + 1]))
