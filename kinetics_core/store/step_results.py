"""Constant-load results that were saved to a patient, with their files and their printout."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from kinetics_core.patient import Sex
from kinetics_core.store import access_log
from kinetics_core.store.database import Database, date_from, date_text, keep_file, new_token, now
from kinetics_core.store.people.patients import Identity, owner_for, remember_sex
from kinetics_core.version import VERSION

_KIND = "constant-load result"  # in the access log


@dataclass(frozen=True)
class SavedStepResult:
    id: str
    tested_on: date | None
    summary: str
    result: Mapping[str, Any]
    pdf: bytes = field(repr=False)


class StepResults:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(
        self,
        owner: str | Identity,
        *,
        files: Sequence[tuple[str, bytes]],
        result: Mapping[str, Any],
        summary: str,
        tested_on: date | None,
        simulated: bool,
        pdf: bytes,
        sex: Sex | None = None,
    ) -> str:
        """Saves to the patient with this id, or to a new one with this identity. Gives the patient's id."""
        self._database.actor.require("change")
        id, document = new_token(), json.dumps(result, allow_nan=False)
        with self._database.writing() as connection:
            patient_id = owner_for(connection, owner, simulated)
            remember_sex(connection, patient_id, sex)
            cells = (id, patient_id, date_text(tested_on), now(), summary, VERSION, document, pdf)
            connection.execute("INSERT INTO step_results VALUES (?, ?, ?, ?, ?, ?, ?, ?)", cells)
            for position, (name, content) in enumerate(files):
                row = (id, position, name, keep_file(connection, content))
                connection.execute("INSERT INTO step_files VALUES (?, ?, ?, ?)", row)
            access_log.note(connection, self._database.actor, "saved", patient_id=patient_id, detail=_KIND)
        return patient_id

    def of_patient(self, patient_id: str) -> list[SavedStepResult]:
        query = "SELECT id, tested_on, summary, result, pdf FROM step_results WHERE patient_id = ?"
        with self._database.reading() as connection:
            return [
                SavedStepResult(id, date_from(day), summary, json.loads(result), pdf)
                for id, day, summary, result, pdf in connection.execute(
                    f"{query} ORDER BY tested_on, saved_at", (patient_id,)
                )
            ]

    def delete(self, id: str) -> None:
        self._database.actor.require("delete")
        with self._database.writing() as connection:
            owners = connection.execute("SELECT patient_id FROM step_results WHERE id = ?", (id,)).fetchall()
            connection.execute("DELETE FROM step_results WHERE id = ?", (id,))
            for (patient_id,) in owners:
                access_log.note(connection, self._database.actor, "deleted", patient_id=patient_id, detail=_KIND)
