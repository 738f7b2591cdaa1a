"""The whole store as one file, and back. Both go from file to file, so a store of any size needs little memory.

Each file is written under a name that ends in `.partial`, and gets its own name only once it is whole.
"""

import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import IO

from kinetics_core.store import access_log, schema
from kinetics_core.store.backups import carried
from kinetics_core.store.database import (
    Database,
    StoreDamaged,
    StoreError,
    file_hash,
    format_of,
    migrate,
    new_token,
    now,
)
from kinetics_core.store.reports import outbox

_NOT_A_BACKUP = "This is not a whole CPET Kinetics backup, so nothing was changed; choose another backup file."
_NO_BACKUP = "The patient store is damaged, so no backup was made; restore the last good one, which is untouched."
_LAST_GOOD = "last-backup.txt"
_PARTIAL = ".partial"
_INCOMING, _KEPT = "restoring-", "before-restore-"


@dataclass(frozen=True)
class Restored:
    kept: Path | None = None  # the earlier store, if it held anything
    set_aside: int = 0  # signed reports that the backup lacks


def back_up(database: Database, target: Path) -> None:
    """Writes the store to `target`, which must not exist yet. A copy that proves damaged is never given that name."""
    database.actor.require("administer")
    if target.exists():
        raise StoreError(f"{target} exists already, and a backup never overwrites; choose another name.")
    with _writing(target) as copy:
        with database.reading() as connection:
            # A first read takes the lock, or gives up. SQLite's own copying would wait for the lock without end.
            format_of(connection)
            connection.backup(copy)
        if not _is_sound(copy) or not _files_are_whole(copy):
            raise StoreDamaged(_NO_BACKUP)
        carried.pack_accounts(database.path.parent, copy)
    # The backup is made. A full disk, which may be the reason for it, must not make it look failed.
    with suppress(OSError, StoreError):
        database.path.with_name(_LAST_GOOD).write_text(now(), encoding="ascii")
        with database.writing() as connection:
            access_log.note(connection, database.actor, "backed up")


def last_good_backup(database: Database) -> datetime | None:
    """When it was made. That is kept beside the store, so that it is still known once the store is damaged."""
    try:
        return datetime.fromisoformat(database.path.with_name(_LAST_GOOD).read_text(encoding="ascii"))
    except (OSError, ValueError):
        return None


def restore(database: Database, backup: IO[bytes]) -> Restored:
    """Replaces the store. One that held anything is first set aside in the data folder."""
    database.actor.require("administer")
    folder = database.path.parent
    # Checking a large backup takes long, so a store that is in use is found out first.
    with suppress(StoreDamaged), _alone_with(database):
        remove_leftovers(folder, _INCOMING, _KEPT)
    with _checked_copy(backup, folder) as restored, carried.accounts_unpacked(restored, folder):
        access_log.note(restored, database.actor, "restored")
        outbox.hold_waiting(restored)
        try:
            return _replace(database, restored)
        except StoreDamaged:
            kept = _set_damaged_aside(database)
            _replace(database, restored)
            return Restored(kept)


@contextmanager
def _alone_with(database: Database) -> Iterator[sqlite3.Connection]:
    """A connection that keeps all others out until it closes."""
    with database.connected() as connection:
        connection.execute("BEGIN EXCLUSIVE")
        format_of(connection)  # refuses the store of a newer release
        connection.execute("PRAGMA locking_mode=EXCLUSIVE")
        connection.execute("COMMIT")
        yield connection


def _replace(database: Database, restored: sqlite3.Connection) -> Restored:
    """Copies the backup in as one transaction, which a crash undoes."""
    with _alone_with(database) as connection:
        outcome = Restored()
        if _holds_anything(connection):
            kept = _name_to_keep(database)
            with _writing(kept) as copy:
                connection.backup(copy)
            outcome = Restored(kept, carried.keep_what_is_local(connection, restored, database.actor))
        restored.backup(connection)
    return outcome


@contextmanager
def _writing(target: Path) -> Iterator[sqlite3.Connection]:
    """An empty database that becomes `target` if all goes well."""
    try:
        with _partial_file(target.parent, f"{target.name}.") as partial:
            with closing(sqlite3.connect(partial, isolation_level=None)) as copy:
                copy.execute("PRAGMA journal_mode=OFF")  # an unfinished copy is thrown away whole
                yield copy
            partial.replace(target)
    except OSError as error:
        raise StoreError(f"{target} can't be written ({error.strerror}); choose another name or place.") from None
    except sqlite3.OperationalError:
        raise StoreError(f"{target} can't be written; check the free space, or choose another place.") from None


@contextmanager
def _partial_file(folder: Path, prefix: str) -> Iterator[Path]:
    """An empty file that only this user can read. It is removed unless it has been renamed."""
    handle, name = tempfile.mkstemp(_PARTIAL, prefix, folder)
    os.close(handle)
    try:
        yield Path(name)
    finally:
        Path(name).unlink(missing_ok=True)


def remove_leftovers(folder: Path, *prefixes: str) -> None:
    """Of a backup or restore that was killed. They hold patients' data."""
    for prefix in prefixes:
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
    query = "SELECT type, name FROM sqlite_master WHERE tbl_name != ? ORDER BY name"
    return connection.execute(query, (carried.ACCOUNTS_TABLE,)).fetchall()


def _is_sound(connection: sqlite3.Connection) -> bool:
    try:
        whole = connection.execute("PRAGMA integrity_check").fetchone()[0] == "ok"
        return whole and connection.execute("PRAGMA foreign_key_check").fetchone() is None
    except sqlite3.DatabaseError:
        return False


def _files_are_whole(connection: sqlite3.Connection) -> bool:
    # SQLite checks its own structure, and can't see damage inside the carts' files, which are most of a store.
    files = connection.execute("SELECT hash, CAST(content AS BLOB) FROM files")
    return all(file_hash(content) == digest for digest, content in files)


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
