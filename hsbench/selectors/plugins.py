"""Selectors from outside hsbench: a user's file, an entry point, or any importable module."""

import copyreg
import hashlib
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from importlib import import_module
from importlib.metadata import entry_points
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any

from hsbench.errors import InputError, unknown, warn
from hsbench.selectors.adapters import as_selector, is_selector
from hsbench.selectors.base import BandSelector

GROUP = "hsbench.selectors"


def installed() -> list[str]:
    """The methods that installed packages add. One that cannot be loaded is left out, with a warning."""
    working = []
    for name in sorted(entry_points(group=GROUP).names):
        try:
            load(name)
            working.append(name)
        except InputError as error:
            warn(str(error))
    return working


def provides(name: str) -> bool:
    """Whether ``name`` is for ``load``, which then explains whatever is wrong with it."""
    return ":" in name or name.endswith(".py") or name in entry_points(group=GROUP).names


def load(name: str) -> type[BandSelector]:
    """The selector called ``"my_file.py:MySelector"``, ``"package.module:Class"`` or by its entry point."""
    path = _file_in(name)
    return _selector(name, None if path is None else read_source(path))


def load_source(name: str, text: str) -> type[BandSelector]:
    """As ``load``, given the text of ``source_file(name)``. Installed modules are still imported."""
    return _selector(name, None if _file_in(name) is None else text)


def source_file(name: str) -> Path | None:
    """The file that defines the selector; None if ``name`` is no plug-in or its module has no source."""
    if not provides(name):
        return None
    if path := _file_in(name):
        return path
    module, attribute = _imported(name)
    found = _find(module, attribute, name)
    home = sys.modules.get(found.__module__) if isinstance(found, type) else module
    file = getattr(home, "__file__", None) or ""
    return Path(file) if file.endswith(".py") else None


def read_source(path: Path) -> str:
    """The text of a Python file, in whatever encoding an editor saved it."""
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read the method file {path}: {error.strerror}. Check the path.") from None
    if raw[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return raw.decode("utf-16", errors="replace")
    try:
        return decode_source(raw)
    except (SyntaxError, UnicodeDecodeError):
        return raw.decode("cp1252", errors="replace")


def _file_in(name: str) -> Path | None:
    place = name if name.endswith(".py") else name.rpartition(":")[0]
    return Path(place).expanduser().absolute() if place.endswith(".py") else None


def _selector(name: str, text: str | None) -> type[BandSelector]:
    path = _file_in(name)
    if path is None or text is None:
        module, attribute = _imported(name)
    else:
        module, attribute = _executed(path, text), "" if name.endswith(".py") else name.rpartition(":")[2]
    return _adapted(module, attribute, name, text)


@lru_cache(maxsize=128)
def _adapted(module: ModuleType, attribute: str, name: str, text: str | None) -> type[BandSelector]:
    found = _find(module, attribute, name)
    with _explained(name, getattr(module, "__file__", None)):
        selector = as_selector(found, attribute.rpartition(".")[2])
        selector()
    if selector is not found or (text is not None and selector.__module__ == module.__name__):
        # No import can find this class, so other processes load it again.
        copyreg.pickle(selector, lambda made: (_blank, (name, text), made.__getstate__()))
    return selector


def _blank(name: str, text: str | None) -> BandSelector:
    return object.__new__(_selector(name, text))


@lru_cache(maxsize=128)
def _executed(path: Path, text: str) -> ModuleType:
    """Run the text itself: Python's module and bytecode caches could hide an edit."""
    digest = hashlib.sha256(f"{path}\n{text}".encode(errors="replace")).hexdigest()
    module = ModuleType(f"hsbench_plugin_{digest[:16]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # where dataclasses look up annotations
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # for the modules beside it, as for a script
    with _explained(str(path), str(path)):
        exec(compile(text.removeprefix("\ufeff"), path, "exec"), vars(module))
    return module


def _imported(name: str) -> tuple[ModuleType, str]:
    """The module that an entry point or "module:Class" names, and the name to find in it."""
    points = entry_points(group=GROUP)
    target = points[name].value if name in points.names else name
    module, _, attribute = (part.strip() for part in target.partition(":"))
    with _explained(name, None):
        try:
            return import_module(module), attribute
        except ModuleNotFoundError as error:
            if name in points.names or not f"{module}.".startswith(f"{error.name}."):
                raise
            raise InputError(
                f"no module '{module}' is installed. For a file, write {module}.py:{attribute}."
            ) from None


def _find(module: ModuleType, attribute: str, name: str) -> Any:
    found: Any = module
    for part in attribute.split("."):
        if not hasattr(found, part):
            selectors = [key for key, value in vars(module).items() if _offered(module, key, value)]
            if not selectors:
                raise InputError(f"method {name}: no selector is defined there; see docs/your-own-method.md.")
            if not attribute:
                raise InputError(
                    f"method {name}: name the selector too, as {name.rstrip(':')}:{selectors[0]}."
                )
            raise InputError(f"method {name}: {unknown('selector', attribute, selectors)}")
        found = getattr(found, part)
    return found


def _offered(module: ModuleType, key: str, value: Any) -> bool:
    """Whether this is one of the module's own selectors, and not something that it imports."""
    imported = isinstance(value, type) and not value.__module__.startswith(module.__name__)
    return is_selector(value) and not imported and not key.startswith("_")


@contextmanager
def _explained(name: str, file: str | None) -> Iterator[None]:
    """Turn whatever someone else's code raises into one line that says where."""
    try:
        yield
    except InputError as error:
        raise InputError(f"method {name}: {error}") from None
    except SyntaxError as error:
        place = f" in {Path(error.filename).name}, line {error.lineno}" if error.filename else ""
        raise InputError(f"method {name} cannot be loaded: syntax error{place}: {error.msg}.") from None
    except (Exception, SystemExit) as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file
        ]
        place = f" at line {lines[-1]}" if lines else ""
        raise InputError(f"method {name} cannot be loaded: {type(error).__name__}{place}: {error}") from None
