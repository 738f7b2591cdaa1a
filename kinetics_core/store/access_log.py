"""Who opened, changed, signed, exported or deleted what, and when. The log can only be added to.

It names patients and tests by their ids alone, so that erasing a patient leaves the trace and not the name.
"""

import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time
from itertools import islice
from typing import Literal

from kinetics_core.store.actor import Actor
from kinetics_core.store.database import Database, StoreError, insert, new_token, now
from kinetics_core.text import csv_text

Action = Literal[
    "opened",
    "added",
    "saved",
    "changed",
    "moved",
    "merged",
    "prepared",
    "signed",
    "amended",
    "exported",
    "sent",
    "deleted",
    "erased",
    "configured",
    "backed up",
    "restored",
    "signed in",
    "signed out",
    "refused",
]
# A line from before a test was saved finds its patient by the line of that save.
_LINES = """
    SELECT at, login, line.name, action, detail, owner, test_id, coalesce(tests.tested_on, worklist.tested_on),
        patients.id IS NOT NULL, patients.name, record_number, worklist.file_name
    FROM (
        SELECT *, coalesce(patient_id, (
            SELECT patient_id FROM access_log AS other
            WHERE other.test_id = access_log.test_id AND other.patient_id IS NOT NULL ORDER BY other.at LIMIT 1
        )) AS owner FROM access_log WHERE at BETWEEN ? AND ?
    ) AS line
    LEFT JOIN patients ON patients.id = owner
    LEFT JOIN worklist ON worklist.id = test_id
    LEFT JOIN tests ON tests.id = coalesce(worklist.saved_test, test_id)
    ORDER BY at DESC"""


@dataclass(frozen=True)
class LogLine:
    at: datetime
    login: str | None
    name: str  # of who acted
    action: Action
    detail: str
    patient_id: str | None
    test_id: str | None
    tested_on: str | None
    patient: str  # their name and number of today

    def cells(self) -> list[str]:
        """In the order of `_COLUMNS`."""
        when = self.at.astimezone().isoformat(timespec="seconds")
        who, what = (self.login, self.name), (self.action, self.detail)
        return [cell or "" for cell in (when, *who, *what, self.patient, self.patient_id, self.tested_on, self.test_id)]


_COLUMNS = ("time", "user_name", "full_name", "action", "detail", "patient", "patient_id", "test_date", "test_id")


def note(
    connection: sqlite3.Connection,
    actor: Actor,
    action: Action,
    *,
    patient_id: str | None = None,
    test_id: str | None = None,
    detail: str = "",
) -> None:
    """Adds a line, within the transaction of the deed itself. A saved test's patient is filled in.

    `detail` outlasts the patient, so it must hold no name, number, file name or text that a user typed.
    """
    if patient_id is None and test_id is not None:
        owner = connection.execute("SELECT patient_id FROM tests WHERE id = ?", (test_id,)).fetchone()
        patient_id = owner and owner[0]
    who = {"login": actor.login, "name": actor.name}
    what = {"action": action, "patient_id": patient_id, "test_id": test_id, "detail": detail}
    insert(connection, "access_log", {"id": new_token(), "at": now(), **who, **what})


class AccessLog:
    def __init__(self, database: Database) -> None:
        self._database = database

    def note(
        self, action: Action, *, patient_id: str | None = None, test_id: str | None = None, detail: str = ""
    ) -> None:
        """For a deed that changes nothing else in the store, such as opening or exporting.

        With accounts, what can't be logged is not done. Without them, a full disk must not keep a report from print.
        """
        actor = self._database.actor
        try:
            with self._database.writing() as connection:
                note(connection, actor, action, patient_id=patient_id, test_id=test_id, detail=detail)
        except StoreError:
            if actor.login is not None:
                raise

    def search(
        self, words: str = "", first: date | None = None, last: date | None = None, *, most: int | None = None
    ) -> list[LogLine]:
        """The lines that hold every word, between those local days, the latest first."""
        self._database.actor.require("administer")
        wanted = words.casefold().split()
        span = _moment(first, time.min) if first else "0", _moment(last, time.max) if last else "9"
        with self._database.reading() as connection:
            lines = map(_line, connection.execute(_LINES, span))
            return list(islice((line for line in lines if _holds(line, wanted)), most))


def as_csv(lines: Iterable[LogLine]) -> str:
    return csv_text([_COLUMNS, *(line.cells() for line in lines)])


def carry_over(present: sqlite3.Connection, restored: sqlite3.Connection) -> None:
    """Adds to a backup the lines that came after it, so that restoring it takes nothing from the log."""
    if present.execute("SELECT 1 FROM sqlite_master WHERE name = 'access_log'").fetchone():
        restored.execute("BEGIN")
        lines = map(tuple, present.execute("SELECT * FROM access_log"))
        restored.executemany("INSERT OR IGNORE INTO access_log VALUES (?, ?, ?, ?, ?, ?, ?, ?)", lines)
        restored.execute("COMMIT")


def _moment(day: date, clock: time) -> str:
    # Windows has no local time before 1970.
    local = datetime.combine(max(day, date(1971, 1, 1)), clock)
    return local.astimezone(UTC).isoformat(timespec="microseconds")


def _line(row: sqlite3.Row) -> LogLine:
    at, login, name, action, detail, patient_id, test_id, tested_on, exists, *identity, file_name = row
    if patient_id is None:
        patient = f"Not saved: {file_name}" if file_name else ""
    else:
        patient = ", ".join(filter(None, identity)) if exists else f"No longer here ({patient_id})"
    return LogLine(datetime.fromisoformat(at), login, name, action, detail, patient_id, test_id, tested_on, patient)


def _holds(line: LogLine, words: list[str]) -> bool:
    text = " ".join(line.cells()).casefold()
    return all(word in text for word in words)
