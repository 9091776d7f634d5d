"""Progress on standard error, the only thing that the library prints."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from hsbench.text import duration

_SECONDS_BETWEEN_LOG_LINES = 30


def announce(message: str, shown: bool = True) -> None:
    if shown:
        encoding = getattr(sys.stderr, "encoding", None) or "utf-8"
        print(message.encode(encoding, "backslashreplace").decode(encoding), file=sys.stderr, flush=True)


@contextmanager
def progress_display(unit: str, shown: bool = True) -> Iterator[Callable[[int, int], None]]:
    """Yield a function of (done, total): a bar with the time left on a terminal, otherwise a line now and then."""
    if not shown:
        yield lambda done, total: None
        return
    if not sys.stderr.isatty():
        yield _log_lines(unit)
        return
    from rich import progress as rich
    from rich.console import Console

    columns = (rich.BarColumn(), rich.MofNCompleteColumn(), unit, rich.TimeRemainingColumn(), "left")
    with rich.Progress(
        *columns, console=Console(stderr=True), transient=True, speed_estimate_period=3600
    ) as bar:

        def update(done: int, total: int) -> None:
            if not bar.task_ids:
                bar.add_task(unit, completed=done, total=total)
            bar.update(bar.task_ids[0], completed=done, total=total)

        yield update


def _log_lines(unit: str) -> Callable[[int, int], None]:
    started = last_line = time.monotonic()
    done_at_start: int | None = None

    def update(done: int, total: int) -> None:
        nonlocal last_line, done_at_start
        done_at_start = done if done_at_start is None else done_at_start
        if time.monotonic() - last_line >= _SECONDS_BETWEEN_LOG_LINES and done > done_at_start:
            last_line = time.monotonic()
            left = (last_line - started) * (total - done) / (done - done_at_start)
            announce(f"{done}/{total} {unit}, about {duration(left)} left")

    return update
