"""A few facts from each test's current report, kept beside it, so that thousands can be read without unpacking one."""

import json
import sqlite3
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

from kinetics_core.patient import Patient
from kinetics_core.recording import TestKind
from kinetics_core.report.model import Report
from kinetics_core.store.database import Database, date_from, date_text
from kinetics_core.store.reports.versions import FIRST_SIGNED_AT, current_version

_FILLED_AT_ONCE = 50  # so that other desks never wait long for the store


@dataclass(frozen=True, kw_only=True)
class Digest:
    """Mappings are by parameter. A test that is not `comparable` has no `values` or `bounds`."""

    test_id: str
    patient_id: str
    simulated: bool
    tested_on: date | None
    saved_at: datetime
    signed_at: datetime | None  # for the first time
    kind: TestKind
    values: Mapping[str, float]
    details: Patient  # without names, dates and free text
    heart_failure: bool
    comparable: bool  # an incremental test whose values can be believed
    ergometer: str | None
    effort: str
    exercise_s: float | None
    recovery_s: float | None
    passive_recovery: bool | None
    bounds: Mapping[str, float]  # what a withheld value is known to lie above
    methods: Mapping[str, str]
    cautioned: Mapping[str, Sequence[str]]  # the codes of the reasons
    withheld: Mapping[str, Sequence[str]]
    safety: Sequence[str]
    warnings: Sequence[str]


def digest_cells(report: Report) -> dict[str, str]:
    """The columns of `tests` that follow its current report."""
    estimates = {id: value.estimate for id, value in report.values.items()}
    # What can't be believed, or is no ramp, must enter neither follow-up nor the clinic's groups.
    believed = estimates if report.is_judged else {}
    details = replace(report.patient.anonymous(), age=report.patient.age)  # norms need the age unrounded
    digest = {
        "details": {name: entry for name, entry in details.as_json().items() if entry is not None},
        "heart_failure": report.heart_failure.known,
        "comparable": report.is_judged,
        "ergometer": report.protocol.ergometer,
        "effort": report.effort.level,
        "exercise_s": report.exercise_s,
        "recovery_s": report.protocol.recovery_s,
        "passive_recovery": report.protocol.passive_recovery,
        "bounds": {id: each.lower_bound for id, each in believed.items() if each.lower_bound is not None},
        "methods": {id: each.method for id, each in estimates.items() if each.method},
        "cautioned": {id: each.reason_codes for id, each in estimates.items() if each.status == "caution"},
        "withheld": {id: each.reason_codes for id, each in estimates.items() if each.value is None},
        "safety": [finding.code for finding in report.safety],
        "warnings": [warning.code for warning in report.every_warning()],
    }
    values = {id: each.value for id, each in believed.items() if each.value is not None}
    return {"kind": report.kind, "main_values": json.dumps(values), "digest": json.dumps(digest)}


def read_digests(database: Database, first_day: date | None, last_day: date | None) -> list[Digest]:
    _fill_missing(database)
    query = f"""SELECT tests.id, patient_id, simulated, tested_on, saved_at, kind, main_values, digest,
            {FIRST_SIGNED_AT} AS signed_at
        FROM tests JOIN patients ON patients.id = patient_id
        WHERE digest IS NOT NULL AND (:first IS NULL OR tested_on >= :first) AND (:last IS NULL OR tested_on <= :last)
        ORDER BY tested_on, saved_at"""
    with database.reading() as connection:
        rows = connection.execute(query, {"first": date_text(first_day), "last": date_text(last_day)}).fetchall()
    return [_digest(row) for row in rows]


def _fill_missing(database: Database) -> None:
    # Tests from a store of an earlier format get theirs when digests are first asked for.
    with database.reading() as connection:
        ids = [id for (id,) in connection.execute("SELECT id FROM tests WHERE digest IS NULL")]
    for start in range(0, len(ids), _FILLED_AT_ONCE):
        with database.writing() as connection:
            for id in ids[start : start + _FILLED_AT_ONCE]:
                if connection.execute("SELECT 1 FROM tests WHERE id = ? AND digest IS NULL", (id,)).fetchone():
                    cells = {"id": id, **digest_cells(current_version(connection, id).report)}
                    connection.execute("UPDATE tests SET digest = :digest WHERE id = :id", cells)


def _digest(row: sqlite3.Row) -> Digest:
    facts = json.loads(row["digest"])
    return Digest(
        test_id=row["id"],
        patient_id=row["patient_id"],
        simulated=bool(row["simulated"]),
        tested_on=date_from(row["tested_on"]),
        saved_at=datetime.fromisoformat(row["saved_at"]),
        signed_at=row["signed_at"] and datetime.fromisoformat(row["signed_at"]),
        kind=row["kind"],
        values=json.loads(row["main_values"]),
        details=Patient.from_json(facts.pop("details")),
        **facts,
    )
