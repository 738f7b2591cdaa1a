"""Signed reports on their way into the folder of the hospital's interface engine: each whole, and exactly once.

Signing queues a report within its own transaction. Sending then takes three steps, and any sender can carry on after
any of them: stage the files in a hidden folder, note that folder in the store, release them. Only the one folder
that is noted is ever released.
"""

import sqlite3
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from datetime import datetime
from pathlib import Path

from kinetics_core.errors import InputError
from kinetics_core.outputs.records.formats import FORMATS, record_files
from kinetics_core.outputs.records.routing import Routing
from kinetics_core.report.model import Report
from kinetics_core.store import access_log
from kinetics_core.store.database import Database, insert, new_token, now
from kinetics_core.store.reports import staging
from kinetics_core.store.reports.versions import report_id, signed_report

FOLDER_SETTING, _FORMAT_SETTING = "outbox_folder", "outbox_format"
_AWAY = "The outbox folder can't be reached or written ({}); the report will go when it is back."
_UNSURE = (
    "Sending was interrupted, and the folder is not as it was left, so the report may or may not have arrived; "
    "look in the hospital's record, and say so under Settings, Outbox."
)
_HELD = (
    "It is held, since it came back with a backup and may have been sent or withdrawn after that was made; "
    "check the patient and the hospital's record, and decide under Settings, Outbox."
)


@dataclass(frozen=True)
class OutboxSettings:
    """Without a folder nothing is queued. The routing serves the Report page's downloads too."""

    folder: str = ""
    format: str = "hl7"  # one of `FORMATS`
    routing: Routing = field(default_factory=Routing)


@dataclass(frozen=True)
class Parcel:
    """One signed version in the outbox."""

    id: str
    test_id: str
    version: int
    queued_at: datetime
    sent_at: datetime | None
    problem: str | None  # of the last try
    staged: Path | None
    held: bool  # since a restore

    @property
    def unsure(self) -> bool:
        """Whether it needs a person's answer."""
        return self.held or self.problem == _UNSURE


class Outbox:
    def __init__(self, database: Database) -> None:
        self._database = database

    def settings(self) -> OutboxSettings:
        with self._database.reading() as connection:
            return _settings(connection)

    def set_up(self, settings: OutboxSettings) -> None:
        self._database.actor.require("administer")
        if settings.folder and settings.folder != self.settings().folder:  # the rest can be changed while it is away
            self._check_folder(Path(settings.folder))
        cells = {FOLDER_SETTING: settings.folder or None, _FORMAT_SETTING: settings.format, **asdict(settings.routing)}
        with self._database.writing() as connection:
            connection.executemany("INSERT OR REPLACE INTO settings VALUES (?, ?)", cells.items())
            access_log.note(connection, self._database.actor, "configured", detail="outbox")

    def _check_folder(self, folder: Path) -> None:
        if self._database.path.resolve().is_relative_to(folder.resolve()):
            raise InputError("That folder holds the program's own data; choose one that only the record system reads.")
        try:
            staging.discard(staging.stage(folder, new_token(), {}))
        except OSError:
            raise InputError("That folder is missing or can't be written; check its path and permissions.") from None

    def waiting(self) -> list[Parcel]:
        """In the order of signing."""
        return self._parcels("sent_at IS NULL")

    def of_test(self, test_id: str) -> list[Parcel]:
        return self._parcels("test_id = ?", test_id)

    def _parcels(self, condition: str, *values: str) -> list[Parcel]:
        with self._database.reading() as connection:
            rows = connection.execute(f"SELECT * FROM outbox WHERE {condition} ORDER BY rowid", values)
            return [_parcel(row) for row in rows]

    def send_waiting(self) -> None:
        """What can't go keeps its reason, and holds back the same test's later versions."""
        settings, held_back = self.settings(), set()
        if not settings.folder:
            return
        for parcel in self.waiting():
            if parcel.held or parcel.test_id in held_back:
                held_back.add(parcel.test_id)
            elif problem := self._try_to_send(parcel, settings):
                held_back.add(parcel.test_id)
                if problem != parcel.problem:
                    self._set(parcel, "problem = ?", problem)
        self._sweep(Path(settings.folder))

    def settle(self, parcel: Parcel, arrived: bool) -> None:
        """A person's answer for a parcel that is `unsure`. One that has not arrived is sent anew."""
        self._database.actor.require("administer")
        if arrived:
            self._mark_sent(parcel)
        else:
            self._set(parcel, "staged = NULL, problem = NULL, held = 0", only_if=_HELD if parcel.held else _UNSURE)
            access_log.AccessLog(self._database).note("changed", test_id=parcel.test_id, detail="to be sent again")

    def cancel(self, parcel: Parcel) -> None:
        """A person's answer for a parcel that is `held`, and must not go."""
        self._database.actor.require("administer")
        with self._database.writing() as connection:
            if connection.execute("DELETE FROM outbox WHERE id = ? AND held", (parcel.id,)).rowcount:
                detail = f"version {parcel.version}, not to be sent"
                access_log.note(connection, self._database.actor, "changed", test_id=parcel.test_id, detail=detail)

    def _try_to_send(self, parcel: Parcel, settings: OutboxSettings) -> str | None:
        """Gives what went wrong, if anything did."""
        staged = parcel.staged
        try:
            staged = staged or self._stage(parcel, settings)
            if staged is not None:  # else another sender has it
                staging.release(staged)
                self._mark_sent(parcel)
        except OSError as error:
            lost = staged is not None and _is_lost(staged, Path(settings.folder))
            return _UNSURE if lost else _AWAY.format(error.strerror)
        except InputError as error:
            return str(error)
        return None

    def _stage(self, parcel: Parcel, settings: OutboxSettings) -> Path | None:
        with self._database.reading() as connection:
            signed = signed_report(connection, parcel.test_id, parcel.version)
            id = report_id(connection, parcel.test_id)
        if signed is None:
            return None
        path = Path(settings.folder) / f"CPET_{parcel.id}.{FORMATS[settings.format].extension}"
        files = record_files(settings.format, *signed, path, settings.routing, id)
        staged = staging.stage(path.parent, parcel.id, files)
        with self._database.writing() as connection:
            claim = "UPDATE outbox SET staged = ? WHERE id = ? AND staged IS NULL AND sent_at IS NULL AND NOT held"
            claimed = connection.execute(claim, (str(staged), parcel.id)).rowcount
        if not claimed:
            staging.discard(staged)
        return staged if claimed else None

    def _mark_sent(self, parcel: Parcel) -> None:
        with self._database.writing() as connection:
            query = "UPDATE outbox SET sent_at = ?, problem = NULL, held = 0 WHERE id = ? AND sent_at IS NULL"
            if connection.execute(query, (now(), parcel.id)).rowcount:
                detail = f"version {parcel.version}, to the outbox"
                access_log.note(connection, self._database.actor, "sent", test_id=parcel.test_id, detail=detail)

    def _set(self, parcel: Parcel, assignments: str, *values: str, only_if: str | None = None) -> None:
        """Changes a parcel that is still waiting, and with `only_if`, still has that problem."""
        query = f"UPDATE outbox SET {assignments} WHERE id = ? AND sent_at IS NULL AND (? IS NULL OR problem = ?)"
        with self._database.writing() as connection:
            connection.execute(query, (*values, parcel.id, only_if, only_if))

    def _sweep(self, folder: Path) -> None:
        """Removes the hidden folders of what was sent or dropped. Those of another store are not ours to judge."""
        query = """SELECT coalesce((SELECT sent_at IS NOT NULL FROM outbox WHERE id = :id),
            :id IN (SELECT id FROM dropped_parcels))"""
        with suppress(OSError):
            for path, id in staging.hidden_folders(folder).items():
                with self._database.reading() as connection:
                    (is_over,) = connection.execute(query, {"id": id}).fetchone()
                if is_over:
                    staging.discard(path)


