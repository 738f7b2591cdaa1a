"""A case as the cells of a row, and back. Saved tests and the worklist keep it alike.

Details and corrections are kept as JSON by field name, so a new field with a default needs no migration: a row
from before it has it empty. Such a field must hold None, a truth value, a number, text, or a tuple of those.
"""

import json
import sqlite3
from dataclasses import asdict
from typing import Any

from kinetics_core.files.hints import ReadHints
from kinetics_core.patient import Patient
from kinetics_core.ramp.corrections import Corrections
from kinetics_core.store.case import Case, EditedConclusion, Source
from kinetics_core.store.database import date_from, date_text


def case_cells(case: Case) -> dict[str, Any]:
    """All but the file's name and bytes, which never change."""
    return {
        "tested_on": date_text(case.tested_on),
        "hints": json.dumps(case.source.hints.to_dict()),
        "details": json.dumps(case.details.as_json()),
        "corrections": json.dumps(asdict(case.corrections)),
        "comment": case.comment,
        "conclusion": case.conclusion and json.dumps(asdict(case.conclusion)),
        "compared_with": case.compared_with,
    }


def case_from(row: sqlite3.Row) -> Case:
    """From a row that is joined with its file."""
    hints = ReadHints.from_dict(json.loads(row["hints"]))
    return Case(
        source=Source(row["content"], row["file_name"], row["test_name"], hints),
        details=Patient.from_json(json.loads(row["details"])),
        tested_on=date_from(row["tested_on"]),
        corrections=Corrections.from_stored(json.loads(row["corrections"])),
        comment=row["comment"],
        conclusion=row["conclusion"] and EditedConclusion(**json.loads(row["conclusion"])),
        compared_with=row["compared_with"],
    )
