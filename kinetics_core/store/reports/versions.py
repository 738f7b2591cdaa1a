"""The versions of a saved test's report.

The numbers and verdicts of a version are packed once, and never touched again. Until it is signed, the patient's
name, the physician's words and the comparison with an earlier test are laid over them on opening. Signing packs all.
"""

import json
import sqlite3
import zlib
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import lru_cache
from typing import Any, Literal

from kinetics_core.clinical.plausibility import AGE_MISFIT, age_misfit
from kinetics_core.patient import Patient
from kinetics_core.report.build import with_previous
from kinetics_core.report.legacy import report_from_results
from kinetics_core.report.model import PhysicianWords, Report, SignOff
from kinetics_core.report.stored import from_stored, to_stored
from kinetics_core.store.actor import Actor
from kinetics_core.store.case import EditedConclusion, words_of
from kinetics_core.store.database import date_from, insert, now
from kinetics_core.store.people.patients import Identity

Occasion = Literal["saved", "corrected", "brought up to date", "amendment", "moved"]

# SQL for a query over `tests`: the status of the current version, and the time of the first signature.
STATUS = "(SELECT status FROM report_versions WHERE test_id = tests.id ORDER BY number DESC LIMIT 1)"
FIRST_SIGNED_AT = """(SELECT min(status_at) FROM report_versions
    WHERE test_id = tests.id AND status IN ('signed', 'amended'))"""

_MOST_UNPACKED = 32  # a few desks, each with one patient's visits


@dataclass(frozen=True)
class _Content:
    """What a report is unpacked from. A test of an earlier format has `results`, which name neither file nor test."""

    packed: bytes | None
    results: str | None
    reference_versions: str | None
    entries: str
    file_name: str
    test_name: str | None


@dataclass(frozen=True)
class Version:
    """`other_methods` marks a correction that also brought in other methods or settings than the last version's."""

    number: int
    made_at: datetime
    made_by: str  # empty where there are no accounts
    cause: Occasion
    other_methods: bool
    sign_off: SignOff
    identity: Identity  # the patient's, today
    content: _Content = field(repr=False)

    @property
    def entries(self) -> dict[str, Any]:
        """The cells of the test, as this version has them."""
        return json.loads(self.content.entries)

    @property
    def report(self) -> Report:
        """Without a comparison, unless it was signed with one."""
        return compared_report(self, None, ())


@lru_cache(maxsize=_MOST_UNPACKED)
def compared_report(version: Version, earlier: Version | None, course: tuple[Version, ...]) -> Report:
    """With the change since `earlier`, and the referral question's markers at the visits of `course`."""
    content, entries = version.content, version.entries
    if content.packed and version.sign_off.is_signed:
        return _unpacked(content.packed)
    edited = entries["conclusion"] and EditedConclusion(**json.loads(entries["conclusion"]))
    words = words_of(edited, entries["comment"])
    report = _unpacked(content.packed) if content.packed else _from_results(content, entries, words)
    report = replace(_with_identity(report, version.identity), physician=words, sign_off=version.sign_off)
    return with_previous(report, earlier.report if earlier else None, [each.report for each in course])


def _with_identity(report: Report, identity: Identity) -> Report:
    """The warning that the age does not fit the date of birth comes and goes with that date."""
    report = report.with_identity(**vars(identity))
    stored = next((each for each in report.warnings if each.code == AGE_MISFIT.code), None)
    due = age_misfit(report.patient, report.tested_on)
    if stored == due:
        return report
    warnings = tuple(each for each in report.warnings if each != stored)
    remarks = tuple(each for each in report.remarks if stored is None or each != stored.fact)
    if due:
        warnings, remarks = (*warnings, due), (due.fact, *remarks)
    return replace(report, warnings=warnings, remarks=remarks)


def _from_results(content: _Content, entries: dict[str, Any], words: PhysicianWords) -> Report:
    return report_from_results(
        json.loads(content.results or ""),
        json.loads(content.reference_versions or ""),
        details=Patient.from_json(json.loads(entries["details"])),
        tested_on=date_from(entries["tested_on"]),
        file=content.file_name,
        test_name=content.test_name,
        words=PhysicianWords(basis=words.basis),
    )


