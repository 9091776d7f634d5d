"""Errors and warnings, on standard error."""

import atexit
import gc
import io
import sys
import warnings
from collections import Counter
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
        # Looking for garbage among the libraries' objects, while they load and at exit, takes half a second.
        gc.set_threshold(20_000)
        atexit.register(gc.freeze)
        return super().main(*args, **kwargs)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        name, command, rest = super().resolve_command(ctx, args)
        if command is not None and not ctx.resilient_parsing:
            _warn_of_repeated_options(command, rest)
        return name, command, rest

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


def _warn_of_repeated_options(command: click.Command, args: list[str]) -> None:
    """Click keeps only the last value of an option that is given twice, and says nothing."""
    while isinstance(command, click.Group) and args and args[0] in command.commands:
        command, args = command.commands[args[0]], args[1:]
    parser = command.make_parser(click.Context(command, resilient_parsing=True))
    values, _, occurrences = parser.parse_args(list(args))
    for option, times in Counter(occurrences).items():
        if times > 1 and isinstance(option, click.Option) and not (option.multiple or option.is_flag):
            advice = " To use them all, join them with commas." if option.metavar == "LIST" else ""
            last = values[str(option.name)]
            say(
                f"Warning: {option.opts[0]} is given {times} times, and only the last counts: {last}.{advice}"
            )
