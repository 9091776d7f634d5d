"""Errors, warnings and progress, all on standard error."""

import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from hsbench.errors import InputError, RunStopped

_SECONDS_BETWEEN_LOG_LINES = 30


def say(message: str) -> None:
    click.echo(message, err=True)


class PlainErrors(click.Group):
    """Turns the library's errors and warnings into one line each, and an exit status."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        said: set[str] = set()

        def show(message: Warning | str, *_: Any, **__: Any) -> None:
            if str(message) not in said:
                said.add(str(message))
                say(f"Warning: {message}")

        with warnings.catch_warnings():
            warnings.showwarning = show
            try:
                return super().invoke(ctx)
            except InputError as error:
                say(f"Error: {error}")
                ctx.exit(2)
            except BrokenPipeError:
                raise  # click ends quietly when the reader of a pipe has gone
            except (RunStopped, OSError, MemoryError) as error:
                say(f"Error: {error or 'out of memory.'}")
                ctx.exit(1)
            except KeyboardInterrupt:
                say("Interrupted.")
                ctx.exit(130)


@contextmanager
def progress(unit: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a function of (done, total): a bar with the time left on a terminal, otherwise a line now and then."""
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
            say(f"{done}/{total} {unit}, about {duration(left)} left")

    return update


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
