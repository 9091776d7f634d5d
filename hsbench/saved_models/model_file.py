"""The ``.hsb`` file: a ZIP archive of ``model.json`` and the ``.npy`` arrays that it names. Nothing is pickled.

A change to what the file holds needs a new FORMAT, code here that reads every older one, and a new fixture.
"""

import io
import json
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from math import prod
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel, ValidationError

from hsbench.arrays import Array
from hsbench.errors import InputError
from hsbench.files import replacing
from hsbench.saved_models.contents import Contents
from hsbench.scenes.reading.limits import format_size

FORMAT = 1
MAX_BYTES = 512 * 2**20  # unpacked
MAX_JSON_BYTES = 16 * 2**20
MAX_ARRAYS = 50_000

_INDEX = "model.json"
_SIGNATURE = "hsbench model"
_MAX_NPY_HEADER = 1024


def write_model(contents: Contents, path: Path) -> None:
    """The same model always gives the same bytes."""
    members: dict[str, bytes] = {}

    def stored(value: Any) -> Any:
        if isinstance(value, BaseModel):
            return {name: getattr(value, name) for name in type(value).model_fields}
        if isinstance(value, np.generic):
            return value.item()
        name, file = f"arrays/{len(members)}.npy", io.BytesIO()
        np.save(file, value, allow_pickle=False)
        members[name] = file.getvalue()
        return {"$array": name}

    index = json.dumps({"file": _SIGNATURE, "format": FORMAT, "model": contents}, default=stored, indent=1)
    members = {_INDEX: index.encode(), **members}
    if excess := _excess({name: len(content) for name, content in members.items()}):
        raise InputError(
            f"cannot save {path}: the model {excess}. Choose a smaller one, as in --model forest:trees=50."
        )
    try:
        with replacing(path) as partial, zipfile.ZipFile(partial, "w") as archive:
            for name, content in members.items():
                archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}.") from error


def read_model(path: Path) -> Contents:
    with _reading(path), _opened(path) as archive:
        if excess := _excess({member.filename: member.file_size for member in archive.infolist()}):
            raise InputError(f"{path} {excess}, so it is not read.")
        index = _unpacked(archive, _INDEX)
        _check_format(path, json.loads(index))
        unread = set(archive.namelist())

        def with_array(entries: dict[str, Any]) -> Any:
            if "$array" not in entries:
                return entries
            unread.remove(entries["$array"])  # once only, or the limit on the size would not hold
            return _array(_unpacked(archive, entries["$array"]))

        return Contents.model_validate(json.loads(index, object_hook=with_array)["model"])


def _excess(sizes: dict[str, int]) -> str:
    if len(sizes) > MAX_ARRAYS:
        return f"has {len(sizes):,} arrays, and the limit is {MAX_ARRAYS:,}"
    if sizes.get(_INDEX, 0) > MAX_JSON_BYTES:
        return f"has a description over the limit of {format_size(MAX_JSON_BYTES)}"
    if (total := sum(sizes.values())) > MAX_BYTES:
        return f"takes {format_size(total)}, and the limit is {format_size(MAX_BYTES)}"
    return ""


def _opened(path: Path) -> zipfile.ZipFile:
    advice = "Give a file that 'hsbench select --save' wrote."
    if not path.is_file():
        raise InputError(f"{path} {'is not a file' if path.exists() else 'does not exist'}. {advice}")
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"{path} is over {format_size(MAX_BYTES)}, the limit for a model. {advice}")
    with path.open("rb") as file:
        start = file.read(30 + len(_INDEX))
    if not (start.startswith(b"PK") and start.endswith(_INDEX.encode())) and not _holds_index(path):
        raise InputError(f"{path} is not an hsbench model. {advice}")
    return zipfile.ZipFile(path)


def _holds_index(path: Path) -> bool:
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        return _INDEX in archive.namelist()


def _check_format(path: Path, index: Any) -> None:
    if not isinstance(index, dict) or index.get("file") != _SIGNATURE:
        raise InputError(f"{path} is not an hsbench model. Give a file that 'hsbench select --save' wrote.")
    if index["format"] > FORMAT:
        raise InputError(
            f"{path} has model format {index['format']}, and this hsbench reads up to {FORMAT}. Upgrade hsbench."
        )


def _unpacked(archive: zipfile.ZipFile, name: str) -> bytes:
    member = archive.getinfo(name)
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError(f"{name} is packed in an unknown way")
    with archive.open(member) as file:
        return file.read(member.file_size + 1)  # with a size, no more than that is ever unpacked


def _array(content: bytes) -> Array:
    file = io.BytesIO(content)
    if np.lib.format.read_magic(file) != (1, 0):
        raise ValueError("an array has an unknown header")
    shape, is_transposed, dtype = np.lib.format.read_array_header_1_0(file, _MAX_NPY_HEADER)
    if (
        dtype.kind not in "iuf"
        or dtype.itemsize < 4
        or prod(shape) * dtype.itemsize != len(content) - file.tell()
    ):
        raise ValueError("an array does not hold the numbers that it claims")
    return np.frombuffer(content, dtype, offset=file.tell()).reshape(
        shape, order="F" if is_transposed else "C"
    )


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    """On damaged bytes, the parsers raise exceptions of every kind."""
    try:
        yield
    except InputError:
        raise
    except PermissionError as error:
        raise InputError(f"cannot read {path}: {error.strerror}.") from error
    except Exception as error:
        reason = str(error) or type(error).__name__
        if isinstance(error, ValidationError):
            fault = error.errors()[0]
            reason = " ".join([*map(str, fault["loc"]), fault["msg"].removeprefix("Value error, ")])
        raise InputError(
            f"{path} is damaged or truncated ({' '.join(reason.split())[:200].rstrip('.')}). Copy or save it again."
        ) from error
