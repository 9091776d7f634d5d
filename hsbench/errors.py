"""The errors and the warning that users are meant to read."""

import difflib
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """A file, option or config that cannot be used. The message says what was found and what to do."""


class RunStopped(Exception):
    """A run cannot go on, through no fault of its input. Its finished cells are stored."""


class HsbenchWarning(UserWarning):
    """Something the user should know about a result, such as pixels that were left out."""


def warn(message: str) -> None:
    warnings.warn(message, HsbenchWarning, stacklevel=3)


def unknown(kind: str, name: object, valid: Iterable[str]) -> InputError:
    """The error for a name that is not among ``valid``, with the nearest one that is."""
    names = list(valid)
    nearest = difflib.get_close_matches(str(name).lower(), names, n=1, cutoff=0.5)
    hint = f" Did you mean '{nearest[0]}'?" if nearest else ""
    choices = f" Choose from: {', '.join(names)}." if names else " None is accepted here."
    return InputError(f"unknown {kind} '{name}'.{hint}{choices}")
