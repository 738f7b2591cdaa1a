"""Saved tests: the file, what the physician added, and the report as it was made."""

import json
import sqlite3
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Any

from kinetics_core.analysis import Analysis
from kinetics_core.report.model import Report, SignOff, SignOffStatus
from kinetics_core.store import access_log
from kinetics_core.store.actor import Actor
from kinetics_core.store.case import Case, Source
from kinetics_core.store.case_cells import case_cells, case_from
from kinetics_core.store.database import (
    ChangedElsewhere,
    Database,
    StoreError,
    date_from,
    file_hash,
    insert,
    keep_file,
    new_token,
    now,
    update,
)
from kinetics_core.store.people.patients import Identity, SavedPatient, load_patient, owner_for, remember_sex
from kinetics_core.store.reports import versions
from kinetics_core.store.reports.digests import Digest, digest_cells, read_digests
from kinetics_core.store.reports.judgements import UNTOUCHED, require_physician
from kinetics_core.store.reports.versions import Occasion, Version, add_version, current_version, pack_numbers
from kinetics_core.store.reports.withdrawal import withdraw

# Only a test whose values can be believed has any here.
_COMPARABLE = "main_values != '{}'"
_MOST_VISITS = 6  # more than a report has room for
_UNUSED_CELLS = dict.fromkeys(("software_version", "reference_versions", "results"), "")


class Signed(StoreError):
    def __init__(self) -> None:
        super().__init__("This report is signed, so nothing was changed; to change it, amend it on the Report page.")


@dataclass(frozen=True)
class SavedTest:
    """`earlier_id` and `earlier` are the test that the report is compared with, and the current version of that."""

    id: str
    revision: str
    patient: SavedPatient
    case: Case
    version: Version
    earlier_id: str | None
    earlier: Version | None
    course: tuple[Version, ...]  # of the last few visits, where a referral question may need them

    @property
    def report(self) -> Report:
        """As it is stored. The file is not read for it."""
        return versions.compared_report(self.version, self.earlier, self.course)

    @property
    def is_signed(self) -> bool:
        return self.version.sign_off.is_signed

    @property
    def was_signed(self) -> bool:
        """It is signed, or is being amended."""
        return self.is_signed or self.version.sign_off.replaces is not None


@dataclass(frozen=True)
class ListedTest:
    id: str
    tested_on: date | None
    file_name: str
    nyha: int | None
    values: Mapping[str, float]  # none for a test that is not judged
    test_name: str | None
    saved_at: datetime
    status: SignOffStatus


