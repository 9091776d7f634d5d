"""Importing a user's modules from the very text that was fingerprinted, whatever the disk or a cache holds."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import spec_from_file_location
from types import CodeType
from typing import Any

from hsbench.fingerprints.module_files import ModuleFile

_last_served: dict[str, ModuleFile] = {}


@contextmanager
def serving(files: tuple[ModuleFile, ...]) -> Iterator[None]:
    """In this block, these modules are imported from their text. If one was loaded otherwise, all are forgotten."""
    if any(map(_is_loaded_otherwise, files)):
        for file in files:
            sys.modules.pop(file.name, None)
    _last_served.update({file.name: file for file in files})
    finder = _FromText(files)
    sys.meta_path.insert(0, finder)
    try:
        yield
    finally:
        sys.meta_path.remove(finder)


def being_served() -> tuple[ModuleFile, ...] | None:
    return next((finder.files for finder in sys.meta_path if isinstance(finder, _FromText)), None)


def _is_loaded_otherwise(file: ModuleFile) -> bool:
    if file.name not in sys.modules:
        return False
    loaded_from = getattr(sys.modules[file.name], "__file__", None) or str(file.path)
    last = _last_served.get(file.name, file)
    return loaded_from != str(file.path) or (last.path == file.path and last.text != file.text)


class _FromText:
    """A finder for ``sys.meta_path``."""

    def __init__(self, files: tuple[ModuleFile, ...]) -> None:
        self.files = files

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        file = next((file for file in self.files if file.name == name), None)
        return file and spec_from_file_location(name, file.path, loader=_TextLoader(file))


class _TextLoader(SourceFileLoader):
    def __init__(self, file: ModuleFile) -> None:
        super().__init__(file.name, str(file.path))
        self._text = file.text.removeprefix("\ufeff")

    def get_code(self, fullname: str) -> CodeType:
        return compile(self._text, self.path, "exec", dont_inherit=True)
