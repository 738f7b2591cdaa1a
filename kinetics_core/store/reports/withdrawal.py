"""The trace of a signed report whose test was deleted or moved, or that a restored backup lacks.

It stays with the patient until they are erased.
"""

import sqlite3
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Literal

from kinetics_core.store.actor import Actor
from kinetics_core.store.database import StoreError, date_from, now
from kinetics_core.store.reports.versions import name_of, report_id

Deed = Literal["deleted", "moved", "restored"]
LONGEST_REASON = 200  # an amendment's reason is printed on page 1
_NOT_IN_BACKUP = "The backup does not hold this signature."
# The signed versions as rows of `withdrawn_reports`, given the deed, who did it, when and why.
_SIGNED = """SELECT patient_id, test_id, number, json_extract(entries, '$.tested_on'), status_by, status_at,
    ?, ?, ?, ?, pdf FROM report_versions JOIN tests ON tests.id = test_id WHERE pdf IS NOT NULL"""


@dataclass(frozen=True)
class Withdrawn:
    test_id: str
    number: int
    tested_on: date | None
    signed_by: str
    signed_at: datetime
    deed: Deed
    done_by: str  # empty where there are no accounts
    done_at: datetime
    reason: str
    pdf: bytes = field(repr=False)


def checked_reason(typed: str, deed: str) -> str:
    reason = " ".join(typed.split())
    if not reason:
        raise StoreError(f"A signed report can't be {deed} without a reason; enter one.")
    if len(reason) > LONGEST_REASON:
        raise StoreError(f"The reason is too long; shorten it to {LONGEST_REASON} characters.")
    return reason


def withdraw(connection: sqlite3.Connection, actor: Actor, test_id: str, deed: Deed, reason: str) -> None:
    """Leaves the test's signed versions with its patient, and takes them out of the outbox if they still wait."""
    actor.require("delete")
    connection.execute(
        f"INSERT OR REPLACE INTO withdrawn_reports {_SIGNED} AND test_id = ?",
        (deed, name_of(actor), now(), checked_reason(reason, deed), test_id),
    )
    connection.execute("DELETE FROM report_versions WHERE test_id = ? AND pdf IS NOT NULL", (test_id,))


def carry_over(present: sqlite3.Connection, restored: sqlite3.Connection, actor: Actor) -> int:
    """Keeps the signatures that a backup lacks as withdrawn, if it has their patient.

    Gives how many standing ones it lacks, with or without the patient.
    """
    for row in present.execute("SELECT * FROM withdrawn_reports"):
        if not _stands(restored, row["test_id"], row["signed_at"]):
            _keep(restored, *row)
    set_aside = 0
    for row in present.execute(_SIGNED, ("restored", name_of(actor), now(), _NOT_IN_BACKUP)):
        patient_id, test_id = row["patient_id"], row["test_id"]
        if _stands(restored, test_id, row["status_at"]):
            continue
        if report_id(present, test_id) == report_id(restored, test_id):  # not moved since, but perhaps merged
            (patient_id,) = restored.execute("SELECT patient_id FROM tests WHERE id = ?", (test_id,)).fetchone()
        _keep(restored, patient_id, *row[1:])
        set_aside += 1
    return set_aside


def _stands(connection: sqlite3.Connection, test_id: str, signed_at: str) -> bool:
    query = "SELECT 1 FROM report_versions WHERE test_id = ? AND status_at = ? AND pdf IS NOT NULL"
    return bool(connection.execute(query, (test_id, signed_at)).fetchall())


def _keep(connection: sqlite3.Connection, patient_id: str, *cells: object) -> None:
    query = f"INSERT OR IGNORE INTO withdrawn_reports SELECT id{', ?' * len(cells)} FROM patients WHERE id = ?"
    connection.execute(query, (*cells, patient_id))


def withdrawn_from(connection: sqlite3.Connection, patient_id: str) -> list[Withdrawn]:
    query = "SELECT * FROM withdrawn_reports WHERE patient_id = ? ORDER BY signed_at"
    return [
        Withdrawn(
            **{
                column: row[column] for column in ("test_id", "number", "signed_by", "deed", "done_by", "reason", "pdf")
            },
            tested_on=date_from(row["tested_on"]),
            signed_at=datetime.fromisoformat(row["signed_at"]),
            done_at=datetime.fromisoformat(row["done_at"]),
        )
        for row in connection.execute(query, (patient_id,))
    ]
