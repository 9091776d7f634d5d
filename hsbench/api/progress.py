"""Progress on standard error, the only thing that the library prints."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from hsbench.text import duration

_SECONDS_BETWEEN_LOG_LINES = 30
_SECONDS_BETWEEN_ESTIMATES = 1

SecondsLeft = Callable[[], float | None]


def announce(message: str, shown: bool = True) -> None:
    if shown:
        encoding = getattr(sys.stderr, "encoding", None) or "utf-8"
        print(message.encode(encoding, "backslashreplace").decode(encoding), file=sys.stderr, flush=True)


@contextmanager
def progress_display(
    unit: str, shown: bool = True, seconds_left: SecondsLeft = lambda: None
) -> Iterator[Callable[[int, int], None]]:
    """Yield a function of (done, total): a bar on a terminal, otherwise a line now and then."""
    if not shown:
        yield lambda done, total: None
        return
    if not sys.stderr.isatty():
        yield _log_lines(unit, seconds_left)
        return
    from rich import progress as rich
    from rich.console import Console

    columns = (rich.BarColumn(), rich.MofNCompleteColumn(), "{task.description}")
    estimated = time.monotonic()
    with rich.Progress(*columns, console=Console(stderr=True), transient=True) as bar:

        def update(done: int, total: int) -> None:
            nonlocal estimated
            if not bar.task_ids:
                bar.add_task(unit, completed=done, total=total)
            bar.update(bar.task_ids[0], completed=done, total=total)
            if time.monotonic() - estimated >= _SECONDS_BETWEEN_ESTIMATES:
                estimated = time.monotonic()
                bar.update(bar.task_ids[0], description=unit + _time_left(seconds_left()))

        yield update


def _log_lines(unit: str, seconds_left: SecondsLeft) -> Callable[[int, int], None]:
    last_line = time.monotonic()

    def update(done: int, total: int) -> None:
        nonlocal last_line
        if time.monotonic() - last_line >= _SECONDS_BETWEEN_LOG_LINES:
            last_line = time.monotonic()
            announce(f"{done}/{total} {unit}{_time_left(seconds_left())}")

    return update


def _time_left(seconds: float | None) -> str:
    return "" if seconds is None else f", about {duration(seconds)} left"
