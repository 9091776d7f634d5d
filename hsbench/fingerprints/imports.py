"""Following imports to all the code that a module or a user's file can run."""

import hashlib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path

from hsbench.fingerprints.module_files import (
    ModuleFile,
    is_installed,
    library_version,
    module_file,
    top_level_path,
)
from hsbench.fingerprints.syntax import syntax_of
from hsbench.seeds import key_of

NUMERICAL_LIBRARIES = ("numpy", "scipy", "sklearn", "numba", "jax")

_PACKAGE = Path(__file__).parents[1]
_NO_EFFECT_ON_RESULTS = ("hsbench", "hsbench.errors", "hsbench.fingerprints")
_REGISTRY = "hsbench.selectors.registry"
_PUBLIC_NAMES = {
    "TunedSVC": "hsbench.models.svm.tuned_svc",
    "get_selector": _REGISTRY,
}  # imported on first use


@dataclass(frozen=True, eq=False)
class Code:
    """All the code behind a result.

    ``installed`` has the digests of the modules that every worker must have too, and ``libraries`` the versions of
    those that are not read. ``local`` modules, the user's own, travel with the work; ``carried`` has their digests,
    and those of code that is in no module.
    """

    installed: Mapping[str, str] = field(default_factory=dict)
    libraries: Mapping[str, str] = field(default_factory=dict)
    local: tuple[ModuleFile, ...] = ()
    carried: frozenset[str] = frozenset()

    @cached_property
    def key(self) -> str:
        return key_of(self.installed, self.libraries, sorted(self.carried))

    def __or__(self, other: "Code") -> "Code":
        return Code(
            {**self.installed, **other.installed},
            {**self.libraries, **other.libraries},
            tuple(dict.fromkeys(self.local + other.local)),
            self.carried | other.carried,
        )


def code_of_modules(*names: str, alone: Iterable[str] = (), imported: Iterable[str] = ()) -> Code:
    """The modules ``names`` with all that they import, and hsbench's modules ``alone`` without.

    An installed package is read where it is named, unless it is a numerical library. Where it is only
    ``imported``, its version stands for it.
    """
    unfollowed = Code({name: _installed_digest(name) for name in alone})
    read = {name.partition(".")[0] for name in names}.difference(NUMERICAL_LIBRARIES)
    return unfollowed | _following([*names, *imported], read, beside=None)


def code_of_file(path: Path, text: str) -> Code:
    """A user's file, which may import the modules beside it."""
    syntax = syntax_of(text)
    imported = _following([*syntax.imports, *behind_public_names(text)], set(), path.parent)
    return imported | Code(carried=frozenset([syntax.digest]))


def behind_public_names(text: str) -> list[str]:
    return [home for name, home in _PUBLIC_NAMES.items() if re.search(rf"\b{name}\b", text)]


def differences(installed: Mapping[str, str], libraries: Mapping[str, str]) -> list[str]:
    """What this process has otherwise than the one that gave these digests and versions."""
    versions = {name: library_version(name) for name in libraries if name in NUMERICAL_LIBRARIES}
    other = [f"{name} {here or 'is missing'}" for name, here in versions.items() if here != libraries[name]]
    return other + [name for name, digest in sorted(installed.items()) if _installed_digest(name) != digest]


def _installed_digest(name: str) -> str:
    top = _top_of(name.partition(".")[0])
    file = top and module_file(name, top)
    return file.digest() if file else ""


def _top_of(package: str, beside: Path | None = None) -> Path | None:
    return _PACKAGE if package == "hsbench" else top_level_path(package, beside)


def _following(names: list[str], read: set[str], beside: Path | None) -> Code:
    installed, libraries, local = {}, {}, []
    carried: set[str] = set()
    top_of = cache(lambda package: _top_of(package, beside))

    @cache
    def is_library(package: str) -> bool:
        top = top_of(package)
        return package != "hsbench" and top is not None and is_installed(top)

    pending, seen = list(names), {""}
    while pending:
        name = pending.pop()
        package = name.partition(".")[0]
        if name in seen or name in _NO_EFFECT_ON_RESULTS or (top := top_of(package)) is None:
            continue
        seen.add(name)
        if package in NUMERICAL_LIBRARIES or is_library(package):
            libraries[package] = library_version(package)
            if package not in read:
                continue
        pending.append(name.rpartition(".")[0])
        if (file := module_file(name, top)) is None:
            carried.update(_compiled_digests(name, top) if package != "hsbench" else ())
            continue
        pending.extend(_imports_of(file))
        if package == "hsbench" or is_library(package):
            installed[name] = file.digest()
        else:
            local.append(file)
            carried.add(key_of(name, file.digest()))
    return Code(installed, libraries, tuple(sorted(local)), frozenset(carried))


def _imports_of(file: ModuleFile) -> Iterable[str]:
    if not file.name.startswith("hsbench."):
        return [*file.syntax.imports, *behind_public_names(file.text)]
    imports = [name for name in file.syntax.imports if name.startswith(("hsbench", *NUMERICAL_LIBRARIES))]
    if file.name == _REGISTRY:  # which imports any method on demand
        methods = (_PACKAGE / "selectors" / "methods").rglob("*.py")
        imports += [".".join(path.relative_to(_PACKAGE.parent).with_suffix("").parts) for path in methods]
    return [name for name in imports if not name.endswith(".__init__")]


def _compiled_digests(name: str, top: Path) -> list[str]:
    """An extension module counts byte by byte. Any other name that has no source is not a module."""
    *packages, last = name.split(".")
    files = top.joinpath(*packages[1:]).glob(f"{last}.*") if packages and last.isidentifier() else [top]
    return [hashlib.sha256(file.read_bytes()).hexdigest() for file in files if file.suffix in (".so", ".pyd")]
