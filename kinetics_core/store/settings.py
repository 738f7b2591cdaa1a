"""What the laboratory sets once, and its answers on how to read its cart's files."""

import json
from dataclasses import asdict

from kinetics_core.clinical.question.surgery import SurgicalLimits
from kinetics_core.files.hints import ReadHints
from kinetics_core.norms.predictions import DEFAULT_EQUATION, EQUATION_NAMES, Equation
from kinetics_core.store import access_log
from kinetics_core.store.database import Database

Setting = str | bytes | None


class Settings:
    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> dict[str, Setting]:
        with self._database.reading() as connection:
            return dict(map(tuple, connection.execute("SELECT key, value FROM settings")))

    def get(self, key: str) -> Setting:
        """None for a setting that was never made."""
        with self._database.reading() as connection:
            row = connection.execute("SELECT value FROM settings WHERE key = ?", (key,)).fetchone()
        return row and row[0]

    def equation(self) -> Equation:
        """The clinic's equation for predicted peak V̇O₂."""
        chosen = self.get("predicted")
        return next((equation for equation in EQUATION_NAMES if equation == chosen), DEFAULT_EQUATION)

    def surgical_limits(self) -> SurgicalLimits:
        stored = self.get("surgical_limits")
        return SurgicalLimits(**json.loads(stored)) if stored else SurgicalLimits()

    def set_surgical_limits(self, limits: SurgicalLimits) -> None:
        self.set(surgical_limits=json.dumps(asdict(limits)))

    def set(self, **values: Setting) -> None:
        self._database.actor.require("configure")
        with self._database.writing() as connection:
            access_log.note(connection, self._database.actor, "configured", detail=", ".join(values))
            connection.executemany("INSERT OR REPLACE INTO settings VALUES (?, ?)", values.items())

    def remember_answer(self, signature: str, hints: ReadHints) -> None:
        self._database.actor.require("change")
        with self._database.writing() as connection:
            cells = (signature, json.dumps(hints.to_dict()))
            connection.execute("INSERT OR REPLACE INTO header_answers VALUES (?, ?)", cells)
            access_log.note(connection, self._database.actor, "configured", detail="column answers kept")

    def answers(self) -> dict[str, ReadHints]:
        """By the signature of the headings."""
        with self._database.reading() as connection:
            rows = connection.execute("SELECT signature, hints FROM header_answers")
            return {signature: ReadHints.from_dict(json.loads(hints)) for signature, hints in rows}

    def forget_answer(self, signature: str) -> None:
        self._database.actor.require("change")
        with self._database.writing() as connection:
            connection.execute("DELETE FROM header_answers WHERE signature = ?", (signature,))
            access_log.note(connection, self._database.actor, "configured", detail="column answers forgotten")
