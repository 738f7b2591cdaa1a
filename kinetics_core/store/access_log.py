"""Who opened, changed, signed, exported or deleted what, and when. The log can only be added to.

It names patients and tests by their ids alone, so that erasing a patient leaves the trace and not the name.
"""

import sqlite3
from typing import Literal

from kinetics_core.store.actor import Actor
from kinetics_core.store.database import Database, insert, new_token, now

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
        """For a deed that changes nothing else in the store, such as opening or exporting."""
        with self._database.writing() as connection:
            note(connection, self._database.actor, action, patient_id=patient_id, test_id=test_id, detail=detail)
