"""The SQLite file of a run folder.

``selections`` and ``scores`` hold all work ever finished in the folder, keyed by everything it depends on.
``cells`` lists the latest config's cells and points to them. ``meta`` holds the format version and the
descriptions that a report needs.

Format 2 added test predictions, each repeat's pixels, and a checksum beside every value.
"""

import sqlite3
import zlib
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from hsbench.errors import InputError
from hsbench.experiment.store.records import FORMAT
from hsbench.experiment.store.serialising import dumps, loads
from hsbench.files import replacing

FILE_NAME = "store.sqlite"

_VALUE_TABLES = ("meta", "selections", "scores")
_SCHEMA = f"""
CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT NOT NULL, checksum INTEGER);
CREATE TABLE selections (key TEXT PRIMARY KEY, value TEXT NOT NULL, checksum INTEGER);
CREATE TABLE scores (key TEXT PRIMARY KEY, value TEXT NOT NULL, checksum INTEGER);
CREATE TABLE cells (
    position INTEGER PRIMARY KEY,
    scene TEXT, split TEXT, train TEXT, classifier TEXT, repeat INTEGER, method TEXT, n_bands INTEGER,
    selection_key TEXT, score_key TEXT, failure TEXT
);
INSERT INTO meta VALUES ('hsbench_format', '{FORMAT}', NULL);
"""
_SIGNS_OF_DAMAGE = ("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR")


class DamagedStore(InputError):
    """``found`` says what is wrong with it."""

    def __init__(self, path: Path, found: str) -> None:
        super().__init__(
            f"{path} is damaged or not an hsbench store ({found}). If a run wrote it, repeat that run: "
            "it sets the file aside and computes the cells again."
        )
        self.found = found


class Store:
    def __init__(self, connection: sqlite3.Connection, path: Path) -> None:
        self._db, self.path = connection, path
        connection.text_factory = lambda raw: raw.decode(errors="replace")  # the checksums report it
        row = connection.execute("SELECT value FROM meta WHERE key = 'hsbench_format'").fetchone()
        if row is None or not str(row[0]).isdecimal():
            raise DamagedStore(path, "no format version")
        self.format = int(row[0])
        if self.format > FORMAT:
            raise InputError(
                f"{path} has format {self.format}, from a newer hsbench than this one. Upgrade to open it."
            )

    def get(self, table: str, key: str) -> Any:
        """The value under ``key`` in meta, selections or scores; None if there is none."""
        row = self._db.execute(f"SELECT * FROM {table} WHERE key = ?", (key,)).fetchone()
        if row is None:
            return None
        self._check_row(table, *row)
        try:
            return loads(row[1])
        except (ValueError, KeyError, TypeError, zlib.error):
            raise DamagedStore(self.path, f"an entry of {table} cannot be read") from None

    def has(self, table: str, key: str) -> bool:
        return self._db.execute(f"SELECT 1 FROM {table} WHERE key = ?", (key,)).fetchone() is not None

    def put(self, table: str, key: str, value: Any) -> None:
        text = dumps(value)
        self._db.execute(
            f"INSERT OR REPLACE INTO {table} VALUES (?, ?, ?)", (key, text, _checksum(key, text))
        )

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

    def upgrade(self) -> None:
        """Become the current format at the next commit, keeping every row."""
        if self.format == 1:
            self._db.execute("UPDATE meta SET value = ? WHERE key = 'hsbench_format'", (str(FORMAT),))
            for table in _VALUE_TABLES:
                self._db.execute(f"ALTER TABLE {table} ADD COLUMN checksum INTEGER")
        self.format = FORMAT

    def verify(self) -> None:
        """Read everything, so that damage shows before a run builds on it."""
        [verdict] = self._db.execute("PRAGMA integrity_check(1)").fetchone()
        if verdict != "ok":
            raise DamagedStore(self.path, "its pages do not fit together")
        self._db.execute("SELECT scene, split, train, classifier, repeat, method, n_bands FROM cells LIMIT 1")
        self._db.execute("SELECT position, selection_key, score_key, failure FROM cells LIMIT 1")
        for table in _VALUE_TABLES:
            for row in self._db.execute(f"SELECT key, value{', checksum' * (self.format > 1)} FROM {table}"):
                self._check_row(table, *row)

    def _check_row(self, table: str, key: str, text: str, checksum: int | None = None) -> None:
        if checksum not in (None, _checksum(key, text)):
            raise DamagedStore(self.path, f"an entry of {table} does not match its checksum")


def _checksum(key: str, text: str) -> int:
    return zlib.crc32(f"{key}{text}".encode())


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
        try:
            yield Store(connection, path)
        except sqlite3.DatabaseError as error:
            if getattr(error, "sqlite_errorname", "").startswith(_SIGNS_OF_DAMAGE):
                raise DamagedStore(path, str(error)) from None
            raise
        except UnicodeDecodeError as error:
            if error.object.startswith(b"malformed database"):  # SQLite's message quotes the damaged bytes
                raise DamagedStore(path, "malformed database schema") from None
            raise
