"""A report's way from draft to prepared, signed and amended."""

import json
import sqlite3
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime

from kinetics_core.report.model import Report, SignOff
from kinetics_core.store import access_log
from kinetics_core.store.database import Database, StoreError, now, update
from kinetics_core.store.reports import outbox, versions
from kinetics_core.store.reports.digests import digest_cells
from kinetics_core.store.reports.saved_tests import SavedTest, Signed, change_test, entries_of, load_test
from kinetics_core.store.reports.withdrawal import Withdrawn, checked_reason, withdrawn_from
from kinetics_core.text import local_time

_SIGNER = "signer"  # the setting that remembers a typed name
_LONGEST_NAME = 120
_AFTER_RESTORE = "Signed again after a backup was restored."


class ChangedSinceShown(StoreError):
    def __init__(self) -> None:
        super().__init__(
            "The report was changed at another desk or in another tab after it was shown here, so it was not signed; "
            "read it again, then sign."
        )


class Signing:
    def __init__(self, database: Database) -> None:
        self._database, self._actor = database, database.actor

    def prepare(self, test: SavedTest) -> None:
        """Marks a draft as ready for the physician. A later version is a draft again."""
        self._actor.require("change")
        if test.is_signed:
            raise Signed
        sign_off = replace(test.version.sign_off, status="prepared", by=versions.name_of(self._actor), at=_now())
        with self._database.writing() as connection:
            change_test(connection, test, {})
            _set_status(connection, test, sign_off)
            access_log.note(connection, self._actor, "prepared", test_id=test.id, detail=_detail(test))

    def signer(self) -> str:
        """The name on the account; without accounts, the one that was typed last."""
        with self._database.reading() as connection:
            typed = connection.execute("SELECT value FROM settings WHERE key = ?", (_SIGNER,)).fetchone()
        return versions.name_of(self._actor) or (typed[0] if typed else "")

    def cautions(self, test: SavedTest) -> list[str]:
        """What the signer should know of earlier reports that the hospital's record may hold."""
        with self._database.reading() as connection:
            draft, withdrawn = _going_on(connection, test), withdrawn_from(connection, test.patient.id)
            replaced = versions.signed_report(connection, test.id, test.version.sign_off.replaces or 0)
        cautions = []
        number = (replaced[0].patient.record_number or "").strip() if replaced else ""
        if number and number != (test.report.patient.record_number or "").strip():
            cautions.append(
                f"Version {test.version.sign_off.replaces} was signed under the record number {number}. If the "
                "hospital's record has it there, this amendment does not replace it; have it withdrawn there."
            )
        if draft.replaces_at and draft.replaces_at != test.version.sign_off.replaces_at:
            cautions.append(
                f"Version {draft.replaces} was signed on {local_time(draft.replaces_at)}, and is in the patient's "
                f"Record as withdrawn since a backup was restored. You sign version {draft.version}, which corrects it."
            )
        same_day = [each for each in withdrawn if each.tested_on == test.case.tested_on and each.test_id != test.id]
        if not test.was_signed and any(each.deed == "restored" for each in same_day):
            cautions.append(
                "A restore set aside a signed report of this patient and day. This one will not replace it; "
                "if the hospital's record has it, have it withdrawn there."
            )
        return cautions

    def sign(self, shown: SavedTest, to_pdf: Callable[[Report], bytes], typed_name: str = "") -> None:
        """Freezes the report that was `shown` with its PDF, and queues it for the outbox, all in one step.

        `typed_name` counts only where there are no accounts.
        """
        self._actor.require("sign")
        if shown.is_signed:
            raise Signed
        shown.report.require_printable()
        name = versions.name_of(self._actor) or _checked_name(typed_name)
        with self._database.reading() as connection:
            draft = _going_on(connection, shown)
        sign_off = replace(draft, status="signed" if draft.replaces is None else "amended", by=name, at=_now())
        report = shown.report.with_sign_off(sign_off)
        entries = entries_of(replace(shown.case, compared_with=shown.earlier_id))
        frozen: dict[str, str | bytes] = {"entries": json.dumps(entries)}
        frozen |= {"report": versions.pack(report), "pdf": to_pdf(report)}
        with self._database.writing() as connection:
            # The patient's name and the earlier test are in the report too, and change without its revision.
            present = load_test(connection, shown.id)
            if present is None or replace(present, patient=shown.patient) != shown:
                raise ChangedSinceShown
            change_test(connection, shown, entries)
            number = draft.version or shown.version.number
            if number != shown.version.number:
                versions.add_version(connection, self._actor, shown.id, b"", entries, "amendment", draft)
            _set_status(connection, shown, sign_off, **frozen)
            outbox.queue(connection, shown.id, number, report)
            if not self._actor.login:
                connection.execute("INSERT OR REPLACE INTO settings VALUES (?, ?)", (_SIGNER, name))
            access_log.note(connection, self._actor, "signed", test_id=shown.id, detail=f"version {number}")

    def amend(self, test: SavedTest, reason: str) -> None:
        """Opens a new draft with the signed version's numbers. That version stands until the draft is signed."""
        self._actor.require("sign")
        if not test.is_signed:
            raise StoreError("Only a signed report can be amended; this one can simply be changed.")
        signed, packed = test.version.sign_off, versions.pack_numbers(test.report)
        number, reason = test.version.number + 1, checked_reason(reason, "amended")
        draft = SignOff(version=number, reason=reason, replaces=signed.version, replaces_at=signed.at)
        with self._database.writing() as connection:
            change_test(connection, test, {})
            versions.add_version(connection, self._actor, test.id, packed, entries_of(test.case), "amendment", draft)
            detail = f"version {number} opened, to replace {_detail(test)}"
            access_log.note(connection, self._actor, "amended", test_id=test.id, detail=detail)

    def drop_amendment(self, test: SavedTest) -> None:
        """Discards the drafts since the last signature, and puts the test back as it was signed."""
        self._actor.require("sign")
        if test.is_signed or not test.was_signed:
            raise StoreError("No amendment of this report is open.")
        with self._database.writing() as connection:
            query = "DELETE FROM report_versions WHERE test_id = ? AND number > ? AND pdf IS NULL"
            connection.execute(query, (test.id, test.version.sign_off.replaces))
            signed = versions.current_version(connection, test.id)
            cells = {**signed.entries, "nyha": signed.report.patient.nyha, **digest_cells(signed.report)}
            change_test(connection, test, cells)
            detail = f"amendment dropped; version {signed.number} stands"
            access_log.note(connection, self._actor, "changed", test_id=test.id, detail=detail)

    def pdf(self, test_id: str, number: int) -> bytes:
        """The very bytes that were signed."""
        with self._database.reading() as connection:
            signed = versions.signed_report(connection, test_id, number)
        if signed is None:
            raise StoreError("This signed report is no longer here; reload the page.")
        return signed[1]

    def withdrawn(self, patient_id: str) -> list[Withdrawn]:
        with self._database.reading() as connection:
            return withdrawn_from(connection, patient_id)


