"""Saved ramp tests: the file, what the physician added, and the results with the versions that gave them."""

import hashlib
import json
import sqlite3
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from kinetics_core.analysis import Analysis
from kinetics_core.api import to_json
from kinetics_core.norms.reference import Reference
from kinetics_core.parameters import PARAMETERS
from kinetics_core.patient import Sex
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
)
from kinetics_core.store.patients import Identity, SavedPatient, load_patient, owner_for, remember_sex
from kinetics_core.text import in_sentence
from kinetics_core.version import VERSION

_MOST_NAMED = 4  # more changed values than these would bury the message


@dataclass(frozen=True)
class SavedTest:
    id: str
    revision: str
    patient: SavedPatient
    case: Case
    results: Mapping[str, Any]  # as `to_json` gave them at the last save, without identifying details
    software_version: str
    reference_versions: Mapping[str, str]

    def differs_from(self, analysis: Analysis) -> str | None:
        """Why today's results are not those that were saved, if they aren't."""
        today = reference_versions(analysis)
        if any(today.get(id, version) != version for id, version in self.reference_versions.items()):
            return "The references have changed since this test was saved; the scores shown use today's."
        changed = [
            in_sentence(PARAMETERS[id].label)
            for id, saved in self.results["parameters"].items()
            if id in PARAMETERS and _reads_otherwise(id, saved["value"], analysis.estimates[id].value)
        ]
        if not changed:
            return None
        named = "; ".join(changed[:_MOST_NAMED])  # some labels hold a comma
        if len(changed) > _MOST_NAMED:
            named += "; and others"
        return f"Some values differ from those that were saved ({named}). Today's are shown."


def _reads_otherwise(id: str, saved: float | None, today: float | None) -> bool:
    """A value that was missing when the test was saved contradicts nothing."""
    if saved is None:
        return False
    return today is None or PARAMETERS[id].number(saved) != PARAMETERS[id].number(today)


@dataclass(frozen=True)
class ListedTest:
    id: str
    tested_on: date | None
    file_name: str
    nyha: int | None
    values: Mapping[str, float]
    test_name: str | None
    saved_at: datetime
    sex: Sex | None


class SavedTests:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, owner: str | Identity, case: Case, analysis: Analysis) -> str:
        """Saves to the patient with this id, or to a new one with this identity. Gives the test's id."""
        with self._database.writing() as connection:
            return add_test(connection, owner, case, analysis)

    def update(self, test: SavedTest, case: Case, analysis: Analysis) -> None:
        with self._database.writing() as connection:
            _change(connection, test, _editable_cells(case, analysis))

    def move(
        self, test: SavedTest, owner: str | Identity, case: Case | None = None, analysis: Analysis | None = None
    ) -> None:
        with self._database.writing() as connection:
            patient_id = owner_for(connection, owner, test.patient.simulated)
            cells = _editable_cells(case, analysis) if case and analysis else {"revision": new_token()}
            _change(connection, test, {**cells, "patient_id": patient_id})

    def delete(self, test: SavedTest) -> None:
        with self._database.writing() as connection:
            _change(connection, test, {"revision": new_token()})
            remember_sex(connection, test.patient.id, test.case.details.sex)
            connection.execute("DELETE FROM tests WHERE id = ?", (test.id,))

    def get(self, id: str) -> SavedTest | None:
        with self._database.reading() as connection:
            query = "SELECT * FROM tests JOIN files ON hash = file_hash WHERE id = ?"
            row = connection.execute(query, (id,)).fetchone()
            patient = row and load_patient(connection, row["patient_id"])
        return _saved_test(row, patient) if patient else None

    def holding(self, source: Source) -> str | None:
        """The id of the test that was saved from these same bytes, under whatever file name."""
        with self._database.reading() as connection:
            return id_of_saved(connection, source)

    def ids(self) -> set[str]:
        with self._database.reading() as connection:
            return {id for (id,) in connection.execute("SELECT id FROM tests")}

    def of_patient(self, patient_id: str) -> list[ListedTest]:
        """The oldest first, after any without a date."""
        return self._listed("WHERE patient_id = ? ORDER BY tested_on, saved_at", patient_id)

    def latest_with_a_class(self) -> list[ListedTest]:
        """Of each real patient, the last incremental test that has a NYHA class."""
        return self._listed(
            "WHERE id IN (SELECT (SELECT id FROM tests WHERE patient_id = patients.id AND nyha IS NOT NULL "
            "AND coalesce(json_extract(results, '$.test_kind'), 'incremental') = 'incremental' "
            "ORDER BY tested_on DESC, saved_at DESC LIMIT 1) FROM patients WHERE NOT simulated)"
        )

    def _listed(self, condition: str, *values: str) -> list[ListedTest]:
        columns = "id, tested_on, file_name, nyha, main_values, test_name, saved_at, details"
        with self._database.reading() as connection:
            return [_listed_test(row) for row in connection.execute(f"SELECT {columns} FROM tests {condition}", values)]


