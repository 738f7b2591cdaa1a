"""Tests that have arrived and are not saved to a patient yet. Each is on disk, with its corrections, from the start."""

import json
import sqlite3
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, Literal

from kinetics_core.analysis import Analysis
from kinetics_core.patient import Patient
from kinetics_core.report.model import SignOffStatus
from kinetics_core.store import access_log
from kinetics_core.store.actor import Actor
from kinetics_core.store.arrivals.summary import Summary, summary_from
from kinetics_core.store.case import Case
from kinetics_core.store.case_cells import case_cells, case_from
from kinetics_core.store.database import (
    ChangedElsewhere,
    Database,
    date_from,
    insert,
    keep_file,
    new_token,
    now,
    update,
)
from kinetics_core.store.people.patients import Identity, load_patient
from kinetics_core.store.reports.judgements import UNTOUCHED, require_physician
from kinetics_core.store.reports.saved_tests import add_test, id_of_saved
from kinetics_core.store.reports.versions import STATUS, pack_numbers

ID_START = "work-"
# waiting: not analysed yet. question: the file can be read after an answer. copy: the same test came earlier.
State = Literal["waiting", "ready", "question", "failed", "copy", "saved"]
# How far the work on a row has come: its state, told more finely.
Stage = Literal["waiting", "question", "failed", "copy", "unread", "read", "step_result"] | SignOffStatus
_WITHOUT_CASE = {"file_hash": None, **case_cells(UNTOUCHED)}


@dataclass(frozen=True)
class Entry:
    """One row. A row that is saved or a copy holds no file: it points to `saved_test` or to the row `copy_of`."""

    id: str
    revision: str
    state: State
    added_at: datetime
    is_read: bool
    file_name: str
    test_name: str | None
    details: Patient
    identity: Identity
    tested_on: date | None
    reason: str | None
    summary: Summary | None
    has_file: bool
    for_patient: str | None  # the saved patient to whom the user added it
    saved_test: str | None
    copy_of: str | None
    saved_as_constant_load: bool
    status: SignOffStatus | None  # of its saved test's report

    @property
    def shown(self) -> Summary:
        """An empty summary where there is none."""
        return self.summary or Summary()

    @property
    def source_label(self) -> str:
        return " · ".join(filter(None, [self.file_name, self.test_name]))

    @property
    def stage(self) -> Stage:
        if self.state == "saved":
            return self.status or "draft"
        if self.state != "ready":
            return self.state
        if self.saved_as_constant_load and self.summary and self.summary.kind != "incremental":
            return "step_result"
        return "read" if self.is_read else "unread"

    @property
    def loses_nothing(self) -> bool:
        """If its row goes."""
        return self.state in ("saved", "copy") or self.stage == "step_result"

    @property
    def is_finished(self) -> bool:
        """A prepared report still waits for its signature."""
        return self.loses_nothing and self.stage != "prepared"


@dataclass(frozen=True)
class Outcome:
    """What came of reading one test of a file: a summary, or else the reason why there is none."""

    state: State
    case: Case
    summary: Summary | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Arrival:
    """A file as it comes in. One that could not be fetched has a `problem` in place of its content."""

    name: str
    content: bytes = field(default=b"", repr=False)
    problem: str | None = None


