"""Selectors from outside hsbench: a user's file, an entry point, or any importable module."""

import copyreg
from functools import lru_cache
from importlib import import_module
from importlib.metadata import entry_points
from types import ModuleType
from typing import Any

from hsbench.errors import InputError, unknown, warn
from hsbench.fingerprints import Code, code_of_file, code_of_modules
from hsbench.fingerprints.objects import UserFile
from hsbench.selectors.adapters import as_selector, is_selector
from hsbench.selectors.base import BandSelector
from hsbench.user_code import executed, explained, file_in, read_source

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
    path = file_in(name)
    return _selector(name, None if path is None else read_source(path))


def load_source(name: str, text: str) -> type[BandSelector]:
    """As ``load``, given the text of the file. Installed modules are still imported."""
    return _selector(name, None if file_in(name) is None else text)


def read(name: str) -> tuple[str | None, Code]:
    """The text of the plug-in's file, if it is named by one, and all the code that it can run."""
    if (path := file_in(name)) is None:
        return None, code_of_modules(_imported(name)[0].__name__)
    text = read_source(path)
    executed(path, text)  # which may extend the path that its imports are found on
    return text, code_of_file(path, text)


def _selector(name: str, text: str | None) -> type[BandSelector]:
    path = file_in(name)
    if path is None or text is None:
        module, attribute = _imported(name)
    else:
        module, attribute = executed(path, text), "" if name.endswith(".py") else name.rpartition(":")[2]
    return _adapted(module, attribute, name, text)


@lru_cache(maxsize=128)
def _adapted(module: ModuleType, attribute: str, name: str, text: str | None) -> type[BandSelector]:
    found = _find(module, attribute, name)
    with explained(name, getattr(module, "__file__", None)):
        selector = as_selector(found, attribute.rpartition(".")[2])
        selector()
    if selector is not found or (text is not None and selector.__module__ == module.__name__):
        # No import can find this class, so other processes load it again.
        file = getattr(module, "__user_file__", None)
        copyreg.pickle(selector, lambda made: (_blank, (name, file), made.__getstate__()))
    return selector


def _blank(name: str, file: UserFile | str | None) -> BandSelector:
    text = file.text if isinstance(file, UserFile) else file  # earlier versions pickled the text alone
    return object.__new__(_selector(name, text))


def _imported(name: str) -> tuple[ModuleType, str]:
    """The module that an entry point or "module:Class" names, and the name to find in it."""
    points = entry_points(group=GROUP)
    target = points[name].value if name in points.names else name
    module, _, attribute = (part.strip() for part in target.partition(":"))
    with explained(name, None):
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
