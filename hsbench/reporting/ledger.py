"""What the files of a run folder were made from, so that those which would not change are left alone."""

import hashlib
import json
import pickle
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache, lru_cache
from importlib.metadata import version
from pathlib import Path

import hsbench
from hsbench.experiment.store.records import Run
from hsbench.files import replacing, write_text

_FILE = ".ledger"
_SOURCES = (".py", ".html", ".css", ".js", ".csv", ".yaml")


class Ledger:
    """For each part of a report, the key of its inputs and a digest of each of its files."""

    def __init__(self, folder: Path) -> None:
        self.folder = Path(folder)
        self._parts: dict[str, tuple[str, dict[str, str]]] = {}
        with suppress(OSError, ValueError, TypeError, AttributeError):  # without it, everything is made anew
            stored = json.loads((self.folder / _FILE).read_bytes())
            self._parts = {part: (key, dict(files)) for part, (key, files) in stored.items()}

    def is_current(self, part: str, key: str) -> bool:
        """Whether the part was made from these inputs, and its files are still as they were written."""
        known_key, files = self._parts.get(part, ("", {}))
        return known_key == key and all(self._digest_of(name) == digest for name, digest in files.items())

    def write(self, part: str, key: str, files: Mapping[str, bytes]) -> None:
        for name, content in files.items():
            write_if_changed(self.folder / name, content)
        self.note(part, key, files)

    def note(self, part: str, key: str, names: Iterable[str]) -> None:
        self._parts[part] = key, {name: self._digest_of(name) for name in names}

    def save(self) -> None:
        write_text(self.folder / _FILE, json.dumps(self._parts))

    def _digest_of(self, name: str) -> str:
        path = self.folder / name
        return _digest(path.read_bytes()) if path.is_file() else ""


def write_if_changed(path: Path, content: bytes) -> None:
    if not (path.is_file() and path.read_bytes() == content):
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as partial:
            partial.write_bytes(content)


def key_of(inputs: object) -> str:
    """Changes with ``inputs`` and with the code. Equal inputs may get two keys, which costs only time."""
    return _digest(_code() + pickle.dumps(inputs, protocol=5))


@lru_cache(maxsize=1)
def run_key(run: Run) -> str:
    return key_of(run)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


@cache
def _code() -> bytes:
    """The whole package, as a paper's part of a report draws on its printed numbers too."""
    paths = sorted(
        path for path in Path(hsbench.__file__).parent.rglob("*.*") if "__pycache__" not in path.parts
    )
    sources = b"".join(path.read_bytes() for path in paths if path.suffix in _SOURCES)
    return hashlib.sha256(sources + version("matplotlib").encode()).digest()