def why_not_sent(report: Report) -> str | None:
    """The reason, if this report must never go to the outbox."""
    if report.simulated:
        return "A simulated patient's report never goes to the outbox."
    if not (report.patient.record_number or "").strip():
        return "Without a record number, the report does not go to the outbox."
    return None


def queue(connection: sqlite3.Connection, test_id: str, version: int, report: Report) -> None:
    """Within the transaction that signs it. Does nothing without an outbox, or for a report that must not go."""
    if _settings(connection).folder and why_not_sent(report) is None:
        insert(connection, "outbox", {"id": new_token(), "test_id": test_id, "version": version, "queued_at": now()})


def hold_waiting(restored: sqlite3.Connection) -> None:
    """A backup can't know what became of the reports that waited in it."""
    restored.execute("UPDATE outbox SET held = 1, problem = ? WHERE sent_at IS NULL", (_HELD,))


def carry_over(present: sqlite3.Connection, restored: sqlite3.Connection) -> None:
    """Gives a backup the outbox's present settings, and the state of each parcel that is still known."""
    rows = present.execute("SELECT staged, sent_at, problem, held, id FROM outbox")
    query = "UPDATE outbox SET staged = ?, sent_at = ?, problem = ?, held = ? WHERE id = ? AND sent_at IS NULL"
    restored.executemany(query, map(tuple, rows))
    for (id,) in present.execute("SELECT id FROM outbox UNION SELECT id FROM dropped_parcels"):
        query = "INSERT OR IGNORE INTO dropped_parcels SELECT :id WHERE :id NOT IN (SELECT id FROM outbox)"
        restored.execute(query, {"id": id})
    for key in (_FORMAT_SETTING, *asdict(Routing())):
        rows = present.execute("SELECT key, value FROM settings WHERE key = ?", (key,))
        restored.executemany("INSERT OR REPLACE INTO settings VALUES (?, ?)", map(tuple, rows))


def _is_lost(staged: Path, folder: Path) -> bool:
    """The outbox is there, but the hidden folder that would tell whether the files have left it is not."""
    with suppress(OSError):
        return folder.is_dir() and not staged.is_dir()
    return False


def _settings(connection: sqlite3.Connection) -> OutboxSettings:
    kept = dict(map(tuple, connection.execute("SELECT key, value FROM settings WHERE typeof(value) = 'text'")))
    return OutboxSettings(kept.get(FOLDER_SETTING, ""), kept.get(_FORMAT_SETTING, "hl7"), Routing.from_settings(kept))


def _parcel(row: sqlite3.Row) -> Parcel:
    return Parcel(
        id=row["id"],
        test_id=row["test_id"],
        version=row["version"],
        queued_at=datetime.fromisoformat(row["queued_at"]),
        sent_at=row["sent_at"] and datetime.fromisoformat(row["sent_at"]),
        problem=row["problem"],
        staged=row["staged"] and Path(row["staged"]),
        held=bool(row["held"]),
    )