@lru_cache(maxsize=_MOST_UNPACKED)
def _unpacked(packed: bytes) -> Report:
    return from_stored(zlib.decompress(packed).decode())


def pack(report: Report) -> bytes:
    return zlib.compress(to_stored(report).encode())


@lru_cache(maxsize=4)
def pack_numbers(report: Report) -> bytes:
    """Without all that is laid over an unsigned version. It draws every chart, so call it before a transaction."""
    bare = replace(report.with_identity(None, None, None), physician=PhysicianWords(), sign_off=SignOff())
    return pack(with_previous(bare, None))


def forget_unpacked() -> None:
    """After a deletion, nothing of it should stay in memory."""
    for cached in (compared_report, _unpacked, pack_numbers):
        cached.cache_clear()


def add_version(
    connection: sqlite3.Connection,
    actor: Actor,
    test_id: str,
    packed: bytes,
    entries: dict[str, Any],
    cause: Occasion,
    sign_off: SignOff,
    other_methods: bool = False,
) -> None:
    """A draft. `sign_off` gives its number, and what it amends."""
    cells = {
        "test_id": test_id,
        "number": sign_off.version,
        "made_at": now(),
        "made_by": name_of(actor),
        "cause": cause,
        "other_methods": other_methods,
        "reason": sign_off.reason,
        "replaces": sign_off.replaces,
        "replaces_at": sign_off.replaces_at and sign_off.replaces_at.isoformat(),
        "entries": json.dumps(entries),
        "report": packed,
    }
    insert(connection, "report_versions", cells)


def name_of(actor: Actor) -> str:
    """Without accounts, nobody is known by name."""
    return actor.name if actor.login else ""


def load_versions(connection: sqlite3.Connection, test_id: str, most: int = -1) -> list[Version]:
    """The newest first."""
    query = """SELECT number, made_at, made_by, cause, other_methods, status, status_by, status_at, reason, replaces,
            replaces_at, report, own.results, own.reference_versions, entries, file_name, test_name,
            name, record_number, birth_date
        FROM report_versions AS own JOIN tests ON tests.id = test_id JOIN patients ON patients.id = patient_id
        WHERE test_id = ? ORDER BY number DESC LIMIT ?"""
    return [_version(row) for row in connection.execute(query, (test_id, most))]


def current_version(connection: sqlite3.Connection, test_id: str) -> Version:
    return load_versions(connection, test_id, 1)[0]


def signed_report(connection: sqlite3.Connection, test_id: str, number: int) -> tuple[Report, bytes] | None:
    """A signed version with its PDF."""
    query = "SELECT report, pdf FROM report_versions WHERE test_id = ? AND number = ? AND pdf IS NOT NULL"
    row = connection.execute(query, (test_id, number)).fetchone()
    return row and (_unpacked(row["report"]), row["pdf"])


def report_id(connection: sqlite3.Connection, test_id: str) -> str:
    """What the hospital's record knows all versions by. A test that was moved to another patient has a new one."""
    (first,) = connection.execute("SELECT min(number) FROM report_versions WHERE test_id = ?", (test_id,)).fetchone()
    return f"{test_id}-{first}"


def _version(row: sqlite3.Row) -> Version:
    at, replaces_at = (row[column] and datetime.fromisoformat(row[column]) for column in ("status_at", "replaces_at"))
    content = ("report", "results", "reference_versions", "entries", "file_name", "test_name")
    return Version(
        number=row["number"],
        made_at=datetime.fromisoformat(row["made_at"]),
        made_by=row["made_by"],
        cause=row["cause"],
        other_methods=bool(row["other_methods"]),
        sign_off=SignOff(
            row["status"], row["number"], row["status_by"], at, row["reason"], row["replaces"], replaces_at
        ),
        identity=Identity.from_row(row),
        content=_Content(*(row[column] for column in content)),
    )