def add_test(connection: sqlite3.Connection, owner: str | Identity, case: Case, analysis: Analysis) -> str:
    source, id = case.source, new_token()
    if id_of_saved(connection, source):
        raise StoreError("This test is already saved; open it from the Patients page.")
    cells = {
        "id": id,
        "patient_id": owner_for(connection, owner, analysis.recording.simulated),
        "saved_at": now(),
        "file_hash": keep_file(connection, source.content),
        "file_name": source.file_name,
        "test_name": source.test,
        **_editable_cells(case, analysis),
    }
    insert(connection, "tests", cells)
    return id


def hand_over(connection: sqlite3.Connection, actor: Actor, from_id: str, to_id: str) -> None:
    """Moves all tests of one patient to another."""
    query = "UPDATE tests SET patient_id = ?, revision = ? WHERE patient_id = ?"
    connection.execute(query, (to_id, new_token(), from_id))


def reference_versions(analysis: Analysis) -> dict[str, str]:
    return {id: f"{score.reference.name} {_fingerprint(score.reference)}" for id, score in analysis.scores.items()}


def _fingerprint(reference: Reference) -> str:
    """Changes whenever the curves do."""
    ages = (*reference.ages, sum(reference.ages) / 2)
    values = [reference.curves.value(z, age, sex) for sex in reference.sexes for age in ages for z in (-2, 0, 2)]
    return hashlib.sha256(" ".join(f"{value:.5g}" for value in values).encode()).hexdigest()[:8]


def id_of_saved(connection: sqlite3.Connection, source: Source) -> str | None:
    query = "SELECT id FROM tests WHERE file_hash = ? AND test_name IS ?"
    row = connection.execute(query, (file_hash(source.content), source.test)).fetchone()
    return row and row[0]


def _change(connection: sqlite3.Connection, test: SavedTest, cells: Mapping[str, Any]) -> None:
    assignments = ", ".join(f"{column} = ?" for column in cells)
    query = f"UPDATE tests SET {assignments} WHERE id = ? AND revision = ?"
    if not connection.execute(query, (*cells.values(), test.id, test.revision)).rowcount:
        raise ChangedElsewhere("test")


def _editable_cells(case: Case, analysis: Analysis) -> dict[str, Any]:
    values = {id: estimate.value for id, estimate in analysis.estimates.items() if estimate.value is not None}
    if analysis.doubts:  # what can't be believed must not enter the clinic's groups
        values = {}
    return {
        # Who it is stands once, with the patient.
        **case_cells(case.belonging_to(Identity())),
        "revision": new_token(),
        "nyha": case.details.nyha,
        "main_values": json.dumps(values),
        "software_version": VERSION,
        "reference_versions": json.dumps(reference_versions(analysis)),
        "results": json.dumps(to_json(analysis, anonymous=True), allow_nan=False),
    }


def _saved_test(row: sqlite3.Row, patient: SavedPatient) -> SavedTest:
    return SavedTest(
        id=row["id"],
        revision=row["revision"],
        patient=patient,
        case=case_from(row).belonging_to(patient.identity),
        results=json.loads(row["results"]),
        software_version=row["software_version"],
        reference_versions=json.loads(row["reference_versions"]),
    )


def _listed_test(row: sqlite3.Row) -> ListedTest:
    return ListedTest(
        id=row["id"],
        tested_on=date_from(row["tested_on"]),
        file_name=row["file_name"],
        nyha=row["nyha"],
        values=json.loads(row["main_values"]),
        test_name=row["test_name"],
        saved_at=datetime.fromisoformat(row["saved_at"]),
        sex=json.loads(row["details"])["sex"],
    )