def _going_on(connection: sqlite3.Connection, test: SavedTest) -> SignOff:
    """The draft's sign-off. After a restore, it takes no number that was signed, and corrects what was set aside."""
    draft = test.version.sign_off
    query = """SELECT number, signed_at, patient_id FROM withdrawn_reports WHERE test_id = :id
        AND number >= (SELECT min(number) FROM report_versions WHERE test_id = :id) ORDER BY number"""
    for number, at, patient_id in connection.execute(query, {"id": test.id}):
        draft, signed_at = replace(draft, version=max(draft.version or 0, number + 1)), datetime.fromisoformat(at)
        if patient_id == test.patient.id and (draft.replaces_at is None or draft.replaces_at < signed_at):
            draft = replace(draft, replaces=number, replaces_at=signed_at, reason=draft.reason or _AFTER_RESTORE)
    return draft


def _set_status(connection: sqlite3.Connection, test: SavedTest, sign_off: SignOff, **frozen: str | bytes) -> None:
    cells = {"status": sign_off.status, "status_by": sign_off.by, "status_at": sign_off.at and sign_off.at.isoformat()}
    replaces_at = sign_off.replaces_at and sign_off.replaces_at.isoformat()
    amends = {"reason": sign_off.reason, "replaces": sign_off.replaces, "replaces_at": replaces_at}
    update(connection, "report_versions", {**cells, **amends, **frozen}, test_id=test.id, number=sign_off.version)


def _checked_name(typed: str) -> str:
    name = " ".join(typed.split())
    if not 0 < len(name) <= _LONGEST_NAME:
        raise StoreError(f"A report is signed with a name of up to {_LONGEST_NAME} characters; enter yours.")
    return name


def _now() -> datetime:
    """In this computer's time zone, which the report then keeps."""
    return datetime.fromisoformat(now()).astimezone()


def _detail(test: SavedTest) -> str:
    return f"version {test.version.number}"
