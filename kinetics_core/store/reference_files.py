"""The laboratory's own references, and which of them are switched on."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache

from kinetics_core.norms.reference import Reference
from kinetics_core.norms.reference_file import ReferenceFile, parse_reference
from kinetics_core.store import access_log
from kinetics_core.store.database import Database, StoreError, now

# The same text gives the same objects, so results that were computed with them can be kept.
_parsed = lru_cache(maxsize=32)(parse_reference)


@dataclass(frozen=True)
class SavedReference:
    file: ReferenceFile
    switched_on: bool


class ReferenceFiles:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, file: ReferenceFile, *, switch_on: bool = False) -> None:
        content = file.to_json()
        _parsed(content)  # what can't be read again must not get in
        with self._configuring("reference added") as connection:
            cells = (file.name, now() if switch_on else None, now(), content)
            if not connection.execute("INSERT OR IGNORE INTO reference_files VALUES (?, ?, ?, ?)", cells).rowcount:
                raise StoreError("A saved reference already has this name; choose another, or delete that one first.")

    def switch(self, name: str, on: bool) -> None:
        with self._configuring(f"reference switched {'on' if on else 'off'}") as connection:
            query = "UPDATE reference_files SET switched_on_at = ? WHERE name = ?"
            connection.execute(query, (now() if on else None, name))

    def delete(self, name: str) -> None:
        with self._configuring("reference deleted") as connection:
            connection.execute("DELETE FROM reference_files WHERE name = ?", (name,))

    @contextmanager
    def _configuring(self, deed: str) -> Iterator[sqlite3.Connection]:
        """A transaction for someone who may change the references, with its line in the access log."""
        self._database.actor.require("configure")
        with self._database.writing() as connection:
            yield connection
            access_log.note(connection, self._database.actor, "configured", detail=deed)

    def saved(self) -> list[SavedReference]:
        with self._database.reading() as connection:
            rows = connection.execute("SELECT content, switched_on_at FROM reference_files ORDER BY saved_at")
            return [SavedReference(_parsed(content), since is not None) for content, since in rows]

    def switched_on(self) -> tuple[ReferenceFile, ...]:
        """In the order in which they were switched on: for one parameter, the last that fits wins."""
        query = "SELECT content FROM reference_files WHERE switched_on_at IS NOT NULL ORDER BY switched_on_at"
        with self._database.reading() as connection:
            return tuple(_parsed(content) for (content,) in connection.execute(query))


def references_in(files: tuple[ReferenceFile, ...]) -> list[Reference]:
    return [reference for file in files for reference in file.references]
