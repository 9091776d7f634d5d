"""Finding a module's file without importing it."""

import site
import sys
import sysconfig
from functools import cache
from importlib import metadata
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from hsbench.fingerprints.syntax import Syntax, decoded, syntax_of
from hsbench.seeds import key_of

_DISTRIBUTIONS = {"sklearn": "scikit-learn", "yaml": "PyYAML"}

# By file: the import that last loaded it, and its digest at that time.
_as_imported: dict[Path, tuple[ModuleSpec | None, str]] = {}


class ModuleFile(NamedTuple):
    name: str
    path: Path
    text: str

    @property
    def is_package(self) -> bool:
        return self.path.name == "__init__.py"

    @property
    def syntax(self) -> Syntax:
        return syntax_of(self.text, self.name if self.is_package else self.name.rpartition(".")[0])

    def digest(self) -> str:
        """Of the text; and of the earlier one too, while this process still runs that."""
        now, module = self.syntax.digest, sys.modules.get(self.name)
        loaded = (
            getattr(module, "__spec__", None) if getattr(module, "__file__", "") == str(self.path) else None
        )
        earlier, then = _as_imported.get(self.path, (None, now))
        if loaded is None or (earlier is not None and earlier is not loaded):
            then = now
        _as_imported[self.path] = (loaded, then)
        return now if then == now else key_of(then, now)


def top_level_path(name: str, beside: Path | None = None) -> Path | None:
    """The file or folder of a top-level module. Libraries come first, then the folder ``beside``, then the rest."""
    if name in sys.stdlib_module_names or name == "__main__":
        return None
    try:
        found = _path_of(find_spec(name))
    except (ImportError, ValueError):
        found = None
    if beside is None or (found and is_installed(found)):
        return found
    nearby = (path for path in (beside / name / "__init__.py", beside / f"{name}.py") if path.is_file())
    if file := next(nearby, None):
        return file.parent if file.name == "__init__.py" else file
    return found or _path_of(PathFinder.find_spec(name, [str(beside)]))


def _path_of(spec: ModuleSpec | None) -> Path | None:
    if spec is None:
        return None
    places = [*(spec.submodule_search_locations or ()), spec.origin if spec.has_location else None]
    return Path(places[0]).absolute() if places[0] else None


def module_file(name: str, top: Path) -> ModuleFile | None:
    """The Python source of a module at or under ``top``. A folder without an __init__.py counts as an empty one."""
    inner = name.split(".")[1:]
    place = top.joinpath(*inner)
    for path in (place / "__init__.py", place.with_name(f"{place.name}.py") if inner else place):
        if path.suffix == ".py" and path.is_file():
            return ModuleFile(name, path, decoded(path.read_bytes()))
    return ModuleFile(name, place / "__init__.py", "") if place.is_dir() else None


def is_installed(path: Path) -> bool:
    return any(path.is_relative_to(folder) for folder in _library_folders())


@cache
def _library_folders() -> set[str]:
    folders = {sysconfig.get_path("purelib"), sysconfig.get_path("platlib"), site.getusersitepackages()}
    return folders | {folder for folder in sys.path if folder.endswith(("site-packages", "dist-packages"))}


@cache
def library_version(name: str) -> str:
    try:
        return metadata.version(_DISTRIBUTIONS.get(name, name))
    except metadata.PackageNotFoundError:
        return ",".join(map(metadata.version, sorted(_providers().get(name, ()))))


_providers = cache(metadata.packages_distributions)