class SavedTests:
    def __init__(self, database: Database) -> None:
        self._database, self._actor = database, database.actor

    def add(self, owner: str | Identity, case: Case, analysis: Analysis) -> str:
        """Saves to the patient with this id, or to a new one with this identity. Gives the test's id."""
        require_physician(self._actor, case, UNTOUCHED)
        packed = pack_numbers(analysis.report)
        with self._database.writing() as connection:
            return add_test(connection, self._actor, owner, case, analysis.report, packed)

    def reword(self, test: SavedTest, case: Case) -> None:
        """Takes the words and the choice of comparison from `case`. No number or verdict changes."""
        self._require_open(test, case)
        test.report.with_words(case.words)  # refuses what is too long to print
        case = replace(test.case, comment=case.comment, conclusion=case.conclusion, compared_with=case.compared_with)
        with self._database.writing() as connection:
            change_test(connection, test, entries_of(case))
            query = "UPDATE report_versions SET entries = ? WHERE test_id = ? AND number = ?"
            connection.execute(query, (json.dumps(entries_of(case)), test.id, test.version.number))
            detail = f"the words or the comparison of version {test.version.number}"
            access_log.note(connection, self._actor, "changed", test_id=test.id, detail=detail)

    def update(self, test: SavedTest, case: Case, analysis: Analysis, other_methods: bool = False) -> None:
        """A correction or a change of details makes a new version; other changes are only `reword`.

        `other_methods` says that `analysis` would differ from the stored report even without this change.
        """
        if case.gives_same_numbers(test.case):
            self.reword(test, case)
        else:
            self._next_version(test, case, analysis.report, "corrected", other_methods)

    def bring_up_to_date(self, test: SavedTest, analysis: Analysis) -> None:
        """A new version by today's methods and settings."""
        self._next_version(test, test.case, analysis.report, "brought up to date")

    def _next_version(self, test: SavedTest, case: Case, report: Report, cause: Occasion, other: bool = False) -> None:
        self._require_open(test, case)
        packed, number = pack_numbers(report), test.version.number + 1
        sign_off = replace(test.version.sign_off, version=number)
        with self._database.writing() as connection:
            change_test(connection, test, cells_of(case, report))
            add_version(connection, self._actor, test.id, packed, entries_of(case), cause, sign_off, other)
            access_log.note(connection, self._actor, "changed", test_id=test.id, detail=f"version {number}: {cause}")

    def _require_open(self, test: SavedTest, case: Case) -> None:
        self._actor.require("change")
        if test.is_signed:
            raise Signed
        if test.was_signed:
            self._actor.require("sign")
        require_physician(self._actor, case, test.case)

    def move(
        self,
        test: SavedTest,
        owner: str | Identity,
        case: Case | None = None,
        analysis: Analysis | None = None,
        reason: str = "",
        other_methods: bool = False,
    ) -> None:
        """To another patient, as one new draft: the earlier versions were written for the wrong person.

        `case`, with its `analysis`, is the test without what it had from them; without it, only the physician's words
        go. A signed test needs a `reason`. `other_methods` is as in `update`.
        """
        self._actor.require("change")
        wordless = replace(test.case, comment="", conclusion=None)
        case, report = (case, analysis.report) if case and analysis else (wordless, test.report)
        require_physician(self._actor, case, test.case, UNTOUCHED)
        case, packed = replace(case, compared_with=None), pack_numbers(report)
        with self._database.writing() as connection:
            change_test(connection, test, cells_of(case, report))
            if len(versions.load_versions(connection, test.id, 2)) > 1:
                self._actor.require("delete")
            if test.was_signed:
                withdraw(connection, self._actor, test.id, "moved", reason)
            connection.execute("DELETE FROM report_versions WHERE test_id = ?", (test.id,))
            sign_off = SignOff(version=test.version.number + 1)
            add_version(connection, self._actor, test.id, packed, entries_of(case), "moved", sign_off, other_methods)
            _give_to(connection, self._actor, test.id, owner_for(connection, owner, test.patient.simulated))

    def delete(self, test: SavedTest, reason: str = "") -> None:
        """A signed test needs a `reason`."""
        self._actor.require("delete")
        with self._database.writing() as connection:
            change_test(connection, test, {})
            if test.was_signed:
                withdraw(connection, self._actor, test.id, "deleted", reason)
            remember_sex(connection, test.patient.id, test.case.details.sex)
            detail = "a signed test" if test.was_signed else "a test"
            access_log.note(connection, self._actor, "deleted", test_id=test.id, detail=detail)
            connection.execute("DELETE FROM tests WHERE id = ?", (test.id,))

    def get(self, id: str) -> SavedTest | None:
        with self._database.reading() as connection:
            return load_test(connection, id)

    def versions(self, id: str) -> list[Version]:
        """The newest first."""
        with self._database.reading() as connection:
            return versions.load_versions(connection, id)

    def report_id(self, id: str) -> str:
        with self._database.reading() as connection:
            return versions.report_id(connection, id)

    def digests(self, first_day: date | None = None, last_day: date | None = None) -> list[Digest]:
        """Of all tests, or of those from one day to another. The oldest first."""
        return read_digests(self._database, first_day, last_day)

    def ids(self) -> set[str]:
        with self._database.reading() as connection:
            return {id for (id,) in connection.execute("SELECT id FROM tests")}

    def of_patient(self, patient_id: str) -> list[ListedTest]:
        """The oldest first, after any without a date."""
        return self._listed("WHERE patient_id = ? ORDER BY tested_on, saved_at", patient_id)

    def latest_with_a_class(self) -> list[ListedTest]:
        """Of each real patient, the last test that is judged and has a NYHA class."""
        return self._listed(
            "WHERE id IN (SELECT (SELECT id FROM tests WHERE patient_id = patients.id AND nyha IS NOT NULL "
            f"AND {_COMPARABLE} ORDER BY tested_on DESC, saved_at DESC LIMIT 1) FROM patients WHERE NOT simulated)"
        )

    def _listed(self, condition: str, *values: str) -> list[ListedTest]:
        query = f"""SELECT id, tested_on, file_name, nyha, main_values, test_name, saved_at,
            {versions.STATUS} AS status FROM tests {condition}"""
        with self._database.reading() as connection:
            return [_listed_test(row) for row in connection.execute(query, values)]


