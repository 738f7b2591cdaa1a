"""The whole store as one file, and back. Both go from file to file, so a store of any size needs little memory.

Each file is written under a name that ends in `.partial`, and gets its own name only once it is whole.
"""

import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import IO

from kinetics_core.store import access_log, schema
from kinetics_core.store.database import Database, StoreDamaged, StoreError, format_of, migrate, new_token

_NOT_A_BACKUP = "This is not a whole CPET Kinetics backup, so nothing was changed; choose another backup file."
_PARTIAL = ".partial"
_INCOMING, _KEPT = "restoring-", "before-restore-"


def back_up(database: Database, target: Path) -> None:
    """Writes the store to `target`, which must not exist yet."""
    if target.exists():
        raise StoreError(f"{target} exists already, and a backup never overwrites; choose another name.")
    with database.reading() as connection:
        # A first read takes the lock, or gives up. SQLite's own copying would wait for the lock without end.
        format_of(connection)
        _copy(connection, target)


def restore(database: Database, backup: IO[bytes]) -> Path | None:
    """Replaces the store. One that held anything is first set aside in the data folder, and its path returned."""
    # Checking a large backup takes long, so a store that is in use is found out first.
    with suppress(StoreDamaged), _alone_with(database):
        _remove_leftovers(database.path.parent)
    with _checked_copy(backup, database.path.parent) as restored:
        try:
            return _replace(database, restored)
        except StoreDamaged:
            kept = _set_damaged_aside(database)
            _replace(database, restored)
            return kept


@contextmanager
def _alone_with(database: Database) -> Iterator[sqlite3.Connection]:
    """A connection that keeps all others out until it closes."""
    with database.connected() as connection:
        connection.execute("BEGIN EXCLUSIVE")
        format_of(connection)  # refuses the store of a newer release
        connection.execute("PRAGMA locking_mode=EXCLUSIVE")
        connection.execute("COMMIT")
        yield connection


def _replace(database: Database, restored: sqlite3.Connection) -> Path | None:
    """The copying is one transaction, so after a crash SQLite's journal brings the earlier store back."""
    with _alone_with(database) as connection:
        kept = _name_to_keep(database) if _holds_anything(connection) else None
        if kept:
            _copy(connection, kept)
        access_log.carry_over(connection, restored)
        restored.backup(connection)
    return kept


def _copy(connection: sqlite3.Connection, target: Path) -> None:
    try:
        with _partial_file(target.parent, f"{target.name}.") as partial:
            with closing(sqlite3.connect(partial)) as copy:
                copy.execute("PRAGMA journal_mode=OFF")  # an unfinished copy is thrown away whole
                connection.backup(copy)
            partial.replace(target)
    except OSError as error:
        raise StoreError(f"{target} can't be written ({error.strerror}); choose another name or place.") from None


@contextmanager
def _partial_file(folder: Path, prefix: str) -> Iterator[Path]:
    """An empty file that only this user can read. It is removed unless it has been renamed."""
    handle, name = tempfile.mkstemp(_PARTIAL, prefix, folder)
    os.close(handle)
    try:
        yield Path(name)
    finally:
        Path(name).unlink(missing_ok=True)


def _remove_leftovers(folder: Path) -> None:
    """Of a restore that was killed. They hold patients' data."""
    for prefix in (_INCOMING, _KEPT):
        for path in folder.glob(f"{prefix}*{_PARTIAL}*"):
            with suppress(OSError):
                path.unlink()


@contextmanager
def _checked_copy(backup: IO[bytes], folder: Path) -> Iterator[sqlite3.Connection]:
    """The backup in today's format. The user's own file is only read."""
    try:
        with _partial_file(folder, _INCOMING) as path:
            with path.open("wb") as copy:
                shutil.copyfileobj(backup, copy)
            with closing(sqlite3.connect(path, isolation_level=None)) as restored:
                _check(restored)
                yield restored
    except OSError as error:
        raise StoreError(
            f"The backup can't be copied into the data folder ({error.strerror}), so nothing was changed; "
            "check both places and the free space."
        ) from None


def _check(restored: sqlite3.Connection) -> None:
    try:
        restored.execute("PRAGMA trusted_schema=OFF")
        if restored.execute("PRAGMA application_id").fetchone()[0] != schema.APPLICATION_ID:
            raise StoreError(_NOT_A_BACKUP)
        if restored.execute("PRAGMA user_version").fetchone()[0] > len(schema.MIGRATIONS):
            raise StoreError("The backup comes from a newer release of CPET Kinetics; update the program first.")
        migrate(restored)
        with closing(sqlite3.connect(":memory:", isolation_level=None)) as fresh:
            migrate(fresh)
            if not _is_sound(restored) or _layout(restored) != _layout(fresh):
                raise StoreError(_NOT_A_BACKUP)
    except sqlite3.Error:
        raise StoreError(_NOT_A_BACKUP) from None


def _layout(connection: sqlite3.Connection) -> list[tuple[str, str]]:
    return connection.execute("SELECT type, name FROM sqlite_master ORDER BY name").fetchall()


def _is_sound(connection: sqlite3.Connection) -> bool:
    whole = connection.execute("PRAGMA integrity_check").fetchone()[0] == "ok"
    return whole and connection.execute("PRAGMA foreign_key_check").fetchone() is None


def _holds_anything(connection: sqlite3.Connection) -> bool:
    tables = [name for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
    return any(connection.execute(f'SELECT 1 FROM "{table}"').fetchone() for table in tables)


def _name_to_keep(database: Database) -> Path:
    return database.path.with_name(f"{_KEPT}{date.today()}-{new_token()}.sqlite3")


def _set_damaged_aside(database: Database) -> Path:
    try:
        return database.path.replace(_name_to_keep(database))
    except OSError as error:
        raise StoreError(f"The damaged store can't be set aside ({error.strerror}); move it yourself first.") from None
