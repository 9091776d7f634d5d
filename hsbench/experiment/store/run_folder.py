"""Taking a folder for a run without harming what is in it."""

import re
import shutil
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from itertools import count
from pathlib import Path

from hsbench.errors import InputError, warn
from hsbench.experiment.store.database import FILE_NAME, DamagedStore, create_store, open_store

_SCRATCH = ".hsbench-scratch"
_SET_ASIDE = "store-damaged-"
_LEFTOVERS = (_SCRATCH, ".partial-", ".DS_Store")
_STORED_CONFIG = re.compile(rb"format: \d+\r?\nname: ")

_held: set[tuple[int, Path]] = set()  # by thread and folder


def check_folder(folder: Path, own_files: tuple[str, ...] = ()) -> None:
    """Refuse anything but a run folder, a new one, or one whose file names all begin with ``own_files``."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"--out {folder}: {existing} is a file. Name a new or empty folder.")
    if (folder / FILE_NAME).exists():
        try:
            with open_store(folder):
                return
        except DamagedStore as damage:
            if _has_stored_config(folder):
                return
            raise InputError(
                f"--out {folder}: its {FILE_NAME} is not an hsbench store ({damage.found}), and no run's "
                "config.yaml is beside it. Name a new or empty folder."
            ) from None
    others = sorted(
        path.name for path in folder.glob("*") if not path.name.startswith((*own_files, *_LEFTOVERS))
    )
    if others and not any(name.startswith(_SET_ASIDE) for name in others):
        raise InputError(
            f"--out {folder}: the folder holds other files ({', '.join(others[:3])}) and is not a run folder. "
            "Name a new or empty one."
        )


def _has_stored_config(folder: Path) -> bool:
    with suppress(OSError), (folder / "config.yaml").open("rb") as file:
        return bool(_STORED_CONFIG.match(file.read(100)))
    return False


@contextmanager
def holding(folder: Path) -> Iterator[Path]:
    """Hold the folder against other runs, and yield a scratch folder inside it. Blocks may be nested."""
    scratch, holder = folder / _SCRATCH, (threading.get_ident(), folder.resolve())
    if holder in _held:
        yield scratch
        return
    made = [path for path in (folder, *folder.parents) if not path.exists()]
    with _locked(folder, scratch):
        _held.add(holder)
        try:
            yield scratch
        finally:
            _held.remove(holder)
            shutil.rmtree(scratch, ignore_errors=True)
            with suppress(OSError):  # a run that was refused leaves no empty folder behind
                for path in made:
                    path.rmdir()


@contextmanager
def _locked(folder: Path, scratch: Path) -> Iterator[None]:
    """SQLite's lock works on every system, and is released even when the process is killed."""
    busy = InputError(f"another run is writing to {folder}. Wait for it, or name another folder with --out.")
    try:
        scratch.mkdir(parents=True, exist_ok=True)
        lock = sqlite3.connect(scratch / "lock", timeout=0)
    except (OSError, sqlite3.OperationalError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"cannot write to {folder} ({reason}). Name another folder with --out.") from None
    with closing(lock):
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorname != "SQLITE_BUSY":
                raise
            raise busy from None
        if not (scratch / "lock").exists():  # its last holder removed it just as it was opened here
            raise busy
        yield


def prepare_store(folder: Path) -> None:
    """See that a held folder has a sound store. A damaged one is kept under another name."""
    if (folder / FILE_NAME).exists():
        try:
            with open_store(folder) as store:
                store.verify()
                return
        except DamagedStore as damage:
            kept = _set_aside(folder)
            warn(
                f"{folder / FILE_NAME} is damaged ({damage.found}). It is set aside as {kept.name}, "
                "and every cell is computed again."
            )
    create_store(folder)


def _set_aside(folder: Path) -> Path:
    kept = next(path for n in count(1) if not (path := folder / f"{_SET_ASIDE}{n}.sqlite").exists())
    with suppress(FileNotFoundError):  # left here, it would be played back into the new store
        (folder / f"{FILE_NAME}-journal").rename(f"{kept}-journal")
    return (folder / FILE_NAME).rename(kept)


def default_folder(name: str) -> Path:
    return Path("runs") / (re.sub(r"[^\w.-]+", "-", name).strip(".-") or "run")