def add_test(
    connection: sqlite3.Connection, actor: Actor, owner: str | Identity, case: Case, report: Report, packed: bytes
) -> str:
    """`packed` is what `pack_numbers` made of the report."""
    actor.require("change")
    source, id = case.source, new_token()
    if id_of_saved(connection, source):
        raise StoreError("This test is already saved; open it from the Patients page.")
    cells = {
        "id": id,
        "revision": new_token(),
        "patient_id": owner_for(connection, owner, report.simulated),
        "saved_at": now(),
        "file_hash": keep_file(connection, source.content),
        "file_name": source.file_name,
        "test_name": source.test,
    }
    insert(connection, "tests", cells | cells_of(case, report) | _UNUSED_CELLS)
    add_version(connection, actor, id, packed, entries_of(case), "saved", SignOff(version=1))
    access_log.note(connection, actor, "saved", test_id=id)
    return id


def hand_over(connection: sqlite3.Connection, actor: Actor, from_id: str, to_id: str) -> None:
    """Gives all of a duplicate's tests to the same person's other record. Signed versions stay as they were signed."""
    for (id,) in connection.execute("SELECT id FROM tests WHERE patient_id = ?", (from_id,)).fetchall():
        _give_to(connection, actor, id, to_id)
    connection.execute("UPDATE withdrawn_reports SET patient_id = ? WHERE patient_id = ?", (to_id, from_id))


def _give_to(connection: sqlite3.Connection, actor: Actor, test_id: str, patient_id: str) -> None:
    access_log.note(connection, actor, "moved", test_id=test_id, detail=f"to patient {patient_id}")
    connection.execute("UPDATE tests SET patient_id = ?, revision = ? WHERE id = ?", (patient_id, new_token(), test_id))


def id_of_saved(connection: sqlite3.Connection, source: Source) -> str | None:
    query = "SELECT id FROM tests WHERE file_hash = ? AND test_name IS ?"
    row = connection.execute(query, (file_hash(source.content), source.test)).fetchone()
    return row and row[0]


def load_test(connection: sqlite3.Connection, id: str) -> SavedTest | None:
    row = connection.execute("SELECT * FROM tests JOIN files ON hash = file_hash WHERE id = ?", (id,)).fetchone()
    patient = row and load_patient(connection, row["patient_id"])
    if not patient:
        return None
    case, visits = case_from(row).belonging_to(patient.identity), _earlier_visits(connection, row)
    earlier_id = case.compared_with if case.compared_with in visits else next(reversed(visits), None)
    course = visits[-_MOST_VISITS:] if case.details.question else []
    return SavedTest(
        id=id,
        revision=row["revision"],
        patient=patient,
        case=case,
        version=current_version(connection, id),
        earlier_id=earlier_id,
        earlier=current_version(connection, earlier_id) if earlier_id else None,
        course=tuple(current_version(connection, each) for each in course),
    )


def _earlier_visits(connection: sqlite3.Connection, test: sqlite3.Row) -> list[str]:
    """The ids of the patient's earlier tests that can be compared, the oldest first."""
    query = f"""SELECT id FROM tests WHERE patient_id = :patient_id AND {_COMPARABLE}
        AND (coalesce(tested_on, ''), saved_at) < (coalesce(:tested_on, ''), :saved_at) ORDER BY tested_on, saved_at"""
    return [id for (id,) in connection.execute(query, dict(test))]


def change_test(connection: sqlite3.Connection, test: SavedTest, cells: Mapping[str, Any]) -> None:
    """Raises ChangedElsewhere unless the test is still as it was read."""
    if not update(connection, "tests", {**cells, "revision": new_token()}, id=test.id, revision=test.revision):
        raise ChangedElsewhere("test")


def entries_of(case: Case) -> dict[str, Any]:
    """Who it is stands once, with the patient."""
    return case_cells(case.belonging_to(Identity()))


def cells_of(case: Case, report: Report) -> dict[str, Any]:
    return {**entries_of(case), "nyha": case.details.nyha, **digest_cells(report)}


def _listed_test(row: sqlite3.Row) -> ListedTest:
    return ListedTest(
        **{column: row[column] for column in ("id", "file_name", "nyha", "test_name", "status")},
        tested_on=date_from(row["tested_on"]),
        values=json.loads(row["main_values"]),
        saved_at=datetime.fromisoformat(row["saved_at"]),
    )
