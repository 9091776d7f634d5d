"""The cells of a plan on their way from selection to score."""

from collections import defaultdict, deque
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from sqlite3 import OperationalError
from typing import Any

from hsbench.experiment.planning.plan import Plan, PlannedCell, selecting_together
from hsbench.experiment.running.forecast import Forecast
from hsbench.experiment.running.jobs import Job, ScoreJob, SelectJob
from hsbench.experiment.running.pools import Pool
from hsbench.experiment.running.worker import Failed
from hsbench.experiment.store.database import Store
from hsbench.experiment.store.stored_run import stored_selection
from hsbench.selectors.selection import Selection

# Called with the cells finished so far, the cells reused from the store, and all cells.
OnProgress = Callable[[int, int, int], None]


class Work:
    """Cells are known by their position. With ``recompute``, nothing that the store already holds is used."""

    def __init__(self, plan: Plan, store: Store, recompute: bool, forecast: Forecast) -> None:
        self._plan, self._store, self._recompute, self._forecast = plan, store, recompute, forecast
        self.finished = 0
        self._scored: set[str] = set()
        self._to_score: deque[tuple[str, ScoreJob]] = deque()
        self._awaiting_score: dict[str, list[int]] = {}
        self._awaiting_selection: dict[str, list[int]] = defaultdict(list)
        selected_under = cache(lambda key: stored_selection(store, key))
        for position, cell in enumerate(plan.cells):
            forecast.expect(_scoring_kind(cell))
            if not recompute and (selected := selected_under(cell.selection_key)):
                self._selected(position, selected.selection, seconds_if_known=None)
            else:
                self._awaiting_selection[cell.batch].append(position)
        for first, *_ in self._awaiting_selection.values():
            forecast.expect(_selecting_kind(plan.cells[first]))
        self._to_select = deque(self._awaiting_selection)
        self.reused = self.finished

    def finish(self, pool: Pool, on_progress: OnProgress) -> None:
        self._forecast.start()
        try:
            # A commit waits for the disk, so it comes when the workers have their next jobs.
            for key, job, outcome in pool.outcomes(self._next, before_waiting=self._store.commit):
                if isinstance(job, SelectJob):
                    self._after_selecting(key, job, outcome)
                else:
                    self._after_scoring(key, outcome)
                on_progress(self.finished, self.reused, len(self._plan.cells))
        except BaseException:
            with suppress(OperationalError):
                self._store.commit()
            raise
        self._store.commit()

    def _next(self) -> tuple[str, Job] | None:
        if self._to_score:  # scores first: they finish cells
            return self._to_score.popleft()
        if self._to_select:
            batch = self._to_select.popleft()
            return batch, selecting_together([self._plan.cells[i] for i in self._awaiting_selection[batch]])
        return None

    def _after_selecting(self, batch: str, job: SelectJob, outcome: Any) -> None:
        positions = self._awaiting_selection.pop(batch)
        kind = _selecting_kind(self._plan.cells[positions[0]])
        if isinstance(outcome, Failed):
            self._forecast.finish(kind, None)
            self._finish_cells(positions, failure=outcome.reason)
            return
        self._forecast.finish(kind, outcome[0].seconds)
        by_count = dict(zip(job.counts, outcome, strict=True))
        cells = [self._plan.cells[position] for position in positions]
        for key, count in {cell.selection_key: cell.n_bands for cell in cells}.items():
            self._store.put("selections", key, by_count[count])
        for position, cell in zip(positions, cells, strict=True):
            self._selected(position, by_count[cell.n_bands].selection, seconds_if_known=0)

    def _selected(self, position: int, selection: Selection, seconds_if_known: float | None) -> None:
        cell = self._plan.cells[position]
        job = self._plan.scoring(cell, selection)
        key = self._plan.score_key(cell, job)
        if key in self._scored or (not self._recompute and self._store.has("scores", key)):
            self._finish_cells([position], score_key=key, seconds=seconds_if_known)
            return
        if key not in self._awaiting_score:
            self._to_score.append((key, job))
        self._awaiting_score.setdefault(key, []).append(position)

    def _after_scoring(self, key: str, outcome: Any) -> None:
        positions = self._awaiting_score.pop(key)
        if isinstance(outcome, Failed):
            self._finish_cells(positions, failure=outcome.reason)
        else:
            self._store.put("scores", key, outcome)
            self._scored.add(key)
            self._finish_cells(positions, score_key=key, seconds=outcome.seconds / len(positions))

    def _finish_cells(
        self,
        positions: list[int],
        score_key: str | None = None,
        failure: str | None = None,
        seconds: float | None = None,
    ) -> None:
        for position in positions:
            self._store.finish_cell(position, score_key, failure)
            self._forecast.finish(_scoring_kind(self._plan.cells[position]), seconds)
        self.finished += len(positions)


def _selecting_kind(cell: PlannedCell) -> tuple[str, ...]:
    return (*cell.setting[:3], cell.method)


def _scoring_kind(cell: PlannedCell) -> tuple[str, ...]:
    return (*cell.setting, cell.method)
