"""The SQLite file of a run folder.

``selections`` and ``scores`` hold all work ever finished in the folder, keyed by everything it depends on.
``cells`` lists the latest config's cells and points to them. ``meta`` holds the format version and the
descriptions that a report needs.
"""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from hsbench.errors import InputError
from hsbench.experiment.store.serialising import dumps, loads
from hsbench.files import replacing

FORMAT_VERSION = 1
FILE_NAME = "store.sqlite"

_SCHEMA = f"""
CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE selections (key TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE scores (key TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE cells (
    position INTEGER PRIMARY KEY,
    scene TEXT, split TEXT, train TEXT, classifier TEXT, repeat INTEGER, method TEXT, n_bands INTEGER,
    selection_key TEXT, score_key TEXT, failure TEXT
);
INSERT INTO meta VALUES ('hsbench_format', '{FORMAT_VERSION}');
"""


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._db = connection

    def get(self, table: str, key: str) -> Any:
        """The value under ``key`` in meta, selections or scores; None if there is none."""
        row = self._db.execute(f"SELECT value FROM {table} WHERE key = ?", (key,)).fetchone()
        return None if row is None else loads(row[0])

    def has(self, table: str, key: str) -> bool:
        return self._db.execute(f"SELECT 1 FROM {table} WHERE key = ?", (key,)).fetchone() is not None

    def put(self, table: str, key: str, value: Any) -> None:
        self._db.execute(f"INSERT OR REPLACE INTO {table} VALUES (?, ?)", (key, dumps(value)))

    def list_cells(self, rows: Sequence[tuple[Any, ...]]) -> None:
        """Replace the cells by ``rows``: the columns from scene to selection_key."""
        self._db.execute("DELETE FROM cells")
        numbered = [(position, *row) for position, row in enumerate(rows)]
        self._db.executemany("INSERT INTO cells VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, NULL, NULL)", numbered)

    def finish_cell(self, position: int, score_key: str | None = None, failure: str | None = None) -> None:
        query = "UPDATE cells SET score_key = ?, failure = ? WHERE position = ?"
        self._db.execute(query, (score_key, failure, position))

    def cells(self) -> list[tuple[Any, ...]]:
        return [row[1:] for row in self._db.execute("SELECT * FROM cells ORDER BY position")]

    def commit(self) -> None:
        self._db.commit()


def create_store(folder: Path) -> None:
    with replacing(folder / FILE_NAME) as partial, closing(sqlite3.connect(partial)) as connection:
        connection.executescript(f"PRAGMA journal_mode = MEMORY; BEGIN; {_SCHEMA} COMMIT;")


@contextmanager
def open_store(folder: Path) -> Iterator[Store]:
    """The folder's store. What is not committed when the block ends is dropped."""
    path = folder / FILE_NAME
    if not path.is_file():
        raise InputError(f"{folder} is not a run folder: it has no {FILE_NAME}. Name one that a run wrote.")
    with closing(sqlite3.connect(path, timeout=60)) as connection:
        store = Store(connection)
        try:
            _check_format(store, path)
            yield store
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorname.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR")):
                raise _not_ours(path, str(error)) from None
            raise


def _check_format(store: Store, path: Path) -> None:
    version = store.get("meta", "hsbench_format")
    if not isinstance(version, int):
        raise _not_ours(path, "no format version")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format {version}, from a newer hsbench than this one. Upgrade to open it."
        )


def _not_ours(path: Path, found: str) -> InputError:
    return InputError(f"{path} is damaged or not an hsbench store ({found}). Use another folder with --out.")
