"""Saved patients, and the search for them."""

import json
import sqlite3
from dataclasses import dataclass
from datetime import date

from kinetics_core.clinical.same_person import agreements
from kinetics_core.names import search_words
from kinetics_core.patient import Patient, Sex
from kinetics_core.store import access_log
from kinetics_core.store.database import (
    ChangedElsewhere,
    Database,
    StoreError,
    date_from,
    date_text,
    insert,
    new_token,
    now,
    update,
)
from kinetics_core.store.people import search_index
from kinetics_core.store.people.typed_dates import date_in
from kinetics_core.text import counted

PAGE = 20
_MOST_WORDS = 8  # more can hardly narrow a search
_MOST_ALIKE = 8  # for each of name and record number
_COLUMNS = """id, revision, name, record_number, birth_date, simulated,
    (SELECT count(*) FROM tests WHERE patient_id = patients.id) AS tests,
    (SELECT max(tested_on) FROM tests WHERE patient_id = patients.id) AS last_test"""


@dataclass(frozen=True)
class Identity:
    name: str | None = None
    record_number: str | None = None
    birth_date: date | None = None

    @classmethod
    def of(cls, details: Patient) -> "Identity":
        return cls(details.name, details.record_number, details.birth_date)

    @classmethod
    def from_row(cls, row: sqlite3.Row) -> "Identity":
        return cls(row["name"], row["record_number"], date_from(row["birth_date"]))

    @property
    def particulars(self) -> list[str]:
        """What tells two people of one name apart."""
        return [f"{word} {value}" for word, value in (("no.", self.record_number), ("born", self.birth_date)) if value]

    @property
    def label(self) -> str:
        return ", ".join(filter(None, [self.name, *self.particulars]))

    @property
    def details(self) -> Patient:
        return Patient(**vars(self))

    def is_surely(self, other: "Identity") -> bool:
        """Two of name, record number and birth date agree, and none differs. A name alone is never enough."""
        agreeing = agreements(self.details, other.details)
        return len(agreeing) >= 2 and all(agreeing.values())


@dataclass(frozen=True)
class SavedPatient:
    id: str
    revision: str
    identity: Identity
    simulated: bool
    tests: int
    last_test: date | None

    @property
    def tests_in_words(self) -> str:
        return counted(self.tests, "test") + (f", last on {self.last_test}" if self.last_test else "")

    @property
    def label(self) -> str:
        return f"{self.identity.label} ({self.tests_in_words})"


class Patients:
    def __init__(self, database: Database) -> None:
        self._database = database

    def get(self, id: str) -> SavedPatient | None:
        with self._database.reading() as connection:
            return load_patient(connection, id)

    def search(self, text: str = "", limit: int = PAGE) -> list[SavedPatient]:
        """Those with a word that begins with each word of `text`, whatever its spelling; else the latest.

        A date in `text` finds those who were born or tested on that day.
        """
        days, typed_day = date_in(text)
        words = sorted(search_words(text.replace(typed_day, "", 1)), key=len, reverse=True)[:_MOST_WORDS]
        found, values = _on_days(days, typed_day, words) if days else _with_words(words)
        with self._database.reading() as connection:
            query = f"SELECT {_COLUMNS} FROM patients WHERE id IN ({found} LIMIT ?) ORDER BY touched_at DESC"
            return [_patient(row) for row in connection.execute(query, (*values, limit))]

    def resembling(self, identity: Identity) -> list[SavedPatient]:
        """Candidates for the user to choose from: those who share the record number or the name."""
        texts = [text for text in (identity.record_number, identity.name) if text and search_words(text)]
        return list({patient.id: patient for text in texts for patient in self.search(text, _MOST_ALIKE)}.values())

    def update(self, patient: SavedPatient, identity: Identity) -> None:
        actor = self._database.actor
        actor.require("change")
        with self._database.writing() as connection:
            set_identity(connection, patient, identity)
            access_log.note(connection, actor, "changed", patient_id=patient.id, detail="name, number or date of birth")

    def unsaved_tests(self, patient: SavedPatient) -> int:
        """How many rows of the worklist would be deleted with them."""
        with self._database.reading() as connection:
            return len(_on_worklist(connection, patient))

    def delete(self, patient: SavedPatient) -> None:
        """With all tests and files, for good, and with the rows of the worklist that are known to be theirs."""
        self._database.actor.require("erase")
        with self._database.writing() as connection:
            if load_patient(connection, patient.id) not in (patient, None):
                raise ChangedElsewhere("patient")
            connection.executemany("DELETE FROM worklist WHERE id = ?", zip(_on_worklist(connection, patient)))
            connection.execute("DELETE FROM patients WHERE id = ?", (patient.id,))
            access_log.note(connection, self._database.actor, "erased", patient_id=patient.id)