class Worklist:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, arrival: Arrival, for_patient: str | None = None) -> str:
        """Keeps the file before anything is made of it, and gives its row's id."""
        self._database.actor.require("change")
        with self._database.writing() as connection:
            return add_arrival(connection, self._database.actor, arrival, for_patient)

    def entries(self) -> list[Entry]:
        """In the order of their arrival."""
        with self._database.reading() as connection:
            return _entries(connection, "ORDER BY added_at, worklist.rowid")

    def get(self, id: str) -> tuple[Entry, Case | None] | None:
        """The row, and its case if it holds a file."""
        with self._database.reading() as connection:
            found = _entries(connection, "WHERE worklist.id = ?", id)
            row = connection.execute("SELECT * FROM worklist JOIN files ON hash = file_hash WHERE id = ?", (id,))
            held = row.fetchone()
        return (found[0], held and case_from(held)) if found else None

    def count_attempt(self, id: str) -> int:
        """How often reading this file has been begun, now included. It shows a file that stops the program."""
        with self._database.writing() as connection:
            connection.execute("UPDATE worklist SET attempts = attempts + 1 WHERE id = ?", (id,))
            row = connection.execute("SELECT attempts FROM worklist WHERE id = ?", (id,)).fetchone()
        return row[0] if row else 0

    def settle(self, id: str, outcomes: Sequence[Outcome]) -> None:
        """A waiting row takes the first outcome, and each further test of its file gets a row beside it."""
        with self._database.writing() as connection:
            row = connection.execute("SELECT * FROM worklist WHERE id = ? AND state = 'waiting'", (id,)).fetchone()
            if row is None:  # another tab was quicker
                return
            first, *others = (_outcome_cells(connection, row, outcome) for outcome in outcomes)
            for cells in others:
                insert(connection, "worklist", {**dict(row), **cells, "id": _new_id()})
            _set(connection, id, first)

    def read_again(self, entry: Entry, case: Case) -> None:
        """With the user's answers. They may also serve other files, so those with a question wait again too."""
        self._database.actor.require("change")
        with self._database.writing() as connection:
            _require_may_become(connection, self._database.actor, entry, case)
            _set(connection, entry.id, {**case_cells(case), "state": "waiting", "revision": new_token()})
            connection.execute("UPDATE worklist SET state = 'waiting' WHERE state = 'question'")
            access_log.note(connection, self._database.actor, "changed", test_id=entry.id, detail="how it is read")

    def update(self, entry: Entry, case: Case) -> None:
        self._database.actor.require("change")
        with self._database.writing() as connection:
            _require_may_become(connection, self._database.actor, entry, case)
            access_log.note(connection, self._database.actor, "changed", test_id=entry.id)
            _set(connection, entry.id, {**case_cells(case), "summary": None, "revision": new_token()})

    def summarise(self, entry: Entry, summary: Summary) -> None:
        """Has no effect if the test has changed since `entry` was listed."""
        with self._database.writing() as connection:
            query = "UPDATE worklist SET summary = ? WHERE id = ? AND revision = ?"
            connection.execute(query, (summary.as_cell(), entry.id, entry.revision))

    def mark_read(self, id: str) -> None:
        with self._database.writing() as connection:
            _set(connection, id, {"read_at": now()})

    def save(self, entry: Entry, owner: str | Identity, case: Case, analysis: Analysis) -> str:
        """Moves the test to a patient in one step, and gives the saved test's id. The row stays, and points there."""
        self._database.actor.require("change")
        packed = pack_numbers(analysis.report)
        with self._database.writing() as connection:
            _require_may_become(connection, self._database.actor, entry, case)
            id = add_test(connection, self._database.actor, owner, case, analysis.report, packed)
            (patient_id,) = connection.execute("SELECT patient_id FROM tests WHERE id = ?", (id,)).fetchone()
            # This line lets those from before the save find their patient.
            access_log.note(
                connection,
                self._database.actor,
                "moved",
                patient_id=patient_id,
                test_id=entry.id,
                detail="from the worklist",
            )
            moved = {"state": "saved", "saved_test": id, "for_patient": None, "summary": None}
            _set(connection, entry.id, {**_WITHOUT_CASE, **moved, "revision": new_token()})
        return id

    def discard(self, *entries: Entry) -> None:
        """For good, with the file unless something else holds it. Saved tests stay."""
        self._database.actor.require("change")
        with self._database.writing() as connection:
            for entry in entries:
                connection.execute("DELETE FROM worklist WHERE id = ?", (entry.id,))
                if entry.has_file:
                    access_log.note(connection, self._database.actor, "deleted", test_id=entry.id, detail="not saved")


