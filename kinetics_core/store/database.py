"""The SQLite file: private to its user, changed only in whole transactions, and failing in plain words."""

import hashlib
import os
import secrets
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from datetime import UTC, date, datetime
from pathlib import Path

from platformdirs import user_data_path

from kinetics_core.errors import InputError
from kinetics_core.store import schema
from kinetics_core.store.actor import ANYONE, Actor

FILE_NAME = "cpet-kinetics.sqlite3"
FOLDER_VARIABLE = "CPET_KINETICS_DATA_DIR"
PATIENCE_S = 10  # for another connection to finish; an ordinary save takes a fraction of a second

_FULL = "The disk is full, so nothing was changed; free some space and try again."
_DAMAGED = "The patient store is damaged, and has been left as it is; restore a backup."
_LOCKED_OUT = "The patient store can't be opened for writing; check the data folder and its permissions."
_BUSY = "Another program is using the patient store, so nothing was changed; try again in a moment."
_FAILURES = {
    sqlite3.SQLITE_FULL: _FULL,
    sqlite3.SQLITE_IOERR: "The disk could not be read or written, so nothing was changed; check that it is not full.",
    sqlite3.SQLITE_BUSY: _BUSY,
    sqlite3.SQLITE_LOCKED: _BUSY,
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
    sqlite3.SQLITE_NOTADB: _DAMAGED,
    sqlite3.SQLITE_READONLY: _LOCKED_OUT,
    sqlite3.SQLITE_CANTOPEN: _LOCKED_OUT,
    sqlite3.SQLITE_PERM: _LOCKED_OUT,
}


class StoreError(InputError):
    """The store can't do what was asked. It is unharmed."""


class StoreDamaged(StoreError):
    """The file is no longer a sound database."""


class StoreBusy(StoreError):
    """Another connection holds the store, for now."""


class ChangedElsewhere(StoreError):
    def __init__(self, what: str, typed: str = "") -> None:
        """`typed` is the entry that was refused, which is quoted so that it is not lost."""
        quoted = f"\nYou had written: {typed}" if typed else ""
        super().__init__(
            f"This {what} was changed or deleted in another tab, so your change was not saved; "
            f"check what is shown now and make the change again.{quoted}"
        )


class Database:
    """Each use opens its own connection, so any thread or process may use the store."""

    def __init__(self, path: Path, actor: Actor = ANYONE) -> None:
        self.path = path
        self.actor = actor

    @contextmanager
    def connected(self, patience_s: float | None = None) -> Iterator[sqlite3.Connection]:
        """A connection to the file as it is, in whatever format."""
        try:
            if not self.path.exists():
                self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                os.close(os.open(self.path, os.O_CREAT | os.O_WRONLY, 0o600))
            timeout = PATIENCE_S if patience_s is None else patience_s
            with closing(sqlite3.connect(self.path, timeout=timeout, isolation_level=None)) as connection:
                connection.row_factory = sqlite3.Row
                # secure_delete overwrites what is deleted, so that it is gone for good.
                for pragma in ("foreign_keys=ON", "secure_delete=ON", "synchronous=EXTRA", "trusted_schema=OFF"):
                    connection.execute(f"PRAGMA {pragma}")
                yield connection
        except sqlite3.Error as error:
            message = _FAILURES.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)
            if message is None:
                raise
            raise {_DAMAGED: StoreDamaged, _BUSY: StoreBusy}.get(message, StoreError)(message) from None
        except OSError as error:
            raise StoreError(
                f"The data folder can't be used ({error.strerror}); mend that, or choose another."
            ) from None

    @property
    def is_busy(self) -> bool:
        """Whether another connection holds it just now. This does not wait."""
        try:
            with self.connected(patience_s=0) as connection:
                connection.execute("BEGIN EXCLUSIVE")
        except StoreError as error:
            return isinstance(error, StoreBusy)
        return False

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        with self._transaction("BEGIN") as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        with self._transaction("BEGIN IMMEDIATE") as connection:
            yield connection

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[sqlite3.Connection]:
        # Closing a connection rolls back what was not committed.
        with self.connected() as connection:
            migrate(connection)
            connection.execute(begin)
            yield connection
            connection.execute("COMMIT")


def data_folder() -> Path:
    return Path(os.environ.get(FOLDER_VARIABLE) or user_data_path("cpet-kinetics", False))


def migrate(connection: sqlite3.Connection) -> None:
    """Brings an empty or older store to today's format, in one transaction."""
    if format_of(connection) == len(schema.MIGRATIONS):
        return
    connection.execute("BEGIN IMMEDIATE")
    for migration in schema.MIGRATIONS[format_of(connection) :]:
        for step in migration:
            if isinstance(step, str):
                connection.execute(step)
            else:
                step(connection)
    connection.execute(f"PRAGMA application_id={schema.APPLICATION_ID}")
    connection.execute(f"PRAGMA user_version={len(schema.MIGRATIONS)}")
    connection.execute("COMMIT")


def format_of(connection: sqlite3.Connection) -> int:
    """0 for an empty file."""
    owner, version, tables = connection.execute(
        "SELECT *, EXISTS (SELECT 1 FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if owner != schema.APPLICATION_ID and tables:
        raise StoreError("The data folder holds a database of another program; choose another folder.")
    if version > len(schema.MIGRATIONS):
        raise StoreError(
            "The patient store comes from a newer release of CPET Kinetics and has been left as it is; "
            "update the program to open it."
        )
    return int(version)


def new_token() -> str:
    """For ids and revisions. It says nothing about the patient, so it may stand in a page address."""
    return secrets.token_hex(8)


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")


def date_text(day: date | None) -> str | None:
    return None if day is None else day.isoformat()


def date_from(text: str | None) -> date | None:
    return None if text is None else date.fromisoformat(text)


def file_hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def insert(connection: sqlite3.Connection, table: str, cells: Mapping[str, object]) -> None:
    """`cells` are by column."""
    connection.execute(f"INSERT INTO {table} ({', '.join(cells)}) VALUES (:{', :'.join(cells)})", dict(cells))


def update(connection: sqlite3.Connection, table: str, cells: Mapping[str, object], **where: object) -> bool:
    """Sets `cells` in the rows whose columns are as in `where`, and says whether there was any."""
    assignments, conditions = ([f"{column} = ?" for column in each] for each in (cells, where))
    query = f"UPDATE {table} SET {', '.join(assignments)} WHERE {' AND '.join(conditions)}"
    return connection.execute(query, (*cells.values(), *where.values())).rowcount > 0


def keep_file(connection: sqlite3.Connection, content: bytes) -> str:
    digest = file_hash(content)
    connection.execute("INSERT OR IGNORE INTO files VALUES (?, ?)", (digest, content))
    return digest