def _on_worklist(connection: sqlite3.Connection, patient: SavedPatient) -> list[str]:
    """The rows that surely name them, or hold a file of their constant-load results.

    A file that was only added for them has passed no check yet, and may be a stranger's.
    """
    query = """SELECT id, details, test_name IS NULL AND file_hash IN
        (SELECT file_hash FROM step_files JOIN step_results ON step_results.id = result_id WHERE patient_id = ?)
        FROM worklist"""
    return [
        id
        for id, details, in_result in connection.execute(query, (patient.id,)).fetchall()
        if in_result or Identity.of(Patient.from_json(json.loads(details))).is_surely(patient.identity)
    ]


def _with_words(words: list[str]) -> tuple[str, list[str]]:
    """A query for ids, and its values. The first word, which is the longest, is looked up in the index."""
    if not words:
        return "SELECT id FROM patients ORDER BY touched_at DESC", []
    others = " AND instr(all_words, ?)" * (len(words) - 1)
    query = f"SELECT DISTINCT patient_id FROM patient_words WHERE word >= ? AND word < ?{others}"
    return query, [*search_index.starting_with(words[0]), *(f" {word}" for word in words[1:])]


def _on_days(days: list[date], typed: str, words: list[str]) -> tuple[str, list[str]]:
    """A query for ids, and its values. What looks like a date may also be part of a record number."""
    among = f"IN ({', '.join('?' * len(days))})"
    query = f"""SELECT id FROM patients WHERE (birth_date {among}
        OR id IN (SELECT patient_id FROM tests WHERE tested_on {among})
        OR id IN (SELECT patient_id FROM step_results WHERE tested_on {among})
        OR instr(record_number, ?))"""
    query += " AND id IN (SELECT patient_id FROM patient_words WHERE word >= ? AND word < ?)" * len(words)
    ranges = [end for word in words for end in search_index.starting_with(word)]
    return query, [*[day.isoformat() for day in days] * 3, typed, *ranges]


def load_patient(connection: sqlite3.Connection, id: str) -> SavedPatient | None:
    row = connection.execute(f"SELECT {_COLUMNS} FROM patients WHERE id = ?", (id,)).fetchone()
    return row and _patient(row)


def owner_for(connection: sqlite3.Connection, owner: str | Identity, simulated: bool) -> str:
    """The id of the patient who is to get a result: the one with this id, or a new one with this identity."""
    if isinstance(owner, Identity):
        id = new_token()
        cells = {"id": id, "revision": new_token(), "simulated": simulated, "touched_at": now()}
        insert(connection, "patients", {**cells, **_checked(connection, owner)})
        search_index.index(connection, id)
        return id
    patient = load_patient(connection, owner)
    if patient is None:
        raise ChangedElsewhere("patient")
    if patient.simulated != simulated:
        raise StoreError("Simulated and real tests can't belong to one patient; choose another patient, or a new one.")
    connection.execute("UPDATE patients SET touched_at = ? WHERE id = ?", (now(), owner))
    return owner


def set_identity(connection: sqlite3.Connection, patient: SavedPatient, identity: Identity) -> None:
    cells = {**_checked(connection, identity, patient), "revision": new_token(), "touched_at": now()}
    if not update(connection, "patients", cells, id=patient.id, revision=patient.revision):
        raise ChangedElsewhere("patient")
    search_index.index(connection, patient.id)


def remember_sex(connection: sqlite3.Connection, patient_id: str, sex: Sex | None) -> None:
    """For the check of identity, while none of their saved tests says it."""
    connection.execute("UPDATE patients SET sex = coalesce(?, sex) WHERE id = ?", (sex, patient_id))


def _checked(
    connection: sqlite3.Connection, identity: Identity, patient: SavedPatient | None = None
) -> dict[str, str | None]:
    """Its cells, for this patient or a new one. A number that stays is not checked: an old store may hold it twice."""
    if not (identity.name or "").strip() and not (identity.record_number or "").strip():
        raise StoreError("A saved patient needs a name or a record number; enter one of them.")
    number, own = identity.record_number, {patient.id} if patient else set()
    stays = patient is not None and patient.identity.record_number == number
    if number and not stays and search_index.with_number(connection, number) - own:
        raise StoreError(
            "Another saved patient has this record number; choose that patient, merge the two, or correct the number."
        )
    return {**vars(identity), "birth_date": date_text(identity.birth_date)}


def _patient(row: sqlite3.Row) -> SavedPatient:
    identity = Identity.from_row(row)
    return SavedPatient(
        row["id"], row["revision"], identity, bool(row["simulated"]), row["tests"], date_from(row["last_test"])
    )
