"""Errors and warnings, on standard error."""

import io
import sys
import warnings
from typing import Any

import click

from hsbench.errors import InputError, RunStopped, naming_flags


def say(message: str) -> None:
    click.echo(message, err=True)


class PlainErrors(click.Group):
    """Turns the library's errors and warnings into one line each, and an exit status."""

    def main(self, *args: Any, **kwargs: Any) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):  # a name may hold letters that the stream cannot encode
                stream.reconfigure(errors="backslashreplace")
        return super().main(*args, **kwargs)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        said: set[str] = set()

        def show(message: Warning | str, *_: Any, **__: Any) -> None:
            if str(message) not in said:
                said.add(str(message))
                say(f"Warning: {message}")

        with warnings.catch_warnings(), naming_flags():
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
