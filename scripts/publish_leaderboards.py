"""Compute the leaderboards method by method, and write them to results/. Called by scripts/regenerate.

Each method's scores are committed to the CSV files as soon as it ends, and stored cells are reused.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path

from hsbench.api.leaderboard import committed_leaderboard, computed_scores, plan_for
from hsbench.experiment.running.runner import Workers
from hsbench.files import write_text
from hsbench.leaderboard.boards import BOARDS, Board
from hsbench.leaderboard.figure import gain_figure
from hsbench.leaderboard.scores import read_scores
from hsbench.reporting.tables.formats import render

RUNS = Path(__file__).parents[1] / "runs"


def protocol_methods(board: Board) -> list[str]:
    grids = board.config().grids()
    return list(dict.fromkeys(method.label for grid in grids for method in grid.methods_with_controls()))


def compute(board: Board, methods: Sequence[str], workers: Workers) -> None:
    for method in methods:
        scores = computed_scores(plan_for(board, method), RUNS / f"{board.name}-parts" / method, workers)
        read_scores(board.folder).joined(scores).write(board.folder)


def page(board: Board) -> str:
    leaderboard = committed_leaderboard(board)
    figure = gain_figure(leaderboard)
    waiting = [method for method in protocol_methods(board) if method not in leaderboard.scores.methods]
    parts = [
        f"# Leaderboard for {board.task.noun}",
        "[The protocol, and how to add a method](../../docs/leaderboard.md).",
        f"In the protocol, but without scores yet: {', '.join(waiting)}." if waiting else "",
        f"![{figure.title}]({figure.slug}.png)\n\n{figure.caption}",
        render([leaderboard.main_table(), *leaderboard.further_tables()], "markdown").strip(),
        "## Advice",
        "\n".join(f"- {line}" for line in leaderboard.advice()),
    ]
    return "\n\n".join(filter(None, parts)) + "\n"


def publish(board: Board) -> None:
    figure = gain_figure(committed_leaderboard(board))
    (board.folder / f"{figure.slug}.png").write_bytes(figure.render().small_png())
    write_text(board.folder / "README.md", page(board))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--task", choices=list(BOARDS), help="only this leaderboard")
    parser.add_argument("--methods", nargs="*", help="compute only these; with none, only rewrite the pages")
    parser.add_argument("--jobs", type=int, help="worker processes")
    arguments = parser.parse_args()
    for board in [BOARDS[arguments.task]] if arguments.task else BOARDS.values():
        methods = protocol_methods(board) if arguments.methods is None else arguments.methods
        compute(board, methods, Workers(arguments.jobs))
        publish(board)


if __name__ == "__main__":
    main()
