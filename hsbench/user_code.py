"""Loading a user's Python file or module, and telling when what it holds has changed."""

import hashlib
import io
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle

from hsbench.errors import InputError


def file_in(name: str) -> Path | None:
    """The file of ``"my_file.py:Name"``; None for ``"package.module:Name"``."""
    place = name if name.endswith(".py") else name.rpartition(":")[0]
    return Path(place).expanduser().absolute() if place.endswith(".py") else None


def read_source(path: Path, kind: str = "method") -> str:
    """The text of a Python file, in whatever encoding an editor saved it."""
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read the {kind} file {path}: {error.strerror}. Check the path.") from None
    if raw[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return raw.decode("utf-16", errors="replace")
    try:
        return decode_source(raw)
    except (SyntaxError, UnicodeDecodeError):
        return raw.decode("cp1252", errors="replace")


@lru_cache(maxsize=128)
def executed(path: Path, text: str, kind: str = "method") -> ModuleType:
    """Run the text itself: Python's module and bytecode caches could hide an edit."""
    digest = hashlib.sha256(f"{path}\n{text}".encode(errors="replace")).hexdigest()
    module = ModuleType(f"hsbench_plugin_{digest[:16]}")
    module.__file__ = str(path)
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


def object_digest(given: Any) -> str:
    """A digest of an object's settings, and of any code and variables that no import would supply."""
    written = io.BytesIO()
    _ContentPickler(written).dump(given)
    return hashlib.sha256(written.getvalue()).hexdigest()


class _ContentPickler(cloudpickle.Pickler):
    """Leaves out the random id that cloudpickle gives a class, so that a rerun script resumes. Never loaded."""

    def reducer_override(self, obj: Any) -> Any:
        reduced = super().reducer_override(obj)
        if isinstance(obj, type) and reduced is not NotImplemented and len(reduced) > 2:
            attributes = reduced[2][0]
            return tuple, ((obj.__qualname__, obj.__bases__),), attributes
        return reduced
