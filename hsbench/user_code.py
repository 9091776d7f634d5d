"""Loading a user's Python file or module."""

import hashlib
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from types import ModuleType

from hsbench.errors import InputError
from hsbench.fingerprints import code_of_file
from hsbench.fingerprints.module_files import ModuleFile
from hsbench.fingerprints.objects import UserFile
from hsbench.fingerprints.serving import being_served, serving
from hsbench.fingerprints.syntax import decoded


def file_in(name: str) -> Path | None:
    """The file of ``"my_file.py:Name"``; None for ``"package.module:Name"``."""
    place = name if name.endswith(".py") else name.rpartition(":")[0]
    return Path(place).expanduser().absolute() if place.endswith(".py") else None


def read_source(path: Path, kind: str = "method") -> str:
    """The text of a Python file, in whatever encoding an editor saved it."""
    try:
        return decoded(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read the {kind} file {path}: {error.strerror}. Check the path.") from None


def executed(path: Path, text: str, kind: str = "method") -> ModuleType:
    """Run the text itself, and its local imports': Python's module and bytecode caches could hide an edit."""
    served = being_served()
    local = code_of_file(path, text).local if served is None else served
    with serving(local):
        return _executed(path, text, local, kind)


@lru_cache(maxsize=128)
def _executed(path: Path, text: str, local: tuple[ModuleFile, ...], kind: str) -> ModuleType:
    digest = hashlib.sha256(f"{path}\n{text}".encode(errors="replace")).hexdigest()
    module = ModuleType(f"hsbench_plugin_{digest[:16]}")
    vars(module).update(__file__=str(path), __user_file__=UserFile(path, text))
    sys.modules[module.__name__] = module  # where dataclasses look up annotations
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # for the modules beside it, as for a script
    with explained(str(path), str(path), kind):
        exec(compile(text.removeprefix("\ufeff"), path, "exec"), vars(module))
    return module


@contextmanager
def explained(name: str, file: str | None, kind: str = "method") -> Iterator[None]:
    """Turn whatever someone else's code raises into one line that says where."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{kind} {name}: {error}") from None
    except SyntaxError as error:
        place = f" in {Path(error.filename).name}, line {error.lineno}" if error.filename else ""
        raise InputError(f"{kind} {name} cannot be loaded: syntax error{place}: {error.msg}.") from None
    except (Exception, SystemExit) as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file
        ]
        place = f" at line {lines[-1]}" if lines else ""
        raise InputError(f"{kind} {name} cannot be loaded: {type(error).__name__}{place}: {error}") from None
