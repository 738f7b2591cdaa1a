"""The whole store as one file, and back."""

import sqlite3
import tempfile
from contextlib import closing
from datetime import datetime
from pathlib import Path

from kinetics_core.store import schema
from kinetics_core.store.database import Database, StoreError, format_of, migrate

_NOT_A_BACKUP = "This is not a whole CPET Kinetics backup, so nothing was changed; choose another backup file."


def back_up(database: Database) -> bytes:
    with database.reading() as connection, closing(sqlite3.connect(":memory:")) as copy:
        connection.backup(copy)
        return copy.serialize()


def restore(database: Database, backup: bytes) -> Path | None:
    """Replaces the store. One that held anything is first set aside in the data folder, and its path returned."""
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as restored:
        _load(restored, backup)
        try:
            kept = _keep(database) if _holds_anything(database) else None
        except StoreError:
            if not _is_damaged(database):
                raise
            kept = _set_damaged_aside(database)
        with database.connected() as connection:
            restored.backup(connection)
    return kept


def _load(restored: sqlite3.Connection, backup: bytes) -> None:
    try:
        restored.deserialize(backup or b"empty")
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


def _holds_anything(database: Database) -> bool:
    tables = ("patients", "reference_files", "settings", "header_answers")
    with database.connected() as connection:
        return format_of(connection) > 0 and any(
            connection.execute(f"SELECT 1 FROM {table}").fetchone() for table in tables
        )


def _is_damaged(database: Database) -> bool:
    try:
        with closing(sqlite3.connect(database.path)) as connection:
            return not _is_sound(connection)
    except sqlite3.Error as error:
        return error.sqlite_errorcode & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def _new_name(database: Database) -> Path:
    prefix = f"before-restore-{datetime.now():%Y-%m-%d}-"
    with tempfile.NamedTemporaryFile(dir=database.path.parent, prefix=prefix, suffix=".sqlite3", delete=False) as file:
        return Path(file.name)


def _keep(database: Database) -> Path:
    with database.connected() as connection:
        copy = Database(_new_name(database))
        try:
            with copy.connected() as target:
                connection.backup(target)
        except StoreError:
            copy.path.unlink()
            raise
    return copy.path


def _set_damaged_aside(database: Database) -> Path:
    try:
        return database.path.replace(_new_name(database))
    except OSError as error:
        raise StoreError(f"The damaged store can't be set aside ({error.strerror}); move it yourself first.") from None
