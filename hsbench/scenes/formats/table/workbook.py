"""One sheet of an Excel or OpenDocument workbook."""

import json
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

from hsbench.errors import InputError, unknown, warn
from hsbench.scenes.reading.failures import damaged
from hsbench.scenes.reading.limits import MAX_TABLE_BYTES, format_size
from hsbench.text import listed

MAX_CELLS = 20_000_000

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_MEMORY = 3 * 2**30
_SECONDS = 120


def is_workbook(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) in (_ZIP, _COMPOUND_FILE)


def read_sheet(path: Path, sheet: str) -> tuple[str, Iterator[tuple[int, list[str]]]]:
    """The sheet's name and numbered rows. Without a name, the first sheet that is more than a few notes."""
    _check_unpacked_size(path)
    summary, *rows = _run_reader(path, sheet).splitlines()
    found = json.loads(summary)
    name, sizes = found["chosen"], found["cells"]
    if name is None and sheet:
        raise InputError(f"{path}: {unknown('sheet', sheet, sizes)}")
    if found["too_large"]:
        raise _too_large(path)
    if name is None:
        raise InputError(f"{path} has only empty sheets. It needs a header and one spectrum per row.")
    rivals = [other for other, size in sizes.items() if other != name and 10 * size > sizes[name]]
    if rivals and not sheet:
        warn(
            f"{path}: the sheet '{name}' is read, and not {listed(map(repr, rivals))}. "
            f"To choose, write {path}:{rivals[0]}."
        )
    return name, (tuple(json.loads(row)) for row in rows)


def _check_unpacked_size(path: Path) -> None:
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
        if size > MAX_TABLE_BYTES:
            raise InputError(
                f"{path} unpacks to {format_size(size)}; the limit is {format_size(MAX_TABLE_BYTES)}. "
                "Save the sheet as CSV."
            )


def _run_reader(path: Path, sheet: str) -> bytes:
    request = {"path": str(path), "sheet": sheet, "max_cells": MAX_CELLS, "max_memory": _MAX_MEMORY}
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_reader.py"))]
    try:
        done = subprocess.run(
            command, input=json.dumps(request).encode(), capture_output=True, timeout=_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise damaged(path, f"it could not be read in {_SECONDS} s") from None
    if not done.returncode:
        return done.stdout
    complaint = done.stderr.decode(errors="replace").strip()
    if any(words in complaint for words in ("Cell limit", "memory allocation", "MemoryError")):
        raise _too_large(path)
    if "PasswordError" in complaint:
        raise InputError(f"{path} is protected by a password. Save a copy without one.")
    raise damaged(path, complaint.rpartition("\n")[2].partition(": ")[2] or "it is not a workbook")


def _too_large(path: Path) -> InputError:
    return InputError(
        f"{path} has a sheet that spans over {MAX_CELLS:,} cells, the limit for a workbook. "
        "Delete stray cells far from the table, or save the sheet as CSV."
    )