def add_arrival(connection: sqlite3.Connection, actor: Actor, arrival: Arrival, for_patient: str | None = None) -> str:
    if for_patient is not None and load_patient(connection, for_patient) is None:
        raise ChangedElsewhere("patient")
    id = _new_id()
    cells = {
        **_WITHOUT_CASE,
        "id": id,
        "revision": new_token(),
        "added_at": now(),
        "state": "failed" if arrival.problem else "waiting",
        "reason": arrival.problem,
        "for_patient": for_patient,
        "file_hash": None if arrival.problem else keep_file(connection, arrival.content),
        "file_name": arrival.name,
    }
    insert(connection, "worklist", cells)
    access_log.note(connection, actor, "added", test_id=id)
    return id


def _new_id() -> str:
    return ID_START + new_token()


def _outcome_cells(connection: sqlite3.Connection, row: sqlite3.Row, outcome: Outcome) -> dict[str, Any]:
    source = outcome.case.source
    cells = {"revision": new_token(), "test_name": source.test, "attempts": 0, "reason": None}
    saved = id_of_saved(connection, source)
    earlier = connection.execute(
        "SELECT id FROM worklist WHERE file_hash = ? AND test_name IS ? AND state != 'waiting'",
        (row["file_hash"], source.test),
    ).fetchone()
    if saved:
        return {**cells, **_WITHOUT_CASE, "state": "copy", "saved_test": saved, "for_patient": None}
    if earlier:
        if row["for_patient"]:
            _set(connection, earlier["id"], {"for_patient": row["for_patient"]})
        return {**cells, **_WITHOUT_CASE, "state": "copy", "copy_of": earlier["id"], "for_patient": None}
    summary = outcome.summary and outcome.summary.as_cell()
    return {**cells, **case_cells(outcome.case), "state": outcome.state, "reason": outcome.reason, "summary": summary}


def _set(connection: sqlite3.Connection, id: str, cells: Mapping[str, Any]) -> None:
    update(connection, "worklist", cells, id=id)


def _require_may_become(connection: sqlite3.Connection, actor: Actor, entry: Entry, case: Case) -> None:
    """The row must still be as it was listed, and the change one that the actor may make."""
    query = "SELECT * FROM worklist LEFT JOIN files ON hash = file_hash WHERE id = ? AND revision = ?"
    row = connection.execute(query, (entry.id, entry.revision)).fetchone()
    if row is None:
        raise ChangedElsewhere("test")
    require_physician(actor, case, case_from(row))


def _entries(connection: sqlite3.Connection, condition: str, *values: str) -> list[Entry]:
    # A row of a saved test shows what is saved now.
    query = f"""SELECT worklist.*, tests.details AS saved_details, tests.tested_on AS saved_day,
            name, record_number, birth_date, {STATUS} AS status,
            worklist.test_name IS NULL AND worklist.file_hash IN (SELECT file_hash FROM step_files) AS in_step_result
        FROM worklist LEFT JOIN tests ON tests.id = saved_test LEFT JOIN patients ON patients.id = tests.patient_id
        {condition}"""
    return [_entry(row) for row in connection.execute(query, values)]


def _entry(row: sqlite3.Row) -> Entry:
    details = Patient.from_json(json.loads(row["saved_details"] or row["details"]))
    identity = Identity.of(details)
    if row["saved_test"]:
        identity = Identity.from_row(row)
    return Entry(
        id=row["id"],
        revision=row["revision"],
        state=row["state"],
        added_at=datetime.fromisoformat(row["added_at"]),
        is_read=row["read_at"] is not None,
        file_name=row["file_name"],
        test_name=row["test_name"],
        details=details,
        identity=identity,
        tested_on=date_from(row["saved_day"] or row["tested_on"]),
        reason=row["reason"],
        summary=summary_from(row["summary"]),
        has_file=row["file_hash"] is not None,
        for_patient=row["for_patient"],
        saved_test=row["saved_test"],
        copy_of=row["copy_of"],
        saved_as_constant_load=bool(row["in_step_result"]),
        status=row["status"],
    )
