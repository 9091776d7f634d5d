"""Taking a folder for a run without harming what is in it."""

import re
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from hsbench.errors import InputError
from hsbench.experiment.store.database import FILE_NAME, create_store, open_store

_SCRATCH = ".hsbench-scratch"
_LEFTOVERS = (_SCRATCH, ".partial-", ".DS_Store")


def check_folder(folder: Path, own_files: tuple[str, ...] = ()) -> None:
    """Refuse anything but a run folder, a new one, or one whose file names all begin with ``own_files``."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"--out {folder}: {existing} is a file. Name a new or empty folder.")
    if (folder / FILE_NAME).exists():
        with open_store(folder):
            return
    others = sorted(
        path.name for path in folder.glob("*") if not path.name.startswith((*own_files, *_LEFTOVERS))
    )
    if others:
        raise InputError(
            f"--out {folder}: the folder holds other files ({', '.join(others[:3])}) and is not a run folder. "
            "Name a new or empty one."
        )


@contextmanager
def claim_folder(folder: Path) -> Iterator[Path]:
    """Hold the run folder against other runs, and yield a scratch folder inside it."""
    check_folder(folder)
    scratch = folder / _SCRATCH
    try:
        scratch.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"--out {folder}: cannot write there ({error.strerror}). Name another folder."
        ) from None
    # SQLite's lock works on every system, and is released even when the process is killed.
    with closing(sqlite3.connect(scratch / "lock", timeout=0)) as lock:
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorname != "SQLITE_BUSY":
                raise
            raise InputError(
                f"--out {folder}: another run is writing there. Wait, or name another."
            ) from None
        try:
            if not (folder / FILE_NAME).exists():
                create_store(folder)
            yield scratch
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


def default_folder(name: str) -> Path:
    return Path("runs") / (re.sub(r"[^\w.-]+", "-", name).strip(".-") or "run")
