"""The trace of a signed report whose test was deleted or moved. It stays with the patient until they are erased."""

import sqlite3
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Literal

from kinetics_core.store.actor import Actor
from kinetics_core.store.database import StoreError, date_from, now
from kinetics_core.store.reports.versions import name_of

Deed = Literal["deleted", "moved"]
LONGEST_REASON = 200  # an amendment's reason is printed on page 1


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
        """INSERT INTO withdrawn_reports
        SELECT patient_id, test_id, number, json_extract(entries, '$.tested_on'), status_by, status_at, ?, ?, ?, ?, pdf
        FROM report_versions JOIN tests ON tests.id = test_id WHERE test_id = ? AND pdf IS NOT NULL""",
        (deed, name_of(actor), now(), checked_reason(reason, deed), test_id),
    )
    connection.execute("DELETE FROM report_versions WHERE test_id = ? AND pdf IS NOT NULL", (test_id,))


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
